"""Reading the two sides of a comparison. Each is told by its content."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from deckrun import api
from deckrun.cards.containers import members
from deckrun.cards.file_bytes import MAX_FILE_BYTES
from deckrun.cards.resemblance import numbers_on
from deckrun.cards.text import card_lines, decode, without_fence
from deckrun.compare.diff.csv_names import named_like, named_sheets
from deckrun.compare.listings import FoundPrintout, read_listings
from deckrun.compare.program_tables import rules_of
from deckrun.compare.sides import Checksum, Side, SideKind, computed_side, run_side
from deckrun.core.errors import DeckrunError, InputError, Message, Place
from deckrun.core.result import Result
from deckrun.core.schema import Deck
from deckrun.identify.contents import files_to_compare, joined_text
from deckrun.identify.kinds import FileKind, Form
from deckrun.identify.recognising import kind_of
from deckrun.patterns.blocks import PatternText, with_cut_number_marked
from deckrun.patterns.samples import Samples
from deckrun.patterns.tables.layout import TableLayout, layout_of
from deckrun.patterns.tables.options import TableOptions
from deckrun.patterns.tables.splitting import grid_of
from deckrun.patterns.tables.table_reader import read_table
from deckrun.patterns.tables.workbook import table_of_workbook
from deckrun.printouts.job_heading import JobHeading, is_title_line, models_named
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


def read_sides(first: Comparable, second: Comparable, reading: SideOptions) -> tuple[Side, Side]:
    """Return both sides. Each is a path, or the decks or results of one or more jobs."""
    one, other = _side_of(first, reading), _side_of(second, reading)
    one = _with_names_of(one, other)
    sides = one, _with_names_of(other, one)
    if reading.settings and not any(side.is_deck for side in sides):
        raise DeckrunError("--set changes a deck, and neither side is one")
    if reading.table != TableOptions() and not any(side.samples and side.samples.is_table for side in sides):
        raise DeckrunError(
            "--level, --angle-unit and the choice of columns are for a measured table, and neither side is one"
        )
    return sides


def read_alone(name: str, data: bytes, found: FileKind) -> Side:
    """Return what a file holds, as `diff` reads it with no options."""
    return _read_content(name, data, SideOptions("legacy"), found)


def _side_of(source: Comparable, reading: SideOptions) -> Side:
    if isinstance(source, str | os.PathLike):
        name, data = load_input(source, MAX_FILE_BYTES)
        return replace(_read_file(name, data, reading), checksum=Checksum.of(data))
    jobs = list(source) if isinstance(source, Sequence) else [source]
    if (results := [job for job in jobs if isinstance(job, Result)]) and len(results) == len(jobs):
        return computed_side(results[0].deck.origin.name, SideKind.RESULT, results)
    if (decks := [job for job in jobs if isinstance(job, Deck)]) and len(decks) == len(jobs):
        return run_side(decks[0].origin.name, decks, reading.model)
    raise DeckrunError(f"expected a path, decks or results to compare, not {type(source).__name__}")


def _read_file(name: str, data: bytes, reading: SideOptions) -> Side:
    if (files := members(name, data)) is None:
        return _read_content(name, data, reading)
    kind, chosen, skipped = files_to_compare(name, files)
    if kind == "deck":
        decks = api.parse(data, name, reading.program, blanks_are_zeros=reading.blanks_are_zeros)
        return run_side(name, decks, reading.model, reading.settings)
    if len(chosen) == 1:
        side = _read_content(*chosen[0], reading)
    elif kind == "result":
        side = computed_side(name, SideKind.SAVED, [job for path, saved in chosen for job in read_results(saved, path)])
    else:
        side = _read_content(name, joined_text(chosen), reading)
    return replace(side, warnings=(*skipped, *side.warnings))


def _workbook_side(name: str, data: bytes, reading: SideOptions) -> Side:
    sheet = table_of_workbook(data, name, reading.sheet)
    samples = read_table(sheet.layout, reading.table, name)
    unread = f"; sheets not read: {', '.join(sheet.other_tables)}" if sheet.other_tables else ""
    samples = replace(
        samples,
        reading=f"sheet {sheet.title}, {samples.reading}{unread}",
        choices={**samples.choices, SHEET: np.full(len(samples), sheet.title)},
        statements=(*samples.statements, *sheet.statements),
    )
    return _pattern_side(name, samples)


def _read_content(name: str, data: bytes, reading: SideOptions, found: FileKind | None = None) -> Side:
    """Give a file to the reader of its form."""
    if not found and max(map(data.count, _LINE_ENDS)) > MAX_LINES:
        raise InputError(Message(f"the file has more than {MAX_LINES:,} lines, the limit", Place(name)))
    found = found or kind_of(data, name)
    if found.form is Form.SAVED_RESULTS:
        return computed_side(name, SideKind.SAVED, read_results(data, name))
    if found.form is Form.WORKBOOK:
        return _workbook_side(name, data, reading)
    # This raises for a file that is no text, or is damaged by NUL bytes.
    text = decode(data, name).text if found.form is not Form.NOT_READ else ""
    if found.pattern_format:
        return _pattern_side(name, found.pattern_format.read(PatternText(name, found.lines)))
    if found.form is Form.TABLE:
        return _measured_side(name, found, reading)
    if (layout := _table_asked_for(found, reading.table)) is not None:
        return _pattern_side(name, read_table(layout, reading.table, name))
    if found.form is Form.SAVED_TABLE:
        return _csv_side(name, data, found)
    if found.form is Form.PRINTOUT:
        if (listing := listing_side(name, text, reading.program)) and listing.sheets:
            return listing
        raise InputError(Message(f"this is a listing of {found.program}, but {NO_READABLE_ROW}", Place(name)))
    if found.form is Form.DECK or (reading.program and found.form is Form.UNKNOWN_TEXT):
        decks = api.parse(data, name, reading.program, blanks_are_zeros=reading.blanks_are_zeros)
        return replace(run_side(name, decks, reading.model, reading.settings), cards=tuple(card_lines(text)))
    expected = "expected a deck, a listing, a saved result or a pattern"
    if found.is_like_cards:
        expected += ". If it is a deck, name its program with --program"
    raise InputError(Message(f"this is {found.description}; {expected}", Place(name)))


def _measured_side(name: str, found: FileKind, reading: SideOptions) -> Side:
    if found.layout is None or (found.kind == "other" and reading.table.angle_column is None):
        text = "this is a table, but no column of it looks like angles; if one is, name it with --angle-column"
        raise InputError(Message(text, Place(name)))
    return _pattern_side(name, read_table(found.layout, reading.table, name))


def _table_asked_for(found: FileKind, options: TableOptions) -> TableLayout | None:
    """Return the table of a saved CSV file or of a printout's bare rows, if the user names a column that it has."""
    named = [str(column).lower() for column in (options.angle_column, options.level_column) if column is not None]
    if named and all(column.isdigit() or column in found.csv_headings for column in named):
        is_bare = found.form is Form.PRINTOUT and all(numbers_on(line) for line in found.lines if line.strip())
        return layout_of(grid_of(found.lines)) if is_bare or found.csv_headings else None
    return None


