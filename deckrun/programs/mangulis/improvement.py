"""The improvement by tapering, I_T = P(uniform) − P(tapered) (Eq. 1), and the error at which it ends.

Everything works from ln(P / (1 − P)), with the two arrays along the first axis: at small errors both P round to 0,
or both to 1, long before their difference loses its meaning.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, log_expit

from deckrun.physics.antenna_arrays.rician import exceedance_log_odds
from deckrun.physics.array_types import Reals
from deckrun.physics.brackets import boundary

# I_T changes sign where v is comparable to F0. These are the values of v/F0 between which a change is looked for.
_SEARCH = np.geomspace(1e-4, 1e2, 49)
_BEYOND_SEARCH = np.geomspace(1e2, 1e4, 17)[1:]
_MARGIN = 10


def improvement(log_odds: Reals) -> Reals:
    """Return I_T, as a difference of the smaller tails."""
    uniform, tapered = log_odds
    return np.where(uniform > 0, expit(-tapered) - expit(-uniform), expit(uniform) - expit(tapered))


def relative_improvement(log_odds: Reals) -> Reals:
    """Return I_T / P(uniform), which is at most 1. It is NaN where it lies below the range of a double."""
    uniform, tapered = log_expit(log_odds)
    with np.errstate(over="ignore"):
        ratio = -np.expm1(tapered - uniform)
    return np.where(np.isfinite(ratio), ratio, np.nan)


def crossover_sigma(f0: Reals, error_gains: Reals, y0: Reals) -> Reals:
    """Return σ0, the greatest σ at which tapering helps, or NaN where it never does.

    `f0` has the shape (2, cases), `y0` (cases,), and `error_gains` is v/σ for the two arrays. For large σ, I_T is
    always negative (Eq. 24).
    """

    def helps(sigma: Reals) -> NDArray[np.bool_]:
        uniform, tapered = exceedance_log_odds(f0[:, None], error_gains[:, None, None] * sigma, y0)
        return uniform > tapered

    # A slight taper adds little to v, and can help until v/F0 is about the inverse of its relative spread.
    spread = np.sqrt((error_gains[1] / error_gains[0]) ** 2 - 1)
    search = np.append(_SEARCH, _BEYOND_SEARCH[spread * _BEYOND_SEARCH < _MARGIN])
    sigmas = search[:, None] * f0.max(axis=0) / error_gains[0]
    helped = helps(sigmas)[:-1]
    last, case = len(helped) - 1 - helped[::-1].argmax(axis=0), np.arange(len(y0))
    found = boundary(helps, sigmas[last, case][None], sigmas[last + 1, case][None])[0]
    return np.where(helped.any(axis=0), found, np.nan)
