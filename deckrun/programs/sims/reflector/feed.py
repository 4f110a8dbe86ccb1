"""A feed in its equivalent parabola: size, spillover and polarization loss (sections 2.5 and 2.6).

The feed's field is ½(1 + cos θ) P(u; H) with u = (Df/λ) sin θ. Angles are in radians, diameters in wavelengths.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ellipe, ellipkm1

from deckrun.physics.array_types import Reals
from deckrun.programs.sims.reflector import distribution
from deckrun.programs.sims.reflector.numerics import Rule, gauss

Field = Callable[[Reals, Reals], Reals]
"""A feed's field, given θ and its diameter."""


def path_factor(theta: ArrayLike) -> Reals:
    """Return ½(1 + cos θ)."""
    return (1 + np.cos(theta)) / 2


def equivalent_focal_ratio(edge_angle: ArrayLike) -> Reals:
    """Return fe/D = 1 / (4 tan(θf/2))."""
    return 0.25 / np.tan(np.asarray(edge_angle) / 2)


def edge_angle(focal_ratio: ArrayLike) -> Reals:
    """Return θf for an equivalent parabola of this fe/D."""
    return 2 * np.arctan(0.25 / np.asarray(focal_ratio))


def field_of(h: float) -> Field:
    """Return the field of a feed with this H."""
    return lambda theta, diameter: path_factor(theta) * distribution.pattern(diameter * np.sin(theta), h)


def diameter_for_level(edge: Reals, level: Reals, h: float) -> Reals:
    """Return the Df/λ whose main lobe is at `level` at the edge; NaN if the path factor alone is below that."""
    return distribution.main_lobe_u(level / path_factor(edge), h) / np.sin(edge)


def taper_db(edge: Reals, diameter: Reals, h: float) -> Reals:
    """Return how far the field at the edge is below that on the axis."""
    return -20 * np.log10(np.maximum(np.abs(field_of(h)(edge, diameter)) / distribution.peak(h), 1e-15))


def resolving(diameter: Reals) -> Rule:
    """Return a rule that resolves every lobe that feeds of these diameters have in a quadrant."""
    return gauss(2 + np.max(diameter, initial=0, where=np.isfinite(diameter)))


def spillover_efficiency(field: Field, rule: Rule, edge: Reals, diameter: Reals) -> Reals:
    """Return ∫ E² sin θ dθ up to the edge, over the same up to 90 degrees."""

    def power(theta: Reals, diameter: Reals) -> Reals:
        return field(theta, diameter) ** 2 * np.sin(theta)

    caught = rule.integrate(power, 0, edge, diameter)
    return caught / (caught + rule.integrate(power, edge, np.pi / 2, diameter))


def copolar_share(theta: Reals) -> Reals:
    """Return the mean over φ of (cos θ sin²φ + cos²φ) / √(1 − sin²θ sin²φ), for θ up to 90 degrees.

    With c = cos θ and the complete elliptic integrals of parameter sin²θ, this is (2/π)(E + cK)/(1 + c).
    """
    cosine = np.maximum(np.cos(theta), 1e-100)
    return 2 / np.pi * (ellipe(1 - cosine**2) + cosine * ellipkm1(cosine**2)) / (1 + cosine)


def polarization_integrals(field: Field, low: ArrayLike, high: Reals, diameter: Reals) -> Reals:
    """Return the co-polar and the whole integral of E tan(θ/2) over a band of θ, stacked. η is their ratio²."""

    def weight(theta: Reals, diameter: Reals) -> Reals:
        return field(theta, diameter) * np.tan(theta / 2)

    rule = resolving(diameter * np.sin(high))
    copolar = rule.integrate(lambda theta, size: weight(theta, size) * copolar_share(theta), low, high, diameter)
    return np.stack([copolar, rule.integrate(weight, low, high, diameter)])
