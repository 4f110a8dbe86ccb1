"""Results as JSON, one to a line. docs/formats.md defines the format."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from typing import IO, TYPE_CHECKING, Any

from deckrun.core.errors import InputError, Message, Place
from deckrun.core.result import Result, Table
from deckrun.storage.saved import (
    PYTHON_TYPES,
    ROWS_AT_ONCE,
    description_of,
    header_of,
    member,
    plain_cells,
    require_cells,
    result_from,
    to_json,
)
from deckrun.storage.values import shown

if TYPE_CHECKING:
    from numpy.typing import NDArray


def write_json(result: Result, stream: IO[str], *, named: bool = False) -> None:
    """Write `result` as one line of strict JSON, at full precision. If `named`, the key `file` names its deck."""
    header = header_of(result, named)
    stream.write(f'{to_json(header)[:-1]}, "tables": [')
    for table_index, table in enumerate(result.tables):
        description = description_of(table)
        if infinite := _infinite_rows(table):
            description["infinite"] = infinite
        stream.write(f'{", " if table_index else ""}{to_json(description)[:-1]}, "columns": {{')
        for column_index, (name, column) in enumerate(table.columns.items()):
            stream.write(f"{', ' if column_index else ''}{to_json(name)}: [")
            for start in range(0, len(column), ROWS_AT_ONCE):
                stream.write(f"{', ' if start else ''}{to_json(plain_cells(column, start, keep_infinite=False))[1:-1]}")
            stream.write("]")
        stream.write("}}")
    stream.write("]}\n")


def read_json(text: str, name: str) -> list[Result]:
    """Return the results in a file's text."""
    return [result_from(saved, _columns, place) for saved, place in _json_objects(text, name)]


def _infinite_rows(table: Table) -> dict[str, dict[str, list[int]]]:
    """JSON has only null for both NaN and infinity, so the rows that hold infinities are listed beside it."""
    found: dict[str, dict[str, list[int]]] = {}
    for name, column in table.columns.items():
        for sign, infinity in (("plus", math.inf), ("minus", -math.inf)):
            if column.dtype.kind == "f" and (rows := (column == infinity).nonzero()[0].tolist()):
                found.setdefault(name, {})[sign] = rows
    return found


def _json_objects(text: str, name: str) -> Iterator[tuple[Any, Place]]:
    decoder, position, line = json.JSONDecoder(), 0, 1
    while found := re.compile(r"\S").search(text, position):
        line += text.count("\n", position, found.start())
        try:
            value, position = decoder.raw_decode(text, found.start())
        except json.JSONDecodeError as error:
            place = Place(name, error.lineno, field=f"column {error.colno}")
            raise InputError(Message(f"the JSON is damaged or cut short: {error.msg.lower()}", place)) from error
        except (ValueError, RecursionError) as error:
            raise InputError(Message("a value is too long or too deeply nested", Place(name, line))) from error
        for saved in value if isinstance(value, list) else [value]:
            yield saved, Place(name, line)
        line += text.count("\n", found.start(), position)


def _columns(saved: Any, table: str) -> dict[str, NDArray[Any]]:
    types, infinite = member(saved, "types", dict, {}), member(saved, "infinite", dict, {})
    cells = member(saved, "columns", dict)
    return {
        key: _column(f"{table}.{key}", member(cells, key, list), types.get(key), member(infinite, key, dict, {}))
        for key in cells
    }


def _column(label: str, cells: list[Any], type_name: object, infinite: dict[str, Any]) -> NDArray[Any]:
    import numpy as np

    type_name = type_name or ("text" if cells and isinstance(cells[0], str) else "real")
    if type_name == "integer":
        # Some tools write every number of a JSON file with a point.
        cells = [int(cell) if type(cell) is float and cell.is_integer() else cell for cell in cells]
    require_cells(label, cells, str(type_name))
    column: NDArray[Any] = np.array(cells, PYTHON_TYPES[str(type_name)][0])
    for sign, infinity in (("plus", math.inf), ("minus", -math.inf)):
        for row in member(infinite, sign, list, []):
            if type(row) is not int or not 0 <= row < len(cells) or cells[row] is not None:
                raise ValueError(f"{label}: row {shown(row)} is listed as infinite, but is not null")
            column[row] = infinity
    return column
