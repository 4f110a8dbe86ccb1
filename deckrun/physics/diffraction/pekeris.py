"""Pekeris's functions: what a convex conductor does to a ray that passes it near grazing. Time goes as exp(+jωt).

With w(τ) = √π (Bi(τ) − j Ai(τ)), the soft function is

    p(ξ) = 1 / (2√π ξ) + ∫ Ai(τ) / w(τ) exp(−jξτ) dτ

and the hard one has Ai′ / w′ instead. ξ is negative in the light. These are the p* and q* of Pathak's uniform theory.

These are standard results; see docs/references.md.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from deckrun.physics.interpolation import linear
from deckrun.physics.phases import phasor

DEEP_LIGHT, DEEP_SHADOW = -5.0, 10.0
_STEP = 0.05


def pekeris(xi: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Return the rows soft and hard, less the fast phase exp(jξ³/12) in the light. Beyond the two limits, ξ is held."""
    return linear(_table(), (xi - DEEP_LIGHT) / _STEP)


@cache
def _table() -> NDArray[np.complex128]:
    xi = np.arange(DEEP_LIGHT, DEEP_SHADOW + _STEP / 2, _STEP)
    # The negative half of the path, less the constant that makes the pole, turns to where the integrand dies quickly.
    nodes, weights = np.polynomial.legendre.leggauss(12)
    r, weights = (np.arange(16)[:, None] + (nodes + 1) / 2).ravel(), np.tile(weights / 2, 16)
    turn, twelfth = np.exp(-2j * np.pi / 3), np.exp(1j * np.pi / 6)
    falling, rising = np.array(special.airy(r)[:2]), np.array(special.airy(r * turn)[:2])
    rising[1] *= turn
    positive = twelfth * weights * falling / rising
    negative = 1j * turn * twelfth**2 * weights * falling / rising.conj()
    total = positive @ np.exp(-1j * np.outer(r, xi)) + negative @ np.exp(-1j * np.outer(r * turn, xi))
    return total / (2 * np.sqrt(np.pi)) * phasor(-(np.minimum(xi, 0) ** 3) / 12)
