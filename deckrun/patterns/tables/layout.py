"""Finding the table in a file: its rows, its headings, and the lines round and among them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from deckrun.patterns.blocks import NUMBER
from deckrun.patterns.samples import FREQUENCY, HZ_PER_UNIT, UNNAMED
from deckrun.patterns.tables.column_meanings import ANGLE, LEVEL, OTHER, Meaning, is_unit, meaning_of
from deckrun.patterns.tables.splitting import BLANKS, CellGrid, TableLine, is_number, numbers_and_units, sampled, split
from deckrun.physics.array_types import Reals

_HEADING_LINES = 12
"""How far above the rows their headings may stand."""
_LONGEST_HEADINGS = 2000
_LEAST_SHARE_OF_ROWS = 0.6
"""Between its first row and its last, a table has at least this share of rows. A deck or a letter has fewer."""
_NO_VALUE = re.compile(r"[-+]?(?:nan|inf\w*)|n/?a|null|none|err\w*|over\w*|[-?*]*|[-+.]?[0-9]\S*", re.IGNORECASE)
_STATED_FREQUENCY = re.compile(
    rf"\W*(?:test |cw )?freq\w*\W*?(?:([kMG]?Hz)\W+?)?({NUMBER})\W*([kMG]?Hz)?\W*", re.IGNORECASE
)
_ROWS_BY_COLUMNS = re.compile(r"\W*(theta|phi)\W+(theta|phi)\W*", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class FileColumn:
    """One column of a table. `number` counts from 1."""

    number: int
    heading: str
    cells: Sequence[str]
    heading_meaning: Meaning | None = None
    """Given where the heading means something only beside the others."""

    def __str__(self) -> str:
        return f"column {self.number}" + (f" ({self.heading[:60]})" if self.heading else "")

    @cached_property
    def _numbers_and_units(self) -> tuple[Reals, set[str]]:
        return numbers_and_units(self.cells)

    @property
    def values(self) -> Reals:
        return self._numbers_and_units[0]

    @property
    def units(self) -> set[str]:
        """The units that follow numbers in the cells."""
        return self._numbers_and_units[1]

    @cached_property
    def readable(self) -> Reals:
        return self.values[~np.isnan(self.values)]

    @cached_property
    def meaning(self) -> Meaning:
        return self.heading_meaning or meaning_of(" ".join([self.heading, *sorted(self.units)]))


class Break(NamedTuple):
    """A line of text above a row, or among the rows."""

    row: int
    """How many rows lie above it."""
    line: int
    frequency_hz: float | None
    is_heading: bool


@dataclass(frozen=True, eq=False)
class TableLayout:
    """The table of a file. A damaged row has its place among the rest."""

    rows: list[TableLine]
    columns: list[FileColumn]
    heading_line: TableLine | None
    breaks: list[Break]
    separator: str | None

    @property
    def is_headed(self) -> bool:
        """Whether a heading names an angle or a level."""
        return any(meaning_of(column.heading).role in (ANGLE, LEVEL) for column in self.columns)


def layout_of(grid: CellGrid) -> TableLayout | None:
    """Return the table in a grid, or None if it holds none."""
    lines = grid.lines
    shapes = Counter(_shape(line.cells) for line in sampled(lines))
    # The commonest pattern of numbers and other cells is that of a sound row.
    shape = next((shape for shape, _ in shapes.most_common() if sum(shape) >= 2), None)
    if shape is None:
        return None
    numeric = [place for place, is_numeric in enumerate(shape) if is_numeric]
    first = next(index for index, line in enumerate(lines) if _is_sound(line, numeric))
    last = next(index for index in range(len(lines) - 1, -1, -1) if _is_sound(lines[index], numeric))
    while first and _is_damaged_row(lines[first - 1], numeric) and not _is_count(lines[first - 1], last + 1 - first):
        first -= 1
    while last + 1 < len(lines) and _is_damaged_row(lines[last + 1], numeric):
        last += 1
    heading_line, headings = _headings(lines[max(first - _HEADING_LINES, 0) : first], grid.separator, len(shape))
    rows, breaks = _rows_and_breaks(lines[: last + 1], first, numeric, heading_line)
    if len(rows) < max(2, _LEAST_SHARE_OF_ROWS * sum(bool(line.cells) for line in lines[first : last + 1])):
        return None
    if heading_line is None and 2 * sum(_is_sound(row, numeric) for row in sampled(rows)) < len(sampled(rows)):
        return None
    width = max(len(shape), len(headings))
    cells = zip(*(_fitted(row.cells, width, grid.separator) for row in rows), strict=True)
    meanings = _matrix_meanings(headings)
    headings += [""] * (width - len(headings))
    columns = [FileColumn(at + 1, headings[at], column, meanings.get(at)) for at, column in enumerate(cells)]
    return TableLayout(rows, columns, heading_line, breaks, grid.separator)


def _shape(cells: Sequence[str]) -> tuple[bool, ...]:
    """Return which cells are numbers, as far as the last that is."""
    are_numbers = [is_number(cell) for cell in cells]
    while are_numbers and not are_numbers[-1]:
        are_numbers.pop()
    return tuple(are_numbers)


def _is_sound(line: TableLine, numeric: Sequence[int]) -> bool:
    return len(line.cells) > numeric[-1] and all(is_number(line.cells[place]) for place in numeric)


def _is_damaged_row(line: TableLine, numeric: Sequence[int]) -> bool:
    """Say whether a line next to the rows is one of them, though it has lost a number. A title starts with a word."""
    cells = [line.cells[place].strip() for place in numeric if place < len(line.cells)]
    if not cells or not re.search("[0-9]", "".join(cells)) or "".join(line.cells[numeric[-1] + 2 :]).strip():
        return False
    return is_number(cells[0]) or all(map(_NO_VALUE.fullmatch, cells))


def _is_count(line: TableLine, rows: int) -> bool:
    return line.text.strip(" \t,;") == str(rows)


def _rows_and_breaks(
    lines: Sequence[TableLine], first: int, numeric: Sequence[int], heading_line: TableLine | None
) -> tuple[list[TableLine], list[Break]]:
    rows: list[TableLine] = []
    breaks = []
    for index, line in enumerate(lines):
        cells = line.cells
        # The quick test passes nearly every row of a long table.
        is_row = len(cells) > numeric[0] and cells[numeric[0]][-1:].isdigit() and not cells[numeric[0]][:1].isalpha()
        if index >= first and is_row:
            rows.append(line)
            continue
        frequency_hz = _stated_frequency(line.text)
        is_heading = heading_line is not None and line.text == heading_line.text
        if index >= first and not (frequency_hz or is_heading) and any(map(is_number, cells)):
            rows.append(line)
        elif frequency_hz or (index >= first and cells):
            breaks.append(Break(len(rows), line.number, frequency_hz, is_heading))
    return rows, breaks


def _stated_frequency(text: str) -> float | None:
    found = _STATED_FREQUENCY.fullmatch(re.sub(r"(?<=\d),(?=\d)", ".", text[:100]))
    if not found or not (unit := found[1] or found[3]):
        return None
    return abs(float(found[2].upper().replace("D", "E"))) * HZ_PER_UNIT[unit.lower()]


def _fitted(cells: Sequence[str], width: int, separator: str | None) -> Sequence[str]:
    """Return `width` cells. Where a row has too many numbers, or blanks part too few, no cell has a sure place."""
    if len(cells) == width:
        return cells
    if len(cells) > width:
        return [""] * width if is_number(cells[width]) else cells[:width]
    return [""] * width if separator == BLANKS and width > 2 else [*cells, *[""] * (width - len(cells))]


def _headings(above: Sequence[TableLine], separator: str | None, width: int) -> tuple[TableLine | None, list[str]]:
    """Return the nearest line that names the columns, and their names. A row of units is joined to the names."""
    candidates = [(line, names) for line in reversed(above) if (names := _names(line, separator, width))]
    if not candidates:
        return None, []
    line, names = candidates[0]
    if len(candidates) > 1 and all(map(is_unit, names)) and len(upper := candidates[1][1]) == len(names):
        roles = [{meaning_of(text).role for text in pair} for pair in zip(upper, names, strict=True)]
        if not any({ANGLE, LEVEL} <= pair for pair in roles):
            names = [f"{name} {unit}".strip() for name, unit in zip(upper, names, strict=True)]
    return line, names


def _names(line: TableLine, separator: str | None, width: int) -> list[str] | None:
    """Return the headings on a line, or None if it is a title, a rule, or a setting such as `Polarization,Linear`."""
    for cells in _splits(line, separator):
        names = [cell.strip(' \t"') for cell in cells]
        while names and not names[-1]:
            names.pop()
        fits = len(names) == width or (len(names) > width and cells == line.cells and separator != BLANKS)
        if not fits or not re.search(r"[^\W\d_]", "".join(names)):
            continue
        roles = [meaning_of(name).role for name in names]
        if any(map(is_number, names)) and (roles[0] != ANGLE or width == 2):
            return None
        return names if ANGLE in roles or (LEVEL in roles and roles[0] not in (OTHER, FREQUENCY)) or width > 2 else None
    return None


def _splits(line: TableLine, separator: str | None) -> Iterator[Sequence[str]]:
    """Yield the ways in which a line of headings may be parted. It need not be parted as the rows are."""
    if separator != BLANKS and line.cells:
        yield line.cells
    if separator is None:
        return
    yield from (split(line.text, mark) for mark in ("\t", ";", ",") if mark in line.text)
    text = line.text.strip()[:_LONGEST_HEADINGS]
    yield re.findall(r'"[^"]*"|(?:[^\s(\["]+|\s*\([^()]*\)|\s*\[[^][]*\])+', text)
    yield re.split(r"\s{2,}", text)


def _matrix_meanings(headings: Sequence[str]) -> dict[int, Meaning]:
    r"""Return the meanings of a matrix's columns, whose corner reads `theta\phi` and whose headings are angles."""
    corner = _ROWS_BY_COLUMNS.fullmatch(headings[0]) if headings else None
    if not corner or not all(map(is_number, headings[1:])):
        return {}
    angles_deg = numbers_and_units(headings[1:])[0]
    levels = {
        at: Meaning(LEVEL, UNNAMED, fixed=((corner[2].lower(), angle),)) for at, angle in enumerate(angles_deg, 1)
    }
    return {0: Meaning(ANGLE, corner[1].lower()), **levels}
