"""Knowing deckrun's own CSV by its headings, which each program declares."""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import cache
from typing import NamedTuple

from deckrun.programs.registry import PROGRAMS
from deckrun.storage.openings import SNIFFED_BYTES, csv_start, saved_kind


class DeclaredTable(NamedTuple):
    program: str
    name: str
    keys: tuple[str, ...]
    columns: frozenset[str]
    fewest: int


def csv_headings(text: str) -> tuple[str, ...]:
    """Return the headings of what may be deckrun's CSV, in small letters. A listing's title has no cells under it."""
    start = text[:SNIFFED_BYTES].lstrip().lower()
    if saved_kind(start.encode(errors="replace")) != "csv":
        return ()
    lines = [line for line in start[csv_start(start) :].splitlines() if line.strip() and not line.startswith("sep=")]
    separator = max(",;\t", key=lines[0].count) if lines else ","
    if len(lines) < 2 or separator not in lines[1] or not re.search(r"(?:^|[,;\t])[ \"]*[-+.0-9]", lines[1]):
        return ()
    return tuple(filter(None, (heading.strip(' "') for heading in lines[0].split(separator))))


def declared_table(headings: Collection[str]) -> DeclaredTable | None:
    """Return the table that has these headings, though columns may have been deleted from it or added to it.

    All its keys must be there. Of several such tables, it is the one that has most of the headings and fewest others.
    """
    if not (given := set(headings)):
        return None
    fitting = [
        table
        for program in PROGRAMS
        for table in _tables_of(program)
        if given.issuperset(table.keys) and len(given & table.columns) >= table.fewest
    ]
    return max(
        fitting, key=lambda table: (len(given & {*table.keys, *table.columns}), -len(table.columns)), default=None
    )


@cache
def _tables_of(program: str) -> list[DeclaredTable]:
    return [
        DeclaredTable(program, name, tuple(table.keys.split()), frozenset(table.columns.split()), table.fewest)
        for name, table in PROGRAMS[program].rules.RULES.saved.items()
    ]
