"""The uniform and the triangular line of section D. Equation numbers are the report's.

Each has M + 1 isotropic elements, with M even, and a field of 1 at broadside. A result holds both arrays along its
first axis, in the order of `NAMES`. ψ = kd sin θ is the step in phase from one element to the next.
The functions named `listed_` put any amplitudes, of any number, in place of the triangle (sections B and C).
"""

from __future__ import annotations

import numpy as np

from deckrun.physics.antenna_arrays.line_array import uniform_factor
from deckrun.physics.array_types import Reals

NAMES = ("uniform", "triangular")
LISTED_NAMES = ("uniform", "listed")


def element_numbers(m: int) -> np.ndarray:
    """Return n = −M/2 ... M/2."""
    return np.arange(m + 1) - m // 2


def weights(m: int) -> Reals:
    """Return E_n / E_0: 1, and ((M + 1)/K)(1 − |n|/K) with K = M/2 + 1 (Eq. 25). Each sums to M + 1."""
    k = m // 2 + 1
    return np.stack([np.ones(m + 1), (m + 1) / k * (1 - np.abs(element_numbers(m)) / k)])


def phase_step_rad(spacing_rad: float, theta_deg: Reals) -> Reals:
    """Return ψ."""
    return spacing_rad * np.sin(np.radians(theta_deg))


def patterns(m: int, psi: Reals) -> Reals:
    """Return the error-free fields, with their signs: Eq. 27, and Eq. 26, the square of that of K equal elements."""
    return np.stack([uniform_factor(m + 1, psi), uniform_factor(m // 2 + 1, psi) ** 2])


def envelopes(m: int, psi: Reals) -> Reals:
    """Return 1/((M + 1) s) and 1/(K s)², where s = |sin ½ψ| (Eqs. 30 and 31). They pass 1 inside a main beam."""
    s = np.abs(np.sin(psi / 2))
    return np.stack([1 / ((m + 1) * s), 1 / ((m // 2 + 1) * s) ** 2])


def error_gains(m: int) -> Reals:
    """Return v/σ: the roots of 1/(M + 1) and of 4(M² + 4M + 6) / (3(M + 2)³) (Eqs. 29 and 28)."""
    return np.sqrt([1 / (m + 1), 4 * (m**2 + 4 * m + 6) / (3 * (m + 2) ** 3)])


def listed_patterns(amplitudes: Reals, psi: Reals) -> Reals:
    """Return the magnitudes of the error-free fields."""
    listed = np.polyval(amplitudes / amplitudes.sum(), np.exp(1j * psi))
    return np.abs(np.stack([uniform_factor(len(amplitudes), psi), listed]))


def listed_error_gains(amplitudes: Reals) -> Reals:
    """Return v/σ = √(Σ E_n²) / Σ E_n (Eq. 6)."""
    return np.sqrt([1 / len(amplitudes), np.sum((amplitudes / amplitudes.sum()) ** 2)])
