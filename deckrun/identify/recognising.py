"""Telling what a file is, by its content."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from deckrun.cards.resemblance import LONGEST_CARD, numbers_on, resemblance_to_data
from deckrun.cards.text import NotTextError, card_lines, decode, wide_or_ebcdic, without_fence
from deckrun.core.errors import InputError
from deckrun.identify import deck_signs
from deckrun.identify.kinds import FileKind, Form
from deckrun.identify.saved_tables import csv_headings, declared_table
from deckrun.programs.registry import PROGRAMS
from deckrun.storage.openings import MAT_OPENING, NPZ_HEADER, SNIFFED_BYTES, holds_results, saved_kind

if TYPE_CHECKING:
    from deckrun.patterns.tables.layout import FileColumn, TableLayout
    from deckrun.programs.protocol import Program

_NEC_CARD = re.compile(
    r"(CM|CE|G[WEMARHSXNDFC]|EX|FR|RP|LD|TL|NT|N[EH]|XQ|E[NK]|P[TQL]|S[PMCY]|KH|CP|WG)(?:[ ,\t0-9]|$)"
)
_FORTRAN_STATEMENT = re.compile(
    r"[ 0-9\t]*(?:SUBROUTINE \w|PROGRAM \w+$|DIMENSION \w+\(|COMMON ?/|FORMAT ?\(|(?:READ|WRITE) ?\(|CALL \w+\(|"
    r"IMPLICIT \w|GO ?TO \d|DO \d+ \w+ ?=|CONTINUE$|RETURN$|END (?:DO|IF|PROGRAM))",
    re.IGNORECASE,
)
_MESH_CARD = re.compile(r"\$MeshFormat$|BEGIN BULK$")
_WEB_PAGE = re.compile(r"\s*<(?:!DOCTYPE )?html\b", re.IGNORECASE)
_RESULT_MARK = re.compile(rb'"(?:deckrun|deck|figures)"\s*:')
_WORDS = re.compile(r"[A-DF-Za-df-z]")
"""An E may belong to a number."""
_PRINTED_COLUMNS = 9
"""How many numbers stand in a row of a line printer's pattern."""
_FEWEST_SURE_ROWS = 8
"""A few lines of a letter can pass for a table, but not for one of this many rows."""
_NARROWEST_SHORT_CUT_DEG = 10
_MOST_COLUMNS_OF_WORDS = 3
"""A measurement may have a date, a clock and a flag beside its numbers."""
_MOST_LINES_ROUND_BARE_ROWS = 2
_OPENING_LINES = 300
_SVG = re.compile(r"\s*(?:<[?!][^>]*>\s*)*+<svg\b")
_FIRST_GLANCE = 60
_CARDS_ABOVE_RESULTS = 12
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
    if _SVG.match(text):
        return FileKind("other", Form.NOT_READ, "a picture")
    # Most printouts show themselves at once, and then only their first lines need be tried as cards.
    printer = _printer_in(text.split("\n", _FIRST_GLANCE)[:_FIRST_GLANCE])
    lines = card_lines(text)
    cards = deck_signs.first_cards(lines, _CARDS_ABOVE_RESULTS) if printer else deck_signs.opening_cards(data, lines)
    if cards and deck_signs.is_study(cards):
        if deck_signs.has_keys_of_a_study(cards):
            return FileKind("deck", Form.DECK, "a study")
        return FileKind("other", Form.NOT_READ, "another program's TOML file")
    likeliest = deck_signs.likeliest_program(cards) if cards else None
    # A printout may echo more cards than it has rows of results. A sound deck is no printout.
    if (
        likeliest
        and likeliest.resemblance.is_most
        and (not _printer_of(text, printer) or deck_signs.is_sound_deck(likeliest.program, data))
    ):
        return FileKind("deck", Form.DECK, "a deck", likeliest.program.name)
    found = _kind_of_output(text, name, printer) or FileKind("other", Form.UNKNOWN_TEXT, "text")
    if cards and found.kind == "other" and found.form in (Form.TABLE, Form.UNKNOWN_TEXT):
        is_like_cards = bool(likeliest and likeliest.resemblance.own) or resemblance_to_data(cards.cards).is_most
        return replace(found, is_like_cards=is_like_cards)
    return found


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


def _kind_of_output(text: str, name: str, printer_at_top: Program[Any] | None) -> FileKind | None:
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
    headings = csv_headings(text)
    if declared := declared_table(headings):
        return FileKind("result", Form.SAVED_TABLE, "a CSV table", declared.program, csv_headings=headings, lines=lines)
    if not headings and (printer := _printer_of(text, printer_at_top)):
        return FileKind("printout", Form.PRINTOUT, f"a printout of {printer}", printer, lines=lines)
    return _table_kind(lines)


