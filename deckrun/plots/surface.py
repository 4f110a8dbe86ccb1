"""A surface drawn as a stack of traces with the hidden lines removed, as a storage-tube plotter drew it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from deckrun.physics.array_types import Reals

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def pooled(values: Reals, most_rows: int, most_columns: int) -> Reals:
    """Return `values` shrunk to at most the size given. Each cell is the greatest it covers, so no lobe is lost."""
    for axis, most in enumerate((most_rows, most_columns)):
        count = values.shape[axis]
        values = np.maximum.reduceat(values, np.arange(0, count, -(-count // most)), axis)
    return values


def draw_traces(axes: Axes, heights: Reals, origin: complex, width: float, depth: complex) -> None:
    """Draw a trace for each row of `heights`, the first in front. Points of the screen are x + jy.

    The front trace runs `width` to the right from `origin`, and the back one is shifted by `depth`.
    """
    from matplotlib.collections import PolyCollection

    rows, columns = heights.shape
    starts = origin + depth * np.linspace(0, 1, rows)[:, None]
    feet = starts + width * np.linspace(0, 1, columns)
    # Painting from the back, each with a blank skirt down to its foot, hides what a nearer trace covers.
    outlines = np.concatenate([feet + 1j * heights, feet[:, [-1, 0]]], axis=1)
    for outline in outlines[::-1]:
        points = np.column_stack([outline.real, outline.imag])
        axes.add_collection(PolyCollection([points], facecolors="white", edgecolors="none", zorder=2))
        axes.plot(*points[:-2].T, color="black", linewidth=0.5, zorder=2)
    axes.set_aspect("equal")
    axes.margins(0.01)
    axes.set_axis_off()
