"""Telling what a file is, by its content."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from deckrun.cards.source import Source, read_source
from deckrun.cards.text import card_lines, decode
from deckrun.errors import InputError
from deckrun.programs.protocol import REPLAYED_ROLL, Program
from deckrun.programs.registry import PROGRAMS
from deckrun.storage.kinds import holds_results, is_study, saved_kind

if TYPE_CHECKING:
    from deckrun.patterns.tables.layout import Layout

_NEC_CARD = re.compile(r"(CM|CE|G[WEMARHSXNDFC]|EX|FR|RP|LD|TL|NT|N[EH]|XQ|E[NK]|P[TQL]|S[PMCY]|KH|CP|WG)(?:[ ,\t]|$)")
_FORTRAN_STATEMENT = re.compile(
    r"[ 0-9\t]*(?:SUBROUTINE \w|PROGRAM \w+$|DIMENSION \w+\(|COMMON ?/|FORMAT ?\(|(?:READ|WRITE) ?\(|CALL \w+\(|"
    r"IMPLICIT \w|GO ?TO \d|DO \d+ \w+ ?=|CONTINUE$|RETURN$|END (?:DO|IF|PROGRAM))",
    re.IGNORECASE,
)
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
    """Whether it is another program's input or source text."""

    @property
    def is_input(self) -> bool:
        """Whether somebody wrote the file for a program to read, so that no program could make it again."""
        return self.kind == "deck" or self.is_source


def kind_of(data: bytes, name: str = "") -> FileKind:
    """Return what a file is. A deck is one even if it is damaged."""
    if holds_results(data):
        return FileKind("result", description="a saved result")
    try:
        source = read_source(data, "")
    except InputError:
        return FileKind("other")
    if is_study(source):
        return FileKind("deck")
    program = program_of_cards(source)
    # A printout may echo its cards, and so look like a damaged deck. A sound deck is no printout.
    if program and _is_sound_deck(program, source):
        return FileKind("deck", program.name)
    from deckrun.patterns.formats import format_of
    from deckrun.patterns.tables.cells import grid_of
    from deckrun.patterns.tables.layout import layout_of
    from deckrun.printouts.lines import printed_lines

    text = decode(data, "").text
    lines = card_lines(text)
    if pattern_format := format_of(lines, name):
        return FileKind("pattern", description=f"a pattern file ({pattern_format.KIND})")
    if source_kind := source_text_kind(lines):
        return FileKind("other", description=source_kind, is_source=True)
    printed = printed_lines(text)
    if printer := next((name for name, other in PROGRAMS.items() if other.printout.recognise(printed)), None):
        return FileKind("printout", printer, f"a printout of {printer}")
    layout = layout_of(grid_of(lines[:_OPENING_CARDS]))
    is_table = layout and not is_deck_with_table(lines, layout)
    if layout and is_table and layout.is_headed:
        return FileKind("pattern", description="a table of angles and levels")
    if saved_kind(data) == "csv":
        return FileKind("result", description="a CSV table")
    # A deck that has lost its cards of words still has cards of unlike lengths.
    is_regular = layout and len(layout.rows) >= _FEWEST_SURE_ROWS and len({len(row.cells) for row in layout.rows}) == 1
    if is_table and is_regular:
        return FileKind("pattern", description="a table of numbers")
    return FileKind("deck", program.name) if program else FileKind("other")


def source_text_kind(lines: Sequence[str]) -> str:
    """Name a file that is a NEC deck or Fortran source, which may be filed among decks. Otherwise return nothing."""
    filled = [line[:_LONGEST_CARD].rstrip() for line in lines[:_OPENING_CARDS] if line.strip()]
    cards = [found[1] for line in filled if (found := _NEC_CARD.match(line.upper()))]
    if 2 * len(cards) > len(filled) and {"GW", "GE", "SP"} & set(cards):
        return "a NEC input deck"
    statements = sum(bool(_FORTRAN_STATEMENT.match(line)) for line in filled)
    return "Fortran source" if statements >= 2 else ""


def is_deck_with_table(lines: Sequence[str], layout: Layout) -> bool:
    """Say whether a file that holds a table of numbers is rather a deck, sound or damaged.

    Any three numbers look like a first card, so the rows of numbers are left out: a deck shows by its cards of words.
    """
    rows = {row.number for row in layout.rows[:_OPENING_CARDS] if not row.text.lstrip()[:1].isalpha()}
    cards = ["0" if number in rows else line for number, line in enumerate(lines[:_OPENING_CARDS], 1)]
    try:
        source = read_source("\n".join(cards).encode(errors="replace"), "")
    except InputError:
        return False
    has_words = any(re.match(r"[^#!%]*?[A-Za-z]", card.text) for card in source.cards)
    return is_study(source) or (has_words and bool(program_of_cards(source)))


def may_be_a_deck(source: Source) -> bool:
    """Say whether a file is made of cards: short lines, many of which hold numbers rather than prose."""
    texts = [card.text for card in source.cards[:_OPENING_CARDS] if card.text]
    with_data = sum(
        len(text) <= _LONGEST_CARD and bool(re.search(r"=\s*[-+.0-9]|^[-+.,0-9\s]+$", text)) for text in texts
    )
    return 4 * with_data >= len(texts)


def program_of_cards(source: Source) -> Program[Any] | None:
    """Return the first program whose input the cards look like, even if they are damaged."""
    return next((program for program in PROGRAMS.values() if program.reader.recognise(source)), None)


def _is_sound_deck(program: Program[Any], source: Source) -> bool:
    """A teletype roll can be replayed, but with its old output it is still a printout."""
    try:
        first, *_ = program.reader.parse(source)
    except InputError:
        return False
    return all(warning.code != REPLAYED_ROLL for warning in first.origin.warnings)
