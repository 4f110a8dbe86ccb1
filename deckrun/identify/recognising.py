"""Telling what a file is, by its content."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from deckrun.cards.text import NotTextError, card_lines, decode, wide_or_ebcdic, without_fence
from deckrun.core.errors import InputError
from deckrun.identify import deck_signs
from deckrun.identify.deck_signs import FEWEST_SURE_ROWS, LONGEST_CARD, OPENING_LINES
from deckrun.identify.kinds import FileKind, Form
from deckrun.programs.registry import PROGRAMS
from deckrun.storage.openings import MAT_OPENING, NPZ_HEADER, SNIFFED_BYTES, csv_start, holds_results, saved_kind

if TYPE_CHECKING:
    from deckrun.patterns.tables.layout import TableLayout

_NEC_CARD = re.compile(r"(CM|CE|G[WEMARHSXNDFC]|EX|FR|RP|LD|TL|NT|N[EH]|XQ|E[NK]|P[TQL]|S[PMCY]|KH|CP|WG)(?:[ ,\t]|$)")
_FORTRAN_STATEMENT = re.compile(
    r"[ 0-9\t]*(?:SUBROUTINE \w|PROGRAM \w+$|DIMENSION \w+\(|COMMON ?/|FORMAT ?\(|(?:READ|WRITE) ?\(|CALL \w+\(|"
    r"IMPLICIT \w|GO ?TO \d|DO \d+ \w+ ?=|CONTINUE$|RETURN$|END (?:DO|IF|PROGRAM))",
    re.IGNORECASE,
)
_MESH_CARD = re.compile(r"\$MeshFormat$|BEGIN BULK$")
_WEB_PAGE = re.compile(r"\s*<(?:!DOCTYPE )?html\b", re.IGNORECASE)
_RESULT_MARK = re.compile(rb'"(?:deckrun|deck|figures)"\s*:')
_EVERY_DIGIT = re.compile(r"\.[0-9]{12}")
_WORDS = re.compile(r"[A-DF-Za-df-z]")
"""An E may belong to a number."""
MEASURED_ANGLES = {"angle", "azimuth", "elevation"}
"""deckrun heads no column with one of these."""
PRINTED_COLUMNS = 9
"""How many numbers stand in a row of a line printer's pattern."""
_FIRST_GLANCE = 60
_LINES_SEARCHED_WHOLE = 2000
"""Further down, only a line with words can show a printout. A long table of bare numbers is slow to search."""


def kind_of(data: bytes, name: str = "") -> FileKind:
    """Return what a file is. A deck is one even if it is damaged."""
    if holds_results(data):
        if _RESULT_MARK.search(data[:SNIFFED_BYTES].replace(b"\0", b"")) or f"{NPZ_HEADER}.npy".encode() in data:
            return FileKind("result", Form.SAVED_RESULTS, "a saved result")
        return FileKind("other", Form.NOT_READ, f"another program's {(saved_kind(data) or '').upper()} file")
    try:
        text = decode(data, "").text
    except NotTextError as error:
        if error.is_damaged_text and not wide_or_ebcdic(data):
            return kind_of(data.replace(b"\0", b" "), name)
        return _binary_kind(data, error.description)
    # A report shows its decks' cards.
    if _WEB_PAGE.match(text):
        return FileKind("other", Form.NOT_READ, "a web page")
    cards = deck_signs.opening_cards(data, card_lines(text))
    if cards and deck_signs.is_study(cards):
        if deck_signs.has_keys_of_a_study(cards):
            return FileKind("deck", Form.DECK, "a study")
        return FileKind("other", Form.NOT_READ, "another program's TOML file", is_source=True)
    # A printout may echo its cards, and so look like a damaged deck. A sound deck is no printout.
    program = cards and deck_signs.program_of_cards(deck_signs.first_cards(cards, _FIRST_GLANCE))
    if cards and program and deck_signs.is_sound_deck(program, cards):
        return FileKind("deck", Form.DECK, "a deck", program.name)
    is_like_cards = bool(cards and deck_signs.may_be_a_deck(cards))
    if found := _kind_of_output(text, name):
        return replace(found, is_like_cards=is_like_cards and found.form is Form.TABLE and found.kind == "other")
    if cards and (program := deck_signs.program_of_cards(cards)):
        if deck_signs.is_prose(cards) and not deck_signs.is_sound_deck(program, cards):
            return FileKind("other", Form.UNKNOWN_TEXT, "text, of which a few lines look like a deck's", is_source=True)
        return FileKind("deck", Form.DECK, "a deck", program.name)
    return FileKind("other", Form.UNKNOWN_TEXT, "text", is_like_cards=is_like_cards)


