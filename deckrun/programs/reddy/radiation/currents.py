"""The amplitude distributions and their array factors. Equation numbers are the paper's."""

from __future__ import annotations

import numpy as np

from deckrun.physics.antenna_arrays.line_array import uniform_factor
from deckrun.physics.array_types import Complexes, Reals
from deckrun.programs.reddy.deck import TABULATED, TRIANGULAR, UNIFORM


def triangular_elements(count: int, ends_moved: bool) -> tuple[Reals, Reals]:
    """Return x_n = (2n − 1 − N)/N and a_n = 1 − |x_n| (Eqs. 1 and 7), with the ends at ±1 if `ends_moved`."""
    x = (2 * np.arange(1, count + 1) - 1 - count) / count
    if ends_moved:
        x[[0, -1]] = -1, 1
    return x, 1 - np.abs(x)


def amplitudes(distribution: str, count: int) -> Reals:
    """Return the a_n of a named distribution (Eqs. 6 and 7)."""
    return np.ones(count) if distribution == UNIFORM else triangular_elements(count, distribution == TABULATED)[1]


def array_factor(distribution: str, count: int, psi: Reals) -> Reals:
    """Return Σ a_n exp(jψ(n − ½(N + 1))) / Σ a_n (Eq. 1), which is real, for a phase step ψ = 2π spacing sin θ.

    The sum is taken in closed form. N a_n runs 1, 3, 5 ... 5, 3, 1: for odd N the sum of two triangles 1, 2, 3 ...
    whose heights differ by one, and for even N the sum of two equal triangles one element apart.
    """
    if distribution == UNIFORM:
        return uniform_factor(count, psi)

    def triangle(height: int) -> Reals:
        return (height * uniform_factor(height, psi)) ** 2

    low, high = count // 2, (count + 1) // 2
    field = triangle(low) + triangle(high) if count % 2 else 2 * np.cos(psi / 2) * triangle(low)
    peak = low**2 + high**2
    if distribution == TRIANGULAR:
        return field / peak
    return (field - 2 * np.cos((count - 1) * psi / 2)) / (peak - 2)


def summed_factor(weights: Reals, phases_rad: Reals, psi: Reals) -> Complexes:
    """Return Eq. 1 term by term, over Σ |a_n|, for any amplitudes and phases."""
    scaled = weights * np.exp(1j * phases_rad) / np.abs(weights).sum()
    return np.polyval(scaled[::-1], np.exp(1j * psi)) * np.exp(-0.5j * (len(scaled) - 1) * psi)
