"""Tables that are antenna patterns: their levels in dB, their cuts, and how far two of them lie apart."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deckrun.compare.pairing import row_identities
from deckrun.core.result import LEVEL
from deckrun.physics.array_types import Reals
from deckrun.physics.decibels import FLOOR_DB, level_db
from deckrun.printouts.sheet import Sheet
from deckrun.printouts.table_rules import Bins, Cuts

NULL_DB = -110.0
"""Below this a level is rounding noise, on the UNIVAC and in a measurement alike."""


@dataclass(frozen=True)
class LevelDifference:
    """The absolute difference in dB between corresponding points, as in Appendix B of FAA-RD-77-121.

    Levels are held at the plots' floor, 40 dB under the peak, and points at which both lie below it are left out.
    """

    pattern: str
    points: int
    mean_db: float
    deviation_db: float
    largest_db: float


def angle_key(sheet: Sheet) -> str | None:
    """Return the key that is the angle round a cut, in degrees, if the table holds cuts."""
    pattern = sheet.rules.pattern
    return pattern.angle if isinstance(pattern, Cuts) and pattern.angle in sheet.keys else None


def component_key(sheet: Sheet) -> str | None:
    """Return the key that tells the polarisations of one cut apart, if the table has one."""
    pattern = sheet.rules.pattern
    return pattern.component if isinstance(pattern, Cuts) and pattern.component in sheet.keys else None


def levels_db(sheet: Sheet) -> NDArray[np.float64] | None:
    """Return the level of each row of a pattern, or None if the table holds no pattern."""
    columns = {name: column.values for name, column in sheet.columns.items() if not column.is_text}
    pattern = sheet.rules.pattern
    if isinstance(pattern, Bins) and {"re", "im"} <= columns.keys():
        return level_db(np.hypot(columns["re"], columns["im"]), 2 * NULL_DB)
    return columns.get(LEVEL) if angle_key(sheet) else None


def groups(sheet: Sheet, keys: list[str]) -> Iterator[tuple[str, NDArray[np.int64]]]:
    """Yield a label and the rows for each combination of `keys`, in order of appearance."""
    codes = row_identities((sheet.keys[key].values for key in keys), len(sheet))
    order = np.argsort(codes, kind="stable")
    for rows in sorted(np.split(order, np.flatnonzero(np.diff(codes[order])) + 1), key=lambda rows: rows[:1].tolist()):
        if len(rows):
            items = [(key, sheet.keys[key].item(rows[0])) for key in keys]
            yield ", ".join(item if isinstance(item, str) else f"{key} {item}" for key, item in items), rows


def cuts(sheet: Sheet) -> list[tuple[str, NDArray[np.int64]]]:
    """Return a label and the rows of each cut round the angle."""
    return list(groups(sheet, [key for key in sheet.keys if key != angle_key(sheet)]))


def level_differences(
    first: Sheet, second: Sheet, second_offset_db: float = 0.0, *, on_one_scale: bool = False
) -> Iterator[LevelDifference]:
    """Yield the statistics of each pattern in two sheets of paired rows. All its directions are taken together.

    The floor lies under each pattern's own peak, or with `on_one_scale` under the highest of all.
    """
    ours, theirs, pattern = levels_db(first), levels_db(second), second.rules.pattern
    if ours is None or theirs is None or pattern is None:
        return
    all_db = np.array([ours, theirs + second_offset_db])
    is_finite = ~np.isnan(all_db).any(axis=0) & (all_db < np.inf).all(axis=0)
    direction_keys = pattern.keys if isinstance(pattern, Bins) else (pattern.angle, pattern.cone)
    for label, rows in groups(second, [key for key in second.keys if key not in direction_keys]):
        both = all_db[:, rows[is_finite[rows]]]
        if not both.size or both.max() <= NULL_DB:
            continue
        floor_db = (all_db[:, is_finite] if on_one_scale else both).max() + FLOOR_DB
        gap = np.abs(np.diff(np.maximum(both[:, both.max(axis=0) > floor_db], floor_db), axis=0))
        if gap.size:
            yield LevelDifference(label or second.name, gap.size, float(gap.mean()), float(gap.std()), float(gap.max()))


def cut_through(sheet: Sheet, keys: Mapping[str, Any]) -> tuple[Reals, Reals]:
    """Return the angles, in order, and the levels of the cut that has these keys."""
    key, level = angle_key(sheet), levels_db(sheet)
    assert key is not None and level is not None
    is_in_cut = ~np.isnan(level)
    for name in (keys.keys() & sheet.keys.keys()) - {key}:
        is_in_cut &= sheet.keys[name].values == keys[name]
    angle_deg, first = np.unique(sheet.keys[key].values[is_in_cut], return_index=True)
    return angle_deg, level[is_in_cut][first]


def keys_of_row(sheet: Sheet, row: int) -> dict[str, Any]:
    return {name: column.values[row].item() for name, column in sheet.keys.items()}
