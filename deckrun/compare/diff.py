"""Comparing two things that a program could have printed, row by row."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from deckrun.compare.listings import superseded_tables
from deckrun.compare.listings.osuap import TABULATION
from deckrun.compare.manifest import read_manifest
from deckrun.compare.matching import Criteria, Difference, Null, Verdicts, judge
from deckrun.compare.measurement import MEASUREMENT
from deckrun.compare.open_keys import settled
from deckrun.compare.pairing import partners
from deckrun.compare.patterns import (
    NULL_DB,
    LevelDifference,
    angle_key,
    at_measured_angles,
    level_columns,
    level_differences,
)
from deckrun.compare.selection import Selection
from deckrun.compare.sheet import FIGURES, Sheet
from deckrun.compare.sides import Comparable, Side, facing, side_of
from deckrun.compare.tolerance import Tolerance
from deckrun.errors import DeckrunError

# A measurement and its peak are each rounded to half a digit; 0.02 dB is what `verify` allows a pattern.
_MEASURED = Criteria({"db": Tolerance(absolute=0.02, digits=1)})


@dataclass(frozen=True, eq=False)
class TableDiff:
    """One table of each side, compared. The counts are of rows."""

    name: str
    verdicts: Verdicts
    criteria: Criteria
    only_first: int
    only_second: int
    unplaced: int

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
            excess[verdicts.differs[:, level]] *= np.arange(len(verdicts.columns)) == level
            excess = np.nan_to_num(excess)
        worst_rows = np.argsort(-excess.max(axis=1, initial=0), kind="stable")[: self.different][:limit]
        return [verdicts.cell(row, int(excess[row].argmax())) for row in worst_rows]

    def levels(self) -> list[LevelDifference]:
        """Return the statistics of the difference in dB for each pattern in the table."""
        return list(level_differences(self.verdicts.first, self.verdicts.second))


@dataclass(frozen=True, eq=False)
class Diff:
    """The outcome of `diff`. The counts are of rows, over all tables."""

    first: Side
    second: Side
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
    def ok(self) -> bool:
        return not self.different


def diff(
    first: Comparable | Side,
    second: Comparable | Side,
    *,
    model: str = "legacy",
    tolerances: Mapping[str, float | str] | None = None,
    columns: Iterable[str] = (),
    where: Mapping[str, float | str] | None = None,
) -> Diff:
    """Compare two decks, results, listings, saved results or measurements, on the rows that both have.

    A deck is run with `model`. `tolerances` maps a column to an absolute allowance, or to a share such as `"2%"`.
    `columns` and `where` (key to value) narrow the comparison. Comparing no rows at all is an error.
    """
    one, other = side_of(first, model), side_of(second, model)
    one = facing(one, other)
    other = facing(other, one)
    if one.program and other.program and one.program != other.program:
        raise DeckrunError(f"{one.name} belongs to {one.program}, and {other.name} to {other.program}")
    selection = Selection(tolerances or {}, (columns,) if isinstance(columns, str) else tuple(columns), where or {})
    notes: list[str] = []
    if MEASUREMENT in one.sheets or MEASUREMENT in other.sheets:
        tables = [_measured(one, other, selection, notes)]
    else:
        tables = list(_shared_tables(one, other, selection, notes))
    outcome = Diff(
        one, other, tuple(table for table in tables if table.compared or table.unreadable), tuple(dict.fromkeys(notes))
    )
    if not outcome.compared:
        raise DeckrunError(f"no rows were compared\n  {one} has {_extent(one)}\n  {other} has {_extent(other)}")
    return outcome


def _shared_tables(one: Side, other: Side, selection: Selection, notes: list[str]) -> Iterator[TableDiff]:
    program = one.program or other.program
    names = [
        name
        for name in one.sheets
        if name in other.sheets and name not in (superseded_tables(program) if program else ())
    ]
    selection.require_known(side.sheets[name] for name in names for side in (one, other))
    for side, opposite in ((one, other), (other, one)):
        if not side.results and (missing := [name for name in side.sheets if name not in opposite.sheets]):
            notes.append(f"Not compared, since only {side.name} has them: the tables {', '.join(missing)}.")
    manifest = read_manifest(program) if program else None
    for name in names:
        ours, theirs = one.sheets[name], other.sheets[name]
        if name == TABULATION and not ours.lines.any() and not theirs.lines.any():
            # These only repeat the field, and would differ throughout if one side lacked the row of the peak.
            theirs = replace(
                theirs, columns={n: c for n, c in theirs.columns.items() if not n.startswith("normalized")}
            )
        criteria = selection.criteria(manifest.criteria(name) if manifest else Criteria(), theirs)
        if criteria.null is None and "db" in level_columns(theirs):
            criteria = replace(criteria, null=Null("db", NULL_DB, ("db",)))
        ours = settled(ours, theirs, criteria, one.name, notes)
        theirs = settled(theirs, ours, criteria, other.name, notes)
        yield _compare(selection.rows(ours), selection.rows(theirs), criteria)


def _measured(one: Side, other: Side, selection: Selection, notes: list[str]) -> TableDiff:
    computed, measured = (one, other) if MEASUREMENT in other.sheets else (other, one)
    patterns = [sheet for sheet in computed.sheets.values() if angle_key(sheet) and level_columns(sheet)]
    if not patterns:
        raise DeckrunError(f"{measured.name} is a measurement, and {computed.name} has no pattern against angle")
    selection.require_known([patterns[0], measured.sheets[MEASUREMENT]])
    pattern = selection.rows(patterns[0])
    if not len(pattern):
        raise DeckrunError(f"no rows were compared: {computed} has {_extent(computed)}")
    if chosen := [name for name in level_columns(pattern) if name in selection.columns]:
        pattern = replace(pattern, columns={name: pattern.columns[name] for name in chosen})
    ours, theirs, note = at_measured_angles(pattern, measured.sheets[MEASUREMENT])
    notes.append(note)
    criteria = replace(selection.criteria(_MEASURED, theirs), only=None)
    return _compare(ours, theirs, criteria) if measured is other else _compare(theirs, ours, criteria)


def _compare(ours: Sheet, theirs: Sheet, criteria: Criteria) -> TableDiff:
    keys = [key for key in theirs.keys if key in ours.keys]
    rows = partners(theirs, ours, keys)
    paired = rows >= 0
    count = int(paired.sum())
    verdicts = judge(ours.take(rows[paired]), theirs.take(paired), criteria)
    return TableDiff(
        theirs.name, verdicts, criteria, len(ours) - count, len(theirs) - count, ours.unplaced + theirs.unplaced
    )


def _extent(side: Side) -> str:
    """Say which rows a side has, for someone who wonders why none was compared."""
    described = []
    for name, sheet in side.sheets.items():
        if side.program and name in superseded_tables(side.program):
            continue
        spans = []
        for key, column in sheet.keys.items() if len(sheet) else ():
            low, high = (column.item(row) for row in np.argsort(column.values)[[0, -1]])
            spans.append(f"{key} {low}" if low == high else f"{key} {low} to {high}")
        lost = f", and {sheet.unplaced} rows that could not be placed" if sheet.unplaced else ""
        described.append(f"{name}: {', '.join(spans or sheet.columns) if len(sheet) else 'no rows'}{lost}")
    return "; ".join(described) or "no rows"
