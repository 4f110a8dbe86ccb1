"""Fock's radiation functions: the field that a source on a convex conductor sends near its shadow boundary.

With time as exp(+jωt) and w(τ) = √π (Bi(τ) − j Ai(τ)),

    hard  g(ξ) = (1/√π) ∫ exp(−jξτ) / w′(τ) dτ        soft  g̃(ξ) = (1/√π) ∫ exp(−jξτ) / w(τ) dτ

ξ is negative in the light and positive in the shadow. In the light both functions carry the fast phase exp(jξ³/3),
which is only the path length of the direct ray. `hard` and `soft` leave it out, so that they vary slowly everywhere.
They are good to about 1e-8.

These are standard results; see docs/references.md.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

# Between these limits each unit interval has its own polynomial; outside them a series converges fast.
_DEEP_LIGHT, _DEEP_SHADOW = -6, 4
_DEGREE = 11
_MODES = 5

# The expansions deep in the light, in powers of j/ξ³, of g/2 and of g̃/(−2jξ).
_HARD_LIT_SERIES = (1, -1 / 4, 1, -469 / 64, 5005 / 64, -1122121 / 1024)
_SOFT_LIT_SERIES = (1, 1 / 4, -1 / 2, 175 / 64, -395 / 16, 318175 / 1024)


def hard(xi: ArrayLike) -> NDArray[np.complex128]:
    """Return g(ξ) in the shadow and g(ξ) exp(−jξ³/3) in the light, where it tends to 2."""
    return _evaluate(np.asarray(xi, dtype=float), is_hard=True)


def soft(xi: ArrayLike) -> NDArray[np.complex128]:
    """Return g̃(ξ) in the shadow and g̃(ξ) exp(−jξ³/3) in the light, where it tends to −2jξ."""
    return _evaluate(np.asarray(xi, dtype=float), is_hard=False)


@cache
def creeping_modes(count: int, is_hard: bool) -> tuple[NDArray[np.float64], NDArray[np.complex128]]:
    """Return q and A of the first terms of the residue series Σ A exp(−q e^(jπ/6) ξ).

    Hard: Ai′(−q) = 0 and A = 1 / (q Ai(−q)). Soft: Ai(−q) = 0 and A = e^(jπ/3) / Ai′(−q).
    """
    zeros, slope_zeros, _, _ = special.ai_zeros(count)
    if is_hard:
        return -slope_zeros, 1 / (-slope_zeros * special.airy(slope_zeros)[0]) + 0j
    return -zeros, np.exp(1j * np.pi / 3) / special.airy(zeros)[1]


def _evaluate(xi: NDArray[np.float64], is_hard: bool) -> NDArray[np.complex128]:
    values = np.empty(xi.shape, dtype=complex)
    light, between = xi < _DEEP_LIGHT, (xi >= _DEEP_LIGHT) & (xi < _DEEP_SHADOW)
    shadow = ~(light | between)

    series = np.polyval((_HARD_LIT_SERIES if is_hard else _SOFT_LIT_SERIES)[::-1], 1j * (1 / xi[light]) ** 3)
    values[light] = series * (2 if is_hard else -2j * xi[light])

    zeros, amplitudes = creeping_modes(_MODES, is_hard)
    values[shadow] = np.exp(np.multiply.outer(xi[shadow], -np.exp(1j * np.pi / 6) * zeros)) @ amplitudes

    start = np.floor(xi[between])
    interval, offset = start.astype(np.intp) - _DEEP_LIGHT, 2 * (xi[between] - start) - 1
    total = np.zeros(offset.shape, dtype=complex)
    for coefficients in _polynomials()[is_hard]:
        total *= offset
        total += coefficients.take(interval)
    values[between] = total
    return values


@cache
def _polynomials() -> dict[bool, NDArray[np.complex128]]:
    """Fit the defining integrals at Chebyshev points. Rows are powers, highest first; columns are intervals."""
    # The trapezoid rule converges geometrically on a smooth path. This one passes above the poles, and dips below the
    # negative axis just enough for the integrand to die away without first growing large.
    step, dip = 0.2, 0.18
    u = np.arange(-62, 13, step)
    root = np.hypot(u, 2)
    tau = u + 1j * (0.6 - dip * (root - u))
    weights = step * (1 - 1j * dip * (u / root - 1))
    turn = np.exp(-2j * np.pi / 3)
    airy, airy_slope, _, _ = special.airy(tau * turn)
    weights /= 2 * np.pi * np.exp(-1j * np.pi / 6)

    offsets = np.cos(np.pi * (np.arange(_DEGREE + 1) + 0.5) / (_DEGREE + 1))
    fractions, starts = (offsets + 1) / 2, np.arange(_DEEP_LIGHT, _DEEP_SHADOW)
    by_fraction, by_start = np.exp(-1j * np.outer(fractions, tau)), np.exp(-1j * np.outer(tau, starts))
    slow = np.exp(-1j * np.minimum(np.add.outer(fractions, starts), 0) ** 3 / 3)
    return {
        is_hard: np.linalg.solve(np.vander(offsets), slow * ((by_fraction * weights / denominator) @ by_start))
        for is_hard, denominator in ((True, airy_slope * turn), (False, airy))
    }
