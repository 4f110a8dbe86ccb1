"""The far field of rings of current round the axis, and of the antenna alone."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.phases import phasor

ElementKind = Literal["monopole", "axial slot", "circumferential slot"]

MOMENTS: dict[ElementKind, tuple[float, float, float]] = {
    "monopole": (1, 0, 0),
    "circumferential slot": (0, 1, 0),
    "axial slot": (0, 0, 1),
}
"""Each element's moment along ρ, φ and Z. It is electric for the monopole, and magnetic for a slot."""

_VALUES_AT_ONCE = 1_000_000
"""This many Bessel functions are held at a time, which keeps memory flat."""


class SkinElement(NamedTuple):
    """A short monopole or slot on the skin, at φ = 0."""

    kind: ElementKind
    z: float


class Rings(NamedTuple):
    """Circles round the axis, each with the unit tangent of the meridian there, which points from nose to tail."""

    radius: Reals
    z: Reals
    tangent_radial: Reals
    tangent_z: Reals


def order_count(transverse_radius: float) -> int:
    """Return how many orders a body of radius ρ radiates toward θ, given ρ sin θ. Jₙ is under 1e-4 beyond them."""
    return int(transverse_radius + 4 * np.cbrt(transverse_radius)) + 3


def radiate(rings: Rings, along_meridian: Complexes, round_ring: Complexes, theta: Reals) -> Complexes:
    """Return the pattern of electric current moments, which are given as [order, ring, element].

    A moment c of order n is spread round its ring as c exp(jnφ) dφ / 2π.
    """
    radial = along_meridian * rings.tangent_radial[:, None]
    moments = (radial + 1j * round_ring) / 2, (radial - 1j * round_ring) / 2, along_meridian * rings.tangent_z[:, None]
    pieces = []
    for part in np.array_split(theta, (len(radial) * len(rings.z) * len(theta)) // _VALUES_AT_ONCE + 1):
        bessel = _bessel_ladder(len(radial), np.outer(np.sin(part), rings.radius))
        above, below, level = _neighbours(bessel * phasor(np.outer(np.cos(part), rings.z)))
        pieces.append(_transverse(above @ moments[0], below @ moments[1], level @ moments[2], part))
    return np.concatenate(pieces, axis=-1)


def radiate_ring(radius: float, moments: Sequence[Complexes | Reals], theta: Reals) -> Complexes:
    """Return the pattern of one ring at Z = 0. Its moments along ρ, φ and Z are each [order, θ, element]."""
    radial, round_ring, axial = moments
    above, below, level = _neighbours(_bessel_ladder(len(radial), radius * np.sin(theta)[:, None]))
    rising, falling = (radial + 1j * round_ring) / 2, (radial - 1j * round_ring) / 2
    return _transverse(above * rising, below * falling, level * axial, theta)


def element_patterns(radius: float, elements: Sequence[SkinElement], orders: int, theta: Reals) -> Complexes:
    """Return the pattern of each element in free space. A magnetic moment m radiates m × r̂."""
    moments = np.array([MOMENTS[element.kind] for element in elements], dtype=float).T
    patterns = radiate_ring(radius, list(np.tile(moments[:, None, None], (1, orders, 1, 1))), theta)
    is_slot = [element.kind != "monopole" for element in elements]
    patterns[is_slot] = patterns[is_slot][:, ::-1] * np.array([1, -1])[:, None, None]
    return patterns * axial_phase(elements, theta)


def axial_phase(elements: Sequence[SkinElement], theta: Reals) -> Complexes:
    """Return the factor that refers a pattern's phase from its element's own Z to the origin."""
    return phasor(np.outer([element.z for element in elements], np.cos(theta)))[:, None, None]


def _transverse(rising: NDArray, falling: NDArray, axial: NDArray, theta: Reals) -> Complexes:
    """Return half the part across the ray of the radiation integral. The arguments are [order, θ, element].

    Round a ring, ∫ exp(jnφ′ + ju cos(φ′ − φ)) dφ′ / 2π = jⁿ Jₙ(u) exp(jnφ), with u = ρ sin θ. The two circular parts
    of a moment across the axis, (c_ρ ± j c_φ) / 2, take the orders n ± 1 instead. The factors jⁿ are put in here.
    """
    radial, round_ring = 1j * (rising - falling), rising + falling
    e_theta = np.cos(theta)[:, None] * radial - np.sin(theta)[:, None] * axial
    quarter_turns = 1j ** (np.arange(len(axial)) % 4)
    return np.asarray(np.array([e_theta, round_ring]) * quarter_turns[:, None, None] / 2).transpose(3, 0, 1, 2)


def _neighbours(ladder: NDArray) -> tuple[NDArray, ...]:
    """Return the orders n + 1, n − 1 and n of what `_bessel_ladder` gives."""
    return ladder[2:], ladder[:-2], ladder[1:-1]


def _bessel_ladder(orders: int, u: Reals) -> Reals:
    """Return Jₙ(u) for n from −1 to `orders`, as [n + 1, ...].

    The ratios Jₙ / Jₙ₋₁ = u / (2n − u Jₙ₊₁ / Jₙ) are stable downward, and far quicker than one function at a time.
    """
    ladder, ratio = np.empty((orders + 2, *u.shape)), np.zeros_like(u)
    for n in range(max(order_count(float(u.max())) + 2, orders), 0, -1):
        ratio = u / (2 * n - u * ratio)
        if n <= orders:
            ladder[n + 1] = ratio
    # Near a zero of J₀ the first ratio is huge and inexact, so J₁ is taken afresh there.
    ladder[1] = special.j0(u)
    ladder[2] = np.where(np.abs(ladder[2]) > 1, special.j1(u), ladder[2] * ladder[1])
    for n in range(2, orders + 1):
        ladder[n + 1] *= ladder[n]
    ladder[0] = -ladder[2]
    return ladder
