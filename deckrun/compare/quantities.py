"""A tolerance or a difference in words, with the unit of its column."""

from __future__ import annotations

import math

from deckrun.compare.matching import Difference, shown
from deckrun.plots.labels import name_of, unit_of
from deckrun.printouts.tolerance import Tolerance


def tolerance_with_unit(tolerance: Tolerance, column: str) -> str:
    """Return a tolerance in words, with the unit of `column` if it is an amount."""
    if tolerance.stray_db > -math.inf:
        return f"{tolerance} dB, plus what a stray signal of {tolerance.stray_db:g} dB adds"
    is_amount = tolerance == Tolerance(absolute=tolerance.absolute) and tolerance.absolute
    return f"{tolerance} {_unit_of_difference(column) if is_amount else ''}".rstrip()


def error_with_unit(cell: Difference, column: str, *, with_name: bool = False) -> str:
    """Return the size of a difference in the unit of `column`. That of a pure number is also given as a share."""
    if cell.size is None:
        return "no value"
    name = f" in {name_of(column)}" if with_name else ""
    if unit := _unit_of_difference(column):
        return f"{shown(cell.size, 2)} {unit}{name}"
    printed = abs(cell.second) if isinstance(cell.second, int | float) else 0
    return f"{shown(cell.size, 2)}{name}" + (f" ({shown(100 * cell.size / printed, 2)}%)" if printed else "")


def _unit_of_difference(column: str) -> str:
    unit = unit_of(column)
    return "percentage points" if unit == "%" else unit
