"""One reader for each program's printout, in a module named after the program.

| Function | Job |
|---|---|
| `recognise(lines)` | Say whether this is the program's printout. False for a deck |
| `read(lines)` | Return the `PrintedTable`s found, named as the computed tables are. It never sees a computed result |
| `views(result)` | Optional: further tables, derived from a result, for columns that exist only in print |

Tables that print different columns of one computed table all bear its name. A module may also list in `SUPERSEDED` the
tables that its views restate, so that `diff` reports nothing twice, and in `UNREAD` the parts that it passes over,
each by words of its heading.
"""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import NamedTuple

from deckrun.compare.printed import PrintedTable
from deckrun.compare.sheet import figures_table
from deckrun.programs import PROGRAMS
from deckrun.result import Result, Table


class Listing(NamedTuple):
    """What was found in a printout. It has no tables if only its headings could be read."""

    program: str
    tables: list[PrintedTable]
    unread: list[str]


def read_listing(lines: Sequence[str], program: str | None = None) -> Listing | None:
    """Return what is in `lines`, or None if they are no program's listing."""
    found = None
    for name in [program] if program else PROGRAMS:
        if (reader := _reader(name)) and reader.recognise(lines):
            tables = [table for table in reader.read(lines) if table.rows or table.unplaced]
            parts = getattr(reader, "UNREAD", {}).items()
            found = Listing(name, tables, [part for part, words in parts if any(words in line for line in lines)])
            if tables:
                break
    return found


def comparable_tables(result: Result) -> list[Table]:
    """Return the tables of a result, those derived from it for print, and its figures as one more."""
    views = getattr(_reader(result.program), "views", lambda _: ())
    return list(
        {table.name: table for table in (*result.tables, *views(result), figures_table(result.figures))}.values()
    )


def superseded_tables(program: str) -> tuple[str, ...]:
    """Return the names of the tables that a program's views restate."""
    return getattr(_reader(program), "SUPERSEDED", ())


def _reader(program: str) -> ModuleType | None:
    """Return a program's listing reader. One that has none can still be verified, and compared as decks."""
    return import_module(f"{__name__}.{program}") if find_spec(f"{__name__}.{program}") else None
