"""Results as a MAT-file of version 5, for MATLAB and Octave. docs/formats.md defines the format."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from deckrun.core.errors import DeckrunError
from deckrun.core.result import Result
from deckrun.core.version import __version__
from deckrun.storage.openings import MAT_OPENING
from deckrun.storage.saved import header_of

_LONGEST_NAME = 63
_DESCRIPTION = f"{MAT_OPENING} {__version__}".encode().ljust(116)
"""It takes the place of scipy's, which holds the time, so that equal results make equal files."""


def write_mat(results: Iterable[Result], stream: IO[bytes], *, named: bool = False) -> None:
    """Write one result as a variable for each key of its JSON, or several as the cell array `jobs` of such structs.

    If `named`, the key `file` names each one's deck. As in the other formats, no results give no bytes.
    """
    from scipy.io import savemat
    from scipy.io.matlab import MatWriteError

    jobs = [_job(result, named) for result in results]
    if not jobs:
        return
    variables = _struct(jobs[0] if len(jobs) == 1 else {"jobs": jobs})
    # scipy goes back to fill in each size, which a pipe does not allow.
    content = io.BytesIO()
    try:
        savemat(content, variables, long_field_names=True, oned_as="column")
    except MatWriteError as error:
        raise DeckrunError("these tables pass the 4 GB that a MAT-file can hold; write fewer jobs at a time") from error
    stream.write(_DESCRIPTION)
    stream.write(content.getbuffer()[len(_DESCRIPTION) :])


def _job(result: Result, named: bool) -> dict[str, Any]:
    header = header_of(result, named)
    header["figures"] = {name: math.nan if value is None else value for name, value in result.figures.items()}
    header["tables"] = {table.name: table.columns for table in result.tables}
    header["headings"] = {table.name: list(table.columns) for table in result.tables}
    header["keys"] = {table.name: list(table.keys) for table in result.tables}
    return header


def _matlab_value(value: Any) -> Any:
    """Whole numbers become doubles, since MATLAB rounds every sum or product that involves an integer."""
    if isinstance(value, Mapping):
        return _struct(value)
    if isinstance(value, str):
        return _text(value)
    if value is None:
        return np.empty((0, 0))
    if isinstance(value, list) and not (value and isinstance(value[0], int | float)):
        return _cells(value)
    array = np.asarray(value)
    if array.dtype.kind in "UTO":
        return _cells(array.tolist())
    return (array if array.dtype.kind == "b" else array.astype(float, copy=False)).reshape(-1, 1)


def _text(text: str) -> str:
    """Octave reads as many bytes as the text has characters, so blanks at its end make up the difference.

    A character of MATLAB has 16 bits.
    """
    text = re.sub("[\ud800-\udfff\U00010000-\U0010ffff]", "?", text)
    return text.ljust(len(text.encode()))


def _struct(values: Mapping[str, Any]) -> dict[str, Any]:
    """Give each field its own name if MATLAB allows that, and else a like one that no other field has."""
    fields = {}
    for name, value in values.items():
        field = stem = re.sub(r"^(?![A-Za-z])", "x", re.sub(r"[^A-Za-z0-9_]", "_", name))[:_LONGEST_NAME]
        copies = 1
        while field in fields or (field != name and field in values):
            copies += 1
            field = f"{stem[: _LONGEST_NAME - 4]}_{copies}"
        fields[field] = _matlab_value(value)
    return fields


def _cells(items: Sequence[Any]) -> NDArray[Any]:
    """Return a cell array of one column."""
    cells = np.empty((len(items), 1), object)
    for row, item in enumerate(items):
        cells[row, 0] = _matlab_value(item)
    return cells
