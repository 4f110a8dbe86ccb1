"""Telling saved results by their content, and reading JSON and NPZ ones back whole."""

from __future__ import annotations

import io
import json
import math
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from deckrun.cards.log import ReadingLog
from deckrun.cards.source import MAX_FILE_BYTES, load_bytes
from deckrun.cards.text import decode
from deckrun.errors import InputError, Message, Place
from deckrun.migrate.records import DeckBuilder
from deckrun.migrate.study import require_known_version
from deckrun.migrate.values import shown
from deckrun.output.files import PathName
from deckrun.output.saved import NPZ_HEADER, SCHEMA, TYPE_BY_NUMPY_KIND
from deckrun.result import Result, Table

if TYPE_CHECKING:
    from numpy.typing import NDArray

MAX_SAVED_BYTES = 2**30
_SNIFFED_BYTES = 8192
_ZIP_MARK = b"PK\x03\x04"
_PYTHON_TYPES: dict[str, tuple[type, ...]] = {
    "real": (float, int, type(None)),
    "integer": (int,),
    "logical": (bool,),
    "text": (str,),
}
_CSV_HEADER = re.compile(r' *"?[a-z]\w*"? *(?:[,;\t] *"?[a-z]\w*"? *)+[,;\t]*')
_JSON_NAMES: dict[type, str] = {dict: "an object", list: "a list", str: "text"}


def load(path: PathName) -> Result:
    """Return the one result in a JSON or NPZ file that deckrun saved, with its deck."""
    results = load_all(path)
    if len(results) > 1:
        raise InputError(Message(f"the file holds {len(results)} results; use load_all", Place(os.fspath(path))))
    return results[0]


def load_all(path: PathName) -> list[Result]:
    """Return every result in a JSON or NPZ file."""
    name, data = load_input(path, MAX_FILE_BYTES)
    return read_results(data, name)


def load_input(path: PathName, limit_bytes: int) -> tuple[str, bytes]:
    """Return the name and content of a file, which may pass `limit_bytes` only if it starts as a saved result does."""
    if os.path.isfile(path):
        with suppress(OSError), open(path, "rb") as stream:
            limit_bytes = MAX_SAVED_BYTES if holds_results(stream.read(_SNIFFED_BYTES)) else limit_bytes
    return load_bytes(path, limit_bytes)


def holds_results(data: bytes) -> bool:
    """Say whether a file starts as one that `read_results` reads."""
    return saved_kind(data) in ("json", "npz")


def saved_kind(data: bytes) -> str | None:
    """Return `json`, `npz` or `csv` if a file starts as one of those does."""
    if data.startswith(_ZIP_MARK):
        return "npz" if b".npy" in data[:_SNIFFED_BYTES] else None
    # Dropping zeros and byte-order marks leaves the ASCII of any Unicode encoding.
    start = data[:_SNIFFED_BYTES].replace(b"\0", b"").decode("ascii", errors="ignore").lstrip()
    if re.match(r'(?:\[\s*)?\{\s*"', start):
        return "json"
    lines = start[csv_start(start) :].splitlines()[:2]
    is_csv = len(lines) == 2 and (lines[0].startswith("sep=") or _CSV_HEADER.fullmatch(lines[0]))
    return "csv" if is_csv else None


def csv_start(text: str) -> int:
    """Return where a CSV file's header starts: below any `#` remarks, empty rows and rows with only a title."""
    found = re.match(r"(?:(?:#.*|(?:[^,;\t\n]*[,;\t])?[,;\t]+|) *\r?\n){1,100}", text)
    return found.end() if found else 0


def read_results(data: bytes, name: str) -> list[Result]:
    """Return the results in the bytes of a JSON or NPZ file."""
    kind = saved_kind(data)
    if kind == "npz":
        return [_read_npz(data, name)]
    text = decode(data, name).text
    if kind != "json":
        raise InputError(Message("expected a result that deckrun saved as JSON or NPZ", Place(name)))
    return [_result(saved, None, place) for saved, place in _json_objects(text, name)]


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


