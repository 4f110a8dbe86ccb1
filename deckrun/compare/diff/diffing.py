"""Comparing two things that a program could have printed, row by row."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from deckrun.compare.diff.disagreements import disagreements
from deckrun.compare.diff.placing import best_repeat_first, settled
from deckrun.compare.diff.reading import SHEET, Comparable, SideOptions, read_sides
from deckrun.compare.diff.titled_jobs import keyed_by_title, other_jobs_that_fit, without_title_key
from deckrun.compare.diff_outcome import Comparison, Findings, TableDiff
from deckrun.compare.levels import NULL_DB, angle_key, cut_through, levels_db
from deckrun.compare.matching import pair_and_judge
from deckrun.compare.measured.steps import compare_samples, with_one_pattern
from deckrun.compare.program_tables import rules_of
from deckrun.compare.selection import Selection
from deckrun.compare.sides import Side, SideKind, run_side, span_of_lines, with_rules
from deckrun.compare.two_models import are_two_models, on_one_scale
from deckrun.core.arguments import checks_arguments
from deckrun.core.errors import DeckrunError
from deckrun.core.overviews import HasOverview, Overview, by_attribute, warned
from deckrun.core.result import LEVEL
from deckrun.core.schema import Deck
from deckrun.identify.contents import SKIPPED
from deckrun.patterns.tables.options import TableOptions
from deckrun.printouts.sheet import FIGURES, Sheet
from deckrun.printouts.tolerance import Criteria, Null
from deckrun.programs.protocol import MODELS, require_model

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class NoCommonRowsError(DeckrunError):
    """No readable row of one side has a partner on the other."""


class OnlyNullsError(DeckrunError):
    """Both sides are zero in every row that they share, as any two decks might be."""


@dataclass(frozen=True, eq=False, repr=False)
class Diff(HasOverview, Comparison):
    """The outcome of `diff`. The counts are of rows, over all tables."""

    def _overview(self) -> Overview:
        counts = by_attribute(self.tables, "name", "compared", "matched", "different", "unreadable")
        return Overview(
            self.conclusion, counts, [f"{self.first} against {self.second}", *self.notes, *warned(self.warnings)]
        )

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
        from deckrun.compare.plots.overlay import diff_figure

        return diff_figure(self)

    def to_html(self) -> str:
        """Return the report: one page that needs no other file."""
        from deckrun.compare.diff.diff_page import diff_page

        return diff_page(self)


@checks_arguments
def diff(
    first: Comparable,
    second: Comparable,
    model: str = "legacy",
    *,
    tolerances: Mapping[str, float | str] | None = None,
    columns: Iterable[str] = (),
    where: Mapping[str, float | str] | None = None,
    level: str | None = None,
    angle_unit: str | None = None,
    angle_column: str | int | Sequence[str | int] | None = None,
    level_column: str | int | None = None,
    floor_db: float | None = None,
) -> Diff:
    """Compare two sides on the rows that both have. Each is a path, a deck or a result, or a list of either.

    A deck is run with `model`. `tolerances` maps a column to an absolute allowance, or to a share such as `"2%"`.
    `columns` and `where` (key to value) narrow the comparison. The rest say what a measured table holds, and how far
    under its peak a pattern file is compared. `angle_column` may be a pair, for theta and phi. It raises if no row
    can be compared, or only nulls.
    """
    require_model(model)
    names = (columns,) if isinstance(columns, str) else tuple(columns)
    selection = Selection(tolerances or {}, names, where or {}, floor_db)
    reading = SideOptions(model, TableOptions(level, angle_unit, angle_column, level_column))
    return diff_inputs(first, second, reading, selection)


def diff_inputs(first: Comparable, second: Comparable, reading: SideOptions, selection: Selection) -> Diff:
    """Read two sides, and compare them."""
    sheet = selection.where.get(SHEET)
    return diff_sides(
        *read_sides(first, second, replace(reading, sheet=None if sheet is None else str(sheet))), selection
    )


def diff_sides(one: Side, other: Side, selection: Selection) -> Diff:
    """Compare two sides that have been read."""
    one = one.part_for(other)
    other = other.part_for(replace(one, beside=()))
    if one.program and other.program and one.program != other.program:
        raise DeckrunError(f"{one.name} belongs to {one.program}, and {other.name} to {other.program}")
    one, other = (with_rules(side, one.program or other.program) for side in (one, other))
    if one.is_run and other.is_run:
        one, other = _without_derived(one), _without_derived(other)
    one, other = with_one_pattern(one, other, selection), with_one_pattern(other, one, selection)
    disputed = list(disagreements(one, other))
    opening = [f"The headings disagree: {'; '.join(point.text for point in disputed)}."] if disputed else []
    findings = Findings(shortfalls=["the headings disagree" for point in disputed if point.is_of_physics])
    if one.samples is not None or other.samples is not None:
        tables = [compare_samples(one, other, selection, findings)]
    elif selection.floor_db is not None:
        raise DeckrunError("--floor is for a measurement or a pattern file, and neither side is one")
    else:
        tables = list(_shared_tables(one, other, selection, findings.notes))
        _note_left_out(one, other, findings)
        _note_left_out(other, one, findings)
    for side in (one, other):
        _note_rest_of_file(side, findings)
    if are_two_models(one, other):
        tables = [on_one_scale(table, one, other, findings) for table in tables]
    compared = [table for table in tables if table.compared]
    if not compared:
        raise NoCommonRowsError(
            *opening, "no rows were compared", *(f"  {side} has {side.extent}" for side in (one, other))
        )
    if all(table.holds_only_nulls for table in compared):
        rows = sum(table.compared for table in compared)
        text = f"only nulls were compared, so there is no verdict: both sides are zero in all {rows:,} rows"
        raise OnlyNullsError(*opening, text)
    if any(table.different for table in tables):
        findings.notes += [f"{side.name} {side.heading.caveat}." for side in (one, other) if side.heading.caveat]
    return Diff(
        first=one,
        second=other,
        tables=tuple(tables),
        notes=tuple(dict.fromkeys(opening + findings.notes)),
        disagreement="".join(opening),
        shortfalls=tuple(dict.fromkeys(findings.shortfalls)),
        further_warnings=tuple(findings.warnings),
        movement=findings.movement,
        choices=selection.as_options(),
    )


def diff_models(name: str, decks: Sequence[Deck], selection: Selection) -> Diff:
    """Compare the legacy results of a file's jobs with the corrected."""
    legacy, corrected = (run_side(name, decks, model) for model in MODELS)
    return diff_sides(legacy, corrected, selection)