def _pattern_side(name: str, samples: Samples) -> Side:
    return Side(name, SideKind.PATTERN, samples=samples, heading=JobHeading(models=models_named([samples.remark])))


def listing_side(name: str, text: str, program: str | None) -> Side | None:
    """Return the side for a listing. It has no sheets if only its headings can be read."""
    text = with_cut_number_marked(without_fence(text))
    if not (parts := [_printed_side(name, listing) for listing in read_listings(printed_lines(text), program)]):
        return None
    parts[-1] = replace(parts[-1], ends_in_mid_line=_ends_in_mid_line(text.split("\n")))
    return replace(parts[0], beside=tuple(parts[1:]))


def _printed_side(name: str, listing: FoundPrintout) -> Side:
    heading = rules_of(listing.program).heading(listing.lines)
    return Side(
        name,
        SideKind.LISTING,
        listing.program,
        tuple(map(printed_sheet, listing.tables)),
        unread=tuple(listing.unread),
        passed_over=tuple(listing.passed_over),
        heading=heading,
        title_lines=_title_lines(heading.titles, listing.lines),
    )


def _title_lines(titles: Sequence[str], lines: Sequence[str]) -> tuple[int, ...]:
    """Return the number of the line on which each title stands."""
    numbered = enumerate(lines, 1)
    return tuple(
        next((number for number, line in numbered if is_title_line(line, title)), len(lines)) for title in titles
    )


def _ends_in_mid_line(lines: Sequence[str]) -> bool:
    """Say whether the last line has no line end, and is shorter than the last one printed above it."""
    *above, last = lines
    previous = next((line for line in reversed(above) if line.strip()), "")
    return 0 < len(last.rstrip()) < len(previous.rstrip())


def _csv_side(name: str, data: bytes, found: FileKind) -> Side:
    sheets = named_sheets(read_csv(data, name))
    warnings = _rounding_warning(name, found.lines)
    return Side(name, SideKind.CSV, found.program, sheets, warnings=warnings, csv_columns=found.csv_headings)


def _with_names_of(side: Side, other: Side) -> Side:
    """A CSV file does not name its table, and the scalar results of several programs share their headings."""
    if side.kind is not SideKind.CSV:
        return side
    sheets = tuple(named_like(sheet, other.sheets) for sheet in side.sheets)
    has_counterpart = {sheet.name for sheet in sheets} & {sheet.name for sheet in other.sheets}
    return replace(side, sheets=sheets, program=other.program if has_counterpart else side.program)


def _rounding_warning(name: str, lines: Sequence[str]) -> tuple[Message, ...]:
    for number, line in enumerate(lines, 1):
        if "E" in line and (cell := _ROUNDED_CELL.search(line)):
            text = f"a spreadsheet seems to have rounded {cell[0]} and its like; --tolerance all=1% allows for that"
            return (Message(text, Place(name, number), "rounded-csv"),)
    return ()
