"""Tables as they stand on paper: each cell is text, whose last digit says how precise it is."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

OPEN_KEY = "?"
_NUMBER = re.compile(r"[-+]?(?=\.?[0-9])[0-9]*(?:\.([0-9]*))?(?:[ED]([-+]?[0-9]{1,3}))?", re.IGNORECASE)


class PrintedRow(NamedTuple):
    line: int
    keys: tuple[str | float, ...]
    cells: tuple[str | None, ...]


@dataclass
class PrintedTable:
    """What a listing reader found of one table. Its names are those of the computed table."""

    name: str
    keys: tuple[str, ...]
    columns: tuple[str, ...]
    rows: list[PrintedRow] = field(default_factory=list)
    unplaced: int = 0
    """Rows that were seen, but whose keys could not be told."""

    def add(self, line: int, keys: Sequence[str | float], cells: Sequence[str | None]) -> None:
        """Add the row on `line`. A cell is a number, empty if absent, or NO_VALUE; anything else is unreadable."""
        self.rows.append(PrintedRow(line, tuple(keys), tuple(cells)))


def printed_number(text: str | None) -> tuple[float, float]:
    """Return the value of `text` and the worth of its last digit, or NaN and 0 if it is no number."""
    match = _NUMBER.fullmatch(text.strip()) if text else None
    if match is None:
        return math.nan, 0.0
    value = float(match[0].upper().replace("D", "E"))
    last_digit = float(f"1e{int(match[2] or 0) - len(match[1] or '')}")
    return (value, last_digit) if math.isfinite(value + last_digit) else (math.nan, 0.0)


def open_key(line: int) -> str:
    """Return a stand-in for a key that the rows from `line` on have lost, as when a page has no heading."""
    return f"{OPEN_KEY}{line}"
