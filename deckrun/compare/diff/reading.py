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
from deckrun.compare.sides import CSV, LISTING, SAVED, Checksum, Side, computed_side, run_side
from deckrun.core.errors import DeckrunError, InputError, Message, Place
from deckrun.core.result import Result, Table
from deckrun.core.schema import Deck
from deckrun.identify.contents import files_to_compare, joined_text
from deckrun.identify.recognising import is_deck_with_table, kind_of, source_text_kind
from deckrun.patterns.blocks import PatternText, with_cut_number_marked
from deckrun.patterns.formats.known import format_of
from deckrun.patterns.samples import Samples
from deckrun.patterns.tables.column_meanings import ANGLE, LEVEL, meaning_of
from deckrun.patterns.tables.layout import layout_of
from deckrun.patterns.tables.options import TableOptions
from deckrun.patterns.tables.splitting import grid_of
from deckrun.patterns.tables.table_reader import MEASUREMENT, read_table
from deckrun.patterns.tables.workbook import is_workbook, table_of_workbook
from deckrun.printouts.job_heading import JobHeading, models_named
from deckrun.printouts.lines import printed_lines
from deckrun.printouts.sheet import printed_sheet
from deckrun.storage.csv_tables import read_csv
from deckrun.storage.loading import load_input, read_results
from deckrun.storage.openings import SNIFFED_BYTES, csv_start, holds_results, saved_kind

MAX_LINES = 2_500_000
SHEET = "sheet"
"""The key of `--where` that picks a sheet of a workbook."""
NO_READABLE_ROW = "no row under its headings can be read; were its lines cut short or wrapped?"
_LINE_ENDS = (b"\n", b"\r", b"\f")
_PRINTED_COLUMNS = 9
"""How many numbers stand in a row of OSUAP's printout."""
_OPENING_LINES = 2000
_WORDS = re.compile(r"[A-DF-Za-df-z]")
# deckrun writes a small e, and every digit.
_ROUNDED_CELL = re.compile(r"(?<![0-9])[0-9][.,][0-9]{1,5}E[-+][0-9]+")
_MEASURED_ANGLES = {"angle", "azimuth", "elevation"}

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


class _Csv(NamedTuple):
    """A file that is headed as deckrun's CSV is. The other side tells whether it is that, or a measurement."""

    name: str
    data: bytes
    lines: Sequence[str]
    headings: tuple[str, ...]
    warnings: tuple[Message, ...] = ()


class _BareColumns(NamedTuple):
    """A few columns of numbers, shaped as a program prints them. They are a measurement if the other side is not that
    program's."""

    listing: Side
    lines: Sequence[str]
    warnings: tuple[Message, ...] = ()


_Unsettled = Side | _Csv | _BareColumns


def read_sides(first: Comparable, second: Comparable, reading: SideOptions) -> tuple[Side, Side]:
    """Return both sides. Each is a path, or the decks or results of one or more jobs."""
    (one, our_checksum), (other, their_checksum) = _side_of(first, reading), _side_of(second, reading)
    settled = _settled(one, other, reading)
    sides = replace(settled, checksum=our_checksum), replace(_settled(other, settled, reading), checksum=their_checksum)
    if reading.settings and not any(side.is_deck for side in sides):
        raise DeckrunError("--set changes a deck, and neither side is one")
    if reading.table != TableOptions() and not any(side.kind == MEASUREMENT for side in sides):
        raise DeckrunError(
            "--level, --angle-unit and the choice of columns are for a measured table, and neither side is one"
        )
    return sides


def read_alone(name: str, data: bytes) -> Side:
    """Return what a file holds, as far as that can be told without another side."""
    reading = SideOptions("legacy")
    return _settled(_read_content(name, data, reading), Side("", LISTING), reading)


def _side_of(source: Comparable, reading: SideOptions) -> tuple[_Unsettled, Checksum | None]:
    if isinstance(source, str | os.PathLike):
        name, data = load_input(source, MAX_FILE_BYTES)
        return _read_file(name, data, reading), Checksum.of(data)
    jobs = list(source) if isinstance(source, Sequence) else [source]
    if (results := [job for job in jobs if isinstance(job, Result)]) and len(results) == len(jobs):
        return computed_side(results[0].deck.origin.name, "result", results), None
    if (decks := [job for job in jobs if isinstance(job, Deck)]) and len(decks) == len(jobs):
        return run_side(decks[0].origin.name, decks, reading.model), None
    raise DeckrunError(f"expected a path, decks or results to compare, not {type(source).__name__}")


