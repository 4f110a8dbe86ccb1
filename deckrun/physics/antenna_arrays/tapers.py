"""Taylor's and Bayliss's aperture weightings, as series over the zeros μ of an unweighted aperture's pattern.

Each design moves the first NBAR − 1 zeros so that the sidelobes between them stand DB below the peak. u is the
distance from the centre as a share of the radius or half-length. The circular forms and their scales are those of
RADC-TR-78-147, Eqs. 3.5 and 3.8.

The forms along a line are standard results. See docs/references.md.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import special

from deckrun.physics.array_types import Reals

# Bayliss's quartics in DB, a column each: the first four zeros, and the place p0 of the peak.
BAYLISS_FITS = np.array(
    [
        [0.98583020, 2.00337487, 3.00636321, 4.00518423, 0.47972120],
        [0.03338850, 0.01141548, 0.00683394, 0.00501795, 0.01456692],
        [0.00014064, 0.00041590, 0.00029281, 0.00021735, -0.00018739],
        [-0.00000190, -0.00000373, -0.00000161, -0.00000088, 0.00000218],
        [0.00000001, 0.00000001, 0.0, 0.0, -0.00000001],
    ]
)


def level_parameter(sidelobe_db: float, pi: float = math.pi) -> float:
    """Return A = arccosh(10^(DB/20)) / π."""
    return math.acosh(10 ** (sidelobe_db / 20)) / pi


def taylor_mu(nbar: int) -> Reals:
    """Return μ_0 = 0 and the first NBAR zeros of J1(πμ)."""
    return np.append(0, special.jn_zeros(1, nbar) / np.pi)


def bayliss_mu(nbar: int) -> Reals:
    """Return the zeros μ_0 to μ_NBAR of J1′(πμ)."""
    return special.jnp_zeros(1, nbar + 1) / np.pi


def taylor_zeros(sidelobe_db: float, nbar: int, pi: float = math.pi) -> Reals:
    """Return the ideal sum pattern's zeros z_n = √(A² + (n − ½)²), for n = 1 to NBAR."""
    return np.hypot(level_parameter(sidelobe_db, pi), np.arange(nbar) + 0.5)


class BaylissIdeal(NamedTuple):
    """The ideal difference pattern, z Π (1 − z²/z_n²). Its first four zeros are ξ, and the rest √(A² + n²)."""

    a: float
    xi: tuple[float, ...]

    def zeros(self, nbar: int) -> Reals:
        """Return z_n for n = 1 to NBAR."""
        return np.append(self.xi, np.hypot(self.a, np.arange(5, nbar + 1)))[:nbar]


def fitted_bayliss(sidelobe_db: float, pi: float = math.pi) -> BaylissIdeal:
    """Return the report's ideal pattern: ξ from fits that hold to about 45 dB, and Taylor's A, which is too small."""
    return BaylissIdeal(level_parameter(sidelobe_db, pi), tuple(polyval(sidelobe_db, BAYLISS_FITS)[:4]))


@lru_cache(maxsize=256)
def solved_bayliss(sidelobe_db: float) -> BaylissIdeal:
    """Return the A and ξ that put the first four sidelobes, and the farthest, at the level: Bayliss's own criterion.

    Newton's method converges from the fitted values for every level from 15 to 80 dB.
    """
    start = fitted_bayliss(sidelobe_db)
    unknowns, nudge = np.array([start.a + 0.3, *start.xi]), 1e-6
    for _ in range(20):
        misses = _sidelobe_levels_db(unknowns) + sidelobe_db
        if np.abs(misses).max() < 1e-9:
            break
        slopes = [(_sidelobe_levels_db(unknowns + step) + sidelobe_db - misses) / nudge for step in nudge * np.eye(5)]
        unknowns -= np.linalg.solve(np.transpose(slopes), misses)
    return BaylissIdeal(float(unknowns[0]), tuple(unknowns[1:].tolist()))