def _foreign_input(lines: Sequence[str]) -> FileKind | None:
    """Tell a NEC deck, a mesh or Fortran source, which may be filed among decks."""
    filled = [line[:LONGEST_CARD].rstrip() for line in lines[:_OPENING_LINES] if line.strip()]
    cards = [found[1] for line in filled if (found := _NEC_CARD.match(line.upper()))]
    if 2 * len(cards) > len(filled) and {"GW", "GE", "SP"} & set(cards):
        return FileKind("other", Form.NOT_READ, "a NEC input deck")
    if any(map(_MESH_CARD.match, filled)):
        return FileKind("other", Form.NOT_READ, "a mesh for a solver")
    if sum(bool(_FORTRAN_STATEMENT.match(line)) for line in filled) >= 2:
        return FileKind("other", Form.NOT_READ, "Fortran source")
    return None


def _printer_in(raw: Sequence[str]) -> Program[Any] | None:
    from deckrun.printouts.lines import printed_lines

    printed = printed_lines("\n".join(raw))
    return next((program for program in PROGRAMS.values() if program.printout.recognise(printed)), None)


def _printer_of(text: str, printer_at_top: Program[Any] | None) -> str | None:
    """Return the program that printed `text`, if any did."""
    raw, program = text.split("\n"), printer_at_top
    if program is None and len(raw) > _FIRST_GLANCE:
        program = _printer_in([*raw[:_LINES_SEARCHED_WHOLE], *filter(_WORDS.search, raw[_LINES_SEARCHED_WHOLE:])])
    return None if program is None or _is_rather_a_table(raw, program) else program.name


def _is_rather_a_table(raw: Sequence[str], program: Program[Any]) -> bool:
    """Say whether a narrow table only happens to have a heading, or some rows, shaped as a program prints them."""
    from deckrun.patterns.tables.layout import layout_of
    from deckrun.patterns.tables.splitting import grid_of
    from deckrun.printouts.lines import printed_lines

    opening = raw[:_FIRST_GLANCE]
    if 2 * sum(len(line.split()) >= _PRINTED_COLUMNS for line in opening) > len(opening):
        return False
    grid = grid_of(opening)
    layout = layout_of(grid)
    if layout is None or len(layout.columns) >= _PRINTED_COLUMNS:
        return False
    is_bare = sum(bool(line.cells) for line in grid.lines) - len(layout.rows) <= _MOST_LINES_ROUND_BARE_ROWS
    if not is_bare and not layout.is_headed:
        return False
    tables = program.printout.read(printed_lines("\n".join(raw)))
    printed = len({row.line for table in tables for row in table.rows}) + sum(table.unplaced for table in tables)
    return 2 * printed <= sum(map(bool, map(numbers_on, raw))) if is_bare else not printed


def _table_kind(lines: Sequence[str]) -> FileKind | None:
    from deckrun.patterns.tables.layout import layout_of
    from deckrun.patterns.tables.splitting import grid_of

    grid = grid_of(lines)
    if (layout := layout_of(grid)) is None:
        return None
    # A few lines of numbers in a long text make no table, and more make a pattern only if they go round a cut.
    is_in_text = 4 * len(layout.rows) < sum(bool(line.cells) for line in grid.lines)
    if is_in_text and len(layout.rows) < _FEWEST_SURE_ROWS:
        return None
    if _is_pattern(layout) and (not is_in_text or any(map(_goes_round_a_cut, layout.columns))):
        return FileKind("pattern", Form.TABLE, "a table of angles and levels", lines=lines, layout=layout)
    return FileKind("other", Form.TABLE, "a table", lines=lines, layout=layout)


def _is_pattern(layout: TableLayout) -> bool:
    """Say whether a table is headed as a pattern, or has a column of bare numbers that could be the angles of one."""
    import numpy as np

    from deckrun.patterns.tables.roles import could_be_angles

    if layout.is_headed:
        return True
    columns_of_words = sum(not len(column.readable) and any(column.cells) for column in layout.columns)
    # Over just two columns, headings that say nothing count as none.
    bare = [column for column in layout.columns if not column.heading or len(layout.columns) == 2]
    angles = [column.readable for column in bare if could_be_angles(column)]
    if not columns_of_words:
        return bool(angles)
    # Any short list has some numbers that rise.
    is_a_cut = any(len(values) >= _FEWEST_SURE_ROWS or np.ptp(values) >= _NARROWEST_SHORT_CUT_DEG for values in angles)
    return is_a_cut and columns_of_words <= _MOST_COLUMNS_OF_WORDS


def _goes_round_a_cut(column: FileColumn) -> bool:
    from deckrun.patterns.tables.column_meanings import ANGLE
    from deckrun.patterns.tables.grids import has_even_steps
    from deckrun.patterns.tables.roles import could_be_angles

    has_many_values = len(set(column.readable.tolist())) >= _FEWEST_SURE_ROWS
    return column.meaning.role == ANGLE or (
        has_many_values and could_be_angles(column) and has_even_steps(column.readable)
    )
