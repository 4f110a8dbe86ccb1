"""Telling what a file is, by its content and never by its name."""

from __future__ import annotations

from typing import Any, NamedTuple

from deckrun.cards.source import Source, read_source
from deckrun.cards.text import decode
from deckrun.errors import InputError
from deckrun.programs.protocol import Program
from deckrun.programs.registry import PROGRAMS
from deckrun.storage.kinds import holds_results, is_study, saved_kind


class FileKind(NamedTuple):
    kind: str
    """`deck`, `printout`, `result`, `pattern` or `other`. A study counts as a deck."""
    program: str | None = None

    @property
    def is_input(self) -> bool:
        """Whether somebody wrote the file for a program to read, so that no program could make it again."""
        return self.kind == "deck"


def kind_of(data: bytes) -> FileKind:
    """Return what a file is. A deck is one even if it is damaged."""
    if holds_results(data):
        return FileKind("result")
    try:
        source = read_source(data, "")
    except InputError:
        return FileKind("other")
    if is_study(source):
        return FileKind("deck")
    program = program_of_cards(source)
    # A printout may echo its cards, and so look like a damaged deck. A sound deck is no printout.
    if program and _parses(program, source):
        return FileKind("deck", program.name)
    if printer := _program_of_printout(data):
        return FileKind("printout", printer)
    if saved_kind(data) == "csv":
        return FileKind("result")
    from deckrun.patterns import hfss

    if hfss.recognise([card.text for card in source.cards[:5]]):
        return FileKind("pattern")
    return FileKind("deck", program.name) if program else FileKind("other")


def program_of_cards(source: Source) -> Program[Any] | None:
    """Return the first program whose input the cards look like, even if they are damaged."""
    return next((program for program in PROGRAMS.values() if program.reader.recognise(source)), None)


def _parses(program: Program[Any], source: Source) -> bool:
    try:
        program.reader.parse(source)
    except InputError:
        return False
    return True


def _program_of_printout(data: bytes) -> str | None:
    from deckrun.printouts.lines import printed_lines

    lines = printed_lines(decode(data, "").text)
    return next((name for name, program in PROGRAMS.items() if program.printout.recognise(lines)), None)