def _read_file(name: str, data: bytes, reading: SideOptions) -> _Unsettled:
    if (files := members(name, data)) is None:
        return _read_content(name, data, reading)
    kind, chosen, skipped = files_to_compare(name, files)
    if kind == "deck":
        decks = api.parse(data, name, reading.program, blanks_are_zeros=reading.blanks_are_zeros)
        return run_side(name, decks, reading.model, reading.settings)
    side: _Unsettled
    if len(chosen) == 1:
        side = _read_content(*chosen[0], reading)
    elif kind == "result":
        side = computed_side(name, SAVED, [job for path, saved in chosen for job in read_results(saved, path)])
    else:
        side = _read_content(name, joined_text(chosen), reading)
    return _warned(side, skipped) if isinstance(side, Side) else side._replace(warnings=skipped)


def _warned(side: Side, warnings: tuple[Message, ...]) -> Side:
    return replace(side, warnings=(*warnings, *side.warnings)) if warnings else side


def _read_content(name: str, data: bytes, reading: SideOptions) -> _Unsettled:
    if holds_results(data):
        return computed_side(name, SAVED, read_results(data, name))
    if is_workbook(data):
        sheet, table = table_of_workbook(data, name, reading.sheet)
        samples = read_table(table, reading.table, name)
        choices = {**samples.choices, SHEET: np.full(len(samples), sheet)}
        return _pattern_side(name, replace(samples, reading=f"sheet {sheet}, {samples.reading}", choices=choices))
    if max(map(data.count, _LINE_ENDS)) > MAX_LINES:
        raise InputError(Message(f"the file has more than {MAX_LINES:,} lines, the limit", Place(name)))
    text = with_cut_number_marked(without_fence(decode(data, name).text))
    lines = card_lines(text)
    if pattern_format := format_of(lines, name):
        return _pattern_side(name, pattern_format.read(PatternText(name, lines)))
    if headings := _csv_headings(text):
        return _Csv(name, data, lines, headings)
    listing = listing_side(name, text, reading.program)
    if listing and listing.sheets:
        is_bare = not any(listing.heading) and all(
            len(sheet.all_columns) < _PRINTED_COLUMNS for sheet in listing.sheets
        )
        return _BareColumns(listing, lines) if is_bare and not reading.program else listing
    layout = None if source_text_kind(lines) else layout_of(grid_of(lines))
    # A solver's headings may read as OSUAP's do. Its table has fewer columns.
    is_table = layout is not None and (not listing or (layout.is_headed and len(layout.columns) < _PRINTED_COLUMNS))
    if layout and is_table and not is_deck_with_table(lines, layout):
        return _pattern_side(name, read_table(layout, reading.table, name))
    try:
        decks = api.parse(data, name, reading.program, blanks_are_zeros=reading.blanks_are_zeros)
    except InputError as error:
        # A heading such as Amplitude is also the word that opens a deck.
        if layout and is_table and layout.is_headed:
            return _pattern_side(name, read_table(layout, reading.table, name))
        if listing:
            text = f"this is a listing of {listing.program}, but {NO_READABLE_ROW}"
            raise InputError(Message(text, Place(name))) from error
        if reading.program or (found := kind_of(data, name)).kind == "deck":
            raise
        if found.description:
            text = f"this is {found.description}; expected a deck, a listing, a saved result or a pattern"
            raise InputError(Message(text, Place(name))) from error
        raise InputError(
            f"{name} is no listing, saved result or pattern, so it was read as a deck:", *error.messages
        ) from error
    return replace(run_side(name, decks, reading.model, reading.settings), cards=tuple(lines))


def _pattern_side(name: str, samples: Samples) -> Side:
    return Side(name, samples.kind, samples=samples, heading=JobHeading(models=models_named([samples.remark])))


