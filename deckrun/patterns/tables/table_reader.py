"""A table as the samples of a pattern, with one line on how it was read."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deckrun.core.errors import InputError, Message, Place
from deckrun.patterns.samples import (
    FREQUENCY,
    HORIZONTAL_POL,
    HZ_PER_UNIT,
    PHI,
    PLANE,
    SET,
    THETA,
    TOTAL,
    VERTICAL_POL,
    Samples,
    Statement,
    joined,
)
from deckrun.patterns.tables.column_meanings import ANGLE, IMAGINARY, REAL, has_unknown_words, is_from_solver
from deckrun.patterns.tables.fields import field_of
from deckrun.patterns.tables.grids import PARTNERS
from deckrun.patterns.tables.layout import Aside, FileColumn, TableLayout
from deckrun.patterns.tables.leftovers import by_row, of_heading, of_spare_columns, stated_by_block
from deckrun.patterns.tables.options import DB, FIELD, LOSS, POWER, RADIANS, TableOptions
from deckrun.patterns.tables.roles import MAX_ANGLE_DEG, Roles, roles_of
from deckrun.patterns.tables.scales import (
    SCALE_WORDS,
    OpenScaleError,
    angle_unit,
    in_degrees,
    level_scale,
    resolution_db,
)
from deckrun.patterns.vocabulary import AIRCRAFT_PLANES, ZENITH, words_in
from deckrun.physics.array_types import Reals
from deckrun.physics.decibels import FLOOR_DB

_HIGHEST_FLOOR_DB = -20.0
"""However few digits a linear level has, the pattern is compared this far down (chosen)."""
_MOST_NAMED = 3


def read_table(layout: TableLayout, options: TableOptions, name: str) -> Samples:
    """Return the pattern in a table, or raise an InputError that says what is open and which option settles it."""
    return _TableReader(layout, roles_of(layout, options, name), options, name).samples()


class _TableReader:
    def __init__(self, layout: TableLayout, roles: Roles, options: TableOptions, name: str) -> None:
        self._layout, self._roles, self._options, self._name = layout, roles, options, name
        self._lines = np.array([row.number for row in layout.rows])
        self._said: list[str] = []
        """What has been settled so far, for the line on how the file was read."""

    def samples(self) -> Samples:
        roles, layout = self._roles, self._layout
        is_solved = any(is_from_solver(column.heading) for column in roles.angles.values())
        if is_solved:
            # A solver has several definitions of vertical and horizontal, and its export does not say which it used.
            sure = [column for column in roles.levels if column.polarisation not in (VERTICAL_POL, HORIZONTAL_POL)]
            roles = self._roles = roles._replace(levels=sure or roles.levels)
        directions = {name: self._degrees(name, column) for name, column in roles.angles.items()}
        scales = self._scales()
        by_block, statements = stated_by_block(layout)
        block_lines = {statement.line for block in by_block.values() for statement in block}
        choices, is_frequency_in_hz = self._frequencies(by_block, statements)
        for subject, block in by_block.items():
            if subject in directions:
                statements += block
            elif len(directions) == 1 and PARTNERS.get(subject) in directions:
                directions[subject] = by_row(block, self._lines)
            else:
                choices[subject] = by_row(block, self._lines)
        labels, label_column = self._labels(np.column_stack([*directions.values(), *map(_codes, choices.values())]))
        used = [*roles.angles.values(), *roles.levels, *filter(None, (roles.frequency, label_column))]
        spare = [column for column in layout.columns if column not in used and "".join(column.cells).strip()]
        stated, left_over = of_spare_columns(layout, used, is_level_chosen=self._options.level_column is not None)
        stray = [] if SET in labels else _stray_text(self._inner_asides(), block_lines)
        reading = f"lines {self._lines[0]} to {self._lines[-1]}: {'; '.join(self._said)}"
        resolution = max(resolution_db(column, scale) for column, scale in scales.items())
        whole = Samples(
            "measurement",
            reading + (f"; not compared: {_named(spare)}" if spare else ""),
            self._lines,
            directions,
            {},
            choices=choices | labels,
            is_frequency_in_hz=is_frequency_in_hz,
            passed_over=(*(f"the text at line {aside.line}" for aside in stray), *left_over),
            statements=(*statements, *stated, *self._stated_in_headings(), *self._doubts_of_headings()),
            floor_db=float(np.clip(np.ceil(resolution), FLOOR_DB, _HIGHEST_FLOOR_DB)),
            is_table=True,
            is_dbi=all("dbi" in words_in(column.heading) for column in roles.levels),
            follows_deck=not is_solved and all(column.meaning.name != ZENITH for column in roles.angles.values()),
        )
        # A wide table has a group of columns for each frequency or cut.
        groups: dict[tuple[tuple[str, float], ...], list[FileColumn]] = {}
        for column in roles.levels:
            groups.setdefault(column.meaning.fixed, []).append(column)
        if len({tuple(sorted(dict(fixed))) for fixed in groups}) > 1:
            raise self._error(
                roles.levels[0], f"there are several levels: {_named(roles.levels)}; choose one with --level-column"
            )
        return joined([self._group(whole, columns, scales) for columns in groups.values()])

    def _group(self, table: Samples, columns: list[FileColumn], scales: dict[FileColumn, str]) -> Samples:
        """Return the table's rows with one group of levels, and with the values that their headings fix."""
        directions, choices, statements = dict(table.directions), dict(table.choices), list(table.statements)
        for subject, value in columns[0].meaning.fixed:
            if subject == FREQUENCY and not self._roles.frequency and len(np.unique(choices.get(subject, 0))) == 1:
                choices[subject] = np.full(len(table), value)
            elif subject in PARTNERS and len(directions) == 1 and subject not in directions:
                (swept,) = directions.values()
                directions = {subject: np.full(len(table), value), PARTNERS[subject]: swept}
            elif subject != ANGLE:
                statements += of_heading(columns[0], [Statement(subject, (value,), "", 0)], self._heading_line)
        if len(directions) == 1:
            # One angle is that of the other side's own cut, whatever its heading. It cannot be held fixed as well.
            ((name, swept),) = directions.items()
            directions = {ANGLE: swept}
            statements = [item._replace(subject="") if item.subject == name else item for item in statements]
        elif THETA in directions:
            directions = {name: directions[name] for name in (THETA, PHI)}
        phases = [column for column in self._roles.phases if column.meaning.fixed == columns[0].meaning.fixed]
        field = field_of([*columns, *phases], scales, directions)
        return replace(
            table,
            directions=directions,
            levels_db=field.levels_db,
            phases_deg=field.phases_deg,
            choices=choices,
            statements=tuple(statements),
            passed_over=table.passed_over + field.left_over,
        )

    @property
    def _heading_line(self) -> int:
        return (self._layout.heading_line or self._layout.rows[0]).number

    def _stated_in_headings(self) -> Iterator[Statement]:
        for column in self._layout.columns:
            if column in self._roles.levels or not column.is_level:
                doubts = column.meaning.doubts if self._options.level_column is None else ()
                yield from of_heading(column, (*column.meaning.statements, *doubts), self._heading_line)

    def _doubts_of_headings(self) -> Iterator[Statement]:
        """Yield the plane that the angle's heading names, and each heading in use that may be of something else.

        Headings of which none is understood count as none. Whoever names a column vouches for its heading.
        """
        angles, levels = list(self._roles.angles.values()), self._roles.levels
        if len(angles) == 1:
            planes = sorted(AIRCRAFT_PLANES.intersection(words_in(angles[0].heading)))
            yield from of_heading(angles[0], [Statement(PLANE, (name,), "", 0) for name in planes], self._heading_line)
        if any(column.meaning.role for column in (*angles, *levels)):
            unsure = [column for column in angles if self._options.angle_column is None and not column.heading_meaning]
            unsure += [column for column in levels if self._options.level_column is None and not column.is_level]
            for column in (column for column in unsure if has_unknown_words(column.heading)):
                yield from of_heading(column, [Statement("", (), "", 0)], self._heading_line)

    def _inner_asides(self) -> list[Aside]:
        return [aside for aside in self._layout.asides if 0 < aside.row < len(self._lines)]

    def _error(self, column: FileColumn, text: str, row: int | None = None) -> InputError:
        line = (self._layout.heading_line if row is None else None) or self._layout.rows[row or 0]
        return InputError(Message(text, Place(self._name, line.number, field=str(column), text=line.text)))

    def _require_one_unit(self, column: FileColumn) -> None:
        if len({unit.lower()[:2].replace("de", "°") for unit in column.units}) > 1:
            raise self._error(
                column, f"the cells have several units, {' and '.join(sorted(column.units))}; expected one"
            )

    @contextmanager
    def _reading(self, column: FileColumn) -> Iterator[None]:
        self._require_one_unit(column)
        try:
            yield
        except OpenScaleError as error:
            raise self._error(column, str(error)) from None

    def _degrees(self, name: str, column: FileColumn) -> Reals:
        with self._reading(column):
            # An angle that never changes says nothing of its unit.
            telling = max(self._roles.angles.values(), key=lambda other: np.abs(other.readable).max())
            unit = self._options.angle_unit or angle_unit(column if column.meaning.scale else telling)
        values = in_degrees(column.values) if unit == RADIANS else column.values
        if (beyond := np.flatnonzero(np.abs(values) > MAX_ANGLE_DEG)).size:
            text = f"expected an angle within ±{MAX_ANGLE_DEG} degrees; if this is no angle, use --angle-column"
            raise self._error(column, text, int(beyond[0]))
        self._said.append(f"{column} is {'the angle' if name == ANGLE else name} in {unit}")
        return values

    def _scales(self) -> dict[FileColumn, str]:
        alike: dict[tuple[str, ...], list[FileColumn]] = {}
        total = next((column.meaning for column in self._roles.levels if column.polarisation == TOTAL), None)
        for column in sorted(self._roles.levels, key=lambda column: column.polarisation != TOTAL):
            meaning = column.meaning
            # Components that have no unit are on the scale of their total, or they could not add up to it.
            has_unit = meaning.scale in (DB, LOSS) or meaning.unit_db is not None or meaning.role in (REAL, IMAGINARY)
            if total and not has_unit and (total.scale in (FIELD, POWER) or not meaning.scale):
                meaning = total
            is_complex = meaning.role in (REAL, IMAGINARY)
            alike.setdefault((REAL,) if is_complex else (meaning.scale, meaning.likely_scale), []).append(column)
        scales: dict[FileColumn, str] = {}
        for columns in alike.values():
            with self._reading(columns[0]):
                is_complex = columns[0].meaning.role in (REAL, IMAGINARY)
                scale = FIELD if is_complex else self._options.level or level_scale(columns)
            for column in columns:
                self._require_one_unit(column)
            scales |= dict.fromkeys(columns, scale)
            self._said.append(f"{_named(columns)} {'is' if len(columns) == 1 else 'are'} {SCALE_WORDS[scale]}")
        return scales

    def _frequencies(
        self, by_block: dict[str, list[Statement]], statements: list[Statement]
    ) -> tuple[dict[str, NDArray[Any]], bool]:
        """Return the frequency of each row, from its column or from the text, and whether it is in Hz.

        The frequencies of blocks are taken out of `by_block`. Beside a column of them, they go back to be checked.
        """
        blocks = by_block.pop(FREQUENCY, [])
        if column := self._roles.frequency:
            statements += blocks
            self._said.append(f"{column} is the frequency")
            self._require_one_unit(column)
            return {FREQUENCY: column.values * HZ_PER_UNIT.get(column.meaning.scale, 1)}, bool(column.meaning.scale)
        if blocks:
            # A number with no unit has a reading in each.
            return {FREQUENCY: by_row(blocks, self._lines)}, all(len(item.values) < len(HZ_PER_UNIT) for item in blocks)
        stated = {value for item in statements if item.subject == FREQUENCY for value in item.values}
        return ({FREQUENCY: np.full(len(self._lines), stated.pop())} if len(stated) == 1 else {}), True

    def _labels(self, places: Reals) -> tuple[dict[str, NDArray[Any]], FileColumn | None]:
        """Return what tells patterns apart where rows repeat their directions, and its column if it has one."""
        distinct = _count_distinct(places)
        if distinct > 0.75 * len(places):
            return {}, None
        starts = np.unique([aside.row for aside in self._inner_asides()])
        candidates: list[tuple[str, NDArray[Any], FileColumn | None]] = [
            (column.heading.lower() or f"column{column.number}", np.strings.strip(column.cells), column)
            for column in self._layout.columns
            if column not in (*self._roles.angles.values(), *self._roles.levels)
        ]
        sets = np.searchsorted(starts, np.arange(len(places)), "right") + 1.0
        for name, labels, column in [(SET, sets, None), *candidates]:
            codes = _codes(labels)
            if codes.max() < len(places) / 3 and _count_distinct(np.column_stack([places, codes])) > 1.5 * distinct:
                return {name: labels}, column
        return {}, None


def _stray_text(inner: list[Aside], block_lines: set[int]) -> list[Aside]:
    """Return the text among the rows that is no comment, and does not open a block."""
    openings = {aside.row for aside in inner if aside.line in block_lines}
    return [aside for aside in inner if not (aside.is_comment or aside.is_heading or aside.row in openings)]


def _codes(labels: NDArray[Any]) -> NDArray[np.int64]:
    return np.unique(labels, return_inverse=True)[1]


def _count_distinct(rows: Reals) -> int:
    ordered = rows[np.lexsort(rows.T)]
    return 1 + int(np.any(ordered[1:] != ordered[:-1], axis=1).sum())


def _named(columns: list[FileColumn]) -> str:
    more = f" and {len(columns) - _MOST_NAMED} more" if len(columns) > _MOST_NAMED else ""
    return ", ".join(map(str, columns[:_MOST_NAMED])) + more
