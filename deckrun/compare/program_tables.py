"""Finding which program printed a listing, and the tables that a result has to set against it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from deckrun.core.result import Result, Table
from deckrun.printouts.printed import PrintedTable
from deckrun.printouts.sheet import figures_table
from deckrun.printouts.table_rules import Rules
from deckrun.programs.registry import PROGRAMS


class FoundPrintout(NamedTuple):
    """What was found in a printout. It has no tables if only its headings could be read."""

    program: str
    tables: list[PrintedTable]
    unread: list[str]


def read_listing(lines: Sequence[str], program: str | None = None) -> FoundPrintout | None:
    """Return what is in `lines`, or None if they are no program's listing."""
    found = None
    for name in [program] if program else PROGRAMS:
        reader = PROGRAMS[name].printout
        if reader.recognise(lines):
            tables = [table for table in reader.read(lines) if table.rows or table.unplaced]
            parts = rules_of(name).unread.items()
            found = FoundPrintout(name, tables, [part for part, words in parts if any(words in line for line in lines)])
            if tables:
                break
    return found


def comparable_tables(result: Result) -> list[Table]:
    """Return the tables of a result, those derived from it for print, and one of its scalar results."""
    as_printed = rules_of(result.program).as_printed
    tables = (*result.tables, *(as_printed(result) if as_printed else ()), figures_table(result.figures))
    return list({table.name: table for table in tables}.values())


def rules_of(program: str | None) -> Rules:
    """Return the rules of a program's tables. A file that names no program has none."""
    return PROGRAMS[program].rules.RULES if program else Rules()
