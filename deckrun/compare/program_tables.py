"""The tables that a result has to set against a listing, and their rules."""

from __future__ import annotations

from deckrun.core.result import Result, Table
from deckrun.printouts.sheet import figures_table
from deckrun.printouts.table_rules import Rules
from deckrun.programs.registry import PROGRAMS


def comparable_tables(result: Result) -> list[Table]:
    """Return the tables of a result, those derived from it for print, and one of its scalar results."""
    as_printed = rules_of(result.program).as_printed
    tables = (*result.tables, *(as_printed(result) if as_printed else ()), figures_table(result.figures))
    return list({table.name: table for table in tables}.values())


def rules_of(program: str | None) -> Rules:
    """Return the rules of a program's tables. A file that names no program has none."""
    return PROGRAMS[program].rules.RULES if program else Rules()
