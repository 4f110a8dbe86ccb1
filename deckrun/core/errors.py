"""The one exception family, and the located messages that errors and warnings carry."""

from __future__ import annotations

import errno
import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field

BAD_INPUT = "bad-input"
"""The code of a message that stops a job."""

DEBUG_VARIABLE = "DECKRUN_DEBUG"
"""If this is set in the environment, the command shows the traceback of an unforeseen error."""

_LEADING_ZEROS = re.compile(r"(?<![0-9])0+(?=[0-9])")
_SHOWN_CHARACTERS = 300
_SHOWN_COLUMNS = 132
_SHOWN_MESSAGES = 25
# Invisible, but part of the spelling in Persian and the Indic scripts.
_JOINERS = "\u200c\u200d"


@dataclass(frozen=True, slots=True)
class Place:
    """Where something stands in the input. Lines and columns count from 1; 0 means unknown."""

    file: str
    line: int = 0
    first_column: int = 0
    last_column: int = 0
    field: str = ""
    text: str = ""

    def __str__(self) -> str:
        parts = [self.file]
        if self.line:
            parts.append(f"line {self.line}")
        if self.last_column > self.first_column > 0:
            parts.append(f"columns {self.first_column}-{self.last_column}")
        elif self.first_column:
            parts.append(f"column {self.first_column}")
        if self.field:
            parts.append(self.field)
        return ", ".join(part for part in parts if part)

    def excerpt(self) -> list[str]:
        """Return a column ruler, the line under it, and carets under the columns meant."""
        if not self.line or not (self.text or self.first_column):
            return []
        skip = max(0, self.first_column - _SHOWN_COLUMNS + 20) // 10 * 10
        shown = printable(self.text[skip : skip + _SHOWN_COLUMNS])
        last = min(max(self.first_column, self.last_column) - skip, _SHOWN_COLUMNS)
        lines = [column_ruler(max(len(shown), last), skip), shown]
        if self.first_column:
            lines.append(("^" * (last - self.first_column + skip + 1)).rjust(last))
        return lines


@dataclass(frozen=True, slots=True)
class Message:
    """One error or warning, with its place in the input if it has one. The text does not repeat the place."""

    text: str
    place: Place | None = None
    code: str = field(default=BAD_INPUT, compare=False)
    """The kind of message, for programs to test. Each kind of warning has its own, such as `voids`."""
    is_out_of_range: bool = field(default=False, compare=False)
    """Whether this warns that the deck is outside the range in which its model holds."""

    def __str__(self) -> str:
        if self.place is None:
            return printable(self.text)
        excerpt = [f"    {line}".rstrip() for line in self.place.excerpt()]
        return "\n".join([printable(f"{self.place}: {self.text}"), *excerpt])


class DeckrunError(Exception):
    """Anything that deckrun refuses or cannot do. The command exits 2 on it.

    Each argument is one line. It may hold a user's text, so it is shown as plain text.
    """

    def __str__(self) -> str:
        return "\n".join(printable(str(line)) for line in self.args)


class InputError(DeckrunError):
    """Bad input. `messages` holds every independent fault that was found."""

    def __init__(self, *messages: Message | str) -> None:
        self.messages = tuple(Message(m) if isinstance(m, str) else m for m in messages)
        super().__init__(*self.messages)

    def __str__(self) -> str:
        lines = [str(message) for message in self.messages[:_SHOWN_MESSAGES]]
        if len(self.messages) > _SHOWN_MESSAGES:
            lines.append(f"and {len(self.messages) - _SHOWN_MESSAGES} more")
        return "\n".join(lines)


def explained(error: Exception) -> str:
    """Return one line about any failure, foreseen or not."""
    from concurrent.futures import BrokenExecutor

    if isinstance(error, MemoryError):
        return "memory ran out; try a smaller job, or fewer --jobs at once"
    if isinstance(error, BrokenExecutor):
        return "not finished, because its worker was killed; was memory short? Try fewer --jobs at once"
    if isinstance(error, OSError) and error.strerror:
        return printable(f"{error.filename}: {error.strerror}" if error.filename else error.strerror)
    cause = printable(f"{type(error).__name__}: {error}")[:_SHOWN_CHARACTERS]
    return f"deckrun itself failed ({cause}); for the details, run this job alone with {DEBUG_VARIABLE}=1 set"


def is_closed_pipe(error: BaseException) -> bool:
    """Say whether an error means that the reader of a pipe has gone. Windows calls that an invalid argument."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename:
        return True
    return isinstance(error, BrokenPipeError)


def column_ruler(width: int, skip: int = 0) -> str:
    """Return a ruler such as `....+....1....+....2` of whole decades that covers `width` columns."""
    first = skip // 10 + 1
    return "".join(f"....+....{decade % 10}" for decade in range(first, first + max(1, -(-width // 10))))


def printable(text: str) -> str:
    """Return `text` with a blank or `?` for each control character, so that it keeps its columns."""
    return "".join(c if c.isprintable() or c in _JOINERS else " " if c.isspace() else "?" for c in text)


def nearest_hint(word: str, valid: Iterable[str]) -> str:
    """Return `; did you mean X?` for the valid word nearest to `word`, or nothing if none is near."""
    from difflib import get_close_matches

    words = list(valid)
    # run1 is run01, though run21 is as near in its letters.
    padded = [
        other for other in words if other != word and _LEADING_ZEROS.sub("", other) == _LEADING_ZEROS.sub("", word)
    ]
    return "".join(f"; did you mean {match}?" for match in padded[:1] or get_close_matches(word, words, n=1))
