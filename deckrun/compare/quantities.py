"""The unit of a column, which in every program is the ending of its name."""

from __future__ import annotations

import math

from deckrun.compare.matching import Difference, shown
from deckrun.printouts.tolerance import Tolerance

_UNIT_BY_ENDING = {
    "db": "dB",
    "dbi": "dBi",
    "deg": "degrees",
    "pct": "percentage points",
    "ghz": "GHz",
    "bins": "bins",
    "over_lambda": "wavelengths",
}
_ANGLES = ("phase", "theta", "phi", "angle", "azimuth", "elevation")


def unit_of(column: str) -> str:
    """Return a column's unit, or nothing for a pure number."""
    ending = _ending(column)
    return _UNIT_BY_ENDING[ending] if ending else "degrees" if column.rpartition("_")[2] in _ANGLES else ""


def name_of(column: str) -> str:
    """Return a column's name in words, without its unit."""
    stem = column.removesuffix(_ending(column)).rstrip("_")
    return stem.replace("_over_", " / ").replace("_plus_", " + ").replace("_", " ") or "level"


def axis_label(column: str) -> str:
    """Return a column's name and unit."""
    unit = unit_of(column)
    return ", ".join(filter(None, (name_of(column), "%" if unit == _UNIT_BY_ENDING["pct"] else unit)))


def tolerance_with_unit(tolerance: Tolerance, column: str) -> str:
    """Return a tolerance in words, with the unit of `column` if it is an amount."""
    if tolerance.stray_db > -math.inf:
        return f"{tolerance} dB, plus what a stray signal of {tolerance.stray_db:g} dB adds"
    is_amount = tolerance == Tolerance(absolute=tolerance.absolute) and tolerance.absolute
    return f"{tolerance} {unit_of(column) if is_amount else ''}".rstrip()


def error_with_unit(cell: Difference, column: str, *, with_name: bool = False) -> str:
    """Return the size of a difference in the unit of `column`. That of a pure number is also given as a share."""
    if cell.size is None:
        return "no value"
    name = f" in {name_of(column)}" * with_name
    if unit := unit_of(column):
        return f"{shown(cell.size, 2)} {unit}{name}"
    printed = abs(cell.second) if isinstance(cell.second, int | float) else 0
    return f"{shown(cell.size, 2)}{name}" + (f" ({shown(100 * cell.size / printed, 2)}%)" if printed else "")


def _ending(column: str) -> str:
    return next((ending for ending in _UNIT_BY_ENDING if f"_{column}".endswith(f"_{ending}")), "")
