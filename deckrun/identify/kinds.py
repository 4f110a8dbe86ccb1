"""The kinds of file, and the forms that each may take."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from deckrun.patterns.formats.known import PatternFormat
    from deckrun.patterns.tables.layout import TableLayout

Kind = Literal["deck", "printout", "result", "pattern", "other"]
"""What a file is to its user. A survey reports these words."""


class Form(Enum):
    """Which reader a file goes to."""

    DECK = auto()
    """Cards or a study, sound or damaged."""
    PRINTOUT = auto()
    SAVED_RESULTS = auto()
    """JSON or NPZ."""
    SAVED_TABLE = auto()
    """CSV as deckrun writes it."""
    PATTERN_FILE = auto()
    TABLE = auto()
    WORKBOOK = auto()
    NOT_READ = auto()
    """Text that is known to be something else, such as Fortran source or a web page."""
    UNKNOWN_TEXT = auto()
    NOT_TEXT = auto()


@dataclass(frozen=True)
class FileKind:
    """What a file is, with the work that went into finding that out, which its reader need not repeat."""

    kind: Kind
    form: Form
    description: str
    """In words that follow "this is". They are for people alone."""
    program: str | None = None
    is_like_cards: bool = False
    """Whether it is of no known kind, but resembles a deck, or might be one of a program that its user names."""
    csv_headings: tuple[str, ...] = ()
    """In small letters, if it is a table that deckrun saved."""
    lines: Sequence[str] = field(default=(), repr=False)
    layout: TableLayout | None = field(default=None, repr=False)
    pattern_format: PatternFormat | None = None
