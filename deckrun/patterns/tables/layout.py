"""Finding the table in a file: its rows, its headings, and the lines round and among them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from deckrun.patterns.samples import FREQUENCY, POLARISATION, UNNAMED, Statement
from deckrun.patterns.statements import is_known_setting, is_name_of_setting, statements_in
from deckrun.patterns.tables.column_meanings import (
    ANGLE,
    FOREIGN,
    IMAGINARY,
    INDEX,
    LEVEL,
    OTHER,
    REAL,
    REMARK,
    Meaning,
    is_unit,
    meaning_of,
)
from deckrun.patterns.tables.grids import is_top_of_matrix, matrix_meanings
from deckrun.patterns.tables.splitting import (
    BLANKS,
    CellGrid,
    TableLine,
    closing_words,
    is_number,
    numbers_and_units,
    sampled,
    split,
)
from deckrun.physics.array_types import Reals

_HEADING_LINES = 12
"""How far above the rows their headings may stand."""
_LONGEST_HEADINGS = 2000
_LEAST_SHARE_OF_ROWS = 0.6
"""Between its first row and its last, a table has at least this share of rows. A deck or a letter has fewer."""
_NO_VALUE = re.compile(r"[-+]?(?:nan|inf\w*)|n/?a|null|none|err\w*|over\w*|[-?*]*|[-+.]?[0-9]\S*", re.IGNORECASE)
_OPENS_WITH_A_WORD = re.compile(r"\W*(?:[^\W\d]{3}|[^\W\d]+\s*[:=])")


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
        return self.heading_meaning or meaning_of(
            " ".join([self.heading, *(f"({unit})" for unit in sorted(self.units))])
        )

    @property
    def is_level(self) -> bool:
        """Whether it is headed as a level, or as a part of a complex one."""
        return self.meaning.role in (LEVEL, REAL, IMAGINARY)

    @property
    def polarisation(self) -> str:
        return self.meaning.name if self.is_level else UNNAMED


@dataclass(frozen=True, eq=False)
class Aside:
    """Text above, among, beside or below the rows."""

    row: int
    """How many rows lie above it."""
    line: int
    text: str
    is_heading: bool = False
    is_comment: bool = False

    @cached_property
    def statements(self) -> list[Statement]:
        return [] if self.is_heading else statements_in(self.text, self.line)


@dataclass(frozen=True, eq=False)
class TableLayout:
    """The table of a file. A damaged row has its place among the rest."""

    rows: list[TableLine]
    columns: list[FileColumn]
    heading_line: TableLine | None
    asides: list[Aside]
    separator: str | None

    @property
    def is_headed(self) -> bool:
        """Whether a heading names an angle, or names a level beside a column that is not headed as something else."""
        roles = {(column.heading_meaning or meaning_of(column.heading)).role for column in self.columns}
        return ANGLE in roles or roles >= {LEVEL, ""}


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
    top = _top_of_matrix(lines, first, len(shape)) if all(shape) else None
    first = first if top is None else top + 1
    while (
        top is None
        and first
        and _is_damaged_row(lines[first - 1], numeric)
        and not _is_count(lines[first - 1], last + 1 - first)
    ):
        first -= 1
    while last + 1 < len(lines) and _is_damaged_row(lines[last + 1], numeric):
        last += 1
    if top is None:
        heading_lines, headings = _headings(lines[max(first - _HEADING_LINES, 0) : first], grid.separator, len(shape))
    else:
        corner, across = lines[top].cells[: 1 - len(shape)], lines[top].cells[1 - len(shape) :]
        heading_lines, headings = [lines[top]], [" ".join(corner).strip(), *map(str.strip, across)]
    heading_line = heading_lines[0] if heading_lines else None
    rows, asides = _rows_and_asides(lines, range(first, last + 1), numeric, {line.text for line in heading_lines})
    if len(rows) < max(2, _LEAST_SHARE_OF_ROWS * sum(bool(line.cells) for line in lines[first : last + 1])):
        return None
    if heading_line is None and 2 * sum(_is_sound(row, numeric) for row in sampled(rows)) < len(sampled(rows)):
        return None
    width = max(len(shape), len(headings))
    fitted = [row.cells if len(row.cells) == width else _fitted(row.cells, width, grid.separator) for row in rows]
    cells = [[row[place] for row in fitted] for place in range(width)]
    meanings = matrix_meanings(headings, cells[0])
    headings += [""] * (width - len(headings))
    columns = [FileColumn(at + 1, headings[at], column, meanings.get(at)) for at, column in enumerate(cells)]
    asides = [aside for aside in asides if aside.text.strip(" \t,;") != str(len(rows))]
    asides = with_values_named(asides)
    asides += [Aside(len(rows), line, words, is_comment=True) for words, line in closing_words(rows, width).items()]
    return TableLayout(rows, columns, heading_line, asides, grid.separator)


def with_values_named(asides: Sequence[Aside]) -> list[Aside]:
    """Turn each row of names that stands over a row of values into settings, `name: value`."""
    named: list[Aside] = []
    for aside in asides:
        above = named[-1] if named and named[-1].line + 1 == aside.line else None
        if above and not (above.is_heading or aside.is_heading) and (settings := _paired(above.text, aside.text)):
            named[-1:] = [replace(aside, text=setting) for setting in settings]
        else:
            named.append(aside)
    return named


def _paired(upper: str, lower: str) -> list[str]:
    if re.search(r"[\d:=]", upper):
        return []
    for mark in ("\t", ";", ","):
        names, values = (split(text.rstrip(mark), mark) for text in (upper, lower))
        # Two cells are more often a name and its value.
        if 2 < len(names) == len(values) and 2 * sum(map(is_name_of_setting, names)) > len(names):
            return [f"{name.strip()}: {value.strip()}" for name, value in zip(names, values, strict=True)]
    return []


def _top_of_matrix(lines: Sequence[TableLine], first: int, width: int) -> int | None:
    """Return the line of a matrix's angles. It is the first row itself if a number fills its corner."""
    for index in range(max(first - 1, 0), min(first + 1, len(lines) - 2)):
        across, below = (line.cells[1 - width :] for line in lines[index : index + 2])
        if len(across) == width - 1 and is_top_of_matrix(across) and not is_top_of_matrix(below):
            return index
    return None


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