def _read_npz(data: bytes, name: str) -> Result:
    import zipfile

    import numpy as np

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_SAVED_BYTES:
                raise InputError(Message(f"its arrays pass {MAX_SAVED_BYTES >> 20} MB, the limit", Place(name)))
        with np.load(io.BytesIO(data), allow_pickle=False) as archive:
            if NPZ_HEADER not in archive:
                raise InputError(Message("this NPZ file was not saved by deckrun", Place(name)))
            arrays = {key: np.asarray(archive[key]) for key in archive}
        header = json.loads(str(arrays[NPZ_HEADER]))
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib and numpy's header parser each raise kinds of their own
        raise InputError(Message("the NPZ file is damaged or cut short", Place(name))) from error
    return _result(header, arrays, Place(name))


def _result(saved: Any, arrays: dict[str, NDArray[Any]] | None, place: Place) -> Result:
    def locate(path: str) -> Place:
        return Place(place.file, place.line, field=path)

    if not isinstance(saved, dict) or "schema" not in saved:
        raise InputError(Message('this is not a result that deckrun saved: it has no "schema"', place))
    require_known_version(saved["schema"], SCHEMA, locate("schema"))
    log = ReadingLog(place.file)
    try:
        tables = tuple(_table(table, arrays) for table in _member(saved, "tables", list))
        figures = _member(saved, "figures", dict)
        _require_cells("figures", list(figures.values()), "real")
        figures = {name: v if v is None or math.isfinite(v) else None for name, v in figures.items()}
        warnings = tuple(Message(str(text)) for text in _member(saved, "warnings", list, []))
        model = _member(saved, "model", str)
        deck = DeckBuilder(log, locate).deck(saved.get("program"), _member(saved, "deck", dict))
    except (ValueError, OverflowError) as error:
        raise InputError(Message(str(error), place)) from error
    log.raise_errors()
    assert deck is not None
    return Result(deck, model, figures, tables, warnings)


def _table(saved: Any, arrays: dict[str, NDArray[Any]] | None) -> Table:
    name, types = _member(saved, "name", str), _member(saved, "types", dict, {})
    if arrays is None:
        infinite = _member(saved, "infinite", dict, {})
        cells = _member(saved, "columns", dict)
        columns = {
            key: _column(f"{name}.{key}", _member(cells, key, list), types.get(key), _member(infinite, key, dict, {}))
            for key in cells
        }
    else:
        columns = {key: _array(arrays, f"{name}.{key}") for key in types}
    if len({len(column) for column in columns.values()}) > 1:
        raise ValueError(f"the columns of table {name} differ in length")
    keys = tuple(map(str, _member(saved, "keys", list, [])))
    if missing := [key for key in keys if key not in columns]:
        raise ValueError(f"table {name} has lost its column {missing[0]}")
    return Table(name, columns, keys)


def _column(label: str, cells: list[Any], type_name: object, infinite: dict[str, Any]) -> NDArray[Any]:
    import numpy as np

    type_name = type_name or ("text" if cells and isinstance(cells[0], str) else "real")
    if type_name == "integer":
        # Some tools write every number of a JSON file with a point.
        cells = [int(cell) if type(cell) is float and cell.is_integer() else cell for cell in cells]
    _require_cells(label, cells, str(type_name))
    column: NDArray[Any] = np.array(cells, _PYTHON_TYPES[str(type_name)][0])
    for sign, infinity in (("plus", math.inf), ("minus", -math.inf)):
        for row in _member(infinite, sign, list, []):
            if type(row) is not int or not 0 <= row < len(cells) or cells[row] is not None:
                raise ValueError(f"{label}: row {shown(row)} is listed as infinite, but is not null")
            column[row] = infinity
    return column


def _require_cells(label: str, cells: list[Any], type_name: str) -> None:
    if type_name not in _PYTHON_TYPES:
        raise ValueError(f"{label}: there is no column type {shown(type_name)}")
    if strays := set(map(type, cells)).difference(_PYTHON_TYPES[type_name]):
        stray = next(cell for cell in cells if type(cell) in strays)
        raise ValueError(f"{label}: expected {type_name} values, found {shown(stray)}")


def _array(arrays: dict[str, NDArray[Any]], key: str) -> NDArray[Any]:
    if key not in arrays or arrays[key].ndim != 1 or arrays[key].dtype.kind not in TYPE_BY_NUMPY_KIND:
        raise ValueError(f"the array {key} is missing, or is not one column")
    return arrays[key]


def _member(holder: Any, key: str, kind: type, default: object = None) -> Any:
    value = holder.get(key, default) if isinstance(holder, dict) else None
    if not isinstance(value, kind):
        raise ValueError(f'expected {_JSON_NAMES[kind]} under "{key}", found {shown(value)}')
    return value