def _without_derived(side: Side) -> Side:
    return replace(side, sheets=tuple(sheet for sheet in side.sheets if not sheet.rules.is_derived))


def _shared_tables(one: Side, other: Side, selection: Selection, notes: list[str]) -> Iterator[TableDiff]:
    pairs = [(ours, theirs) for ours in one.sheets for theirs in other.sheets if _are_alike(ours, theirs)]
    selection.require_known(sheet for pair in pairs for sheet in pair)
    for ours, theirs in sorted(pairs, key=lambda pair: pair[0].rules.is_derived):
        if not ours.lines.any() and not theirs.lines.any():
            columns = {name: column for name, column in theirs.columns.items() if name not in ours.rules.print_only}
            theirs = replace(theirs, columns=columns)
        criteria = selection.criteria(ours.rules.criteria, theirs)
        if criteria.only == ():
            continue
        if criteria.null is None and levels_db(theirs) is not None:
            criteria = replace(criteria, null=Null(LEVEL, NULL_DB, (LEVEL,)))
        ours, theirs = keyed_by_title(one, ours, other, theirs)
        ours = settled(ours, theirs, criteria, one.name, notes)
        theirs = settled(theirs, ours, criteria, other.name, notes)
        ours, theirs = selection.rows(ours), selection.rows(theirs)
        ours = best_repeat_first(ours, theirs, criteria, one.name, notes)
        theirs = best_repeat_first(theirs, ours, criteria, other.name, notes)
        table = _compare(ours, theirs, criteria)
        if table.different:
            notes += other_jobs_that_fit(one, ours, other, theirs, criteria)
        yield table