def _rows_and_asides(
    lines: Sequence[TableLine], span: range, numeric: Sequence[int], headings: set[str]
) -> tuple[list[TableLine], list[Aside]]:
    """Part all the lines of a file into rows, which lie within `span`, and the rest."""
    rows: list[TableLine] = []
    asides = []
    first, end, place = span.start, span.stop, numeric[0]
    for index, line in enumerate(lines):
        cells = line.cells
        # The quick test passes nearly every row of a long table.
        is_row = len(cells) > place and cells[place][-1:].isdigit() and not cells[place][:1].isalpha()
        if first <= index < end and (is_row or (line.text not in headings and _has_lost_numbers(line, place))):
            rows.append(line)
        else:
            asides.append(Aside(len(rows), line.number, line.text, line.text in headings, is_comment=not cells))
    return rows, asides


def _has_lost_numbers(line: TableLine, first_numeric: int) -> bool:
    """Say whether a line among the rows is a damaged one, and not a setting such as `Frequency 7.0`."""
    if not any(map(is_number, line.cells)):
        return False
    if first_numeric:
        return not any(statement.subject for statement in statements_in(line.text, line.number))
    return bool(_NO_VALUE.fullmatch(line.cells[0].strip())) or not _OPENS_WITH_A_WORD.match(line.cells[0])


def _fitted(cells: Sequence[str], width: int, separator: str | None) -> Sequence[str]:
    """Fill or cut a row to `width`. Where it has too many numbers, or blanks part too few, no cell is sure."""
    if len(cells) > width:
        return [""] * width if is_number(cells[width]) else cells[:width]
    return [""] * width if separator == BLANKS and width > 2 else [*cells, *[""] * (width - len(cells))]


def _headings(above: Sequence[TableLine], separator: str | None, width: int) -> tuple[list[TableLine], list[str]]:
    """Return the nearest lines that name the columns, and their names. A row of units is joined to the names."""
    candidates = [(line, names) for line in reversed(above) if (names := _names(line, separator, width))]
    if not candidates:
        # Unknown words over each column are headings that say nothing.
        cells = [cell.strip(' \t"') for cell in above[-1].cells] if above and separator != BLANKS else []
        is_heading = len(cells) == width and all(cells) and not any(map(is_number, cells))
        is_heading = is_heading and not re.search("[:=]", cells[0]) and not is_known_setting(cells[0])
        return ([above[-1]], cells) if is_heading else ([], [])
    line, names = candidates[0]
    if len(candidates) > 1 and all(map(is_unit, names)) and len(upper := candidates[1][1]) == len(names):
        roles = [{meaning_of(text).role for text in pair} for pair in zip(upper, names, strict=True)]
        if not any({ANGLE, LEVEL} <= pair for pair in roles):
            return [line, candidates[1][0]], [f"{name} {unit}".strip() for name, unit in zip(upper, names, strict=True)]
    return [line], names


def _names(line: TableLine, separator: str | None, width: int) -> list[str] | None:
    """Return the headings on a line, or None if it is a title, a rule, or a setting such as `Polarization,Linear`."""
    for cells in _splits(line, separator):
        names = [cell.strip(' \t"') for cell in cells]
        while names and not names[-1]:
            names.pop()
        # Columns of text may follow the last number.
        is_parted_as_rows = separator != BLANKS and (cells == line.cells or _heads_an_angle(line, names, separator))
        fits = len(names) == width or (len(names) > width and is_parted_as_rows)
        if not fits or not re.search(r"[^\W\d_]", "".join(names)):
            continue
        roles = [meaning_of(name).role for name in names]
        if any(map(is_number, names)) and (roles[0] != ANGLE or width == 2):
            return None
        if re.fullmatch(r"[^:=]+[:=]", names[0]):
            return None
        if width > 2:
            return names
        is_title = any(statement.subject for statement in meaning_of(names[0]).statements) and not roles[0]
        is_named = LEVEL in roles and roles[0] not in (POLARISATION, REMARK) and not is_title
        is_against_other = roles[0] in (FREQUENCY, INDEX, OTHER, FOREIGN) and not re.search("[0-9]{2}", names[1])
        return names if ANGLE in roles or is_named or (is_against_other and separator != BLANKS) else None
    return None


def _heads_an_angle(comment: TableLine, names: list[str], separator: str | None) -> bool:
    has_separator = bool(separator and separator in comment.text)
    return not comment.cells and has_separator and any(meaning_of(name).role == ANGLE for name in names)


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
