"""Two steps that several models take from their arrays to a result."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from deckrun.core.result import Table


def broadcast_table(name: str, keys: Mapping[str, ArrayLike], /, **values: ArrayLike) -> Table:
    """Return a table with a row for each cell of the shape to which its keys and values broadcast."""
    columns = {**keys, **values}
    arrays = np.broadcast_arrays(*columns.values())
    return Table(name, {column: array.flatten() for column, array in zip(columns, arrays, strict=True)}, tuple(keys))


def first_row(table: Table) -> dict[str, float | int | None]:
    """Return the first row of a table of numbers, without its keys, as scalar results. NaN becomes None."""
    row = {name: column[0].item() for name, column in table.columns.items() if name not in table.keys}
    return {name: None if math.isnan(value) else value for name, value in row.items()}
