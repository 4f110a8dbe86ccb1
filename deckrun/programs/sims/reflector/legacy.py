"""What the report computed, faults and all. `corrected` offers the same functions.

Each fault is named here, and in docs/errata.md with its evidence and its size.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from deckrun.physics.array_types import Reals
from deckrun.programs.sims.reflector import distribution, envelope, feed, offset
from deckrun.programs.sims.reflector.distribution import ApertureBeam
from deckrun.programs.sims.reflector.numerics import OUT_OF_DOMAIN, Root, Rule, first_zero, gauss, romberg, wegstein

LIGHT_SPEED_M_S = 3e8
# The error column of the envelope coefficients is measured from this value, not from 0.5. Fitted to that column.
ENVELOPE_LIMIT = 0.4997
# As the second version of /BES/ reads. The table's entry for n = 10 agrees with it.
_MISTYPED_PI = 3.1415826536
_UNIFORM_SIDELOBE_RATIO_DB = 17.58
_FIRST_ZERO = 3.83171
_BUDGET_APERTURE_WAVELENGTHS = 100.0
_POL_ANGLES = np.radians(np.arange(20.0, 91, 10))


def lobe_power(x1: Reals, x2: Reals, order: int) -> Reals:
    """/BES/: ∫ L² dx by Romberg's rule, however many lobes lie between the limits."""
    return romberg(order).integrate(envelope.power, x1, x2)


def envelope_power(lobe: Reals, order: int) -> Reals:
    """The second /BES/: ∫ 8/(πx³) dx over one sidelobe, with its mistyped π."""
    pi = _MISTYPED_PI
    return romberg(order).integrate(lambda x: 8 / (pi * x**3), (lobe + 0.25) * pi, (lobe + 1.25) * pi)


def intersection(start: Reals) -> Root:
    """/INTER/: whichever root of J1(x) = 1/√(πx) Wegstein's method finds."""
    return wegstein(envelope.excess, start, 1e-5)


def _edge_level(taper_db: ArrayLike, h: float) -> Reals:
    """The peak is taken as the sidelobe ratio less 17.58 dB, which is 0.01 dB too low: 7.42 dB for the 25 dB feed."""
    peak_db = max(0.0, round(float(distribution.sidelobe_ratio_db(h)), 2) - _UNIFORM_SIDELOBE_RATIO_DB)
    return 10 ** ((peak_db - np.asarray(taper_db)) / 20)


def edge_search(edge: Reals, taper_db: Reals, h: float) -> Root:
    """/EDGE/: u at the edge, by Wegstein's method from 1."""
    factor, level = feed.path_factor(edge), _edge_level(taper_db, h)
    return wegstein(lambda u: factor * distribution.pattern(u, h) - level, np.ones(edge.shape), 1e-6)


def feed_diameter(edge: Reals, taper_db: ArrayLike, h: float) -> Reals:
    """The main lobe's solution of /EDGE/, to the three decimals that were copied into /SPILL/ and /POL/."""
    return np.maximum(np.round(feed.diameter_for_level(edge, _edge_level(taper_db, h), h), 3), 0.001)


def spillover(edge: Reals, diameter: Reals, h: float, order: int, envelope_from_x: float) -> Reals:
    """/SPILL/: the sidelobes give way to their half-power envelope, and the Romberg order is low."""

    def smoothed(theta: Reals, diameter: Reals) -> Reals:
        u = diameter * np.sin(theta)
        x = np.pi * np.sqrt(np.maximum(u**2 - h**2, 0))
        beyond = envelope.half_power_field(np.maximum(x, envelope_from_x))
        return feed.path_factor(theta) * np.where(x > envelope_from_x, beyond, distribution.pattern(u, h))

    return feed.spillover_efficiency(smoothed, romberg(order), edge, diameter)


def polarization(edges: Reals, diameters: Reals, h: float) -> Reals:
    """/POL/, for edge angles that rise along the last axis.

    Its integrals are running sums, so inner bands keep the diameters of earlier lines. It has no path factor.
    """
    starts = np.concatenate([np.zeros_like(edges[..., :1]), edges[..., :-1]], axis=-1)
    bands = feed.polarization_integrals(
        lambda theta, diameter: distribution.pattern(diameter * np.sin(theta), h), starts, edges, diameters
    )
    copolar, whole = np.cumsum(bands, axis=-1)
    return (copolar / whole) ** 2


