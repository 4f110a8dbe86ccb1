"""Taylor's and Bayliss's aperture weightings, as series over the zeros μ of an unweighted aperture's pattern.

Each design moves the first NBAR − 1 zeros so that the sidelobes between them stand DB below the peak. u is the
distance from the centre as a share of the radius or half-length. The circular forms and their scales are those of
RADC-TR-78-147, Eqs. 3.5 and 3.8.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray
from scipy import special

Reals = NDArray[np.float64]

# Bayliss's quartics in DB, a column each: the first four zeros, and the place p0 of the peak.
_BAYLISS_FITS = np.array(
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


def bayliss_zeros(sidelobe_db: float, nbar: int, pi: float = math.pi) -> Reals:
    """Return the ideal difference pattern's zeros, for n = 1 to NBAR: four fitted ones, then √(A² + n²)."""
    zeros = np.hypot(level_parameter(sidelobe_db, pi), np.arange(1, nbar + 1))
    zeros[:4] = polyval(sidelobe_db, _BAYLISS_FITS)[: min(4, nbar)]
    return zeros


def beam_spread(mu: Reals, zeros: Reals) -> float:
    """Return σ = μ_NBAR / z_NBAR, which stretches the ideal zeros to meet the unmoved ones."""
    return float(mu[len(zeros)] / zeros[-1])


def circular_taylor(mu: Reals, zeros: Reals, pi: float = math.pi) -> Reals:
    """Return the c_m of w(u) = Σ c_m J0(π μ_m u) / J0(π μ_m), m = 0 to NBAR − 1. The mean of w is 2/π²."""
    return 2 / pi**2 * np.append(1, -_zero_shift(mu[1 : len(zeros)], beam_spread(mu, zeros) * zeros[:-1]))


def circular_bayliss(mu: Reals, zeros: Reals, sidelobe_db: float, pi: float = math.pi) -> Reals:
    """Return the c_m of w(u, ψ) = cos ψ Σ c_m J1(π μ_m u) / J1(π μ_m), m = 0 to NBAR − 1.

    The scale has a pole near DB = 87, and the fitted zeros lose accuracy above 60 dB.
    """
    sigma, used = beam_spread(mu, zeros), mu[: len(zeros)]
    peak = sigma * polyval(sidelobe_db, _BAYLISS_FITS[:, 4])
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
    mu, zeros = np.linspace(0.5, nbar + 0.5, nbar + 1), bayliss_zeros(sidelobe_db, nbar)
    terms = (-1) ** np.arange(nbar) * mu[:-1] ** 2 * _zero_shift(mu[:-1], beam_spread(mu, zeros) * zeros[:-1])
    return np.sin(np.pi * np.multiply.outer(u, mu[:-1])) @ terms


def _zero_shift(mu: Reals, moved: Reals) -> Reals:
    """Return Π_n (1 − μ_m²/moved_n²) / Π_{k≠m} (1 − μ_m²/μ_k²) for each m."""
    others = 1 - np.divide.outer(mu, mu) ** 2
    np.fill_diagonal(others, 1)
    return np.prod(1 - np.divide.outer(mu, moved) ** 2, axis=1) / np.prod(others, axis=1)
