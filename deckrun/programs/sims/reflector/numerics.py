"""The time-sharing library's ROMBER and ROOTW, and the converged methods that stand beside them.

The report lists neither routine. Both were identified from its printed runs.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from deckrun.physics.array_types import Reals
from deckrun.physics.brackets import boundary

MAX_STEPS = 50
NO_CONVERGENCE, FLAT_SECANT, OUT_OF_DOMAIN = 1, 2, 3
_CHUNK_SAMPLES = 2**17
_GAUSS_POINTS = 16


class Rule(NamedTuple):
    """A quadrature rule on [0, 1]."""

    nodes: Reals
    weights: Reals

    def integrate(self, integrand: Callable[..., Reals], low: ArrayLike, high: ArrayLike, *values: ArrayLike) -> Reals:
        """Return the integral of `integrand(x, *values)`, for limits and values that broadcast together."""
        arrays = np.broadcast_arrays(*(np.asarray(array, float) for array in (low, high, *values)))
        columns = [array.reshape(-1, 1) for array in arrays]
        total = np.empty(arrays[0].size)
        rows = max(1, _CHUNK_SAMPLES // len(self.nodes))
        for first in range(0, len(total), rows):
            start, end, *others = (column[first : first + rows] for column in columns)
            samples = integrand(start + (end - start) * self.nodes, *others)
            total[first : first + rows] = (end - start)[:, 0] * (samples @ self.weights)
        return total.reshape(arrays[0].shape)


@cache
def romberg(order: int) -> Rule:
    """Return ROMBER's rule: trapezoid sums on 1, 2, ... 2^order panels, fully extrapolated."""
    panels = 2**order
    sums = np.zeros((order + 1, panels + 1))
    for level, weights in enumerate(sums):
        weights[:: panels >> level] = 2.0**-level
        weights[[0, -1]] /= 2
    for stage in range(1, order + 1):
        sums = sums[1:] + (sums[1:] - sums[:-1]) / (4**stage - 1)
    return Rule(np.linspace(0, 1, panels + 1), sums[0])


@cache
def _legendre() -> tuple[Reals, Reals]:
    return np.polynomial.legendre.leggauss(_GAUSS_POINTS)


def gauss(panels: float) -> Rule:
    """Return Gauss-Legendre's 16-point rule on at least `panels` equal panels. One panel resolves a lobe or two."""
    count = max(1, int(np.ceil(panels)))
    nodes, weights = _legendre()
    return Rule((np.arange(count)[:, None] + (nodes + 1) / 2).ravel() / count, np.tile(weights / 2 / count, count))


class Root(NamedTuple):
    """What a search returns: where it stopped, the residual there, and a flag that is 0 if it converged."""

    x: Reals
    residual: Reals
    flag: NDArray[np.int64]


def wegstein(function: Callable[[Reals], Reals], start: ArrayLike, tolerance: float) -> Root:
    """Solve f(x) = 0 as ROOTW did, for x = f(x) + x. `function` gives NaN outside its domain.

    One direct substitution is followed by secant steps on the residual -f. With t = tolerance · max(1, |x|), the
    search ends when a step is at most t and the residual at most 10 t. The non-zero flags are chosen.
    """
    x = np.array(start, float)
    flag = np.full(x.shape, NO_CONVERGENCE)
    with np.errstate(all="ignore"):
        residual = -function(x)
        step = -residual
        for count in range(MAX_STEPS + 1):
            searching = flag == NO_CONVERGENCE
            if not searching.any():
                break
            following = -function(x + step)
            flag[searching & ~np.isfinite(following)] = OUT_OF_DOMAIN
            flag[searching & ~np.isfinite(step)] = FLAT_SECANT
            moved = flag == NO_CONVERGENCE
            x = np.where(moved, x + step, x)
            allowed = tolerance * np.maximum(1, np.abs(x))
            settled = (count > 0) & (np.abs(step) <= allowed) & (np.abs(following) <= 10 * allowed)
            flag[moved & (settled | (following == 0))] = 0
            step = step / (residual / following - 1)
            residual = np.where(moved, following, residual)
    return Root(x, residual, flag)


def first_zero(function: Callable[[Reals], Reals], reach: Reals, steps: int) -> Reals:
    """Return the first place in [0, reach] where `function`, positive at 0, is no longer so; NaN if there is none."""
    step = reach / steps
    end = np.full(reach.shape, np.nan)
    for count in range(1, steps + 1):
        end = np.where(np.isnan(end) & (function(count * step) <= 0), count * step, end)
        if not np.isnan(end).any():
            break
    return boundary(lambda x: function(x) > 0, end - step, end)