def budget_polarization(edge: Reals, taper_db: Reals, h: float) -> Reals:
    """Straight lines between the points that /POL/ prints. The report drew them for the uniform feed only."""
    efficiency = np.empty(edge.shape)
    for taper in set(taper_db.tolist()):
        points = polarization(_POL_ANGLES, feed_diameter(_POL_ANGLES, taper, 0.0), 0.0)
        efficiency[taper_db == taper] = np.interp(edge[taper_db == taper], [0, *_POL_ANGLES], [1, *points])
    return efficiency


def borrowed_edge_taper_db(sidelobe_ratio_db: ArrayLike) -> Reals:
    """The edge taper of a parabola on a pedestal, which the report used for want of its own distribution's.

    The line through its 11.0 dB at 30 dB and 14.4 dB at 35 dB.
    """
    return 11 + 3.4 * (np.asarray(sidelobe_ratio_db) - 30) / 5


def h_for_sidelobe_ratio(ratio_db: ArrayLike) -> Reals:
    """H to the four decimals that the report tabulated and typed. Its beamwidth at 30 dB shows the rounding."""
    return np.round(distribution.h_for_sidelobe_ratio(ratio_db), 4)


def aperture_h(taper_db: Reals) -> Reals:
    """The aperture's H for an edge taper, by way of the borrowed line."""
    at_30, at_35 = borrowed_edge_taper_db([30, 35])
    return h_for_sidelobe_ratio(30 + 5 * (taper_db - at_30) / (at_35 - at_30))


def _blocked_pattern(u: Reals, h: ArrayLike, blockage: Reals) -> Reals:
    """Subtracts E0 B² L(πBu): a disc lit at the average field. A tapered aperture hides more than that."""
    hole = distribution.peak(h) * blockage**2 * distribution.uniform_pattern(np.pi * blockage * u)
    return distribution.pattern(u, h) - hole


def pattern_x(u: Reals, h: ArrayLike) -> Reals:
    """Return x = π√(u² − H²), or NaN below u = H."""
    return np.pi * np.sqrt(np.where(np.abs(u) >= h, u**2 - np.square(h), np.nan))


def _beam(null_u: Reals, h: ArrayLike, diameter: Reals | float, blockage: Reals, rule: Rule) -> ApertureBeam:
    def power(theta: Reals, h: Reals, diameter: Reals, blockage: Reals) -> Reals:
        return _blocked_pattern(diameter * np.sin(theta), h, blockage) ** 2 * np.sin(theta)

    null = np.arcsin(np.where(null_u <= diameter, null_u / diameter, np.nan))
    main = rule.integrate(power, 0, null, h, diameter, blockage)
    total = main + rule.integrate(power, null, np.pi / 2, h, diameter, blockage)
    taper_efficiency = 2 * (distribution.peak(h) * (1 - blockage**2) / np.pi / diameter) ** 2 / total
    # The null's shift is that of x, which for H > 0 is much more than that of the angle.
    shift_pct = 100 * np.abs(pattern_x(null_u, h) - _FIRST_ZERO) / _FIRST_ZERO
    return ApertureBeam(null_u, shift_pct, taper_efficiency, main / total)


def searched_beam(h: float, diameter: Reals, blockage: Reals, order: int, start: float) -> tuple[Root, ApertureBeam]:
    """/J1BEAM/: Wegstein's method, which cannot pass below u = H, and one Romberg rule over all the sidelobes."""

    def half_pattern(u: Reals) -> Reals:
        return np.where(np.abs(u) > h, _blocked_pattern(u, h, blockage) / 2, np.nan)

    root = wegstein(half_pattern, np.full(blockage.shape, start), 1e-5)
    root.flag[(root.flag == 0) & (root.x < 0)] = OUT_OF_DOMAIN
    return root, _beam(np.where(root.flag == 0, root.x, np.nan), h, diameter, blockage, romberg(order))


def first_null(h: ArrayLike, blockage: Reals) -> Reals:
    """The first null of the report's blocked pattern, found without a starting value."""
    reach = np.broadcast_to(distribution.unblocked_null(h) + 6, blockage.shape)
    return first_zero(lambda u: _blocked_pattern(u, h, blockage), reach, steps=400)


def beam(h: Reals, blockage: Reals, diameter: float = _BUDGET_APERTURE_WAVELENGTHS) -> ApertureBeam:
    """The formulas of /J1BEAM/, converged. The report enlarged the aperture until its results settled."""
    return _beam(first_null(h, blockage), h, diameter, blockage, gauss(2 + diameter))


def offset_pattern(u: Reals, focal_ratio: float) -> Reals:
    """The report's closed form. It has the term B in place of C, which gives it false zeros and a false squint."""
    centre, ahead, _, angle = offset.pattern_terms(u, focal_ratio)
    return np.abs(centre + np.cos(angle) * ahead)
