"""A side's own cut at the angles of a measurement: computed there for a deck, and otherwise interpolated."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from deckrun.compare.levels import angle_key, component_key, cut_through, cuts, keys_of_row, levels_db
from deckrun.compare.measured.prediction import COMPONENT, Prediction
from deckrun.compare.selection import Selection
from deckrun.compare.sides import Side
from deckrun.core.errors import DeckrunError
from deckrun.patterns.frames import Directions
from deckrun.patterns.samples import NO_FIELD_DB, PHI, THETA, TOTAL, UNNAMED, power_sum_db
from deckrun.patterns.tables.column_meanings import ANGLE
from deckrun.physics.array_types import Reals
from deckrun.physics.decibels import level_db
from deckrun.printouts.sheet import Sheet
from deckrun.printouts.table_rules import Cuts

_WIDEST_GAP = 1.5
"""A level is interpolated between neighbouring rows, but not across more than this many of the usual steps."""


def from_cut(side: Side, angle_deg: Reals, selection: Selection, component: str | None) -> Prediction:
    """Take the angles as those of the side's own cut."""
    sheet = _one_cut(side, selection)
    pattern, key = sheet.rules.pattern, component_key(sheet)
    assert isinstance(pattern, Cuts)
    labels, peaks_db = {}, {}
    sources: dict[str, Callable[[Reals], Reals]] = {}
    for label, rows in cuts(sheet):
        keys = keys_of_row(sheet, rows[0])
        name = (THETA if keys[key].upper().endswith("THETA") else PHI) if key else TOTAL
        own_deg, own_db = cut_through(sheet, keys)
        if len(rows) >= 2 * len(own_deg) > 0:
            raise DeckrunError(f"a measurement is one cut, and {side.name} holds it several times; give one job")
        labels[name], peaks_db[name] = label or sheet.name, own_db.max(initial=-np.inf)
        is_computed = side.is_deck and len(side.results) == 1 and pattern.level_at
        sources[name] = (
            partial(pattern.level_at, side.results[0], keys)
            if is_computed and pattern.level_at
            else partial(interpolated, own_deg, own_db, pattern.mirror_deg)
        )
    if component and not key:
        raise DeckrunError(f"there is no key {COMPONENT!r} to choose rows by in {side.name}")
    unnamed = component or max(peaks_db, key=peaks_db.__getitem__)

    def levels_at(directions: Directions) -> dict[str, Reals]:
        wanted_deg = directions[ANGLE] if ANGLE in directions else directions[PHI]
        levels = {name: source(wanted_deg) for name, source in sources.items()}
        if levels.keys() == {THETA, PHI}:
            levels[TOTAL] = power_sum_db(levels[THETA], levels[PHI])
        return levels | ({UNNAMED: levels[unnamed]} if unnamed in levels else {})

    label = labels.get(unnamed, "the total field")
    note = f"The angle was taken as {pattern.angle} of {side.name}."
    return Prediction(levels_at({ANGLE: angle_deg}), label, elsewhere=levels_at, notes=(note,))


def _one_cut(side: Side, selection: Selection) -> Sheet:
    """Return the side's pattern, narrowed to one cut, which may have two components."""
    patterns = [sheet for sheet in side.sheets if angle_key(sheet) and levels_db(sheet) is not None]
    if not patterns:
        raise DeckrunError(f"the other side is a measurement of one cut, and {side.name} has no pattern against angle")
    free = (angle_key(patterns[0]), component_key(patterns[0]))
    sheet = replace(selection, where={k: v for k, v in selection.where.items() if k not in free}).rows(patterns[0])
    if not len(sheet):
        raise DeckrunError(f"no rows were compared: {side} has {side.extent}")
    for name in (name for name in sheet.keys if name not in free):
        if len(np.unique(sheet.keys[name].values)) > 1:
            example = f"{name}={sheet.keys[name].item(0)}"
            raise DeckrunError(
                f"a measurement is one cut, and the other side has several; choose with --where {example}"
            )
    return sheet


def interpolated(angle_deg: Reals, level: Reals, mirror_deg: float | None, wanted_deg: Reals) -> Reals:
    """Return the level at each wanted angle, linear in field between rows, or NaN where no rows are near."""
    if mirror_deg is not None:
        angle_deg, first = np.unique(np.append(angle_deg, 2 * mirror_deg - angle_deg), return_index=True)
        level = np.append(level, level)[first]
    if len(angle_deg) < 2:
        return np.full(len(wanted_deg), np.nan)
    outside = (wanted_deg < angle_deg[0]) | (wanted_deg > angle_deg[-1])
    wanted_deg = np.where(outside, (wanted_deg - angle_deg[0]) % 360 + angle_deg[0], wanted_deg)
    angle_deg, level = np.append(angle_deg, angle_deg[0] + 360 + 1e-9), np.append(level, level[0])
    steps = np.diff(angle_deg)
    below = np.clip(np.searchsorted(angle_deg, wanted_deg, "right") - 1, 0, len(steps) - 1)
    near = (steps[below] <= _WIDEST_GAP * np.median(steps)) | (wanted_deg == angle_deg[below])
    magnitude = np.interp(wanted_deg, angle_deg, 10 ** (np.minimum(level, 1000) / 20))
    return np.where(near, level_db(magnitude, NO_FIELD_DB), np.nan)
