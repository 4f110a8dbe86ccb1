"""Telling which table a CSV file holds, and which of its columns are keys. The file says neither."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from deckrun.compare.program_tables import rules_of
from deckrun.core.result import Table
from deckrun.identify.saved_tables import declared_table
from deckrun.printouts.sheet import Sheet, computed_sheets


def named_sheets(tables: Iterable[Table]) -> tuple[Sheet, ...]:
    """Return the sheets of a CSV file's tables, with the names and keys that their program declares."""
    return tuple(map(_blanks_unreadable, computed_sheets(map(_named, tables)).values()))


def named_like(sheet: Sheet, known: Sequence[Sheet]) -> Sheet:
    """Return a CSV file's sheet under the name of its counterpart, where its headings are those of several tables.

    A sweep's summary has the headings of the scalar results, and one of SIMS's tables may have those of another.
    """
    if any(other.name == sheet.name for other in known):
        return sheet
    columns = sheet.all_columns
    alike = [
        other
        for other in known
        if other.columns.keys() & columns.keys() and all(key.lower() in columns for key in other.keys)
    ]
    if not alike:
        return sheet
    best = max(alike, key=lambda other: len(other.all_columns.keys() & columns.keys()))
    spelling = {name.lower(): name for name in best.all_columns}
    respelt = {spelling.get(name, name): column for name, column in columns.items()}
    return replace(sheet, name=best.name, keys={}, columns=respelt).keyed(best.keys)


def _named(found: Table) -> Table:
    table = replace(found, columns={name.lower(): column for name, column in found.columns.items()})
    names = tuple(table.columns)
    if declared := declared_table(names):
        from_csv = rules_of(declared.program).from_csv
        if from_csv and (restated := from_csv(table)):
            return restated
        if declared.keys or names[0] in declared.columns:
            return Table(declared.name, table.columns, declared.keys)
    # The first columns of a sweep hold the values that were set.
    leads = (names[:count] for count in range(1, len(names)))
    return Table(table.name, table.columns, next((keys for keys in leads if _tell_apart(table, keys)), ()))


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
