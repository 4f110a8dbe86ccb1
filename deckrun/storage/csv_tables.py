"""Tables as CSV: writing them, and reading them back even after a spreadsheet has saved them again."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from deckrun.cards.text import decode, without_fence
from deckrun.core.errors import InputError, Message, Place, printable
from deckrun.core.result import Result, Table
from deckrun.printouts.sheet import figures_table
from deckrun.storage.openings import csv_start
from deckrun.storage.saved import ROWS_AT_ONCE, plain_cells

JOB_COLUMN, FILE_COLUMN = "job", "file"
# A spreadsheet runs a cell that starts with one of these. The apostrophe is here so that the guard can be undone.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")
_NAME = re.compile(r"[A-Za-z]\w*")
_Row = tuple[int, list[str]]


def write_tables(tables: Iterable[Table], stream: IO[str], *, numbered: bool = False) -> None:
    """Write one table a job as CSV. A new header, after a blank line, comes only where the columns change."""
    header: list[str] = []
    for number, table in enumerate(tables, 1):
        names = [JOB_COLUMN, *table.columns] if numbered else list(table.columns)
        if names != header:
            stream.write("\n" if header else "")
            _write_rows([names], stream)
            header = names
        for start in range(0, len(table), ROWS_AT_ONCE):
            columns = [plain_cells(column, start, keep_infinite=True) for column in table.columns.values()]
            if numbered:
                columns.insert(0, [number] * len(columns[0]))
            rows = zip(*columns, strict=True)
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
        splits = any(mark in cell for cell in cells if isinstance(cell, str) for mark in ";\t")
        (quoted if splits else plain).writerow(cells)


def main_table(result: Result) -> Table:
    """Return the first table, or the scalar results as a table of one row if there is none."""
    return result.tables[0] if result.tables else figures_table(result.figures)


def with_file_column(result: Result) -> Table:
    """Return the main table with its deck's file in a last column, which leaves the others in their places."""
    table = main_table(result)
    names = np.broadcast_to(np.array(printable(result.deck.origin.name)), len(table))
    return Table(table.name, {**table.columns, FILE_COLUMN: names}, table.keys)


def read_csv(data: bytes, name: str) -> list[Table]:
    """Return one table, named `csv`, for each job in a CSV file. An empty cell of a number column is NaN."""
    text = without_fence(decode(data, name).text)
    start = csv_start(text)
    blank_lines, text = "\n" * text.count("\n", 0, start), text[start:]
    if declared := re.match(r"sep=(.)\n", text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = max(",;\t", key=text.partition("\n")[0].count)
    tables = []
    for header, rows in _blocks(blank_lines + text, separator, name):
        # The file that a row of a batch came from is no part of its result.
        header = header[:-1] if (header[0], header[-1]) == (JOB_COLUMN, FILE_COLUMN) else header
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


def _guarded(text: str) -> str:
    """Return text that is no formula to a spreadsheet and no escape to a terminal. A cell may hold tabs and lines."""
    if not text.isprintable():
        text = "".join(character if character in "\t\n" else printable(character) for character in text)
    return f"'{text}" if text.lstrip(" ").startswith(FORMULA_STARTS) else text


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].lstrip(" ").startswith(FORMULA_STARTS) else cell
