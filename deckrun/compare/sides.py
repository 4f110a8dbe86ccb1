"""One side of a comparison: a deck, a listing, a saved result or a measurement, told apart by its content."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from deckrun import api
from deckrun.cards.source import load_bytes
from deckrun.cards.text import decode_lines
from deckrun.compare.listings import comparable_tables, read_listing
from deckrun.compare.listings.osuap import PATTERN_COLUMNS, tabulation
from deckrun.compare.manifest import read_manifest
from deckrun.compare.measurement import MEASUREMENT, looks_measured, read_measurement
from deckrun.compare.sheet import Sheet, computed_sheets, printed_sheet
from deckrun.errors import InputError, Message
from deckrun.migrate.csv_tables import read_csv
from deckrun.migrate.loading import read_results, saved_kind
from deckrun.programs import PROGRAMS
from deckrun.result import Result, Table
from deckrun.schema import Deck

_SNIFFED_BYTES = 8192

Comparable = str | os.PathLike[str] | Deck | Result


@dataclass(frozen=True, eq=False)
class Side:
    """What was found in one input. A CSV file or a measurement does not say which program it belongs to."""

    name: str
    kind: str
    program: str | None
    sheets: Mapping[str, Sheet]
    results: tuple[Result, ...] = ()
    warnings: tuple[Message, ...] = ()
    unnamed: tuple[Table, ...] = field(default=(), repr=False)
    """The tables of a CSV file, which has neither names nor keys."""

    def __str__(self) -> str:
        return f"{self.name} ({self.kind})"


def side_of(
    source: Comparable | Side,
    model: str = "legacy",
    program: str | None = None,
    *,
    settings: Mapping[str, str] | None = None,
    blanks_are_zeros: bool = False,
) -> Side:
    """Read `source`. A deck is run with `model`, after any `settings` have been applied."""
    if isinstance(source, Side):
        return source
    if isinstance(source, Result):
        return _computed(source.deck.origin.name, "result", [source])
    if isinstance(source, Deck):
        return run_side(source.origin.name, [source], model)
    name, data = load_bytes(source)
    saved = saved_kind(data)
    if saved in ("json", "npz"):
        return _computed(name, "saved result", read_results(data, name))
    lines = decode_lines(data, name)
    if saved == "csv":
        # A listing's title can look like a row of headings.
        with suppress(InputError):
            return _csv_side(name, data, lines)
    if found := read_listing(lines, program):
        sheets = {table.name: printed_sheet(table) for table in found[1] if table.rows or table.unplaced}
        return Side(name, "listing", found[0], sheets)
    if saved != "csv" and looks_measured(lines):
        return Side(name, MEASUREMENT, None, {MEASUREMENT: read_measurement(lines, name)})
    try:
        decks = api.parse(data, name, program, blanks_are_zeros=blanks_are_zeros)
    except InputError as error:
        # A spreadsheet's user may have put the headings in capitals.
        if saved_kind(data[:_SNIFFED_BYTES].lower()) == "csv":
            return _csv_side(name, data, lines)
        remark = f"{name} was read as a deck, since it is no listing, saved result or two-column measurement:"
        raise InputError(remark, *error.messages) from error
    if settings:
        from deckrun.migrate.settings import with_settings

        decks = [with_settings(deck, settings) for deck in decks]
    return run_side(name, decks, model)


def run_side(name: str, decks: Iterable[Deck], model: str) -> Side:
    """Run the jobs of one file."""
    results = [api.run(deck, model) for deck in decks]
    return replace(_computed(name, "deck", results), warnings=tuple(w for result in results for w in result.warnings))


def facing(side: Side, other: Side) -> Side:
    """Give a CSV file's tables their names and keys, from the other side or else from the published tables."""
    if not side.unnamed:
        return side
    program = other.program
    tables = []
    for table in side.unnamed:
        if set(PATTERN_COLUMNS) <= table.columns.keys() and all(table[n].dtype.kind != "U" for n in PATTERN_COLUMNS):
            program = "osuap"
            tables.append(tabulation(table))
        elif named := _named_like(table, other.sheets.values()):
            tables.append(named)
        elif MEASUREMENT in side.sheets:
            return side
        else:
            program, named = _named_alone(table)
            tables.append(named)
    sheets = {name: _blanks_unreadable(sheet) for name, sheet in computed_sheets(tables).items()}
    return Side(side.name, "CSV", program, sheets)


def _computed(name: str, kind: str, results: Sequence[Result]) -> Side:
    programs = dict.fromkeys(result.program for result in results)
    if len(programs) != 1:
        raise InputError(f"{name}: expected the results of one program, found {', '.join(programs) or 'none'}")
    models = " and ".join(dict.fromkeys(result.model for result in results))
    sheets = computed_sheets(table for result in results for table in comparable_tables(result))
    return Side(name, f"{kind}, {models} model", results[0].program, sheets, tuple(results))


def _csv_side(name: str, data: bytes, lines: Sequence[str]) -> Side:
    """Read a CSV file. One of two columns is a measurement, unless the other side has a table with its headings."""
    try:
        tables = tuple(
            replace(table, columns={heading.lower(): column for heading, column in table.columns.items()})
            for table in read_csv(data, name)
        )
    except InputError:
        if not looks_measured(lines):
            raise
        return Side(name, MEASUREMENT, None, {MEASUREMENT: read_measurement(lines, name)})
    if len(tables) == 1 and looks_measured(lines):
        with suppress(InputError):
            return Side(name, MEASUREMENT, None, {MEASUREMENT: read_measurement(lines, name)}, unnamed=tables)
    return Side(name, "CSV", None, {}, unnamed=tables)


def _named_like(table: Table, sheets: Iterable[Sheet]) -> Table | None:
    def shared(sheet: Sheet) -> int:
        return len(sheet.all_columns.keys() & table.columns.keys())

    candidates = [
        sheet
        for sheet in sheets
        if sheet.name != MEASUREMENT
        and sheet.columns.keys() & table.columns.keys()
        # A CSV file may lack a key that only a view adds, such as the name of a weighting.
        and all(key in table.columns or column.is_text for key, column in sheet.keys.items())
    ]
    if not candidates:
        return None
    best = max(candidates, key=shared)
    return Table(best.name, table.columns, tuple(key for key in best.keys if key in table.columns))


def _named_alone(table: Table) -> tuple[str | None, Table]:
    """Name a table that has nothing to face. Failing a published table like it, its keys are its first columns."""
    for program in PROGRAMS:
        for part in (part for published in read_manifest(program).tables for part in published.parts):
            if {*part.keys, *(rule.computed for rule in part.columns.values())} <= table.columns.keys():
                return program, Table(part.result, table.columns, part.keys)
    names = list(table.columns)
    count = next(
        (
            n
            for n in range(1, len(names))
            if len(set(zip(*(table[k].tolist() for k in names[:n]), strict=True))) == len(table)
        ),
        0,
    )
    return None, Table("+".join(names), table.columns, tuple(names[:count]))


def _blanks_unreadable(sheet: Sheet) -> Sheet:
    columns = {
        name: column
        if column.is_text
        else replace(column, present=~np.isnan(column.values), unreadable=np.isnan(column.values))
        for name, column in sheet.columns.items()
    }
    return replace(sheet, columns=columns)
