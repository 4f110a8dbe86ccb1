"""The one form in which tables are compared, whether they were computed or printed."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deckrun.core.result import Table
from deckrun.printouts.printed import PrintedTable, printed_number
from deckrun.printouts.table_rules import TableRules
from deckrun.printouts.typeset_tables import NO_VALUE

FIGURES = "figures"
"""The name of the table that has a row for each job and a column for each scalar result."""

_PLAIN_DECIMALS = re.compile(r"(?:-?[0-9]{0,15}\.[0-9]{1,15}\n)++")


@dataclass(frozen=True, eq=False)
class Column:
    """Real numbers or text, with what is known about each cell."""

    values: NDArray[Any]
    last_digit: NDArray[np.float64]
    """The worth of the last printed digit; 0 for a computed value."""
    present: NDArray[np.bool_]
    """Whether the cell says anything. A computed NaN does: it says that there is no value."""
    unreadable: NDArray[np.bool_]

    @classmethod
    def computed(cls, values: Any) -> Column:
        array = np.asarray(values)
        array = array.astype(str if array.dtype.kind in "OSU" else float)
        return cls(array, np.zeros(len(array)), np.ones(len(array), bool), np.zeros(len(array), bool))

    @classmethod
    def printed(cls, cells: Sequence[str | None]) -> Column:
        """Read cells as printed. An empty one is absent, and one that is no number and not `none` is unreadable."""
        if None not in cells and _PLAIN_DECIMALS.fullmatch("\n".join(cells) + "\n"):  # type: ignore[arg-type]
            texts = np.array(cells)
            values = np.array(cells, dtype=float)
            last_digit = 10.0 ** (np.strings.find(texts, ".") + 1 - np.strings.str_len(texts))
        else:
            values, last_digit = np.array([printed_number(cell) for cell in cells]).reshape(-1, 2).T
        present = ~np.isnan(values)
        present[~present] = [(cell or "").lower() == NO_VALUE for cell in compress(cells, ~present)]
        return cls(values, last_digit, present, ~present & np.array([cell != "" for cell in cells], bool))

    @classmethod
    def key(cls, cells: Sequence[str | float]) -> Column:
        """Read a key, which may be text, an exact number, or a number as printed."""
        if any(isinstance(cell, str) for cell in cells):
            numbers = cls.printed([str(cell) for cell in cells])
            if not np.isnan(numbers.values).any():
                return replace(numbers, last_digit=numbers.last_digit * [isinstance(cell, str) for cell in cells])
            return cls.computed([cell if isinstance(cell, str) else f"{cell:.9g}" for cell in cells])
        return cls.computed(cells)

    @classmethod
    def exact_key(cls, cells: Sequence[str | float]) -> Column:
        """Read a key whose numbers were not rounded, however few digits they have."""
        return replace(cls.key(cells), last_digit=np.zeros(len(cells)))

    @property
    def is_text(self) -> bool:
        return self.values.dtype.kind == "U"

    def __len__(self) -> int:
        return len(self.values)

    def take(self, rows: NDArray[Any]) -> Column:
        return Column(self.values[rows], self.last_digit[rows], self.present[rows], self.unreadable[rows])

    def as_text(self) -> NDArray[np.str_]:
        return self.values if self.is_text else np.strings.mod("%.9g", self.values)

    def item(self, row: int) -> str | float | None:
        """Return one cell as JSON can hold it."""
        value = self.values[row].item()
        if isinstance(value, str):
            return value
        return None if not math.isfinite(value) else int(value) if value.is_integer() and abs(value) < 1e15 else value


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table whose rows are told apart by `keys`."""

    name: str
    keys: Mapping[str, Column]
    columns: Mapping[str, Column]
    lines: NDArray[np.int64]
    """Where each row stands in its file; 0 for a computed row."""
    unplaced: int = 0
    rules: TableRules = field(default_factory=TableRules)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def all_columns(self) -> dict[str, Column]:
        return {**self.keys, **self.columns}

    def take(self, rows: NDArray[Any]) -> Sheet:
        """Return the rows that an index or a mask picks."""
        keys = {name: column.take(rows) for name, column in self.keys.items()}
        columns = {name: column.take(rows) for name, column in self.columns.items()}
        return replace(self, keys=keys, columns=columns, lines=self.lines[rows])

    def keyed(self, keys: Iterable[str]) -> Sheet:
        """Return the same table with other columns for its keys."""
        columns = self.all_columns
        return replace(self, keys={name: columns.pop(name) for name in keys}, columns=columns)


def printed_sheet(table: PrintedTable) -> Sheet:
    """Return what a listing reader found."""
    keys = {name: Column.key([row.keys[i] for row in table.rows]) for i, name in enumerate(table.keys)}
    columns = {name: Column.printed([row.cells[i] for row in table.rows]) for i, name in enumerate(table.columns)}
    return Sheet(
        table.name, keys, columns, lines=np.array([row.line for row in table.rows], int), unplaced=table.unplaced
    )


def computed_sheets(tables: Iterable[Table]) -> dict[str, Sheet]:
    """Return a sheet for each name, with the rows of all the tables that bear it. A column that one lacks is absent."""
    by_name: dict[str, list[Table]] = {}
    for table in tables:
        if len(table):
            by_name.setdefault(table.name, []).append(table)
    sheets = {}
    for name, group in by_name.items():
        names = dict.fromkeys(column for table in group for column in table.columns)
        columns = {column: _pooled(group, column) for column in names}
        keys = dict.fromkeys(key for table in group for key in table.keys)
        sheets[name] = Sheet(name, {}, columns, np.zeros(sum(map(len, group)), int)).keyed(keys)
    return sheets


def figures_table(figures: Mapping[str, float | int | None]) -> Table:
    """Return one job's scalar results as a table of one row."""
    return Table(FIGURES, {name: np.array([math.nan if value is None else value]) for name, value in figures.items()})


def _pooled(tables: Sequence[Table], name: str) -> Column:
    pieces = [table[name] if name in table.columns else np.full(len(table), math.nan) for table in tables]
    if any(piece.dtype.kind in "OSU" for piece in pieces):
        pieces = [piece.astype(str) for piece in pieces]
    present = np.repeat([name in table.columns for table in tables], [len(table) for table in tables])
    return replace(Column.computed(np.concatenate(pieces)), present=present)
