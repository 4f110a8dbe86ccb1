"""Reading the two sides of a comparison. Each is told by its content."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from deckrun import api
from deckrun.cards.containers import members
from deckrun.cards.file_bytes import MAX_FILE_BYTES
from deckrun.cards.text import card_lines, decode, without_fence
from deckrun.compare.diff.csv_names import named_sheets
from deckrun.compare.program_tables import read_listing, rules_of
from deckrun.compare.sides import Checksum, Side, SideKind, computed_side, run_side
from deckrun.core.errors import DeckrunError, InputError, Message, Place
from deckrun.core.result import Result, Table
from deckrun.core.schema import Deck
from deckrun.identify.contents import files_to_compare, joined_text
from deckrun.identify.deck_signs import OPENING_LINES
from deckrun.identify.kinds import FileKind, Form
from deckrun.identify.recognising import MEASURED_ANGLES, PRINTED_COLUMNS, kind_of
from deckrun.patterns.blocks import PatternText, with_cut_number_marked
from deckrun.patterns.samples import Samples
from deckrun.patterns.tables.column_meanings import ANGLE, LEVEL, meaning_of
from deckrun.patterns.tables.layout import layout_of
from deckrun.patterns.tables.options import TableOptions
from deckrun.patterns.tables.splitting import grid_of
from deckrun.patterns.tables.table_reader import read_table
from deckrun.patterns.tables.workbook import table_of_workbook
from deckrun.printouts.job_heading import JobHeading, models_named
from deckrun.printouts.lines import printed_lines
from deckrun.printouts.sheet import printed_sheet
from deckrun.storage.csv_tables import read_csv
from deckrun.storage.loading import load_input, read_results

MAX_LINES = 2_500_000
SHEET = "sheet"
"""The key of `--where` that picks a sheet of a workbook."""
NO_READABLE_ROW = "no row under its headings can be read; were its lines cut short or wrapped?"
_LINE_ENDS = (b"\n", b"\r", b"\f")
# deckrun writes a small e, and every digit.
_ROUNDED_CELL = re.compile(r"(?<![0-9])[0-9][.,][0-9]{1,5}E[-+][0-9]+")

Comparable = str | os.PathLike[str] | Deck | Result | Sequence[Deck] | Sequence[Result]


@dataclass(frozen=True)
class SideOptions:
    """How to read and run the sides. A deck is run with `model`, after any `settings` have been applied."""

    model: str
    table: TableOptions = field(default_factory=TableOptions)
    sheet: str | None = None
    program: str | None = None
    settings: Mapping[str, object] | None = None
    blanks_are_zeros: bool = False


class _Unsettled(NamedTuple):
    """A file that the other side may give a second meaning. A CSV file may be one of its tables or a measurement, and
    so may a few bare columns that are shaped as a program prints them."""

    name: str
    data: bytes
    found: FileKind
    listing: Side | None = None
    warnings: tuple[Message, ...] = ()


def read_sides(first: Comparable, second: Comparable, reading: SideOptions) -> tuple[Side, Side]:
    """Return both sides. Each is a path, or the decks or results of one or more jobs."""
    (one, our_checksum), (other, their_checksum) = _side_of(first, reading), _side_of(second, reading)
    settled = _settled(one, other, reading)
    sides = replace(settled, checksum=our_checksum), replace(_settled(other, settled, reading), checksum=their_checksum)
    if reading.settings and not any(side.is_deck for side in sides):
        raise DeckrunError("--set changes a deck, and neither side is one")
    if reading.table != TableOptions() and not any(side.samples and side.samples.is_table for side in sides):
        raise DeckrunError(
            "--level, --angle-unit and the choice of columns are for a measured table, and neither side is one"
        )
    return sides


def read_alone(name: str, data: bytes, found: FileKind) -> Side:
    """Return what a file holds, as far as that can be told without another side."""
    reading = SideOptions("legacy")
    return _settled(_read_content(name, data, reading, found), Side("", SideKind.LISTING), reading)


def _side_of(source: Comparable, reading: SideOptions) -> tuple[Side | _Unsettled, Checksum | None]:
    if isinstance(source, str | os.PathLike):
        name, data = load_input(source, MAX_FILE_BYTES)
        return _read_file(name, data, reading), Checksum.of(data)
    jobs = list(source) if isinstance(source, Sequence) else [source]
    if (results := [job for job in jobs if isinstance(job, Result)]) and len(results) == len(jobs):
        return computed_side(results[0].deck.origin.name, SideKind.RESULT, results), None
    if (decks := [job for job in jobs if isinstance(job, Deck)]) and len(decks) == len(jobs):
        return run_side(decks[0].origin.name, decks, reading.model), None
    raise DeckrunError(f"expected a path, decks or results to compare, not {type(source).__name__}")


def _read_file(name: str, data: bytes, reading: SideOptions) -> Side | _Unsettled:
    if (files := members(name, data)) is None:
        return _read_content(name, data, reading)
    kind, chosen, skipped = files_to_compare(name, files)
    if kind == "deck":
        decks = api.parse(data, name, reading.program, blanks_are_zeros=reading.blanks_are_zeros)
        return run_side(name, decks, reading.model, reading.settings)
    side: Side | _Unsettled
    if len(chosen) == 1:
        side = _read_content(*chosen[0], reading)
    elif kind == "result":
        side = computed_side(name, SideKind.SAVED, [job for path, saved in chosen for job in read_results(saved, path)])
    else:
        side = _read_content(name, joined_text(chosen), reading)
    return _warned(side, skipped) if isinstance(side, Side) else side._replace(warnings=skipped)


def _warned(side: Side, warnings: tuple[Message, ...]) -> Side:
    return replace(side, warnings=(*warnings, *side.warnings)) if warnings else side


def _read_content(name: str, data: bytes, reading: SideOptions, found: FileKind | None = None) -> Side | _Unsettled:
    """Give a file to the reader of its form."""
    if not found and max(map(data.count, _LINE_ENDS)) > MAX_LINES:
        raise InputError(Message(f"the file has more than {MAX_LINES:,} lines, the limit", Place(name)))
    found = found or kind_of(data, name)
    if found.form is Form.SAVED_RESULTS:
        return computed_side(name, SideKind.SAVED, read_results(data, name))
    if found.form is Form.WORKBOOK:
        sheet, table = table_of_workbook(data, name, reading.sheet)
        samples = read_table(table, reading.table, name)
        choices = {**samples.choices, SHEET: np.full(len(samples), sheet)}
        return _pattern_side(name, replace(samples, reading=f"sheet {sheet}, {samples.reading}", choices=choices))
    # This raises for a file that is no text, or is damaged by NUL bytes.
    text = decode(data, name).text if found.form is not Form.NOT_READ else ""
    if found.pattern_format:
        return _pattern_side(name, found.pattern_format.read(PatternText(name, found.lines)))
    if found.csv_headings:
        return _Unsettled(name, data, found)
    if found.layout:
        return _measured_side(name, found, reading)
    if found.form is Form.PRINTOUT:
        listing = listing_side(name, text, reading.program)
        if listing and listing.sheets:
            is_narrow = all(len(sheet.all_columns) < PRINTED_COLUMNS for sheet in listing.sheets)
            is_bare = is_narrow and not any(listing.heading) and not reading.program
            return _Unsettled(name, data, found, listing) if is_bare else listing
        raise InputError(Message(f"this is a listing of {found.program}, but {NO_READABLE_ROW}", Place(name)))
    if found.form is Form.DECK or (reading.program and found.form is Form.UNKNOWN_TEXT):
        decks = api.parse(data, name, reading.program, blanks_are_zeros=reading.blanks_are_zeros)
        return replace(run_side(name, decks, reading.model, reading.settings), cards=tuple(card_lines(text)))
    expected = "expected a deck, a listing, a saved result or a pattern"
    if found.is_like_cards:
        expected += ". If it is a deck, name its program with --program"
    raise InputError(Message(f"this is {found.description}; {expected}", Place(name)))


def _measured_side(name: str, found: FileKind, reading: SideOptions) -> Side:
    layout = found.layout or layout_of(grid_of(found.lines))
    if layout is None or (found.kind == "other" and reading.table.angle_column is None):
        text = "this is a table, but no column of it looks like angles; if one is, name it with --angle-column"
        raise InputError(Message(text, Place(name)))
    return _pattern_side(name, read_table(layout, reading.table, name))


def _pattern_side(name: str, samples: Samples) -> Side:
    return Side(name, SideKind.PATTERN, samples=samples, heading=JobHeading(models=models_named([samples.remark])))


def listing_side(name: str, text: str, program: str | None) -> Side | None:
    """Return the side for a listing. It has no sheets if only its headings can be read."""
    text = with_cut_number_marked(without_fence(text))
    lines = printed_lines(text)
    if not (listing := read_listing(lines, program)):
        return None
    return Side(
        name,
        SideKind.LISTING,
        listing.program,
        tuple(map(printed_sheet, listing.tables)),
        unread=tuple(listing.unread),
        heading=rules_of(listing.program).heading(lines),
        ends_in_mid_line=_ends_in_mid_line(text.split("\n")),
    )


def _ends_in_mid_line(lines: Sequence[str]) -> bool:
    """Say whether the last line has no line end, and is shorter than the last one printed above it."""
    *above, last = lines
    previous = next((line for line in reversed(above) if line.strip()), "")
    return 0 < len(last.rstrip()) < len(previous.rstrip())


def _settled(file: Side | _Unsettled, other: Side | _Unsettled, reading: SideOptions) -> Side:
    """Decide what a file is, where that depends on the other side."""
    return file if isinstance(file, Side) else _warned(_table_side(file, other, reading), file.warnings)


def _table_side(file: _Unsettled, other: Side | _Unsettled, reading: SideOptions) -> Side:
    other = (other.listing or other) if isinstance(other, _Unsettled) else other
    has_table = bool(file.found.layout or layout_of(grid_of(file.found.lines[:OPENING_LINES])))
    if file.listing:
        is_foreign = (
            isinstance(other, Side) and other.kind is not SideKind.LISTING and other.program != file.listing.program
        )
        return _measured_side(file.name, file.found, reading) if is_foreign and has_table else file.listing
    if has_table and not _is_saved_table(file.found.csv_headings, other, reading):
        return _measured_side(file.name, file.found, reading)
    known = other.sheets if isinstance(other, Side) else ()
    program, sheets = named_sheets(read_csv(file.data, file.name), known, must_be_known=False)
    program = program or (other.program if isinstance(other, Side) else None)
    return Side(
        file.name, SideKind.CSV, program, sheets, warnings=_rounding_warning(file), csv_columns=file.found.csv_headings
    )


def _is_saved_table(headings: tuple[str, ...], other: Side | _Unsettled, reading: SideOptions) -> bool:
    """Say whether a CSV file holds one of deckrun's own tables."""
    if reading.table != TableOptions() or (isinstance(other, Side) and other.samples is not None):
        return False
    probe = Table("csv", {heading: np.zeros(1) for heading in headings})
    if named_sheets([probe], other.sheets if isinstance(other, Side) else (), must_be_known=True)[1]:
        return True
    if len(headings) == 2 or MEASURED_ANGLES & set(headings):
        return False
    roles = {meaning_of(heading).role for heading in headings}
    is_twin = isinstance(other, _Unsettled) and other.found.csv_headings == headings
    return is_twin or not {ANGLE, LEVEL} <= roles


def _rounding_warning(file: _Unsettled) -> tuple[Message, ...]:
    for number, line in enumerate(file.found.lines, 1):
        if "E" in line and (cell := _ROUNDED_CELL.search(line)):
            text = f"a spreadsheet seems to have rounded {cell[0]} and its like; --tolerance all=1% allows for that"
            return (Message(text, Place(file.name, number), "rounded-csv"),)
    return ()
