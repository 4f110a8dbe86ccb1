"""What the report's equations give without its faults. `legacy` offers the same functions.

Integrals are converged and roots bracketed, so Romberg orders and starting values go unused.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from deckrun.physics import constants
from deckrun.physics.array_types import Reals
from deckrun.physics.brackets import boundary
from deckrun.programs.sims.reflector import distribution, envelope, feed, offset
from deckrun.programs.sims.reflector.distribution import ApertureBeam
from deckrun.programs.sims.reflector.numerics import OUT_OF_DOMAIN, Root, gauss

LIGHT_SPEED_M_S = constants.LIGHT_SPEED_M_S
ENVELOPE_LIMIT = 0.5
_MAIN_LOBE_PEAK_X = 1.84  # of J1


def _found(x: Reals, residual: Reals) -> Root:
    return Root(x, residual, np.where(np.isnan(x), OUT_OF_DOMAIN, 0))


def lobe_power(x1: Reals, x2: Reals, order: int) -> Reals:
    """Return ∫ (2 J1(x)/x)² dx."""
    return gauss(np.max(x2 - x1) / 6).integrate(envelope.power, x1, x2)


def envelope_power(lobe: Reals, order: int) -> Reals:
    """Return ∫ 8/(πx³) dx from (n + 1/4)π to (n + 5/4)π."""
    return 4 / np.pi**3 * ((lobe + 0.25) ** -2 - (lobe + 1.25) ** -2)


def intersection(start: Reals) -> Root:
    """Return the x at which the main lobe falls through the half-power envelope."""
    x = boundary(lambda x: envelope.excess(x) > 0, np.full(start.shape, _MAIN_LOBE_PEAK_X), distribution.FIRST_ZERO)
    return _found(x, -envelope.excess(x))


def feed_diameter(edge: Reals, taper_db: ArrayLike, h: float) -> Reals:
    """Return the Df/λ that puts the edge `taper_db` below the feed's true peak."""
    return feed.diameter_for_level(edge, distribution.peak(h) * 10 ** (-np.asarray(taper_db) / 20), h)


def edge_search(edge: Reals, taper_db: Reals, h: float) -> Root:
    """Return u at the edge."""
    diameter = feed_diameter(edge, taper_db, h)
    residual = distribution.peak(h) * 10 ** (-taper_db / 20) - feed.field_of(h)(edge, diameter)
    return _found(diameter * np.sin(edge), residual)


def spillover(edge: Reals, diameter: Reals, h: float, order: int, envelope_from_x: float) -> Reals:
    """Return the spillover efficiency of the feed's real pattern, sidelobes and all."""
    return feed.spillover_efficiency(feed.field_of(h), feed.resolving(diameter), edge, diameter)


def polarization(edges: Reals, diameters: Reals, h: float) -> Reals:
    """Return the polarization efficiency as section 2.6 states it: one feed over the whole reflector."""
    copolar, whole = feed.polarization_integrals(feed.field_of(h), 0, edges, diameters)
    return (copolar / whole) ** 2


def budget_polarization(edge: Reals, taper_db: Reals, h: float) -> Reals:
    """Return the polarization efficiency with the budget's own feed."""
    return polarization(edge, feed_diameter(edge, taper_db, h), h)


def h_for_sidelobe_ratio(ratio_db: ArrayLike) -> Reals:
    """Return H, unrounded."""
    return distribution.h_for_sidelobe_ratio(ratio_db)


def aperture_h(taper_db: Reals) -> Reals:
    """Return the H whose own aperture field has this edge taper."""
    return distribution.h_for_edge_taper(taper_db)


def beam(h: ArrayLike, blockage: Reals, diameter: Reals | float = np.inf) -> ApertureBeam:
    """Return the beam of an aperture with a true hole. It has no efficiencies if its null is not in real space."""
    found = distribution.annulus_beam(h, blockage)
    visible = np.where(found.null_u <= diameter, 1, np.nan)
    return found._replace(
        taper_efficiency=found.taper_efficiency * visible, beam_efficiency=found.beam_efficiency * visible
    )


def searched_beam(h: float, diameter: Reals, blockage: Reals, order: int, start: float) -> tuple[Root, ApertureBeam]:
    """Return the first null and the beam."""
    found = beam(h, blockage, diameter)
    return _found(found.null_u, -distribution.annulus_pattern(found.null_u, h, blockage) / 2), found


def offset_pattern(u: Reals, focal_ratio: float) -> Reals:
    """Return the magnitude of the offset reflector's integral."""
    centre, ahead, behind, angle = offset.pattern_terms(u, focal_ratio)
    return np.abs(centre + (ahead * np.exp(1j * angle) + behind * np.exp(-1j * angle)) / 2)
