"""What a comparison finds: the counts, and the rows that differ."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deckrun.compare.account import VERDICT_WORDS, ComparisonAccount, Verdict, verdict_of
from deckrun.compare.levels import NULL_DB, LevelDifference, level_differences, levels_db
from deckrun.compare.matching import Difference, Verdicts
from deckrun.compare.sides import Side
from deckrun.core.errors import Message
from deckrun.core.overviews import HasOverview, Overview, by_attribute
from deckrun.physics.array_types import Reals
from deckrun.physics.decibels import FLOOR_DB
from deckrun.printouts.sheet import FIGURES

WholeCut = Callable[[Mapping[str, Any]], tuple[Reals, Reals]]
"""Gives the angles and levels all round the cut that has certain keys."""


@dataclass(frozen=True, eq=False, repr=False)
class TableDiff(HasOverview):
    """One table of each side, compared. The counts are of rows."""

    name: str
    verdicts: Verdicts
    only_first: int
    only_second: int
    unplaced: int
    whole_cuts: tuple[WholeCut | None, ...] = (None, None)
    """For each side that has more of a pattern than was compared."""
    is_void: NDArray[np.bool_] | None = None
    """Where two models are compared: the rows in which one has no field."""
    second_offset_db: float = 0.0
    """What puts the second side's levels on the scale of the first."""

    def _overview(self) -> Overview:
        counts = by_attribute([self], "compared", "matched", "different", "unreadable", "only_first", "only_second")
        return Overview(f"Rows of the table {self.name}", counts)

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

        A row of scalar results gives every cell that differs. Between two models, the worst row is the one that moves
        most above the plots' floor, and the legacy model's voids come last.
        """
        verdicts = self.verdicts
        if self.name == FIGURES:
            return [verdicts.cell(row, position) for row, position in np.argwhere(verdicts.differs)[:limit]]
        excess = np.where(verdicts.differs, verdicts.excess, 0)
        if "db" in verdicts.columns:
            level = verdicts.columns.index("db")
            excess[np.ix_(verdicts.differs[:, level], np.arange(len(verdicts.columns)) != level)] = 0
        worst_rows = np.argsort(-excess.max(axis=1, initial=0), kind="stable")[: self.different]
        if self.is_void is not None:
            both_db = np.array([levels_db(verdicts.first), levels_db(verdicts.second)])
            moved_db = np.ptp(np.maximum(both_db, both_db.max() + FLOOR_DB), axis=0)
            worst_rows = worst_rows[np.lexsort((-moved_db[worst_rows], self.is_void[worst_rows]))]
        return [verdicts.cell(row, int(excess[row].argmax())) for row in worst_rows[:limit]]

    def levels(self) -> list[LevelDifference]:
        """Return the statistics of the difference in dB for each pattern in the table."""
        first, second = self.verdicts.first, self.verdicts.second
        if self.is_void is not None:
            first, second = first.take(~self.is_void), second.take(~self.is_void)
        return list(level_differences(first, second, self.second_offset_db, on_one_scale=self.is_void is not None))

    @property
    def holds_only_nulls(self) -> bool:
        """Whether it is a pattern, and both sides have no field in every row that was compared."""
        ours, theirs = levels_db(self.verdicts.first), levels_db(self.verdicts.second)
        if ours is None or theirs is None:
            return False
        return not (np.fmax(ours, theirs) > NULL_DB)[self.verdicts.compared.any(axis=1)].any() and not self.different


@dataclass
class Findings:
    """What a comparison has to tell beside its counts. It is filled in as the comparison goes."""

    notes: list[str] = field(default_factory=list)
    shortfalls: list[str] = field(default_factory=list)
    """Why agreement is no whole match, apart from the rows and cells that are counted."""
    warnings: list[Message] = field(default_factory=list)
    movement: str = ""
    """Where two models of a pattern are compared: how far it moves."""

    def leave_out(self, note: str, shortfall: str = "part of a file was not compared") -> None:
        """Note a part of a side that is left over."""
        self.notes.append(note)
        self.shortfalls.append(shortfall)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two sides, compared. The counts are of rows, over all tables."""

    first: Side = field(repr=False)
    second: Side = field(repr=False)
    tables: tuple[TableDiff, ...]
    notes: tuple[str, ...]
    """What had to be assumed, or was left out. Any disagreement of the headings comes first."""
    disagreement: str = field(default="", repr=False)
    shortfalls: tuple[str, ...] = field(default=(), repr=False)
    further_warnings: tuple[Message, ...] = field(default=(), repr=False)
    movement: str = field(default="", repr=False)
    choices: tuple[str, ...] = field(default=(), repr=False)
    """The options by which the user narrowed or loosened the comparison."""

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
        only_first = 0 if self.first.results and not self.second.is_whole else sum(t.only_first for t in self.tables)
        only_second = 0 if self.second.results and not self.first.is_whole else sum(t.only_second for t in self.tables)
        return only_first + only_second

    @property
    def ok(self) -> bool:
        """Whether every row that was compared matches."""
        return not self.different

    @property
    def account(self) -> ComparisonAccount:
        """What became of all that the two sides hold."""
        return ComparisonAccount(
            compared=self.compared,
            different=self.different,
            unreadable=self.unreadable,
            unpaired=self.unpaired,
            unreadable_cells=sum(table.unreadable_cells for table in self.tables),
            left_over=self.shortfalls,
        )

    @property
    def reservations(self) -> list[str]:
        """Whatever keeps agreement from being a whole match."""
        return self.account.reservations

    @property
    def verdict(self) -> Verdict:
        """`match` if all that the sides hold was read and agrees; else `partial` if what was compared agrees."""
        return verdict_of(self.account)

    @property
    def conclusion(self) -> str:
        """The verdict as a sentence."""
        rest = "".join(f"; {reservation}" for reservation in self.reservations)
        if not self.ok:
            voids = sum(
                int((table.is_void & table.verdicts.row_differs).sum())
                for table in self.tables
                if table.is_void is not None
            )
            in_voids = f", of which {voids:,} lie in voids" if voids else ""
            return f"DIFFERENT: {self.different:,} of {self.compared:,} rows{in_voids}{rest}."
        return f"{VERDICT_WORDS[self.verdict]}: {self.compared:,} of {self.compared:,} rows agree{rest}."

    @property
    def warnings(self) -> tuple[Message, ...]:
        """Those that came of reading and running the two sides."""
        return tuple(dict.fromkeys(self.first.warnings + self.second.warnings + self.further_warnings))
