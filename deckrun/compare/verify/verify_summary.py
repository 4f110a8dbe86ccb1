"""The outcome of `verify` as text for a terminal, and as JSON for other programs."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Iterator
from typing import Any

from tabulate import tabulate

from deckrun.compare.matching import Difference, shown
from deckrun.compare.quantities import error_with_unit
from deckrun.compare.verify.verify_outcome import CheckedTables, TableCheck
from deckrun.core.version import __version__

_SCHEMA = 1
_SHOWN_PROBLEMS = 200
_TEXT_COLUMNS = 100
_HEADS = (
    "table",
    "rows",
    "matched",
    "fine",
    "cells",
    "independent",
    "fitted",
    "explained",
    "unexplained",
    "worst error",
    "",
)


def as_text(verification: CheckedTables, with_cells: bool = False) -> str:
    """Return a line for each table, the cells that differ if wanted, whatever made one fail, and the verdict."""
    rows = [
        (
            *(table.name, table.rows_compared, table.rows_matched, table.rows_fine),
            *(
                table.cells_compared,
                table.cells_independent,
                table.cells_fitted,
                table.cells_explained,
                table.cells_unexplained,
            ),
            *(worst_error(table), "ok" if table.ok else "FAILED"),
        )
        for table in verification.tables
    ]
    lines = [tabulate(rows, _HEADS), ""]
    for table in verification.tables:
        lines += _known_cells(table) if with_cells else []
        if problems := table.problems:
            lines += [f"{table.name}:", *(f"  {problem}" for problem in problems[:_SHOWN_PROBLEMS])]
            if len(problems) > _SHOWN_PROBLEMS:
                lines.append(f"  and {len(problems) - _SHOWN_PROBLEMS} more, which --format json lists")
            lines.append("")
    return "\n".join([*lines, verdict(verification), ""])


def verdict(verification: CheckedTables) -> str:
    """Return the outcome in one sentence."""
    tables = verification.tables
    matched, compared = sum(t.cells_matched for t in tables), sum(t.cells_compared for t in tables)
    if failed := sum(not table.ok for table in tables):
        return f"FAILED: {failed} of {len(tables)} tables. {matched:,} of {compared:,} cells match."
    fitted, unexplained = sum(t.cells_fitted for t in tables), sum(t.cells_unexplained for t in tables)
    sentence = f"Verified: {matched:,} of {compared:,} cells match"
    sentence += f", {fitted:,} of them by a fit to those same cells" if fitted else ""
    sentence += f"; the other {compared - matched:,} are known differences" if matched < compared else ""
    return sentence + (f", {unexplained:,} of them of no known cause." if unexplained else ".")


def worst_error(table: TableCheck) -> str:
    """Return the size and column of the cell that is farthest out, known differences included."""
    cell = table.worst
    return error_of(table, cell, with_name=True) if cell and cell.size else "0" if cell else ""


def error_of(table: TableCheck, cell: Difference, *, with_name: bool = False) -> str:
    """Return the size of one of a table's differences, with its unit."""
    return error_with_unit(cell, table.quantity(cell.column), with_name=with_name)


def _known_cells(table: TableCheck) -> Iterator[str]:
    for reason, cells in table.known_by_reason.items():
        rows = [(c.row, c.column, shown(c.second, 10), shown(c.first), error_of(table, c)) for c in cells]
        yield f"{table.name} ({table.table.source})"
        yield textwrap.fill(reason, _TEXT_COLUMNS)
        yield tabulate(rows, ("row", "column", "printed", "deckrun", "difference"), disable_numparse=True) + "\n"


def as_json(verification: CheckedTables) -> str:
    """Return everything that was measured, as strict JSON."""
    tables = [_table_record(table) for table in verification.tables]
    record = {"schema": _SCHEMA, "version": __version__, "ok": verification.ok, "tables": tables}
    return json.dumps(record, indent=1, allow_nan=False) + "\n"


def _table_record(table: TableCheck) -> dict[str, Any]:
    return {
        "name": table.name,
        "source": table.table.source,
        "decks": list(dict.fromkeys(deck for deck, _ in table.decks)),
        "ok": table.ok,
        "rows": {"compared": table.rows_compared, "matched": table.rows_matched, "fine": table.rows_fine},
        "cells": {
            "compared": table.cells_compared,
            "matched": table.cells_matched,
            "independent": table.cells_independent,
            "fitted": table.cells_fitted,
            "explained": table.cells_explained,
            "unexplained": table.cells_unexplained,
            "unreadable": table.cells_unreadable,
        },
        "known": [
            {
                "keys": cell.keys,
                "column": cell.column,
                "printed": cell.second,
                "computed": cell.first,
                "size": cell.size,
                "reason": reason,
            }
            for cell, reason in table.known
        ],
        "problems": list(table.problems),
    }
