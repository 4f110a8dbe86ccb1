"""One side of a comparison: a deck, a listing, a saved result or a measurement, told apart by its content."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from deckrun import api
from deckrun.cards.source import MAX_FILE_BYTES
from deckrun.cards.text import card_lines, decode
from deckrun.compare.csv_names import named_sheets
from deckrun.compare.listings import comparable_tables, read_listing, rules_of
from deckrun.errors import DeckrunError, InputError, Message, Place
from deckrun.file_kinds import kind_of
from deckrun.patterns.measured import MEASUREMENT, looks_measured, read_measurement
from deckrun.printouts.lines import printed_lines
from deckrun.printouts.sheet import Sheet, computed_sheets, printed_sheet
from deckrun.result import Result, Table
from deckrun.schema import Deck
from deckrun.storage.csv_tables import read_csv
from deckrun.storage.kinds import holds_results, saved_kind
from deckrun.storage.loading import load_input, read_results
from deckrun.storage.settings import with_settings

MAX_LINES = 2_500_000
_LINE_ENDS = (b"\n", b"\r", b"\f")
# deckrun writes a small e, and every digit.
_ROUNDED_CELL = re.compile(r"(?<![0-9])[0-9][.,][0-9]{1,5}E[-+][0-9]+")

Comparable = str | os.PathLike[str] | Deck | Result | Sequence[Deck] | Sequence[Result]


@dataclass(frozen=True, eq=False)
class Side:
    """What was found in one input. A CSV file or a measurement does not say which program it belongs to."""

    name: str
    kind: str
    program: str | None
    sheets: tuple[Sheet, ...]
    results: tuple[Result, ...] = ()
    warnings: tuple[Message, ...] = ()
    unread: tuple[str, ...] = ()
    """The parts of a listing that its reader passes over."""
    unnamed: tuple[Table, ...] = field(default=(), repr=False)
    """The tables of a CSV file, which has neither names nor keys."""

    def __str__(self) -> str:
        return f"{self.name} ({self.kind})"

    @property
    def is_whole(self) -> bool:
        """Whether it should hold every row of its job. A printout may be one page, and a measurement one sector."""
        return self.kind not in ("listing", MEASUREMENT)

    @property
    def is_measurement(self) -> bool:
        return self.kind == MEASUREMENT


def side_of(source: Comparable, model: str) -> Side:
    """Return the side for a path, or for the decks or results of one or more jobs."""
    if isinstance(source, str | os.PathLike):
        return read_side(source, model)
    jobs = list(source) if isinstance(source, Sequence) else [source]
    if (results := [job for job in jobs if isinstance(job, Result)]) and len(results) == len(jobs):
        return _computed(results[0].deck.origin.name, "result", results)
    if (decks := [job for job in jobs if isinstance(job, Deck)]) and len(decks) == len(jobs):
        return run_side(decks[0].origin.name, decks, model)
    raise DeckrunError(f"expected a path, decks or results to compare, not {type(source).__name__}")


def read_side(
    path: str | os.PathLike[str],
    model: str,
    program: str | None = None,
    *,
    settings: Mapping[str, object] | None = None,
    blanks_are_zeros: bool = False,
) -> Side:
    """Read a file. A deck is run with `model`, after any `settings` have been applied."""
    name, data = load_input(path, MAX_FILE_BYTES)
    if holds_results(data):
        return _computed(name, "saved result", read_results(data, name))
    if max(map(data.count, _LINE_ENDS)) > MAX_LINES:
        raise InputError(Message(f"the file has more than {MAX_LINES:,} lines, the limit", Place(name)))
    saved, text = saved_kind(data), decode(data, name).text
    if saved == "csv":
        # A listing's title can look like a row of headings.
        with suppress(InputError):
            return _csv_side(name, data, card_lines(text))
    listing = read_listing(printed_lines(text), program)
    if listing and listing.tables:
        sheets = tuple(map(printed_sheet, listing.tables))
        return Side(name, "listing", listing.program, sheets, unread=tuple(listing.unread))
    if saved != "csv" and looks_measured(lines := card_lines(text)) and not _is_named_deck(data, lines):
        return _measured(name, lines)
    try:
        decks = api.parse(data, name, program, blanks_are_zeros=blanks_are_zeros)
    except InputError as error:
        if listing:
            cause = "no row under its headings can be read; were its lines cut short or wrapped?"
            raise InputError(Message(f"this is a listing of {listing.program}, but {cause}", Place(name))) from error
        # A spreadsheet's user may have put the headings in capitals.
        if saved_kind(data.lower()) == "csv":
            return _csv_side(name, data, card_lines(text))
        remark = f"{name} was read as a deck, since it is no listing, saved result or two-column measurement:"
        raise InputError(remark, *error.messages) from error
    return run_side(name, decks, model, settings)


def run_side(name: str, decks: Iterable[Deck], model: str, settings: Mapping[str, object] | None = None) -> Side:
    """Run the jobs of one file. The side's kind tells of any `settings`."""
    results = [api.run(with_settings(deck, settings) if settings else deck, model) for deck in decks]
    side = _computed(name, "deck", results)
    changes = "".join(f", {setting}={value}" for setting, value in (settings or {}).items())
    return replace(side, kind=side.kind + changes, warnings=tuple(w for result in results for w in result.warnings))


