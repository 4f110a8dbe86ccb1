"""Telling which table a CSV file holds, and which of its columns are keys. The file says neither."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from deckrun.compare.manifest import read_manifest
from deckrun.compare.program_tables import rules_of
from deckrun.core.result import Table
from deckrun.printouts.sheet import Sheet, computed_sheets
from deckrun.programs.registry import PROGRAMS

_COMPONENT = "component"
"""A table of levels that lacks this key is a measurement, and not one of deckrun's."""


def named_sheets(
    tables: Iterable[Table], known: Sequence[Sheet], *, must_be_known: bool
) -> tuple[str | None, tuple[Sheet, ...]]:
    """Return the program, if the tables tell it, and their sheets, named after those `known` or those published."""
    spelling = {name.lower(): name for sheet in known for name in sheet.all_columns}
    program, named = None, []
    for found in tables:
        table = replace(found, columns={spelling.get(n.lower(), n.lower()): c for n, c in found.columns.items()})
        if restated := _restated(table):
            program = restated[0]
            named.append(restated[1])
        elif alike := _named_like(table, known):
            named.append(alike)
        elif not must_be_known:
            program, alone = _named_alone(table)
            named.append(alone)
    return program, tuple(map(_blanks_unreadable, computed_sheets(named).values()))


def _restated(table: Table) -> tuple[str, Table] | None:
    """Return the program that prints these columns in another form, and the table in that form."""
    for program in PROGRAMS:
        if (from_csv := rules_of(program).from_csv) and (printed := from_csv(table)):
            return program, printed
    return None


def _named_like(table: Table, sheets: Iterable[Sheet]) -> Table | None:
    candidates = [
        sheet
        for sheet in sheets
        if sheet.columns.keys() & table.columns.keys()
        # A CSV file may lack a key that only a view adds, such as the name of a weighting.
        and all(key in table.columns or (column.is_text and key != _COMPONENT) for key, column in sheet.keys.items())
    ]
    if not candidates:
        return None
    best = max(candidates, key=lambda sheet: len(sheet.all_columns.keys() & table.columns.keys()))
    return Table(best.name, table.columns, tuple(key for key in best.keys if key in table.columns))


def _named_alone(table: Table) -> tuple[str | None, Table]:
    """Name a table that has no counterpart on the other side.

    It is named after a published table with the same columns. If there is none, its first columns are its keys.
    """
    for program in PROGRAMS:
        for part in (part for published in read_manifest(program).tables for part in published.parts):
            if {*part.keys, *(rule.computed for rule in part.columns.values())} <= table.columns.keys():
                return program, Table(part.result, table.columns, part.keys)
    names = tuple(table.columns)
    leads = (names[:count] for count in range(1, len(names)))
    return None, Table(table.name, table.columns, next((keys for keys in leads if _tell_apart(table, keys)), ()))


def _tell_apart(table: Table, keys: Sequence[str]) -> bool:
    return len(set(zip(*(table[key].tolist() for key in keys), strict=True))) == len(table)


def _blanks_unreadable(sheet: Sheet) -> Sheet:
    columns = {
        name: column
        if column.is_text
        else replace(column, present=~np.isnan(column.values), unreadable=np.isnan(column.values))
        for name, column in sheet.columns.items()
    }
    return replace(sheet, columns=columns)
