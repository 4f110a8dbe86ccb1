"""Comparing two things that a program could have printed, row by row."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from deckrun.arguments import checks_arguments
from deckrun.compare.diff_outcome import Comparison, TableDiff
from deckrun.compare.matching import pair_and_judge
from deckrun.compare.patterns import NULL_DB, angle_key, at_measured_angles, levels_db
from deckrun.compare.placing import best_repeat_first, settled
from deckrun.compare.selection import Selection
from deckrun.compare.sides import Comparable, Side, side_of, with_named_tables, with_rules
from deckrun.errors import DeckrunError
from deckrun.printouts.sheet import FIGURES, Sheet
from deckrun.printouts.tolerance import Criteria, Null, Tolerance
from deckrun.programs.protocol import require_model
from deckrun.result import LEVEL

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A measurement and its peak are each rounded to half a digit; 0.02 dB is what `verify` allows a pattern.
_MEASURED = Criteria({"db": Tolerance(absolute=0.02, digits=1)})


@dataclass(frozen=True, eq=False)
class Diff(Comparison):
    """The outcome of `diff`. The counts are of rows, over all tables."""

    @checks_arguments
    def summary(self, worst: int = 10) -> str:
        """Return what the command prints, with the `worst` rows of each table."""
        from deckrun.compare.diff_summary import as_text

        return as_text(self, worst)

    def to_json(self) -> str:
        """Return the counts, every row that differs and the statistics, as strict JSON."""
        from deckrun.compare.diff_summary import as_json

        return as_json(self)

    def plot(self) -> Figure:
        """Return both sides, solid and dashed, with their difference beneath."""
        from deckrun.compare.plots import diff_figure

        return diff_figure(self)


@checks_arguments
def diff(
    first: Comparable,
    second: Comparable,
    model: str = "legacy",
    *,
    tolerances: Mapping[str, float | str] | None = None,
    columns: Iterable[str] = (),
    where: Mapping[str, float | str] | None = None,
) -> Diff:
    """Compare two sides on the rows that both have. Each is a path, a deck or a result, or a list of either.

    A deck is run with `model`. `tolerances` maps a column to an absolute allowance, or to a share such as `"2%"`.
    `columns` and `where` (key to value) narrow the comparison. It raises if no row can be compared.
    """
    require_model(model)
    selection = Selection(tolerances or {}, (columns,) if isinstance(columns, str) else tuple(columns), where or {})
    return diff_sides(side_of(first, model), side_of(second, model), selection)


def diff_sides(one: Side, other: Side, selection: Selection) -> Diff:
    """Compare two sides that have been read."""
    one = with_named_tables(one, other)
    other = with_named_tables(other, one)
    if one.program and other.program and one.program != other.program:
        raise DeckrunError(f"{one.name} belongs to {one.program}, and {other.name} to {other.program}")
    one, other = (with_rules(side, one.program or other.program) for side in (one, other))
    notes: list[str] = []
    if one.is_measurement or other.is_measurement:
        tables = [_measured(one, other, selection, notes)]
    else:
        tables = list(_shared_tables(one, other, selection, notes))
        notes += [*_left_out(one, other), *_left_out(other, one)]
    outcome = Diff(one, other, tuple(tables), tuple(dict.fromkeys(notes)))
    if not outcome.compared:
        raise DeckrunError("no rows were compared", *(f"  {side} has {_extent(side)}" for side in (one, other)))
    return outcome


def _shared_tables(one: Side, other: Side, selection: Selection, notes: list[str]) -> Iterator[TableDiff]:
    pairs = [(ours, theirs) for ours in one.sheets for theirs in other.sheets if _are_alike(ours, theirs)]
    selection.require_known(sheet for pair in pairs for sheet in pair)
    for ours, theirs in pairs:
        if not ours.lines.any() and not theirs.lines.any():
            columns = {name: column for name, column in theirs.columns.items() if name not in ours.rules.print_only}
            theirs = replace(theirs, columns=columns)
        criteria = selection.criteria(ours.rules.criteria, theirs)
        if criteria.only == ():
            continue
        if criteria.null is None and levels_db(theirs) is not None:
            criteria = replace(criteria, null=Null(LEVEL, NULL_DB, (LEVEL,)))
        ours = settled(ours, theirs, criteria, one.name, notes)
        theirs = settled(theirs, ours, criteria, other.name, notes)
        ours, theirs = selection.rows(ours), selection.rows(theirs)
        ours = best_repeat_first(ours, theirs, criteria, one.name, notes)
        theirs = best_repeat_first(theirs, ours, criteria, other.name, notes)
        yield _compare(ours, theirs, criteria)


def _are_alike(ours: Sheet, theirs: Sheet) -> bool:
    return ours.name == theirs.name and bool(ours.columns.keys() & theirs.columns.keys())


def _left_out(side: Side, other: Side) -> Iterator[str]:
    """Yield notes on what `side` holds and `other` does not. A run always holds more than its printout."""
    if side.unread:
        yield f"Not compared in {side.name}: {' and '.join(side.unread)}."
    if side.results and not other.results:
        return
    missing = []
    for sheet in side.sheets:
        shared = {name for theirs in other.sheets if _are_alike(sheet, theirs) for name in theirs.all_columns}
        alone = [name for name, column in sheet.columns.items() if name not in shared and column.present.any()]
        if not shared and sheet.name != FIGURES:
            missing.append(f"the table {sheet.name}")
        elif alone:
            missing.append(f"{', '.join(alone)} of {sheet.name}")
    if missing:
        yield f"Not compared, since only {side.name} has them: {'; '.join(missing)}."


def _measured(one: Side, other: Side, selection: Selection, notes: list[str]) -> TableDiff:
    computed, measured = (one, other) if other.is_measurement else (other, one)
    patterns = [sheet for sheet in computed.sheets if angle_key(sheet) and levels_db(sheet) is not None]
    if not patterns:
        raise DeckrunError(f"{measured.name} is a measurement, and {computed.name} has no pattern against angle")
    selection.require_known([patterns[0], measured.sheets[0]])
    pattern = selection.rows(patterns[0])
    if not len(pattern):
        raise DeckrunError(f"no rows were compared: {computed} has {_extent(computed)}")
    ours, theirs, note = at_measured_angles(pattern, measured.sheets[0])
    notes.append(note)
    criteria = replace(selection.criteria(_MEASURED, theirs), only=None)
    return _compare(ours, theirs, criteria) if measured is other else _compare(theirs, ours, criteria)


def _compare(ours: Sheet, theirs: Sheet, criteria: Criteria) -> TableDiff:
    verdicts = pair_and_judge(ours, theirs, [key for key in theirs.keys if key in ours.keys], criteria)
    count = len(verdicts.second)
    return TableDiff(theirs.name, verdicts, len(ours) - count, len(theirs) - count, ours.unplaced + theirs.unplaced)


def _extent(side: Side) -> str:
    """Say which rows a side has, for someone who wonders why none was compared."""
    described = []
    for sheet in side.sheets:
        spans = []
        for key, column in sheet.keys.items() if len(sheet) else ():
            low, high = (column.item(row) for row in np.argsort(column.values)[[0, -1]])
            spans.append(f"{key} {low}" if low == high else f"{key} {low} to {high}")
        lost = f", and {sheet.unplaced} rows that could not be placed" if sheet.unplaced else ""
        described.append(f"{sheet.name}: {', '.join(spans or sheet.columns) if len(sheet) else 'no rows'}{lost}")
    return "; ".join(described) or "no rows"