def with_named_tables(side: Side, other: Side) -> Side:
    """Give a CSV file's tables their names and keys. If they match no table of `other`, it may be a measurement."""
    if not side.unnamed:
        return side
    known = () if other.is_measurement else other.sheets
    program, sheets = named_sheets(side.unnamed, known, must_be_known=side.is_measurement)
    if side.is_measurement and not sheets:
        return side
    return replace(side, kind="CSV", program=program or other.program, sheets=sheets)


def with_rules(side: Side, program: str | None) -> Side:
    """Give each table the rules that its program has for it. A measurement has its own."""
    if side.is_measurement:
        return side
    return replace(side, sheets=tuple(replace(sheet, rules=rules_of(program)[sheet.name]) for sheet in side.sheets))


def _computed(name: str, kind: str, results: Sequence[Result]) -> Side:
    programs = dict.fromkeys(result.program for result in results)
    if len(programs) != 1:
        raise InputError(f"{name}: expected the results of one program, found {', '.join(programs) or 'none'}")
    program, models = results[0].program, " and ".join(dict.fromkeys(result.model for result in results))
    tables = (table for result in results for table in comparable_tables(result))
    sheets = computed_sheets(table for table in tables if not rules_of(program)[table.name].is_restated)
    return Side(name, f"{kind}, {models} model", program, tuple(sheets.values()), tuple(results))


def _is_named_deck(data: bytes, lines: Sequence[str]) -> bool:
    """Some decks have two numbers on most cards, as a measurement has. They name their program on a card of words."""
    return any(line.strip(" \t+-.,;0123456789") for line in lines) and kind_of(data).is_input


def _measured(name: str, lines: Sequence[str]) -> Side:
    return Side(name, MEASUREMENT, None, (read_measurement(lines, name),))


def _csv_side(name: str, data: bytes, lines: Sequence[str]) -> Side:
    """Read a CSV file. One of two columns is a measurement, unless the other side has a table with its headings."""
    try:
        tables = tuple(read_csv(data, name))
    except InputError:
        if not looks_measured(lines):
            raise
        return _measured(name, lines)
    if len(tables) == 1 and looks_measured(lines):
        with suppress(InputError):
            return replace(_measured(name, lines), unnamed=tables)
    return Side(name, "CSV", None, (), warnings=_rounding_warning(name, lines), unnamed=tables)


def _rounding_warning(name: str, lines: Sequence[str]) -> tuple[Message, ...]:
    for number, line in enumerate(lines, 1):
        if "E" in line and (cell := _ROUNDED_CELL.search(line)):
            text = f"a spreadsheet seems to have rounded {cell[0]} and its like; --tolerance all=1% allows for that"
            return (Message(text, Place(name, number), "rounded-csv"),)
    return ()