def listing_side(name: str, text: str, program: str | None) -> Side | None:
    """Return the side for a listing. It has no sheets if only its headings can be read."""
    raw = text.split("\n")
    # A long table of bare numbers need not be cleaned up, only to find that it is no listing.
    if len(raw) > 2 * _OPENING_LINES:
        excerpt = [*raw[:_OPENING_LINES], *filter(_WORDS.search, raw[_OPENING_LINES:])]
        if 2 * len(excerpt) < len(raw) and not read_listing(printed_lines("\n".join(excerpt)), program):
            return None
    lines = printed_lines(text)
    if not (listing := read_listing(lines, program)):
        return None
    return Side(
        name,
        LISTING,
        listing.program,
        tuple(map(printed_sheet, listing.tables)),
        unread=tuple(listing.unread),
        heading=rules_of(listing.program).heading(lines),
        ends_in_mid_line=_ends_in_mid_line(raw),
    )


def _ends_in_mid_line(lines: Sequence[str]) -> bool:
    """Say whether the last line has no line end, and is shorter than the last one printed above it."""
    *above, last = lines
    previous = next((line for line in reversed(above) if line.strip()), "")
    return 0 < len(last.rstrip()) < len(previous.rstrip())


def _csv_headings(text: str) -> tuple[str, ...]:
    """Return the headings of what may be deckrun's CSV, in any case. A listing's title has no row of cells under it."""
    start = text[:SNIFFED_BYTES].lstrip().lower()
    if saved_kind(start.encode(errors="replace")) != "csv":
        return ()
    lines = [line for line in start[csv_start(start) :].splitlines() if line.strip() and not line.startswith("sep=")]
    separator = max(",;\t", key=lines[0].count) if lines else ","
    if len(lines) < 2 or separator not in lines[1] or not re.search(r"(?:^|[,;\t])[ \"]*[-+.0-9]", lines[1]):
        return ()
    return tuple(filter(None, (heading.strip(' "') for heading in lines[0].split(separator))))


def _settled(file: _Unsettled, other: _Unsettled, reading: SideOptions) -> Side:
    """Decide what a file is, where that depends on the other side."""
    return file if isinstance(file, Side) else _warned(_table_side(file, other, reading), file.warnings)


def _table_side(file: _Csv | _BareColumns, other: _Unsettled, reading: SideOptions) -> Side:
    other = other.listing if isinstance(other, _BareColumns) else other
    if isinstance(file, _BareColumns):
        is_foreign = isinstance(other, Side) and other.kind != LISTING and other.program != file.listing.program
        layout = layout_of(grid_of(file.lines)) if is_foreign else None
        name = file.listing.name
        return _pattern_side(name, read_table(layout, reading.table, name)) if layout else file.listing
    known = other.sheets if isinstance(other, Side) else ()
    if not _is_saved_table(file, other, reading) and (layout := layout_of(grid_of(file.lines))):
        return _pattern_side(file.name, read_table(layout, reading.table, file.name))
    program, sheets = named_sheets(read_csv(file.data, file.name), known, must_be_known=False)
    program = program or (other.program if isinstance(other, Side) else None)
    return Side(file.name, CSV, program, sheets, warnings=_rounding_warning(file), csv_columns=file.headings)


def _is_saved_table(file: _Csv, other: _Unsettled, reading: SideOptions) -> bool:
    """Say whether a CSV file holds one of deckrun's own tables."""
    if reading.table != TableOptions() or (isinstance(other, Side) and other.samples is not None):
        return False
    probe = Table("csv", {heading: np.zeros(1) for heading in file.headings})
    if named_sheets([probe], other.sheets if isinstance(other, Side) else (), must_be_known=True)[1]:
        return True
    if len(file.headings) == 2 or _MEASURED_ANGLES & set(file.headings):
        return False
    roles = {meaning_of(heading).role for heading in file.headings}
    is_twin = isinstance(other, _Csv) and other.headings == file.headings
    return is_twin or not {ANGLE, LEVEL} <= roles


def _rounding_warning(file: _Csv) -> tuple[Message, ...]:
    for number, line in enumerate(file.lines, 1):
        if "E" in line and (cell := _ROUNDED_CELL.search(line)):
            text = f"a spreadsheet seems to have rounded {cell[0]} and its like; --tolerance all=1% allows for that"
            return (Message(text, Place(file.name, number), "rounded-csv"),)
    return ()
