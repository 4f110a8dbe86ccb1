"""Angles and phases, in radians."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray


def wrap(angle: ArrayLike) -> NDArray[np.float64]:
    """Return the angle, in radians, brought within π of zero."""
    return np.subtract(angle, 2 * np.pi * np.rint(np.divide(angle, 2 * np.pi)))


def phasor(phase: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Return exp(j phase)."""
    result = np.empty(np.shape(phase), dtype=complex)
    np.cos(phase, out=result.real)
    np.sin(phase, out=result.imag)
    return result
