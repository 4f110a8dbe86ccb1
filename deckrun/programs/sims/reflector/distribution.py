"""Hansen's modified J1(x)/x distribution of a circular aperture (section 2.2), whole or with a central hole.

Throughout, u = (D/λ) sin θ, and ρ is the radius over the rim's.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import i0, i1, j0, j1, jn_zeros

from deckrun.physics.array_types import Reals
from deckrun.physics.brackets import boundary
from deckrun.programs.sims.reflector.numerics import first_zero, gauss

FIRST_ZERO = 3.8317059702075125
UNIFORM_SIDELOBE_RATIO_DB = 17.570149934
_UNIFORM_AS_PRINTED_DB = 17.6  # the report writes 17.58 and 17.6 for H = 0
_LARGEST_H = 6.0
_TINY = 1e-150


class ApertureBeam(NamedTuple):
    """The first null of an aperture's pattern, and its efficiencies."""

    null_u: Reals
    null_shift_pct: Reals
    taper_efficiency: Reals
    beam_efficiency: Reals


def uniform_pattern(x: ArrayLike) -> Reals:
    """Return L(x) = 2 J1(x)/x."""
    size = np.maximum(np.abs(x), _TINY)
    return 2 * j1(size) / size


def peak(h: ArrayLike) -> Reals:
    """Return the pattern on the axis, E0 = 2 I1(πH)/(πH)."""
    size = np.maximum(np.pi * np.asarray(h), _TINY)
    return 2 * i1(size) / size


def pattern(u: ArrayLike, h: ArrayLike) -> Reals:
    """Return P = L(π√(u² − H²)), which I1 continues below u = H. Its sidelobes are those of H = 0."""
    square = np.square(u) - np.square(h)
    root = np.sqrt(np.abs(square))
    field, inner = np.array(uniform_pattern(np.pi * root)), square < 0
    field[inner] = peak(root[inner])
    return field


def unblocked_null(h: ArrayLike) -> Reals:
    """Return u at the first null."""
    return np.hypot(h, FIRST_ZERO / np.pi)


def main_lobe_u(level: ArrayLike, h: ArrayLike) -> Reals:
    """Return the u at which the main lobe has fallen to `level`, or NaN if its peak is not above that."""
    level, h = np.broadcast_arrays(level, h)
    u = boundary(lambda u: pattern(u, h) > level, 0, unblocked_null(h))
    return np.where(level < peak(h), u, np.nan)


def sidelobe_ratio_db(h: ArrayLike) -> Reals:
    """Return 17.57 dB + 20 log E0."""
    return UNIFORM_SIDELOBE_RATIO_DB + 20 * np.log10(peak(h))


def h_for_sidelobe_ratio(ratio_db: ArrayLike) -> Reals:
    """Return H. A ratio up to 17.6 dB means the uniform aperture."""
    ratio_db = np.asarray(ratio_db)
    h = boundary(lambda h: sidelobe_ratio_db(h) < ratio_db, np.zeros(ratio_db.shape), _LARGEST_H)
    return np.where(ratio_db <= _UNIFORM_AS_PRINTED_DB, 0.0, h)


def illumination(rho: ArrayLike, h: ArrayLike) -> Reals:
    """Return the aperture field g = I0(πH√(1 − ρ²)), for which P = 2 ∫ g J0(πuρ) ρ dρ. The report lacked it."""
    return i0(np.pi * np.asarray(h) * np.sqrt(1 - np.square(rho)))


def edge_taper_db(h: ArrayLike) -> Reals:
    """Return how far the rim is below the centre."""
    return 20 * np.log10(illumination(0, h))


def h_for_edge_taper(taper_db: ArrayLike) -> Reals:
    """Return the H whose own aperture field has this edge taper."""
    taper_db = np.asarray(taper_db)
    return boundary(lambda h: edge_taper_db(h) < taper_db, np.zeros(taper_db.shape), _LARGEST_H)


def relative_beamwidth(h: ArrayLike) -> Reals:
    """Return the half-power width over that of the uniform aperture."""
    return main_lobe_u(peak(h) / np.sqrt(2), h) / main_lobe_u([np.sqrt(0.5)], 0)


def annulus_pattern(u: ArrayLike, h: ArrayLike, blockage: ArrayLike) -> Reals:
    """Return 2 ∫ g J0(πuρ) ρ dρ from ρ = `blockage` to 1. Converged for u up to 10."""
    return gauss(2).integrate(lambda rho, u, h: 2 * illumination(rho, h) * j0(np.pi * u * rho) * rho, blockage, 1, u, h)


def annulus_beam(h: ArrayLike, blockage: ArrayLike) -> ApertureBeam:
    """Return the beam of a large aperture with a true hole, relative to the power that passes the annulus.

    That power is 2 ∫ g² ρ dρ, and by Parseval's theorem the pattern Q holds (π²/2) Q² u du of it.
    """
    h, blockage = np.broadcast_arrays(np.atleast_1d(h), blockage)
    null_u = first_zero(lambda u: annulus_pattern(u, h, blockage), 1.01 * unblocked_null(h), steps=32)
    power = gauss(2).integrate(lambda rho, h: 2 * illumination(rho, h) ** 2 * rho, blockage, 1, h)
    main = gauss(1).integrate(lambda u, *shape: annulus_pattern(u, *shape) ** 2 * u, 0, null_u, h, blockage)
    shift_pct = np.where(blockage > 0, 100 * (1 - null_u / unblocked_null(h)), 0.0)
    return ApertureBeam(null_u, shift_pct, annulus_pattern(0, h, blockage) ** 2 / power, np.pi**2 / 2 * main / power)


def zeros_and_peaks(count: int) -> Reals:
    """Return the first `count` values of π√(u² − H²) at nulls and sidelobe peaks in turn: zeros of J1 and J2."""
    return np.sort(np.concatenate([jn_zeros(1, count), jn_zeros(2, count)]))[:count]
