"""The columns of one pattern as the level and the phase of each polarisation. Components must add up to their total."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from deckrun.patterns.frames import Directions
from deckrun.patterns.polarisation import polar_unit_vectors
from deckrun.patterns.samples import (
    CARTESIAN,
    CO_POL,
    CROSS_POL,
    NO_FIELD_DB,
    ORTHOGONAL_PAIRS,
    PHI,
    THETA,
    TOTAL,
    UNNAMED,
    power_sum_db,
)
from deckrun.patterns.tables.column_meanings import IMAGINARY, PHASE, REAL
from deckrun.patterns.tables.layout import FileColumn
from deckrun.patterns.tables.options import RADIANS
from deckrun.patterns.tables.scales import in_decibels
from deckrun.physics.array_types import Reals
from deckrun.physics.decibels import level_db

_SUM_TOLERANCE = 0.03
"""How far, as a share of the peak field, the sum of the components may lie from their total: 0.25 dB (chosen)."""
_MAIN_FIRST = (TOTAL, UNNAMED, CO_POL)


class TableField(NamedTuple):
    """A pattern by polarisation, the main one first."""

    levels_db: dict[str, Reals]
    phases_deg: dict[str, Reals]
    left_over: tuple[str, ...]


def field_of(columns: Sequence[FileColumn], scales: Mapping[FileColumn, str], directions: Directions) -> TableField:
    """Return the field that columns of levels, of phases, and of real and imaginary parts hold."""
    levels_db, phases_deg, left_over = _as_written(columns, scales)
    parts = [axis for axis in CARTESIAN if axis in levels_db]
    if len(parts) == len(CARTESIAN):
        levels_db.setdefault(TOTAL, power_sum_db(power_sum_db(levels_db["x"], levels_db["y"]), levels_db["z"]))
        if phases_deg.keys() >= set(parts) and THETA in directions and not {THETA, PHI} & levels_db.keys():
            fields = [
                10 ** (levels_db.pop(axis) / 20) * np.exp(1j * np.radians(phases_deg.pop(axis))) for axis in parts
            ]
            units = polar_unit_vectors(directions[THETA], directions[PHI])
            for name, unit in zip((THETA, PHI), units, strict=True):
                component = (np.column_stack(fields) * unit).sum(axis=1)
                levels_db[name], phases_deg[name] = level_db(component, NO_FIELD_DB), np.angle(component, deg=True)
    for one, other in (pair for pair in ORTHOGONAL_PAIRS if levels_db.keys() >= set(pair)):
        sum_db = power_sum_db(levels_db[one], levels_db[other])
        if TOTAL not in levels_db:
            levels_db[TOTAL] = levels_db.pop(UNNAMED, sum_db)
        if not _are_alike(sum_db, levels_db[TOTAL]):
            left_over.append(f"the {one} and {other} components, which do not add up to the total")
    order = [*_MAIN_FIRST, *sorted(levels_db, key=lambda name: name == CROSS_POL)]
    return TableField({name: levels_db[name] for name in order if name in levels_db}, phases_deg, tuple(left_over))


def _as_written(
    columns: Sequence[FileColumn], scales: Mapping[FileColumn, str]
) -> tuple[dict[str, Reals], dict[str, Reals], list[str]]:
    levels = [column for column in columns if column in scales]
    # Only the units' differences count, so a lone level keeps the numbers that the file gives.
    first_db = levels[0].meaning.unit_db or 0
    levels_db, phases_deg, left_over = {}, {}, []
    parts: dict[str, dict[str, Reals]] = {}
    for column in columns:
        meaning = column.meaning
        unit_db = (meaning.unit_db or 0) - first_db
        if column not in scales:
            assert meaning.role == PHASE
            phases_deg[meaning.name] = np.degrees(column.values) if meaning.scale == RADIANS else column.values
        elif meaning.role in (REAL, IMAGINARY):
            parts.setdefault(meaning.name, {})[meaning.role] = column.values * 10 ** (unit_db / 20)
        else:
            levels_db[column.polarisation] = in_decibels(column.values, scales[column]) + unit_db
    for name, part in parts.items():
        field = part[REAL] + 1j * part[IMAGINARY]
        of_parts_db, phases_deg[name] = level_db(field, NO_FIELD_DB), np.angle(field, deg=True)
        given_db = levels_db.setdefault(name, of_parts_db)
        if not _are_alike(of_parts_db - _peak_db(of_parts_db), given_db - _peak_db(given_db)):
            left_over.append("the real and imaginary parts, which do not give the level beside them")
    return levels_db, {name: phase for name, phase in phases_deg.items() if name in levels_db}, left_over


def _peak_db(levels_db: Reals) -> float:
    return float(np.fmax.reduce(levels_db))


def _are_alike(one_db: Reals, other_db: Reals) -> bool:
    one, other = (10 ** (levels_db / 20) for levels_db in (one_db, other_db))
    return not (np.abs(one - other) > _SUM_TOLERANCE * np.fmax.reduce(other)).any()
