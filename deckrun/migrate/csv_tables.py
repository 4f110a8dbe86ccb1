"""Reading deckrun's CSV back, also after a spreadsheet has saved it again."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deckrun.cards.text import decode
from deckrun.errors import InputError, Message, Place
from deckrun.migrate.loading import csv_start
from deckrun.output.saved import FORMULA_STARTS, JOB_COLUMN
from deckrun.result import Table

_NAME = re.compile(r"[A-Za-z]\w*")
_Row = tuple[int, list[str]]


def read_csv(data: bytes, name: str) -> list[Table]:
    """Return one table, named `csv`, for each job in a CSV file. An empty cell of a number column is NaN."""
    text = decode(data, name).text
    start = csv_start(text)
    blank_lines, text = "\n" * text.count("\n", 0, start), text[start:]
    if declared := re.match(r"sep=(.)\n", text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = max(",;\t", key=text.partition("\n")[0].count)
    tables = []
    for header, rows in _blocks(blank_lines + text, separator, name):
        columns = {key: _column(rows, index, separator, Place(name, field=key)) for index, key in enumerate(header)}
        jobs = columns.pop(JOB_COLUMN) if header[0] == JOB_COLUMN else np.zeros(len(rows))
        bounds = [0, *(np.flatnonzero(jobs[1:] != jobs[:-1]) + 1), len(rows)]
        tables += [Table("csv", {key: v[start:end] for key, v in columns.items()}) for start, end in pairwise(bounds)]
    return tables


def _blocks(text: str, separator: str, name: str) -> Iterator[tuple[list[str], list[_Row]]]:
    """Yield each header with its rows. A later header follows a blank line."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    header: list[str] = []
    rows: list[_Row] = []
    after_blank = True
    try:
        for cells in reader:
            filled = [cell.strip() for cell in cells if cell.strip()]
            if not filled:
                after_blank = True
                continue
            if not header or (after_blank and all(map(_NAME.fullmatch, filled))):
                if header:
                    yield header, rows
                header, rows = [cell.strip() for cell in cells[: len(filled)]], []
                if header != filled or len(set(header)) < len(header):
                    raise csv.Error("each column needs a name of its own")
            elif len(cells) < len(header) or "".join(cells[len(header) :]).strip():
                cause = ": decimal commas?" if separator == "," and len(cells) > len(header) else ""
                raise csv.Error(f"expected {len(header)} cells, as in the header, found {len(cells)}{cause}")
            else:
                rows.append((reader.line_num, cells))
            after_blank = False
    except csv.Error as error:
        raise InputError(Message(str(error), Place(name, reader.line_num))) from error
    if not header:
        raise InputError(Message("the file holds no table", Place(name)))
    yield header, rows


def _column(rows: list[_Row], index: int, separator: str, place: Place) -> NDArray[Any]:
    cells = [row[index] for _, row in rows]
    # Where a spreadsheet parts cells with something else, a comma is its decimal mark.
    plain = cells if separator == "," else [cell.replace(",", ".") for cell in cells]
    numbers = [_number(cell) for cell in plain]
    if None not in numbers:
        is_whole = bool(cells) and all(re.fullmatch(r"-?\d{1,18}", cell) for cell in plain)
        return np.array([int(cell) for cell in plain]) if is_whole else np.array(numbers)
    if sum(number is not None and bool(cell) for number, cell in zip(numbers, cells, strict=True)) > len(cells) / 2:
        stray = numbers.index(None)
        text = f"expected a number, found {cells[stray][:40]!r}"
        raise InputError(Message(text, Place(place.file, rows[stray][0], field=place.field)))
    return np.array([_unguarded(cell) for cell in cells])


def _number(cell: str) -> float | None:
    try:
        return None if "_" in cell else float(cell.replace("−", "-").strip() or "nan")
    except ValueError:
        return None


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].lstrip(" ").startswith(FORMULA_STARTS) else cell