def _are_alike(ours: Sheet, theirs: Sheet) -> bool:
    return ours.name == theirs.name and bool(ours.columns.keys() & theirs.columns.keys())


def _note_rest_of_file(side: Side, findings: Findings) -> None:
    """Note what a printout holds beside the tables that were read."""
    for part in side.beside:
        findings.leave_out(f"Not compared in {side.name}: the tables of {part.program} at {part.place}.")
    if lines := side.passed_over:
        rows = f"{len(lines):,} rows of numbers at {span_of_lines(lines)}"
        findings.leave_out(f"Not compared in {side.name}: {rows}, which are in no table of {side.program}.")


def _note_left_out(side: Side, other: Side, findings: Findings) -> None:
    """Note what `side` holds and `other` does not. A run always holds more than its printout or its CSV table."""
    if any(warning.code == SKIPPED for warning in side.warnings):
        findings.leave_out(f"{side.name} holds other files too; the warnings name them.")
    if side.unread:
        findings.notes.append(f"Not compared in {side.name}: {' and '.join(side.unread)}.")
    if side.results and not other.results:
        if other.kind is SideKind.CSV and (lost := _lost_columns(side, other)):
            findings.leave_out(f"{other.name} lacks the {'columns' if len(lost) > 1 else 'column'} {', '.join(lost)}.")
        return
    missing = []
    for sheet in side.sheets:
        shared = {name for theirs in other.sheets if _are_alike(sheet, theirs) for name in theirs.all_columns}
        alone = [name for name, column in sheet.columns.items() if name not in shared and column.present.any()]
        if not shared and sheet.name != FIGURES:
            missing.append(f"the table {sheet.name}")
        elif alone:
            missing.append(f"{', '.join(alone)} of {sheet.name}")
    listed = "; ".join(missing)
    if missing and are_two_models(side, other):
        findings.notes.append(f"Not compared, since only the {side.heading.models[0]} model has them: {listed}.")
    elif missing:
        # A later release may compute more from a deck than an earlier one saved.
        tell = findings.notes.append if side.is_deck and not other.is_deck else findings.leave_out
        tell(f"Not compared, since only {side.name} has them: {listed}.")


def _lost_columns(run: Side, saved: Side) -> list[str]:
    """Return the columns that a CSV file lacks, of the computed table that it holds most of.

    A column that only repeats others is no loss.
    """
    held = {name.lower() for name in saved.csv_columns}
    rules = rules_of(run.program)
    tables = (
        [name for name in table.columns if name in held or name not in rules[table.name].print_only]
        for result in run.results
        for table in result.tables
    )
    columns = max(tables, key=lambda names: (sum(name.lower() in held for name in names), -len(names)), default=[])
    is_that_table = sum(name.lower() in held for name in columns) * 2 > len(held)
    return [name for name in columns if name.lower() not in held] if is_that_table else []


def _compare(ours: Sheet, theirs: Sheet, criteria: Criteria) -> TableDiff:
    verdicts = pair_and_judge(ours, theirs, [key for key in theirs.keys if key in ours.keys], criteria)
    verdicts = replace(verdicts, first=without_title_key(verdicts.first), second=without_title_key(verdicts.second))
    ours, theirs = without_title_key(ours), without_title_key(theirs)
    only_first, only_second = (len(sheet) - len(verdicts.second) for sheet in (ours, theirs))
    wholes = tuple(
        partial(cut_through, sheet) if has_more and angle_key(sheet) else None
        for sheet, has_more in ((ours, only_first), (theirs, only_second))
    )
    return TableDiff(theirs.name, verdicts, only_first, only_second, ours.unplaced + theirs.unplaced, wholes)