def _sidelobe_levels_db(unknowns: Reals) -> Reals:
    a, xi = unknowns[0], unknowns[1:]
    nulls = np.array([0, *xi, math.hypot(a, 5)])
    z = np.linspace(nulls[:-1], nulls[1:], 101, axis=1)
    # The product over the zeros from the fifth on is a pair of gamma functions, which tends to a sine.
    root = np.sqrt(z**2 - a**2 + 0j)
    pattern = z * np.prod(1 - (z[..., None] / xi) ** 2, axis=2) * special.rgamma(5 + root) * special.rgamma(5 - root)
    main, *sidelobes = np.abs(pattern).max(axis=1)
    return 20 * np.log10(np.array([*sidelobes, 1 / (np.pi * np.prod(xi**2))]) / main)


def beam_spread(mu: Reals, zeros: Reals) -> float:
    """Return σ = μ_NBAR / z_NBAR, which stretches the ideal zeros to meet the unmoved ones."""
    return float(mu[len(zeros)] / zeros[-1])


def circular_taylor(mu: Reals, zeros: Reals, pi: float = math.pi) -> Reals:
    """Return the c_m of w(u) = Σ c_m J0(π μ_m u) / J0(π μ_m), m = 0 to NBAR − 1. The mean of w is 2/π²."""
    return 2 / pi**2 * np.append(1, -_zero_shift(mu[1 : len(zeros)], beam_spread(mu, zeros) * zeros[:-1]))


def circular_bayliss(mu: Reals, zeros: Reals, sidelobe_db: float, pi: float = math.pi) -> Reals:
    """Return the c_m of w(u, ψ) = cos ψ Σ c_m J1(π μ_m u) / J1(π μ_m), m = 0 to NBAR − 1.

    The scale rests on the fit for p0. With the report's zeros it has a pole near DB = 87.
    """
    sigma, used = beam_spread(mu, zeros), mu[: len(zeros)]
    peak = sigma * polyval(sidelobe_db, BAYLISS_FITS[:, 4])
    moved = sigma * zeros[:-1]
    shift = np.prod((1 - (peak / moved) ** 2) / (1 - (peak / used[1:]) ** 2)) / (1 - (peak / used[0]) ** 2)
    scale = ((pi * peak) ** 2 - 1) * special.j1(pi * peak) * shift
    return 2 * used**2 * _zero_shift(used, moved) / scale


def line_taylor(sidelobe_db: float, nbar: int, u: Reals) -> Reals:
    """Return Taylor's line source, 1 + 2 Σ F_m cos(πmu), whose mean is 1."""
    mu, zeros = np.arange(nbar + 1.0), taylor_zeros(sidelobe_db, nbar)
    terms = -((-1) ** mu[1:-1]) * _zero_shift(mu[1:-1], beam_spread(mu, zeros) * zeros[:-1])
    return 1 + np.cos(np.pi * np.multiply.outer(u, mu[1:-1])) @ terms


def line_bayliss(sidelobe_db: float, nbar: int, u: Reals) -> Reals:
    """Return Bayliss's line source, Σ B_m sin(π (m + ½) u), to no particular scale. It is odd in u."""
    mu, zeros = np.linspace(0.5, nbar + 0.5, nbar + 1), solved_bayliss(sidelobe_db).zeros(nbar)
    terms = (-1) ** np.arange(nbar) * mu[:-1] ** 2 * _zero_shift(mu[:-1], beam_spread(mu, zeros) * zeros[:-1])
    return np.sin(np.pi * np.multiply.outer(u, mu[:-1])) @ terms


def _zero_shift(mu: Reals, moved: Reals) -> Reals:
    """Return Π_n (1 − μ_m²/moved_n²) / Π_{k≠m} (1 − μ_m²/μ_k²) for each m."""
    others = 1 - np.divide.outer(mu, mu) ** 2
    np.fill_diagonal(others, 1)
    return np.prod(1 - np.divide.outer(mu, moved) ** 2, axis=1) / np.prod(others, axis=1)
