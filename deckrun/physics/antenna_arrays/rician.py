"""The chance that a pattern with random excitation errors exceeds a level.

Equation numbers are those of Mangulis (see docs/references.md). In one direction the field is F0 plus a circular
complex Gaussian of mean square v², so its magnitude F has Rice's distribution. F0, v and the level Y0 are field
magnitudes (not dB) in any one unit, and none is negative. Arguments broadcast against each other.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, i0e

from deckrun.physics.array_types import Reals

_TAIL_NEPERS = 40.0  # a tail is followed until its density has fallen by exp(-40), below rounding
_TAIL_NODES = 40
_RAYLEIGH_MEDIAN = 0.8326  # √(ln 2), so that hypot(F0/v, this) is close to the median of F/v
_NEGLIGIBLE_ERROR = 1e-100  # v, as a share of F0 or Y0, whose square would overflow the exponents
_NODES_AT_ONCE = 200_000


def exceedance_probability(f0: ArrayLike, v: ArrayLike, y0: ArrayLike) -> Reals:
    """Return P(F > Y0) = (2/v²) ∫ f exp(−(F0² + f²)/v²) I0(2 F0 f/v²) df, from Y0 to ∞ (Eq. 5).

    This is Marcum's Q1(√2 F0/v, √2 Y0/v). It keeps its relative precision down to 1e-300. With no errors (v = 0)
    it is 1 if F0 > Y0 and otherwise 0.
    """
    return expit(exceedance_log_odds(f0, v, y0))


def exceedance_log_odds(f0: ArrayLike, v: ArrayLike, y0: ArrayLike) -> Reals:
    """Return ln(P / (1 − P)) for the P of Eq. 5, which still tells two cases apart where P rounds to 0 or 1."""
    f0, v, y0 = np.broadcast_arrays(np.asarray(f0, float), np.asarray(v, float), np.asarray(y0, float))
    log_odds = np.where(f0 > y0, np.inf, -np.inf)
    random = v > _NEGLIGIBLE_ERROR * np.maximum(f0, y0)
    pairs = np.stack([f0[random], y0[random]]) / v[random]
    log_odds[random] = np.concatenate([_log_odds(a, b) for a, b in _batches(pairs, _TAIL_NODES)])
    return log_odds


def _log_odds(a: Reals, b: Reals) -> Reals:
    """Integrate the smaller tail of the density 2t exp(−(t − a)²) i0e(2at) outward from t = b.

    The Gaussian factor at b is taken out as a logarithm, so nothing underflows.
    """
    nodes, weights = _gauss_rule()
    outward = np.where(b > np.hypot(a, _RAYLEIGH_MEDIAN), 1.0, -1.0)
    gap = outward * (b - a)
    reach = _TAIL_NEPERS / (np.sqrt(gap**2 + _TAIL_NEPERS) + gap)
    reach = np.where(outward < 0, np.minimum(reach, b), reach)
    s = reach * nodes
    t = b + outward * s
    integral = reach * (weights @ (2 * t * np.exp(-s * (2 * gap + s)) * i0e(2 * a * t)))
    with np.errstate(divide="ignore"):  # Y0 = 0 has no lower tail
        log_tail = np.log(integral) - gap**2
    return outward * (log_tail - np.log1p(-np.exp(log_tail)))


def finite_integral_probability(f0: ArrayLike, v: ArrayLike, y0: ArrayLike) -> Reals:
    """Return P(F > Y0) = (1/π) ∫ exp(−(√(Y0² − F0² sin²γ) − F0 cos γ)²/v²) dγ, from 0 to π (Eq. 12).

    v must be above 0. The formula holds for Y0 ≥ F0 only; elsewhere the result is NaN.
    """
    f0, v, y0 = np.broadcast_arrays(np.asarray(f0, float), np.asarray(v, float), np.asarray(y0, float))
    probability = np.full(f0.shape, np.nan)
    valid = y0 >= f0
    pairs = np.stack([f0[valid], y0[valid]]) / v[valid]
    cosines, weights = _half_circle_rule()
    parts = [
        weights @ np.exp(-((np.sqrt((b - a) * (b + a) + (a * cosines) ** 2) - a * cosines) ** 2))
        for a, b in _batches(pairs, len(weights))
    ]
    probability[valid] = np.minimum(np.concatenate(parts), 1)
    return probability


def design_level_probability(z: ArrayLike) -> Reals:
    """Return P(F > F0) = ½ + ½ exp(−z) I0(z), where z = 2 F0²/v² (Eq. 14). It falls from 1 to ½."""
    return 0.5 + 0.5 * i0e(z)


def approximate_probability(f0: ArrayLike, v: ArrayLike, y0: ArrayLike) -> Reals:
    """Return P∞ = exp(−Y0²/v²) I0(2 Y0 F0/v²) (Eq. 16), which is near P if F0 ≪ Y0 and F0² ≪ v².

    v must be above 0. Outside those conditions P∞ may exceed 1; it is NaN where it would overflow.
    """
    a, b = np.divide(f0, v), np.divide(y0, v)
    with np.errstate(over="ignore"):
        value = np.exp(b * (2 * a - b)) * i0e(2 * a * b)
    return np.where(np.isfinite(value), value, np.nan)


def _batches(pairs: Reals, nodes: int) -> list[Reals]:
    return np.array_split(pairs, 1 + pairs.shape[1] * nodes // _NODES_AT_ONCE, axis=1)


@cache
def _gauss_rule() -> tuple[Reals, Reals]:
    """Return Gauss-Legendre nodes on 0..1, as a column, and their weights."""
    nodes, weights = np.polynomial.legendre.leggauss(_TAIL_NODES)
    return (nodes[:, None] + 1) / 2, weights / 2


@cache
def _half_circle_rule() -> tuple[Reals, Reals]:
    """Return cos γ, as a column, and weights for a mean over γ = 0..π.

    Small errors give Eq. 12 a narrow peak at γ = 0 and a step at π/2. A tanh-sinh rule on each half crowds its
    nodes at just those places.
    """
    t = np.arange(-210, 211) / 64
    share = expit(np.pi * np.sinh(t))
    weights = np.tile(np.cosh(t) * share * (1 - share), 2)
    cosines = np.sin(np.pi / 2 * share)
    return np.concatenate([cosines, -cosines])[:, None], weights / weights.sum()
