"""Linear interpolation in evenly spaced tables, and the ramp that joins two formulas without a step."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


def ramp(x: ArrayLike, zero: ArrayLike, one: ArrayLike) -> NDArray[np.float64]:
    """Return a weight that is 0 up to `zero` and 1 from `one` on, with no kink at either. They may be in any order."""
    u = np.minimum(np.maximum(np.subtract(x, zero) / np.subtract(one, zero), 0), 1)
    return u * u * (3 - 2 * u)


def wrap(angle: ArrayLike) -> NDArray[np.float64]:
    """Return the angle, in radians, brought within π of zero."""
    return np.subtract(angle, 2 * np.pi * np.rint(np.divide(angle, 2 * np.pi)))


def cell(position: NDArray[np.float64], size: int) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """Return the entry at or before each fractional index, and the fraction beyond it. The ends are held."""
    position = np.minimum(np.maximum(position, 0), size - 1)
    index = np.minimum(position.astype(np.intp), size - 2)
    return index, position - index


def between(table: NDArray, index: NDArray[np.intp], fraction: NDArray[np.float64]) -> NDArray:
    """Interpolate along the last axis, from entry `index` toward the next."""
    low = table.take(index, axis=-1)
    return low + (table.take(index + 1, axis=-1) - low) * fraction


def linear(table: NDArray, position: NDArray[np.float64]) -> NDArray:
    """Interpolate along the last axis at fractional indices."""
    return between(table, *cell(position, table.shape[-1]))


def bilinear(table: NDArray, row: NDArray[np.float64], column: NDArray[np.float64]) -> NDArray:
    """Interpolate along the last two axes at fractional indices."""
    height, width = table.shape[-2:]
    flat = table.reshape(*table.shape[:-2], -1)
    (first, down), (index, across) = cell(row, height), cell(column, width)
    index += first * width
    upper = between(flat, index, across)
    return upper + (between(flat, index + width, across) - upper) * down


def phasor(phase: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Return exp(j phase)."""
    result = np.empty(np.shape(phase), dtype=complex)
    np.cos(phase, out=result.real)
    np.sin(phase, out=result.imag)
    return result
