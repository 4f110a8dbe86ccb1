"""The input that a printout repeats before its results, by which a printout with no title may be known.

The echo is the text above the first row of results, with the keys of the first rows. A deck's own listing has one too,
so the two are simply held equal, and no program needs to say how it echoes its input.
"""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from deckrun.compare.diff.disagreements import plain_title
from deckrun.compare.program_tables import rules_of
from deckrun.core.result import Result
from deckrun.core.schema import Deck, walk
from deckrun.printouts.lines import printed_lines
from deckrun.printouts.printed import printed_number
from deckrun.printouts.table_rules import Cuts
from deckrun.programs.registry import PROGRAMS

_OPENING_LINES = 40
_WORD = re.compile(r"[A-Z]+|-?[0-9]*\.?[0-9]+")
_KEYED_ROWS = 12
"""Fewer than the opening holds, so that a title or a page header more or less changes nothing."""


class _Echo(NamedTuple):
    digest: bytes
    numbers: frozenset[float]


def echo_in(text: str, program: str) -> bytes:
    """Return a digest of the input that a printout repeats."""
    return _echo(_opening([text]), program).digest


def echo_of(result: Result) -> bytes | None:
    """Return a digest of the input that a job's listing repeats, or None if that is less than half of its values.

    An aircraft's listing that gives only its axis and angles, for one, would fit any other aircraft.
    """
    echo = _echo(_opening(PROGRAMS[result.program].listing.listing(result)), result.program)
    values = set(_given_numbers(result.deck))
    return echo.digest if 2 * len(values & echo.numbers) >= len(values) else None


def _opening(pieces: Iterable[str]) -> list[str]:
    lines = (found[0] for piece in pieces for found in re.finditer(r"(?m)^.*\S.*$", piece))
    return printed_lines("\n".join(islice(lines, _OPENING_LINES)))


def _echo(lines: Sequence[str], program: str) -> _Echo:
    rules = rules_of(program)
    titles = [plain_title(title) for title in rules.heading(lines).titles]
    tables = PROGRAMS[program].printout.read(lines)
    rows = sorted(((row, table) for table in tables for row in table.rows), key=lambda pair: pair[0].line)
    above = map(plain_title, lines[: rows[0][0].line - 1] if rows else lines)
    words = [word for line in above if not line.endswith(tuple(titles)) for word in _WORD.findall(line)]
    stated = list(words)
    words += [str(key) for row, _ in rows[:_KEYED_ROWS] for key in row.keys]
    for row, table in rows:
        pattern = rules[table.name].pattern
        # The angles of a cut run through many numbers, which a deck may hold by chance.
        angle = pattern.angle if isinstance(pattern, Cuts) else None
        stated += [str(key) for name, key in zip(table.keys, row.keys, strict=True) if name != angle]
    digest = hashlib.sha256(" ".join(words).encode(errors="replace")).digest()
    return _Echo(digest, frozenset(printed_number(word)[0] for word in stated))


def _given_numbers(deck: Deck) -> Iterator[float]:
    for _, declared, value in walk(deck):
        if value != declared.default:
            items = value if isinstance(value, tuple) else (value,)
            yield from (item for item in items if isinstance(item, int | float) and not isinstance(item, bool))
