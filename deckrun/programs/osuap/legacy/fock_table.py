"""Fock's hard radiation function g as the 1977 program had it for a monopole: a table in the light, and a curve beyond.

The table is recovered: its 21 values give all 52 arguments of Tables A-2 and A-3 within 1.3e-6, where the exact g
misses by up to 2.9e-3. The curve is fitted.
"""

from __future__ import annotations

import numpy as np

from deckrun.physics.array_types import Complexes, Reals

_BLOCK_ENDS = np.array([0.0, 1.0, 2.0, 3.0, 4.5])
"""The values of x = −ξ between which each block of six nodes lies."""
_MAGNITUDES = np.array(
    [
        [1.861, 1.800, 1.726, 1.635, 1.524, 1.450],
        [1.9855, 1.972, 1.958, 1.936, 1.904, 1.861],
        [1.99794, 1.9968, 1.9951, 1.9920, 1.9883, 1.9855],
        [1.99978, 1.99969, 1.99948, 1.99917, 1.9987, 1.99794],
    ]
)
"""|g| at the even steps of each block, from its greatest x to its least."""
_NODES = _MAGNITUDES.shape[1]
_FULL_LIGHT = 2.0
_CONVERGED = 1e-5
_FIRST_TESTED, _FIRST_THAT_MAY_DIVERGE = 2, 4
"""The degrees from which the interpolation may stop because it has converged, and because it has begun to diverge."""

_SHADOW_MAGNITUDE = (1.39099, -0.48632, -0.79950, 0.77781)
_SHADOW_PHASE_DEG = (-0.55305, -15.7808, -11.3285)


def lit_magnitude(xi: Reals) -> Reals:
    """Return |g(ξ)| for ξ ≤ 0, by Aitken's scheme with the stopping rule of IBM's library routine ALI.

    P(n) is the polynomial through a block's first n + 1 nodes, and d(n) = |P(n) − P(n − 1)|. The result is the first
    P(n) with d(n) ≤ 1e-5; or P(n − 1), if n ≥ 4 and d(n) ≥ d(n − 1); or else P(5). It jumps by up to 1.2e-3 where the
    degree changes.
    """
    magnitude = np.full(len(xi), _FULL_LIGHT)
    is_in_table = -xi <= _BLOCK_ENDS[-1]
    x = -xi[is_in_table]
    block = np.searchsorted(_BLOCK_ENDS[1:], x)
    steps_from_first_node = (_BLOCK_ENDS[block + 1] - x) / np.diff(_BLOCK_ENDS)[block] * (_NODES - 1)
    # On even steps P(n) − P(n − 1) is the nth term of Newton's forward formula.
    total, binomial, last_change = _MAGNITUDES[block, 0], np.ones(len(x)), np.zeros(len(x))
    is_running = np.ones(len(x), bool)
    for degree in range(1, _NODES):
        binomial = binomial * (steps_from_first_node - degree + 1) / degree
        term = binomial * np.diff(_MAGNITUDES, degree)[block, 0]
        has_converged = (np.abs(term) <= _CONVERGED) & (degree >= _FIRST_TESTED)
        diverges = ~has_converged & (np.abs(term) >= last_change) & (degree >= _FIRST_THAT_MAY_DIVERGE)
        total = total + term * (is_running & ~diverges)
        is_running &= ~has_converged & ~diverges
        last_change = np.abs(term)
    magnitude[is_in_table] = total
    return magnitude


def near_shadow(xi: Reals) -> Complexes:
    """Return g(ξ) for ξ from 0 to 0.6: a cubic in magnitude, and a quadratic in phase.

    Both are fitted to the rows PHI = 90 to 100 of Table A-3, which are therefore no check of them.
    """
    magnitude, phase_deg = (np.polyval(terms[::-1], xi) for terms in (_SHADOW_MAGNITUDE, _SHADOW_PHASE_DEG))
    return np.asarray(magnitude * np.exp(1j * np.radians(phase_deg)))
