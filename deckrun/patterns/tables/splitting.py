"""Splitting text into cells, and reading a cell as a number. One separator holds for the whole file."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, TypeVar

import numpy as np

from deckrun.patterns.blocks import NUMBER
from deckrun.physics.array_types import Reals

Item = TypeVar("Item")

SAMPLE_LINES = 400
"""How many lines, from the start and from the middle, decide the layout."""
BLANKS = " "
_SEPARATORS = (";", "\t", ",", "|", BLANKS)
_LONGEST_LINE = 20_000
_UNIT = r"°|%|deg(?:rees?)?|rad|dB[a-zµ/]{0,5}|[kMG]?Hz|[mµun]?[VW](?:/m)?"
_CELL = re.compile(rf"\s*({NUMBER})\s*({_UNIT})?\s*", re.IGNORECASE)
_BLANK_BEFORE_UNIT = re.compile(rf"(?<=[0-9.]) (?=(?:{_UNIT})(?:\s+[-+.0-9]|\s*$))", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)|^#{3,}(?=[,;\t]\s*[-+.0-9])")
_COMMENT_LINE = re.compile(r"\s*(?:[#!%`]+|//+|\*+(?![*\s,;]*[-+.0-9]+\s*$)|;+(?=\s*[^\W\d][^;]*$))")
_CLOSING_COMMENT = re.compile(r"\s*(?:[#!]|//|(?<=\s)%\s*(?=[^\W\d])).*")
_COMMENT_MARK = re.compile("[#!/%]")
_PLAIN_ROW = re.compile(r"[-+.,;|0-9eE \t]*")


class TableLine(NamedTuple):
    """A line of text or a row of a workbook. A comment has no cells, but may hold the headings."""

    number: int
    cells: Sequence[str]
    text: str


class CellGrid(NamedTuple):
    """The lines of a file that are not blank."""

    lines: list[TableLine]
    separator: str | None
    """None for a workbook."""


def grid_of(lines: Sequence[str]) -> CellGrid:
    """Split lines by the separator that gives the most rows of numbers."""
    filled = [number for number, line in enumerate(lines, 1) if line.strip(" \t\f,;")]
    sample = [data for number in sampled(filled) if (data := _data_and_text(lines[number - 1])[0])]
    separator = max(_SEPARATORS, key=lambda separator: _merit([split(data, separator) for data in sample]))
    mark = None if separator == BLANKS else separator
    table_lines = []
    for number in filled:
        line = lines[number - 1]
        # Nearly every line of a long table is plain numbers, which need no more than this.
        if len(line) < _LONGEST_LINE and _PLAIN_ROW.fullmatch(line):
            table_lines.append(TableLine(number, tuple(line.split(mark)), line))
        else:
            data, text = _data_and_text(line)
            table_lines.append(TableLine(number, split(data, separator) if data else (), text))
    return CellGrid(table_lines, separator)


def sampled(items: Sequence[Item]) -> list[Item]:
    """Return the first items, and some from the middle, past any preamble."""
    middle = max(len(items) // 2, SAMPLE_LINES)
    return [*items[:SAMPLE_LINES], *items[middle : middle + SAMPLE_LINES]]


def split(text: str, separator: str) -> list[str]:
    """Return the cells of a line, without their quotes."""
    if separator == BLANKS:
        plain = text if _PLAIN_ROW.fullmatch(text) else _BLANK_BEFORE_UNIT.sub("", re.sub("[\"']", "", text))
        return plain.split()
    if '"' in text:
        with suppress(csv.Error):
            return next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    return text.split(separator)


def number_and_unit(cell: str) -> tuple[float, str]:
    """Return the value of a cell, or NaN, and any unit after it. A comma inside a cell is its decimal mark."""
    found = _CELL.fullmatch(cell.strip("' ").replace(",", ".")) if len(cell) < 100 else None
    return (float(found[1].upper().replace("D", "E")), found[2] or "") if found else (np.nan, "")


def is_number(cell: str) -> bool:
    return not np.isnan(number_and_unit(cell)[0])


def numbers_and_units(cells: Sequence[str]) -> tuple[Reals, set[str]]:
    """Return the values of a column, with NaN for a cell that is no finite number, and the units in its cells."""
    whole = "\t".join(cells)
    values, units = None, set[str]()
    if _PLAIN_ROW.fullmatch(whole):
        with suppress(ValueError):
            values = np.array([cell.replace(",", ".") for cell in cells] if "," in whole else cells, dtype=float)
    if values is None:
        read = [number_and_unit(cell) for cell in cells]
        values, units = np.array([value for value, _ in read]), {unit for _, unit in read if unit}
    return np.where(np.isfinite(values), values, np.nan), units


def closing_words(rows: Sequence[TableLine], width: int) -> dict[str, int]:
    """Return the words that follow the first `width` cells of any row, each with the first line that has them."""
    found: dict[str, int] = {}
    if _PLAIN_ROW.fullmatch("".join([row.text for row in rows])):
        return found
    for row in rows:
        comment = _CLOSING_COMMENT.search(row.text) if _COMMENT_MARK.search(row.text) else None
        if comment or len(row.cells) > width:
            words = " ".join([*row.cells[width:], comment[0].lstrip(" \t#!/%") if comment else ""])
            found.setdefault(words.strip(), row.number)
    return {words: line for words, line in found.items() if words}


def _data_and_text(line: str) -> tuple[str, str]:
    """Return what may be a row, without its comment, and the line's text without the mark of a comment."""
    line = line[:_LONGEST_LINE].strip("\f")
    if _PLAIN_ROW.fullmatch(line):
        return line, line
    data = _SPREADSHEET_ERROR.sub("NaN", line)
    if mark := _COMMENT_LINE.match(data):
        return "", data[mark.end() :]
    return (_CLOSING_COMMENT.sub("", data) if re.match(r"[\s\"']*[-+.0-9]", data) else data), line


def _merit(rows: Sequence[Sequence[str]]) -> tuple[int, int]:
    """Rank a separator by the rows that it gives one count of cells, then by how few numbers it leaves in pieces."""
    widths: Counter[int] = Counter()
    broken = 0
    for cells in rows:
        are_numbers = [is_number(cell) for cell in cells]
        if sum(are_numbers) >= 2:
            widths[len(cells)] += 1
            broken += sum(
                not ok and bool(re.search("[0-9]", cell)) for cell, ok in zip(cells, are_numbers, strict=True)
            )
    return max(widths.values(), default=0), -broken
