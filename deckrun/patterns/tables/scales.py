"""Turning a column into degrees or decibels. A scale is assumed only where the numbers allow no other."""

from __future__ import annotations

import numpy as np

from deckrun.patterns.samples import NO_FIELD_DB
from deckrun.patterns.tables.column_meanings import ANGLE, LEVEL, LINEAR
from deckrun.patterns.tables.layout import FileColumn
from deckrun.patterns.tables.options import DB, DEGREES, FIELD, LOSS, POWER, RADIANS
from deckrun.patterns.tables.splitting import sampled
from deckrun.physics.array_types import Reals
from deckrun.physics.decibels import level_db
from deckrun.printouts.printed import printed_number

LARGEST_DB = 1000.0
SCALE_WORDS = {DB: "dB", LOSS: "loss in dB", FIELD: "relative field", POWER: "relative power"}
_FULL_TURN_RAD = 6.2832
_ROUNDED_RADIAN_DEG = 0.03
"""How far radians that are written to three decimals may lie from the whole degrees that they stand for."""
_NORMALISED_PEAKS = (1.0, 100.0)


class OpenScaleError(Exception):
    """The numbers of a column could mean more than one thing. The text names the option that settles it."""


def angle_unit(column: FileColumn) -> str:
    """Return degrees or radians. Angles that all lie within a full turn of radians could be either."""
    values = np.unique(column.readable)
    if column.meaning.role == ANGLE and column.meaning.scale:
        return column.meaning.scale
    if np.abs(values).max() > _FULL_TURN_RAD or np.all(values == values.round()):
        return DEGREES
    as_degrees = np.degrees(values)
    if len(values) > 3 and np.all(np.abs(as_degrees - as_degrees.round()) < _ROUNDED_RADIAN_DEG):
        return RADIANS
    span = f"{values[0]:g} to {values[-1]:g}"
    raise OpenScaleError(f"angles from {span} could be degrees or radians; say which with --angle-unit")


def in_degrees(radians: Reals) -> Reals:
    """Return angles in degrees. Rounded radians stand for the whole or half degrees that they all lie next to."""
    degrees = np.degrees(radians)
    nearest = (2 * degrees).round() / 2
    return degrees.round(6) if (np.abs(degrees - nearest) >= _ROUNDED_RADIAN_DEG).any() else nearest


def level_scale(columns: list[FileColumn]) -> str:
    """Return the scale of `--level` for columns that hold one quantity, such as a gain at several frequencies."""
    values = np.concatenate([column.readable for column in columns])
    meaning = columns[0].meaning
    stated = meaning.scale if meaning.role == LEVEL else ""
    lowest, highest = values.min(), values.max()
    span = f"levels from {lowest:g} to {highest:g}"
    if stated == LOSS and highest <= 0 > lowest:
        raise OpenScaleError(f"these losses are negative, as gains would be; say --level {DB} or --level {LOSS}")
    if stated == DB and meaning.is_vague and lowest == 0 < highest:
        raise OpenScaleError(f"{span} dB could be losses under the peak; say --level {DB} or --level {LOSS}")
    if stated == LINEAR:
        raise OpenScaleError(
            f"these levels are linear, and could be field or power; say --level {FIELD} or --level {POWER}"
        )
    if stated:
        return stated
    # A field may have a sign, but a relative one lies within ±1.
    if highest <= 0 or (lowest < 0 and max(-lowest, highest) > 1):
        return DB
    # A gain that stays under 1 may be a few tenths of a dB.
    is_relative = highest in _NORMALISED_PEAKS or (highest < 1 and meaning.likely_scale == FIELD)
    if meaning.likely_scale and is_relative and (lowest >= 0 or meaning.likely_scale == FIELD):
        return meaning.likely_scale
    raise OpenScaleError(f"{span} could be linear or in dB; say what they are with --level {DB}|{LOSS}|{FIELD}|{POWER}")


def in_decibels(values: Reals, scale: str) -> Reals:
    """Return levels in dB. A negative power, or a level that can only be a marker such as -9999, becomes NaN."""
    if scale in (DB, LOSS):
        levels_db = values if scale == DB else -values
    else:
        field = values if scale == FIELD else np.sqrt(np.where(values < 0, np.nan, values))
        levels_db = level_db(field, NO_FIELD_DB)
    return np.where(np.abs(levels_db) <= LARGEST_DB, levels_db, np.nan)


def resolution_db(column: FileColumn, scale: str) -> float:
    """Return the level, under the peak, of two steps of a linear column's last digit. Lower ones are rounding."""
    steps = [printed_number(cell.replace(",", ".").rstrip("% "))[1] for cell in sampled(column.cells)]
    step, peak = min(filter(None, steps), default=0.0), np.abs(column.readable).max()
    if scale in (DB, LOSS) or not step or not peak:
        return NO_FIELD_DB
    return float(in_decibels(np.array(2 * step / peak), scale))
