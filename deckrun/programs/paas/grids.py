"""A result's far field or aperture as a grid, for the listing and the plots."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.core.result import Table


class LevelGrid(NamedTuple):
    names: tuple[str, ...]
    """What the columns and the rows count: p and q, or j and k."""
    columns: NDArray[np.int64]
    rows: NDArray[np.int64]
    magnitude: NDArray[np.float64]


class Scale(NamedTuple):
    """What a plot shows along one axis of a grid."""

    symbol: str
    label: str
    step: float
    """From one column or row to the next."""


def extent_of(grid: LevelGrid, scales: tuple[Scale, Scale]) -> tuple[float, float, float, float]:
    """Return the outer borders of the first and last columns, and then of the first and last rows."""
    across, down = scales[0].step, scales[1].step
    columns, rows = grid.columns, grid.rows
    return (columns[0] - 0.5) * across, (columns[-1] + 0.5) * across, (rows[0] - 0.5) * down, (rows[-1] + 0.5) * down


def grid_of(table: Table) -> LevelGrid:
    """Return the magnitudes of a table whose first key varies fastest."""
    across, down = (table[key] for key in table.keys)
    width = int(across[-1] - across[0]) + 1
    return LevelGrid(table.keys, across[:width], down[::width], np.hypot(table["re"], table["im"]).reshape(-1, width))
