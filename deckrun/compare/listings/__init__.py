"""One reader for each program's printout, in a module named after the program.

| Function | Job |
|---|---|
| `recognise(lines)` | Say whether this is the program's printout. False for a deck |
| `read(lines)` | Return the `PrintedTable`s found, named as the computed tables are. It never sees a computed result |
| `views(result)` | Optional: further tables, derived from a result, for columns that exist only in print |

A module may also list in `SUPERSEDED` the tables that its views restate, so that `diff` reports nothing twice.
"""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from deckrun.compare.printed import PrintedTable, without_carriage_control
from deckrun.compare.sheet import figures_table
from deckrun.programs import PROGRAMS
from deckrun.result import Result, Table


def read_listing(lines: Sequence[str], program: str | None = None) -> tuple[str, list[PrintedTable]] | None:
    """Return the program that printed `lines` and the tables in them, or None if they are no listing."""
    plain = without_carriage_control([line.replace("\f", "").expandtabs() for line in lines])
    for name in [program] if program else PROGRAMS:
        if (reader := _reader(name)) and reader.recognise(plain):
            tables = reader.read(plain)
            if any(table.rows or table.unplaced for table in tables):
                return name, tables
    return None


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
