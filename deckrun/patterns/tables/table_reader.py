"""A table as the samples of a pattern, with one line on how it was read."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deckrun.core.errors import InputError, Message, Place
from deckrun.patterns.samples import (
    FREQUENCY,
    HZ_PER_UNIT,
    PHI,
    SET,
    THETA,
    TOTAL,
    UNNAMED,
    Samples,
    joined,
    power_sum_db,
)
from deckrun.patterns.tables.column_meanings import ANGLE, IMAGINARY, LEVEL, REAL, is_from_solver, words_in
from deckrun.patterns.tables.layout import FileColumn, TableLayout
from deckrun.patterns.tables.options import FIELD, RADIANS, TableOptions
from deckrun.patterns.tables.roles import MAX_ANGLE_DEG, Roles, roles_of
from deckrun.patterns.tables.scales import (
    SCALE_WORDS,
    OpenScaleError,
    angle_unit,
    in_decibels,
    level_scale,
    resolution_db,
)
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
        roles = self._roles
        angles_deg = {name: self._degrees(name, column) for name, column in roles.angles.items()}
        scales = self._scales()
        choices, is_frequency_in_hz = self._frequencies()
        labels, lost_rows = self._labels(np.column_stack([*angles_deg.values(), *choices.values()]))
        used = [*roles.angles.values(), *roles.levels, roles.frequency]
        unused = [column for column in self._layout.columns if column not in used and "".join(column.cells).strip()]
        reading = f"lines {self._lines[0]} to {self._lines[-1]}: {'; '.join(self._said)}"
        # A cross-polar level is part of the pattern, but a table does not say how it was defined.
        crossed = [] if self._options.level_column else [c for c in unused if words_in(c.heading) & {"cross", "xpol"}]
        resolution = max(resolution_db(column, scale) for column, scale in scales.items())
        whole = Samples(
            "measurement",
            reading + (f"; not compared: {_named(unused)}" if unused else ""),
            self._lines,
            angles_deg,
            {},
            choices=choices | labels,
            is_frequency_in_hz=is_frequency_in_hz,
            passed_over=(*(f"the text at line {line}" for line in lost_rows), *map(str, crossed)),
            floor_db=float(np.clip(np.ceil(resolution), FLOOR_DB, _HIGHEST_FLOOR_DB)),
            is_table=True,
            is_dbi=all("dbi" in words_in(column.heading) for column in roles.levels),
            follows_deck=not any(is_from_solver(column.heading) for column in roles.angles.values()),
        )
        # A wide table has a group of columns for each frequency or cut.
        groups: dict[tuple[tuple[str, float], ...], list[FileColumn]] = {}
        for column in roles.levels:
            groups.setdefault(column.meaning.fixed, []).append(column)
        if len({tuple(sorted(dict(fixed))) for fixed in groups}) > 1:
            raise self._error(
                roles.levels[0], f"there are several levels: {_named(roles.levels)}; choose one with --level-column"
            )
        blocks = [_with_levels(whole, dict(fixed), _levels_db(columns, scales)) for fixed, columns in groups.items()]
        return joined(blocks)

    def _error(self, column: FileColumn, text: str, row: int | None = None) -> InputError:
        line = (self._layout.heading_line if row is None else None) or self._layout.rows[row or 0]
        return InputError(Message(text, Place(self._name, line.number, field=str(column), text=line.text)))

    @contextmanager
    def _reading(self, column: FileColumn) -> Iterator[None]:
        if len({unit.lower()[:2].replace("de", "°") for unit in column.units}) > 1:
            raise self._error(
                column, f"the cells have several units, {' and '.join(sorted(column.units))}; expected one"
            )
        try:
            yield
        except OpenScaleError as error:
            raise self._error(column, str(error)) from None

    def _degrees(self, name: str, column: FileColumn) -> Reals:
        with self._reading(column):
            # An angle that never changes says nothing of its unit.
            telling = max(self._roles.angles.values(), key=lambda other: np.abs(other.readable).max())
            unit = self._options.angle_unit or angle_unit(column if column.meaning.scale else telling)
        values = np.degrees(column.values).round(6) if unit == RADIANS else column.values
        if (beyond := np.flatnonzero(np.abs(values) > MAX_ANGLE_DEG)).size:
            text = f"expected an angle within ±{MAX_ANGLE_DEG} degrees; if this is no angle, use --angle-column"
            raise self._error(column, text, int(beyond[0]))
        self._said.append(f"{column} is {'the angle' if name == ANGLE else name} in {unit}")
        return values

    def _scales(self) -> dict[FileColumn, str]:
        alike: dict[tuple[str, ...], list[FileColumn]] = {}
        for column in self._roles.levels:
            alike.setdefault((column.meaning.scale, column.meaning.likely_scale), []).append(column)
        scales: dict[FileColumn, str] = {}
        for columns in alike.values():
            with self._reading(columns[0]):
                is_complex = columns[0].meaning.role in (REAL, IMAGINARY)
                scale = FIELD if is_complex else self._options.level or level_scale(columns)
            scales |= dict.fromkeys(columns, scale)
            self._said.append(f"{_named(columns)} {'is' if len(columns) == 1 else 'are'} {SCALE_WORDS[scale]}")
        return scales

    def _frequencies(self) -> tuple[dict[str, NDArray[Any]], bool]:
        """Return the frequency of each row, from its column or from the lines above it, and whether it is in Hz."""
        if column := self._roles.frequency:
            self._said.append(f"{column} is the frequency")
            with self._reading(column):
                unit = column.meaning.scale
            return {FREQUENCY: column.values * HZ_PER_UNIT.get(unit, 1)}, bool(unit)
        stated = [(place.row, place.frequency_hz) for place in self._layout.breaks if place.frequency_hz]
        frequencies_hz = np.full(len(self._lines), np.nan)
        for (row, frequency_hz), (end, _) in pairwise([*stated, (len(self._lines), None)]):
            frequencies_hz[row:end] = frequency_hz
        return ({FREQUENCY: frequencies_hz} if stated else {}), True

    def _labels(self, places: Reals) -> tuple[dict[str, NDArray[Any]], list[int]]:
        """Return what tells patterns apart where rows repeat their directions, and the lines of unexplained text."""
        inner = [place for place in self._layout.breaks if place.row and not place.frequency_hz]
        distinct = _count_distinct(places)
        if distinct <= 0.75 * len(places):
            sets = np.searchsorted(np.unique([place.row for place in inner]), np.arange(len(places)), "right") + 1.0
            candidates: dict[str, NDArray[Any]] = {SET: sets}
            for column in self._layout.columns:
                if column not in (*self._roles.angles.values(), *self._roles.levels):
                    candidates[column.heading.lower() or f"column{column.number}"] = np.strings.strip(column.cells)
            for name, labels in candidates.items():
                codes = np.unique(labels, return_inverse=True)[1]
                if codes.max() < len(places) / 3 and _count_distinct(np.column_stack([places, codes])) > 1.5 * distinct:
                    return {name: labels}, [] if name == SET else [
                        place.line for place in inner if not place.is_heading
                    ]
        rows_at_frequency = {place.row for place in self._layout.breaks if place.frequency_hz}
        return {}, [place.line for place in inner if not place.is_heading and place.row not in rows_at_frequency]


def _count_distinct(rows: Reals) -> int:
    ordered = rows[np.lexsort(rows.T)]
    return 1 + int(np.any(ordered[1:] != ordered[:-1], axis=1).sum())


def _levels_db(columns: list[FileColumn], scales: dict[FileColumn, str]) -> dict[str, Reals]:
    """Return the level of each polarisation, the main one first."""
    levels_db: dict[str, Reals] = {}
    for column in columns:
        name = column.meaning.name if column.meaning.role in (LEVEL, REAL, IMAGINARY) else UNNAMED
        level = in_decibels(column.values, scales[column])
        # The real and imaginary parts of a field add as powers do.
        levels_db[name] = power_sum_db(levels_db[name], level) if name in levels_db else level
    if levels_db.keys() >= {THETA, PHI} and TOTAL not in levels_db:
        levels_db[TOTAL] = (
            levels_db.pop(UNNAMED) if UNNAMED in levels_db else power_sum_db(levels_db[THETA], levels_db[PHI])
        )
    return {name: levels_db[name] for name in (TOTAL, UNNAMED, THETA, PHI) if name in levels_db}


def _with_levels(table: Samples, fixed: dict[str, float], levels_db: dict[str, Reals]) -> Samples:
    """Return the table's rows with one group of levels, and with the values that their headings fix."""
    columns = {name: np.full(len(table), value) for name, value in fixed.items()}
    choices = {**table.choices, FREQUENCY: columns.pop(FREQUENCY)} if FREQUENCY in columns else table.choices
    directions = dict(table.directions)
    if len(directions) == 1 and len(columns) == 1 and directions.keys() != columns.keys():
        swept = next(iter(directions.values()))
        directions = {name: columns.get(name, swept) for name in (THETA, PHI)}
    elif len(directions) == 1:
        directions = {ANGLE: next(iter(directions.values()))}
    return replace(table, directions=directions, levels_db=levels_db, choices=choices)


def _named(columns: list[FileColumn]) -> str:
    more = f" and {len(columns) - _MOST_NAMED} more" if len(columns) > _MOST_NAMED else ""
    return ", ".join(map(str, columns[:_MOST_NAMED])) + more
