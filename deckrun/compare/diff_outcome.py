"""What a comparison finds: the counts, and the rows that differ."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from deckrun.compare.matching import Difference, Verdicts
from deckrun.compare.patterns import LevelDifference, level_differences
from deckrun.compare.sides import Side
from deckrun.errors import Message
from deckrun.printouts.sheet import FIGURES


@dataclass(frozen=True, eq=False)
class TableDiff:
    """One table of each side, compared. The counts are of rows."""

    name: str
    verdicts: Verdicts = field(repr=False)
    only_first: int
    only_second: int
    unplaced: int = field(repr=False)

    @property
    def compared(self) -> int:
        return self.verdicts.rows_compared

    @property
    def different(self) -> int:
        return self.verdicts.rows_different

    @property
    def matched(self) -> int:
        return self.compared - self.different

    @property
    def unreadable(self) -> int:
        """Rows whose keys, or all of whose cells, could not be read."""
        return self.unplaced + int((self.verdicts.unreadable.any(axis=1) & ~self.verdicts.compared.any(axis=1)).sum())

    @property
    def unreadable_cells(self) -> int:
        """Cells that could not be read, in rows that were compared on their other cells."""
        return int(self.verdicts.unreadable[self.verdicts.compared.any(axis=1)].sum())

    def differences(self, limit: int | None = None) -> list[Difference]:
        """Return a cell of each row that differs, worst row first: its level if that differs, else its worst cell.

        A row of figures gives every cell that differs.
        """
        verdicts = self.verdicts
        if self.name == FIGURES:
            return [verdicts.cell(row, position) for row, position in np.argwhere(verdicts.differs)[:limit]]
        excess = np.where(verdicts.differs, verdicts.excess, 0)
        if "db" in verdicts.columns:
            level = verdicts.columns.index("db")
            excess[np.ix_(verdicts.differs[:, level], np.arange(len(verdicts.columns)) != level)] = 0
        worst_rows = np.argsort(-excess.max(axis=1, initial=0), kind="stable")[: self.different][:limit]
        return [verdicts.cell(row, int(excess[row].argmax())) for row in worst_rows]

    def levels(self) -> list[LevelDifference]:
        """Return the statistics of the difference in dB for each pattern in the table."""
        return list(level_differences(self.verdicts.first, self.verdicts.second))


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two sides, compared. The counts are of rows, over all tables."""

    first: Side = field(repr=False)
    second: Side = field(repr=False)
    tables: tuple[TableDiff, ...]
    notes: tuple[str, ...]
    """What had to be assumed, or was left out."""

    @property
    def compared(self) -> int:
        return sum(table.compared for table in self.tables)

    @property
    def matched(self) -> int:
        return sum(table.matched for table in self.tables)

    @property
    def different(self) -> int:
        return sum(table.different for table in self.tables)

    @property
    def unreadable(self) -> int:
        return sum(table.unreadable for table in self.tables)

    @property
    def unpaired(self) -> int:
        """Rows that only one side has. A run's do not count against a printout, which may be one page of it."""
        first_counts = not self.first.results or self.second.is_whole
        second_counts = not self.second.results or self.first.is_whole
        return sum(first_counts * table.only_first + second_counts * table.only_second for table in self.tables)

    @property
    def ok(self) -> bool:
        """Whether every row that was compared matches."""
        return not self.different

    @property
    def warnings(self) -> tuple[Message, ...]:
        """Those that came of reading and running the two sides."""
        return tuple(dict.fromkeys(self.first.warnings + self.second.warnings))
