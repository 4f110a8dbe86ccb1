"""Telling which columns of a table are its angles and its levels: by the user's word, the headings, or the numbers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from deckrun.core.errors import InputError, Message, Place
from deckrun.patterns.samples import CO_POL, FREQUENCY, PHI, THETA, UNNAMED
from deckrun.patterns.tables.column_meanings import ANGLE, IMAGINARY, PHASE, REAL
from deckrun.patterns.tables.grids import has_even_steps, is_grid, names_by_range
from deckrun.patterns.tables.layout import FileColumn, TableLayout
from deckrun.patterns.tables.options import TableOptions
from deckrun.patterns.vocabulary import AZIMUTH, ELEVATION, ZENITH

_PAIRS = {
    (THETA, PHI): (THETA, PHI),
    (AZIMUTH, ELEVATION): (AZIMUTH, ELEVATION),
    (ZENITH, AZIMUTH): (THETA, PHI),
    (ZENITH, PHI): (THETA, PHI),
}
"""The headings of two angles that name a direction, and what they are taken for."""
_FEWEST_WHOLE_DEGREES = 90
"""A shorter column of 1, 2, 3 and so on counts rows or elements, unless it is headed as an angle (chosen)."""
_LEAST_SPAN = 3.0
"""A column must span more than this, nearly half a turn in radians, to be taken for angles against its place."""
_SHARE_ONE_WAY = 0.8
"""Points that were picked off a plot step back now and then (chosen)."""
_MOST_LISTED = 12
MAX_ANGLE_DEG = 720


class Roles(NamedTuple):
    """The columns that make a pattern."""

    angles: dict[str, FileColumn]
    """By name: one pair of `theta` and `phi` or of `azimuth` and `elevation`, or a single angle."""
    levels: list[FileColumn]
    """Levels, or real and imaginary parts. No two have the same meaning."""
    frequency: FileColumn | None
    phases: list[FileColumn]


def roles_of(layout: TableLayout, options: TableOptions, name: str) -> Roles:
    """Return the columns of the pattern, or raise an InputError that names the option which settles them."""
    table = _RoleFinder(layout, name)
    chosen = table.named_angles(options.angle_column)
    level = table.named(options.level_column, "--level-column")
    if level in chosen:
        raise table.error(f"{level} cannot be both the angle and the level")
    free = [column for column in layout.columns if len(column.readable) and column not in (*chosen, level)]
    frequency = next((column for column in free if column.meaning.role == FREQUENCY), None)
    unknown = [column for column in free if not column.meaning.role]
    angles = table.angles(chosen, [column for column in free if column.meaning.role == ANGLE])
    headed = [column for column in free if column.is_level]
    levels = table.levels(table.with_other_part(level, headed) if level else headed)
    angles = angles or table.bare_sphere(unknown if levels else unknown[:-1])
    unknown = [column for column in unknown if column not in angles.values()]
    wanted = (not angles) + (not levels)
    if wanted and len(unknown) > wanted and table.may_have_decimal_commas():
        raise table.open_choice(is_angle_open=not angles, is_level_open=not levels)
    # Beside others, a column that never changes is a setting, and one that counts the rows is an index.
    if len(unknown) > wanted and len(varying := [c for c in unknown if np.ptp(c.readable)]) >= wanted:
        unknown = varying
    if len(unknown) > wanted and counts_rows(unknown[0]) and (angles or any(map(_is_evenly_stepped, unknown[1:]))):
        unknown = unknown[1:]
    if wanted and len(unknown) != wanted:
        raise table.open_choice(is_angle_open=not angles, is_level_open=not levels)
    if wanted == 2 and _is_more_like_angles(unknown[1], unknown[0]):
        unknown.reverse()
    if not angles and _is_a_count(unknown[0]):
        raise table.error(f"{unknown[0]} counts the rows, so this is no pattern; if it is an angle, use --angle-column")
    angles, levels = angles or {ANGLE: unknown[0]}, levels or unknown[-1:]
    is_one_cut = len(angles) == 1 and not (chosen or level)
    if is_one_cut and _is_more_like_angles(levels[0], next(iter(angles.values()))):
        raise table.error(
            f"{levels[0]} rises in even steps, as angles do; say which is which with --angle-column and --level-column"
        )
    return Roles(angles, levels, frequency, [column for column in free if column.meaning.role == PHASE])


class _RoleFinder(NamedTuple):
    layout: TableLayout
    name: str

    def error(self, text: str) -> InputError:
        line = self.layout.heading_line or self.layout.rows[0]
        return InputError(Message(text, Place(self.name, line.number, text=line.text)))

    def named(self, choice: str | int | None, option: str) -> FileColumn | None:
        """Return the column with this heading, or else with this number, or else whose heading holds these words."""
        if choice is None:
            return None
        columns, wanted = self.layout.columns, str(choice).strip().lower()
        for found in (
            [column for column in columns if isinstance(choice, str) and column.heading.lower() == wanted],
            [column for column in columns if str(column.number) == wanted],
            [column for column in columns if wanted in column.heading.lower() and not wanted.isdigit()],
        ):
            if len(found) == 1 and len(found[0].readable):
                return found[0]
        raise self.error(f"{option} {choice} names no single column of numbers; there are {_listed(columns)}")

    def named_angles(self, choice: str | int | Sequence[str | int] | None) -> list[FileColumn]:
        """Return the one or two columns that `--angle-column` names. A heading may itself hold a comma."""
        if isinstance(choice, str) and not any(choice.lower() in c.heading.lower() for c in self.layout.columns):
            choice = choice.split(",")
        choices = [choice] if isinstance(choice, str) or not isinstance(choice, Sequence) else choice
        columns = [column for part in choices if (column := self.named(part, "--angle-column"))]
        if len(columns) > 2 or len(set(columns)) < len(columns):
            raise self.error("--angle-column takes one column, or two different ones as THETA,PHI")
        return columns

    def angles(self, chosen: list[FileColumn], headed: list[FileColumn]) -> dict[str, FileColumn]:
        if len(chosen) == 2 and {column.meaning.name for column in chosen} != {AZIMUTH, ELEVATION}:
            return {THETA: chosen[0], PHI: chosen[1]}
        names = [column.meaning.name for column in (*headed, *chosen)]
        by_name = dict(zip(names, (*headed, *chosen), strict=True))
        for pair, taken_for in _PAIRS.items():
            if all(names.count(name) == 1 for name in pair) and all(c.meaning.name in pair for c in chosen):
                return {taken: by_name[name] for name, taken in zip(pair, taken_for, strict=True)}
        headed = chosen or headed
        varying = [column for column in headed if np.ptp(column.readable)] or headed[:1]
        if len(varying) > 1:
            raise self.error(
                f"there are several angles: {_listed(varying)}; choose one with --angle-column, or two as THETA,PHI"
            )
        return {column.meaning.name if column.meaning.role == ANGLE else ANGLE: column for column in varying}

    def bare_sphere(self, columns: list[FileColumn]) -> dict[str, FileColumn]:
        """Return the first two columns by name, if they run through a grid of directions."""
        if len(columns) < 2 or not is_grid(columns[0].values, columns[1].values):
            return {}
        names = names_by_range(columns[0].readable, columns[1].readable)
        if names is None:
            raise self.error(
                f"{columns[0]} and {columns[1]} are a grid of angles; say which is which with --angle-column THETA,PHI"
            )
        return dict(sorted(zip(names, columns[:2], strict=True), key=lambda item: item[0] in (PHI, ELEVATION)))

    def with_other_part(self, chosen: FileColumn, headed: list[FileColumn]) -> list[FileColumn]:
        """Return a column, and the other half if it is half of a complex field."""
        other = {REAL: IMAGINARY, IMAGINARY: REAL}.get(chosen.meaning.role)
        wanted = (other, chosen.meaning.name, chosen.meaning.fixed)
        return [chosen, *(c for c in headed if (c.meaning.role, c.meaning.name, c.meaning.fixed) == wanted)]

    def levels(self, headed: list[FileColumn]) -> list[FileColumn]:
        if len(headed) > 1 and ANGLE in dict(headed[0].meaning.fixed):
            raise self.error(r"nothing says what this matrix's angles are; write theta\phi or phi\theta in its corner")
        meanings = [(column.meaning.role, column.meaning.name, column.meaning.fixed) for column in headed]
        # A level that names no polarisation may be the co-polar one as well.
        if len({(role, UNNAMED if name == CO_POL else name, fixed) for role, name, fixed in meanings}) < len(meanings):
            raise self.error(f"there are several levels: {_listed(headed)}; choose one with --level-column")
        for column, (role, *rest) in zip(headed, meanings, strict=True):
            if role in (REAL, IMAGINARY) and (REAL if role == IMAGINARY else IMAGINARY, *rest) not in meanings:
                raise self.error(f"{column} is half of a complex field, and the other half is missing")
        return headed

    def may_have_decimal_commas(self) -> bool:
        """Say whether the commas between the columns could be decimal marks instead."""
        has_points = any("." in row.text for row in self.layout.rows[:_MOST_LISTED])
        return self.layout.separator == "," and not has_points and not self.layout.heading_line

    def open_choice(self, *, is_angle_open: bool, is_level_open: bool) -> InputError:
        roles = [role for role, is_open in (("angle", is_angle_open), ("level", is_level_open)) if is_open]
        text = f"nothing says which column is the {' and which the '.join(roles)}, of {_listed(self.layout.columns)}"
        text += f"; choose with {' and '.join(f'--{role}-column' for role in roles)}"
        if self.may_have_decimal_commas():
            text += ". With decimal commas, part the columns by ; or a tab"
        return self.error(text)


def could_be_angles(column: FileColumn) -> bool:
    """Say whether a column could be a pattern's angles: not headed as something else, and within two turns.

    Its numbers run in even steps, as round a cut or through a grid, or mostly one way.
    """
    values = column.readable
    if column.meaning.role not in ("", ANGLE) or (not column.meaning.role and len(values) and _is_a_count(column)):
        return False
    if len(values) < 2 or np.abs(values).max() > MAX_ANGLE_DEG or not np.ptp(values):
        return False
    steps = np.diff(np.unwrap(values, period=360))
    is_of_a_sphere = np.ptp(values) > 180 and len(np.unique(values)) > 3 and has_even_steps(values)
    return (
        is_of_a_sphere
        or _is_evenly_stepped(column)
        or float(max(np.mean(steps > 0), np.mean(steps < 0))) >= _SHARE_ONE_WAY
    )


def _listed(columns: Sequence[FileColumn]) -> str:
    return ", ".join(map(str, columns[:_MOST_LISTED])) + (" and more" if len(columns) > _MOST_LISTED else "")


def counts_rows(column: FileColumn) -> bool:
    return column.readable[0] in (0, 1) and bool(np.all(np.diff(column.readable) == 1))


def _is_a_count(column: FileColumn) -> bool:
    return column.readable[0] == 1 and counts_rows(column) and len(column.readable) < _FEWEST_WHOLE_DEGREES


def _is_evenly_stepped(column: FileColumn) -> bool:
    """Say whether a column's distinct values are evenly spaced, and few of them are repeated, as round a cut."""
    distinct = np.unique(column.readable)
    return len(distinct) > max(2, 0.8 * len(column.readable) - 2) and has_even_steps(distinct)


def _is_more_like_angles(column: FileColumn, other: FileColumn) -> bool:
    """Angles run one way, often in even steps. Levels that do so too span less than their angles."""

    def likeness(column: FileColumn) -> int:
        steps = np.diff(np.unwrap(column.readable, period=360))
        return _is_evenly_stepped(column) + bool(np.all(steps > 0) or np.all(steps < 0))

    span, lead = float(np.ptp(column.readable)), likeness(column) - likeness(other)
    return span > _LEAST_SPAN and (lead == 2 or (lead == 1 and span > float(np.ptp(other.readable))))
