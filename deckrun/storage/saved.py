"""What JSON and NPZ results share: the header, with the deck and the scalar results. docs/formats.md defines it."""

from __future__ import annotations

import json
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from deckrun.cards.log import ReadingLog
from deckrun.core.errors import InputError, Message, Place
from deckrun.core.result import Result, Table
from deckrun.core.version import __version__
from deckrun.programs.registry import PROGRAMS
from deckrun.storage.records import DeckBuilder, record_data
from deckrun.storage.study import require_known_version
from deckrun.storage.values import shown

if TYPE_CHECKING:
    from numpy.typing import NDArray

SCHEMA = 1
MAX_SAVED_BYTES = 2**30
TYPE_BY_NUMPY_KIND = {
    "f": "real",
    "i": "integer",
    "u": "integer",
    "b": "logical",
    "U": "text",
    "T": "text",
    "O": "text",
}
ROWS_AT_ONCE = 20_000
PYTHON_TYPES: dict[str, tuple[type, ...]] = {
    "real": (float, int, type(None)),
    "integer": (int,),
    "logical": (bool,),
    "text": (str,),
}
_JSON_NAMES: dict[type, str] = {dict: "an object", list: "a list", str: "text"}

ColumnsReader = Callable[[Any, str], "dict[str, NDArray[Any]]"]
"""Returns the columns of a table, given its saved description and its name."""


def plain_figures(result: Result) -> dict[str, float | int | None]:
    """Return the scalar results as Python numbers, with None for one that is not finite."""
    plain = {name: value.item() if hasattr(value, "item") else value for name, value in result.figures.items()}  # type: ignore[union-attr]
    return {name: None if isinstance(v, float) and not math.isfinite(v) else v for name, v in plain.items()}


def to_json(value: object) -> str:
    """Return strict JSON on one line of ASCII."""
    return json.dumps(value, allow_nan=False)


def header_of(result: Result, named: bool = False) -> dict[str, Any]:
    """Return all of a result but its tables. If `named`, the key `file` names the file of its deck."""
    return {
        "schema": SCHEMA,
        "deckrun": __version__,
        "program": result.program,
        "model": result.model,
        "title": result.title,
        "figures": plain_figures(result),
        "assumptions": list(PROGRAMS[result.program].caveat(result.deck, result.model, ()).assumptions),
        "warnings": [warning.text for warning in result.warnings],
        "deck": record_data(result.deck),
        **({"file": result.deck.origin.name} if named else {}),
    }


def description_of(table: Table) -> dict[str, Any]:
    """Return all of a table but its cells."""
    types = {name: TYPE_BY_NUMPY_KIND[column.dtype.kind] for name, column in table.columns.items()}
    return {"name": table.name, "keys": list(table.keys), "types": types}


def plain_cells(column: NDArray[Any], start: int, *, keep_infinite: bool) -> list[Any]:
    """Return one block of a column as Python values, with None for NaN."""
    import numpy as np

    part = column[start : start + ROWS_AT_ONCE]
    cells: list[Any] = part.tolist()
    if part.dtype.kind == "f":
        for row in np.flatnonzero(np.isnan(part) if keep_infinite else ~np.isfinite(part)):
            cells[row] = None
    return cells


def result_from(saved: Any, read_columns: ColumnsReader, place: Place) -> Result:
    """Return the result that a parsed header describes, or raise an InputError at `place`."""

    def locate(path: str) -> Place:
        return Place(place.file, place.line, field=path)

    if not isinstance(saved, dict) or "schema" not in saved:
        raise InputError(Message('this is not a result that deckrun saved: it has no "schema"', place))
    require_known_version(saved["schema"], SCHEMA, locate("schema"))
    log = ReadingLog(place.file)
    try:
        tables = tuple(_table(table, read_columns) for table in member(saved, "tables", list))
        figures = member(saved, "figures", dict)
        require_cells("figures", list(figures.values()), "real")
        figures = {name: v if v is None or math.isfinite(v) else None for name, v in figures.items()}
        warnings = tuple(Message(str(text), code="saved") for text in member(saved, "warnings", list, []))
        model = member(saved, "model", str)
        deck = DeckBuilder(log, locate).deck(saved.get("program"), member(saved, "deck", dict))
    except (ValueError, OverflowError) as error:
        raise InputError(Message(str(error), place)) from error
    log.raise_errors()
    assert deck is not None
    return Result(deck.as_saved(saved["deck"], model), model, figures, tables, warnings)


def _table(saved: Any, read_columns: ColumnsReader) -> Table:
    name = member(saved, "name", str)
    columns = read_columns(saved, name)
    if len({len(column) for column in columns.values()}) > 1:
        raise ValueError(f"the columns of table {name} differ in length")
    keys = tuple(map(str, member(saved, "keys", list, [])))
    if missing := [key for key in keys if key not in columns]:
        raise ValueError(f"table {name} has lost its column {missing[0]}")
    return Table(name, columns, keys)


def require_cells(label: str, cells: list[Any], type_name: str) -> None:
    """Raise a ValueError unless every cell is of the named type."""
    if type_name not in PYTHON_TYPES:
        raise ValueError(f"{label}: there is no column type {shown(type_name)}")
    if strays := set(map(type, cells)).difference(PYTHON_TYPES[type_name]):
        stray = next(cell for cell in cells if type(cell) in strays)
        raise ValueError(f"{label}: expected {type_name} values, found {shown(stray)}")


def member(holder: Any, key: str, kind: type, default: object = None) -> Any:
    """Return what a parsed object holds under `key`, or raise a ValueError if that is not a `kind`."""
    value = holder.get(key, default) if isinstance(holder, dict) else None
    if not isinstance(value, kind):
        raise ValueError(f'expected {_JSON_NAMES[kind]} under "{key}", found {shown(value)}')
    return value
