"""Telling which columns of a table are its angles and its levels: by the user's word, the headings, or the numbers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from deckrun.core.errors import InputError, Message, Place
from deckrun.patterns.samples import FREQUENCY, PHI, THETA
from deckrun.patterns.tables.column_meanings import ANGLE, IMAGINARY, LEVEL, REAL
from deckrun.patterns.tables.layout import FileColumn, TableLayout
from deckrun.patterns.tables.options import TableOptions

_PAIRS = ((THETA, PHI), ("azimuth", "elevation"))
_EVEN_STEP_SHARE = 0.02
"""Steps are even if most lie this close to the typical one, which allows for rounded radians."""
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


def roles_of(layout: TableLayout, options: TableOptions, name: str) -> Roles:
    """Return the columns of the pattern, or raise an InputError that names the option which settles them."""
    table = _RoleFinder(layout, name)
    angle = table.named(options.angle_column, "--angle-column")
    level = table.named(options.level_column, "--level-column")
    if angle and angle is level:
        raise table.error(f"{angle} cannot be both the angle and the level")
    free = [column for column in layout.columns if len(column.readable) and column not in (angle, level)]
    frequency = next((column for column in free if column.meaning.role == FREQUENCY), None)
    unknown = [column for column in free if not column.meaning.role]
    angles = table.angles(angle, [column for column in free if column.meaning.role == ANGLE])
    levels = [level] if level else table.levels([c for c in free if c.meaning.role in (LEVEL, REAL, IMAGINARY)])
    wanted = (not angles) + (not levels)
    if wanted and len(unknown) > wanted and table.may_have_decimal_commas():
        raise table.open_choice(is_angle_open=not angles, is_level_open=not levels)
    # Beside others, a column that never changes is a setting, and one that counts the rows is an index.
    if len(unknown) > wanted and len(varying := [c for c in unknown if np.ptp(c.readable)]) >= wanted:
        unknown = varying
    if len(unknown) > wanted and _counts_rows(unknown[0]) and (angles or any(map(_is_evenly_stepped, unknown[1:]))):
        unknown = unknown[1:]
    if wanted and len(unknown) != wanted:
        raise table.open_choice(is_angle_open=not angles, is_level_open=not levels)
    if wanted == 2 and _is_more_like_angles(unknown[1], unknown[0]):
        unknown.reverse()
    angles, levels = angles or {ANGLE: unknown[0]}, levels or unknown[-1:]
    if not (angle or level) and len(angles) == 1 and _is_more_like_angles(levels[0], next(iter(angles.values()))):
        raise table.error(
            f"{levels[0]} rises in even steps, as angles do; say which is which with --angle-column and --level-column"
        )
    return Roles(angles, levels, frequency)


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

    def angles(self, chosen: FileColumn | None, headed: list[FileColumn]) -> dict[str, FileColumn]:
        by_name = {column.meaning.name: column for column in (*headed, *filter(None, [chosen]))}
        for pair in _PAIRS:
            is_unique = sum(column.meaning.name in pair for column in headed) + bool(chosen) == len(pair)
            if by_name.keys() >= set(pair) and is_unique and (not chosen or chosen.meaning.name in pair):
                return {name: by_name[name] for name in pair}
        if chosen:
            headed = [chosen]
        varying = [column for column in headed if np.ptp(column.readable)] or headed[:1]
        if len(varying) > 1:
            raise self.error(f"there are several angles: {_listed(varying)}; choose one with --angle-column")
        return {column.meaning.name if column.meaning.role == ANGLE else ANGLE: column for column in varying}

    def levels(self, headed: list[FileColumn]) -> list[FileColumn]:
        parts = [column for column in headed if column.meaning.role != LEVEL]
        headed = [column for column in headed if column.meaning.role == LEVEL] or parts
        meanings = [(column.meaning.role, column.meaning.name, column.meaning.fixed) for column in headed]
        if len(set(meanings)) < len(meanings):
            raise self.error(f"there are several levels: {_listed(headed)}; choose one with --level-column")
        for column, (role, *rest) in zip(headed, meanings, strict=True):
            if role != LEVEL and (REAL if role == IMAGINARY else IMAGINARY, *rest) not in meanings:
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
    """Say whether bare numbers could be a pattern's angles: within two turns, and in even steps or mostly one way."""
    values = column.readable
    if len(values) < 2 or not np.ptp(values) or np.abs(values).max() > MAX_ANGLE_DEG:
        return False
    steps = np.diff(np.unwrap(values, period=360))
    return _is_evenly_stepped(column) or float(max(np.mean(steps > 0), np.mean(steps < 0))) >= _SHARE_ONE_WAY


def _listed(columns: Sequence[FileColumn]) -> str:
    return ", ".join(map(str, columns[:_MOST_LISTED])) + (" and more" if len(columns) > _MOST_LISTED else "")


def _counts_rows(column: FileColumn) -> bool:
    return column.readable[0] in (0, 1) and bool(np.all(np.diff(column.readable) == 1))


def _is_evenly_stepped(column: FileColumn) -> bool:
    """Say whether a column's distinct values are evenly spaced, and few of them are repeated, as round a cut."""
    steps = np.diff(np.unique(column.readable))
    if len(steps) < max(2, 0.8 * len(column.readable) - 2):
        return False
    return bool(np.mean(np.abs(steps / np.median(steps) - 1) < _EVEN_STEP_SHARE) > 0.75)


def _is_more_like_angles(column: FileColumn, other: FileColumn) -> bool:
    """Angles run one way, often in even steps. Levels that do so too span less than their angles."""

    def likeness(column: FileColumn) -> int:
        steps = np.diff(np.unwrap(column.readable, period=360))
        return _is_evenly_stepped(column) + bool(np.all(steps > 0) or np.all(steps < 0))

    span, lead = float(np.ptp(column.readable)), likeness(column) - likeness(other)
    return span > _LEAST_SPAN and (lead == 2 or (lead == 1 and span > float(np.ptp(other.readable))))
