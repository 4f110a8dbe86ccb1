"""Linear interpolation in evenly spaced tables."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray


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
