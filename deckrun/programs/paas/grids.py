"""A result's far field or aperture as a grid, for the listing and the plots."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.result import Table


class Grid(NamedTuple):
    names: tuple[str, ...]
    """What the columns and the rows count: p and q, or j and k."""
    columns: NDArray[np.int64]
    rows: NDArray[np.int64]
    magnitude: NDArray[np.float64]


def grid_of(table: Table) -> Grid:
    """Return the magnitudes of a table whose first key varies fastest."""
    across, down = (table[key] for key in table.keys)
    width = int(across[-1] - across[0]) + 1
    return Grid(table.keys, across[:width], down[::width], np.hypot(table["re"], table["im"]).reshape(-1, width))