def _binary_kind(data: bytes, description: str) -> FileKind:
    from deckrun.patterns.tables.workbook import is_workbook, sheet_tables

    if data.startswith(MAT_OPENING.encode()):
        return FileKind("result", Form.NOT_TEXT, "a MAT-file")
    if not is_workbook(data):
        return FileKind("other", Form.NOT_TEXT, description)
    with suppress(InputError):
        if any(map(_is_pattern, sheet_tables(data, "").values())):
            return FileKind("pattern", Form.WORKBOOK, "a workbook with a table of angles and levels")
    return FileKind("other", Form.WORKBOOK, "a workbook")


def _kind_of_output(text: str, name: str) -> FileKind | None:
    """Tell a pattern file, another program's input, a printout or a table, in that order."""
    from deckrun.patterns.blocks import with_cut_number_marked
    from deckrun.patterns.formats.known import format_of, unread_format

    text = with_cut_number_marked(without_fence(text))
    lines = card_lines(text)
    if unread := unread_format(lines):
        return FileKind("other", Form.NOT_READ, unread)
    if pattern_format := format_of(lines, name):
        description = f"a pattern file ({pattern_format.KIND})"
        return FileKind("pattern", Form.PATTERN_FILE, description, lines=lines, pattern_format=pattern_format)
    if found := _foreign_input(lines):
        return found
    if headings := _csv_headings(text):
        return _table_kind(lines, headings)
    if printer := _printer_of(text):
        return FileKind("printout", Form.PRINTOUT, f"a printout of {printer}", printer, lines=lines)
    return _table_kind(lines, ())


def _foreign_input(lines: Sequence[str]) -> FileKind | None:
    """Tell a NEC deck, a mesh or Fortran source, which may be filed among decks."""
    filled = [line[:LONGEST_CARD].rstrip() for line in lines[:OPENING_LINES] if line.strip()]
    cards = [found[1] for line in filled if (found := _NEC_CARD.match(line.upper()))]
    if 2 * len(cards) > len(filled) and {"GW", "GE", "SP"} & set(cards):
        return FileKind("other", Form.NOT_READ, "a NEC input deck", is_source=True)
    if any(map(_MESH_CARD.match, filled)):
        return FileKind("other", Form.NOT_READ, "a mesh for a solver")
    if sum(bool(_FORTRAN_STATEMENT.match(line)) for line in filled) >= 2:
        return FileKind("other", Form.NOT_READ, "Fortran source", is_source=True)
    return None


def _printer_of(text: str) -> str | None:
    """Return the program that printed `text`, if any did."""
    from deckrun.patterns.tables.layout import layout_of
    from deckrun.patterns.tables.splitting import grid_of
    from deckrun.printouts.lines import printed_lines

    raw = text.split("\n")
    searched = [*raw[:_LINES_SEARCHED_WHOLE], *filter(_WORDS.search, raw[_LINES_SEARCHED_WHOLE:])]
    for excerpt in (raw[:_FIRST_GLANCE], searched):
        printed = printed_lines("\n".join(excerpt))
        if program := next((program for program in PROGRAMS.values() if program.printout.recognise(printed)), None):
            break
    else:
        return None
    # A solver's headings may read as a program's do. Its table is narrower than a printer's, and gives no printed row.
    layout = layout_of(grid_of(raw[:_FIRST_GLANCE]))
    may_be_table = layout is not None and layout.is_headed and len(layout.columns) < PRINTED_COLUMNS
    if may_be_table and not any(table.rows or table.unplaced for table in program.printout.read(printed_lines(text))):
        return None
    return program.name


def _table_kind(lines: Sequence[str], csv_headings: tuple[str, ...]) -> FileKind | None:
    from deckrun.patterns.tables.layout import layout_of
    from deckrun.patterns.tables.splitting import grid_of

    # deckrun writes every digit, as no instrument does.
    has_own_headings = len(csv_headings) > 2 and not MEASURED_ANGLES & set(csv_headings)
    if has_own_headings and any(map(_EVERY_DIGIT.search, lines[:OPENING_LINES])):
        return FileKind("result", Form.SAVED_TABLE, "a CSV table", csv_headings=csv_headings, lines=lines)
    grid = grid_of(lines)
    layout = layout_of(grid)
    # A few lines of numbers in a long text make no table.
    if layout and len(layout.rows) < FEWEST_SURE_ROWS and 4 * len(layout.rows) < sum(bool(x.cells) for x in grid.lines):
        layout = None
    if layout and not csv_headings and deck_signs.is_deck_with_table(lines, layout):
        layout = None
    if not layout and not csv_headings:
        return None
    found = FileKind("other", Form.TABLE, "a table", csv_headings=csv_headings, lines=lines, layout=layout)
    return (
        replace(found, kind="pattern", description="a table of angles and levels")
        if layout and _is_pattern(layout)
        else found
    )


def _is_pattern(layout: TableLayout) -> bool:
    from deckrun.patterns.tables.roles import could_be_angles

    return layout.is_headed or any(map(could_be_angles, layout.columns))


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
