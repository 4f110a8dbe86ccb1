"""A result as numpy's NPZ archive. docs/formats.md defines the format."""

from __future__ import annotations

import io
import json
from functools import partial
from typing import IO, TYPE_CHECKING, Any

from deckrun.core.errors import InputError, Message, Place
from deckrun.core.result import Result
from deckrun.storage.openings import NPZ_HEADER
from deckrun.storage.saved import (
    MAX_SAVED_BYTES,
    TYPE_BY_NUMPY_KIND,
    description_of,
    header_of,
    member,
    result_from,
    to_json,
)

if TYPE_CHECKING:
    from numpy.typing import NDArray


def write_npz(result: Result, stream: IO[bytes]) -> None:
    """Write each column as the array `TABLE.COLUMN`, and the rest as JSON text. Nothing is pickled."""
    import numpy as np

    header = header_of(result) | {"tables": [description_of(table) for table in result.tables]}
    arrays: dict[str, Any] = {NPZ_HEADER: np.array(to_json(header))}
    for table in result.tables:
        for name, column in table.columns.items():
            arrays[f"{table.name}.{name}"] = np.array(column.tolist(), str) if column.dtype.kind in "OT" else column
    np.savez(stream, **arrays)


def read_npz(data: bytes, name: str) -> Result:
    """Return the result in a file's bytes."""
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
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile, zlib and numpy's header parser each raise kinds of their own
        raise InputError(Message("the NPZ file is damaged or cut short", Place(name))) from error
    return result_from(header, partial(_columns, arrays), Place(name))


def _columns(arrays: dict[str, NDArray[Any]], saved: Any, table: str) -> dict[str, NDArray[Any]]:
    return {key: _array(arrays, f"{table}.{key}") for key in member(saved, "types", dict, {})}


def _array(arrays: dict[str, NDArray[Any]], key: str) -> NDArray[Any]:
    if key not in arrays or arrays[key].ndim != 1 or arrays[key].dtype.kind not in TYPE_BY_NUMPY_KIND:
        raise ValueError(f"the array {key} is missing, or is not one column")
    return arrays[key]
