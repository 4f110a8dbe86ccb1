"""Writing a result as JSON, NPZ or CSV. docs/formats.md defines the three."""

from __future__ import annotations

import csv
import json
import math
from collections.abc import Iterable
from typing import IO, TYPE_CHECKING, Any

from deckrun import __version__
from deckrun.result import Result, Table
from deckrun.schema import parameters_of

if TYPE_CHECKING:
    from numpy.typing import NDArray

SCHEMA = 1
NPZ_HEADER = "deckrun"
JOB_COLUMN = "job"
TYPE_BY_NUMPY_KIND = {
    "f": "real",
    "i": "integer",
    "u": "integer",
    "b": "logical",
    "U": "text",
    "T": "text",
    "O": "text",
}
# A spreadsheet runs a cell that starts with one of these. The apostrophe is here so that the guard can be undone.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")
_ROWS_AT_ONCE = 20_000


def write_json(result: Result, stream: IO[str]) -> None:
    """Write `result` as one line of strict JSON, at full precision."""
    stream.write(f'{_to_json(_header(result))[:-1]}, "tables": [')
    for table_index, table in enumerate(result.tables):
        description = _description(table)
        if infinite := _infinite_rows(table):
            description["infinite"] = infinite
        stream.write(f'{", " if table_index else ""}{_to_json(description)[:-1]}, "columns": {{')
        for column_index, (name, column) in enumerate(table.columns.items()):
            stream.write(f"{', ' if column_index else ''}{_to_json(name)}: [")
            for start in range(0, len(column), _ROWS_AT_ONCE):
                stream.write(f"{', ' if start else ''}{_to_json(_cells(column, start, keep_infinite=False))[1:-1]}")
            stream.write("]")
        stream.write("}}")
    stream.write("]}\n")


def write_npz(result: Result, stream: IO[bytes]) -> None:
    """Write each column as the array `TABLE.COLUMN`, and the rest as JSON text. Nothing is pickled."""
    import numpy as np

    header = _header(result) | {"tables": [_description(table) for table in result.tables]}
    arrays: dict[str, Any] = {NPZ_HEADER: np.array(_to_json(header))}
    for table in result.tables:
        for name, column in table.columns.items():
            arrays[f"{table.name}.{name}"] = np.array(column.tolist(), str) if column.dtype.kind in "OT" else column
    np.savez(stream, **arrays)


def write_tables(tables: Iterable[Table], stream: IO[str], *, numbered: bool = False) -> None:
    """Write one table a job as CSV. A new header, after a blank line, comes only where the columns change."""
    header: list[str] = []
    for number, table in enumerate(tables, 1):
        names = [JOB_COLUMN] * numbered + list(table.columns)
        if names != header:
            stream.write("\n" if header else "")
            _write_rows([names], stream)
            header = names
        for start in range(0, len(table), _ROWS_AT_ONCE):
            columns = [_cells(column, start, keep_infinite=True) for column in table.columns.values()]
            rows = zip(*[[number] * len(columns[0])] * numbered, *columns, strict=True)
            if all(column.dtype.kind in "fiub" for column in table.columns.values()):
                csv.writer(stream, lineterminator="\n").writerows(rows)
            else:
                _write_rows(rows, stream)


def _write_rows(rows: Iterable[Iterable[object]], stream: IO[str]) -> None:
    """Write CSV rows whose text stays text in a spreadsheet."""
    plain = csv.writer(stream, lineterminator="\n")
    quoted = csv.writer(stream, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        cells = [_guarded(cell) if isinstance(cell, str) else cell for cell in row]
        # The csv module does not quote these, but spreadsheets split on them.
        splits = any(mark in cell for cell in cells if isinstance(cell, str) for mark in ";\t\r")
        (quoted if splits else plain).writerow(cells)


def main_table(result: Result) -> Table:
    """Return the first table, or the figures as a table of one row if there is none."""
    if result.tables:
        return result.tables[0]
    import numpy as np

    return Table("figures", {name: np.array([math.nan if v is None else v]) for name, v in result.figures.items()})


def _record_data(record: Any) -> dict[str, Any]:
    """Return a deck, or one of its records, as dictionaries and lists."""
    data: dict[str, Any] = {}
    for declared in parameters_of(record.__class__):
        value = getattr(record, declared.name)
        if value is None:
            data[declared.name] = None
            continue
        items = list(value) if declared.repeated else [value]
        if len(declared.kinds) > 1:
            items = [{"keyword": item.keyword} | _record_data(item) for item in items]
        elif declared.holds_records:
            items = [_record_data(item) for item in items]
        data[declared.name] = items if declared.repeated else items[0]
    return data


def plain_figures(result: Result) -> dict[str, float | int | None]:
    """Return the figures as Python numbers, with None for one that is not finite."""
    plain = {name: value.item() if hasattr(value, "item") else value for name, value in result.figures.items()}  # type: ignore[union-attr]
    return {name: None if isinstance(v, float) and not math.isfinite(v) else v for name, v in plain.items()}


def _to_json(value: object) -> str:
    """Return strict JSON on one line of ASCII."""
    return json.dumps(value, allow_nan=False)


def _header(result: Result) -> dict[str, Any]:
    return {
        "schema": SCHEMA,
        "deckrun": __version__,
        "program": result.program,
        "model": result.model,
        "title": result.title,
        "figures": plain_figures(result),
        "warnings": [warning.text for warning in result.warnings],
        "deck": _record_data(result.deck),
    }


def _description(table: Table) -> dict[str, Any]:
    types = {name: TYPE_BY_NUMPY_KIND[column.dtype.kind] for name, column in table.columns.items()}
    return {"name": table.name, "keys": list(table.keys), "types": types}


def _infinite_rows(table: Table) -> dict[str, dict[str, list[int]]]:
    """JSON has only null for both NaN and infinity, so the rows that hold infinities are listed beside it."""
    found: dict[str, dict[str, list[int]]] = {}
    for name, column in table.columns.items():
        for sign, infinity in (("plus", math.inf), ("minus", -math.inf)):
            if column.dtype.kind == "f" and (rows := (column == infinity).nonzero()[0].tolist()):
                found.setdefault(name, {})[sign] = rows
    return found


def _cells(column: NDArray[Any], start: int, *, keep_infinite: bool) -> list[Any]:
    import numpy as np

    part = column[start : start + _ROWS_AT_ONCE]
    cells: list[Any] = part.tolist()
    if part.dtype.kind == "f":
        for row in np.flatnonzero(np.isnan(part) if keep_infinite else ~np.isfinite(part)):
            cells[row] = None
    return cells


def _guarded(text: str) -> str:
    return f"'{text}" if text.lstrip(" ").startswith(FORMULA_STARTS) else text
