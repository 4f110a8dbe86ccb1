"""Telling what a file is, by its content."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from deckrun.cards.card_file import CardFile, read_card_file
from deckrun.cards.remarks import is_comment, title_on
from deckrun.cards.text import card_lines, decode, wide_or_ebcdic
from deckrun.core.errors import InputError
from deckrun.core.schema import parameters_of
from deckrun.programs.protocol import REPLAYED_ROLL, Program
from deckrun.programs.registry import PROGRAMS
from deckrun.storage.openings import MAT_OPENING, NPZ_HEADER, SNIFFED_BYTES, holds_results, is_study, saved_kind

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
_A_MESH = "a mesh for a solver"
_RESULT_MARK = re.compile(rb'"(?:deckrun|deck|figures)"\s*:')
_OWN_HEADINGS = re.compile(r"(?!angle|azimuth|elevation)[a-z][a-z0-9_]*(?:,[a-z][a-z0-9_]*){2,}")
_EVERY_DIGIT = re.compile(r"\.[0-9]{12}")
_STUDY_MARK = re.compile(r"""\s*["']?(?:format_version|program)["']?\s*=|\s*\[\[\s*(\w+)""", re.IGNORECASE)
_DATA_CARD = re.compile(r"^[^a-z]*$|=\s*[-+]?\.?[0-9]|^\s*[-+]?\.?[0-9]|^\s*[$&/]?\s*\w+\s*[-/]?\s*$")
_PHRASE = re.compile(r"\b(?:[A-Za-z]+,? ){2}[A-Za-z]+\b(?!\s*[=#])")
_FIRST_GLANCE = 60
_OPENING_CARDS = 300
_FEWEST_SURE_ROWS = 8
"""The first cards of a deck can pass for a table, but not for one of this many rows."""
_LONGEST_CARD = 132


class FileKind(NamedTuple):
    kind: str
    """`deck`, `printout`, `result`, `pattern` or `other`. A study counts as a deck."""
    program: str | None = None
    description: str = ""
    """What the file is, in words, if it is known to be no deck."""
    is_source: bool = False
    """Whether it is another program's input or source text, or a note that might be a badly damaged deck."""

    @property
    def is_input(self) -> bool:
        """Whether somebody wrote the file for a program to read, so that no program could make it again."""
        return self.kind == "deck" or self.is_source


def kind_of(data: bytes, name: str = "") -> FileKind:
    """Return what a file is. A deck is one even if it is damaged."""
    if holds_results(data):
        if _RESULT_MARK.search(data[:SNIFFED_BYTES].replace(b"\0", b"")) or f"{NPZ_HEADER}.npy".encode() in data:
            return FileKind("result", description="a saved result")
        return FileKind("other", description=f"another program's {(saved_kind(data) or '').upper()} file")
    try:
        text = decode(data, "").text
    except InputError as error:
        # Only damage inside a text has a line.
        if (place := error.messages[0].place) and place.line:
            return kind_of(data.replace(b"\0", b" "), name) if not wide_or_ebcdic(data) else FileKind("other")
        return _binary_kind(data)
    # A report shows its decks' cards.
    if _WEB_PAGE.match(text):
        return FileKind("other", description="a web page")
    lines = card_lines(text)
    card_file = _opening_source(data, lines)
    if card_file and is_study(card_file):
        return FileKind("deck") if _has_keys_of_a_study(card_file) else FileKind("other", is_source=True)
    # Most files show what they are at once, and a long one is slow to search.
    for count in (_FIRST_GLANCE, None):
        program = card_file and program_of_cards(replace(card_file, cards=card_file.cards[:count]))
        # A printout may echo its cards, and so look like a damaged deck. A sound deck is no printout.
        if card_file and program and _is_sound_deck(program, card_file):
            return FileKind("deck", program.name)
        if found := _marked_kind(lines, "\n".join(lines[:count]) if count else text, name):
            return found
    if found := _table_kind(data, lines):
        return found
    if card_file and program:
        return FileKind("other", is_source=True) if _is_prose(card_file) else FileKind("deck", program.name)
    return FileKind("other")


def _binary_kind(data: bytes) -> FileKind:
    from deckrun.patterns.tables.workbook import is_workbook, sheet_tables

    if data.startswith(MAT_OPENING.encode()):
        return FileKind("result", description="a MAT-file")
    with suppress(InputError):
        if is_workbook(data) and any(layout.is_headed for layout in sheet_tables(data, "").values()):
            return FileKind("pattern", description="a workbook with a table of angles and levels")
    return FileKind("other")


def _opening_source(data: bytes, lines: Sequence[str]) -> CardFile | None:
    """Return a file's cards, or only its first ones if it is past the limits of a deck."""
    with suppress(InputError):
        return read_card_file(data, "")
    with suppress(InputError):
        opening = "\n".join(line[:_LONGEST_CARD] for line in lines[:_OPENING_CARDS])
        return read_card_file(opening.encode(errors="replace"), "")
    return None


def _marked_kind(lines: Sequence[str], text: str, name: str) -> FileKind | None:
    """Tell a pattern file or a source text by its `lines`, or a printout by `text`, which may be only its start."""
    from deckrun.patterns.formats.known import format_of
    from deckrun.printouts.lines import printed_lines

    if pattern_format := format_of(lines, name):
        return FileKind("pattern", description=f"a pattern file ({pattern_format.KIND})")
    if source_kind := source_text_kind(lines):
        return FileKind("other", description=source_kind, is_source=source_kind != _A_MESH)
    printed = printed_lines(text)
    printer = next((name for name, program in PROGRAMS.items() if program.printout.recognise(printed)), None)
    return FileKind("printout", printer, f"a printout of {printer}") if printer else None


def _table_kind(data: bytes, lines: Sequence[str]) -> FileKind | None:
    from deckrun.patterns.tables.layout import layout_of
    from deckrun.patterns.tables.splitting import grid_of

    is_csv = saved_kind(data) == "csv"
    if is_csv and _is_own_csv(lines):
        return FileKind("result", description="a CSV table")
    layout = layout_of(grid_of(lines[:_OPENING_CARDS]))
    filled = sum(bool(line.strip()) for line in lines[:_OPENING_CARDS])
    # A few lines of numbers in a long text make no table.
    if layout and 4 * len(layout.rows) >= filled and not is_deck_with_table(lines, layout):
        if layout.is_headed:
            return FileKind("pattern", description="a table of angles and levels")
        # A deck that has lost its cards of words still has cards of unlike lengths.
        if not is_csv and len(layout.rows) >= _FEWEST_SURE_ROWS and len({len(row.cells) for row in layout.rows}) == 1:
            return FileKind("pattern", description="a table of numbers")
    return FileKind("other", description="a CSV table") if is_csv else None


def _is_own_csv(lines: Sequence[str]) -> bool:
    """deckrun names its columns in small letters and writes every digit, as no instrument does."""
    is_headed = _OWN_HEADINGS.fullmatch(lines[0].strip())
    return bool(is_headed) and any(map(_EVERY_DIGIT.search, lines[1:_OPENING_CARDS]))


def _has_keys_of_a_study(card_file: CardFile) -> bool:
    """Tell a study from another program's TOML: it names its program, or has one of a deck's lists of records."""
    marks = {found[1] for card in card_file.cards if (found := _STUDY_MARK.match(card.text))}
    deck_types: list[type] = [program.deck.DECK for program in PROGRAMS.values()]
    return None in marks or any(declared.name in marks for kind in deck_types for declared in parameters_of(kind))


def _is_prose(card_file: CardFile) -> bool:
    """Say whether a file is a note or a script, in which some line happens to open as a deck's does."""
    texts = [card.text.partition("!")[0] for card in card_file.cards[:_OPENING_CARDS]]
    texts = [text for text in texts if not is_comment(text) and title_on(text) is None]
    with_data = sum(bool(_DATA_CARD.search(text)) and not _PHRASE.search(text[:_LONGEST_CARD]) for text in texts)
    return 3 * with_data < len(texts)


def source_text_kind(lines: Sequence[str]) -> str:
    """Name a file that is a NEC deck, a mesh or Fortran source, which may be filed among decks. Else return nothing."""
    filled = [line[:_LONGEST_CARD].rstrip() for line in lines[:_OPENING_CARDS] if line.strip()]
    cards = [found[1] for line in filled if (found := _NEC_CARD.match(line.upper()))]
    if 2 * len(cards) > len(filled) and {"GW", "GE", "SP"} & set(cards):
        return "a NEC input deck"
    if any(map(_MESH_CARD.match, filled)):
        return _A_MESH
    statements = sum(bool(_FORTRAN_STATEMENT.match(line)) for line in filled)
    return "Fortran source" if statements >= 2 else ""


def is_deck_with_table(lines: Sequence[str], layout: TableLayout) -> bool:
    """Say whether a file that holds a table of numbers is rather a deck, sound or damaged.

    Any three numbers look like a first card, so the rows of numbers are left out: a deck shows by its cards of words.
    """
    rows = {row.number for row in layout.rows[:_OPENING_CARDS] if not row.text.lstrip()[:1].isalpha()}
    cards = ["0" if number in rows else line for number, line in enumerate(lines[:_OPENING_CARDS], 1)]
    try:
        card_file = read_card_file("\n".join(cards).encode(errors="replace"), "")
    except InputError:
        return False
    has_words = any(re.match(r"[^#!%]*?[A-Za-z]", card.text) for card in card_file.cards)
    return is_study(card_file) or (has_words and bool(program_of_cards(card_file)))


def may_be_a_deck(card_file: CardFile) -> bool:
    """Say whether a file is made of cards: short lines, many of which hold numbers rather than prose."""
    texts = [card.text for card in card_file.cards[:_OPENING_CARDS] if card.text]
    with_data = sum(
        len(text) <= _LONGEST_CARD and bool(re.search(r"=\s*[-+.0-9]|^[-+.,0-9\s]+$", text)) for text in texts
    )
    return 4 * with_data >= len(texts)


def program_of_cards(card_file: CardFile) -> Program[Any] | None:
    """Return the first program whose input the cards look like, even if they are damaged."""
    return next((program for program in PROGRAMS.values() if program.reader.recognise(card_file)), None)


def _is_sound_deck(program: Program[Any], card_file: CardFile) -> bool:
    """A teletype roll can be replayed, but with its old output it is still a printout."""
    try:
        first, *_ = program.reader.parse(card_file)
    except InputError:
        return False
    return all(warning.code != REPLAYED_ROLL for warning in first.origin.warnings)
