"""A side's own cut at the angles of a measurement: computed there for a deck, and otherwise interpolated."""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from deckrun import api
from deckrun.compare.levels import angle_key, component_key, cut_through, cuts, keys_of_row, levels_db
from deckrun.compare.measured.from_model import fields_at, levels_in
from deckrun.compare.measured.prediction import COMPONENT, Prediction, polarisation_words
from deckrun.compare.selection import Selection
from deckrun.compare.sides import Side
from deckrun.core.errors import DeckrunError
from deckrun.patterns.frames import UNTURNED, Directions
from deckrun.patterns.samples import HORIZONTAL_POL, NO_FIELD_DB, PHI, THETA, TOTAL, UNNAMED, VERTICAL_POL, power_sum_db
from deckrun.patterns.tables.column_meanings import ANGLE
from deckrun.physics.array_types import Reals
from deckrun.physics.decibels import level_db
from deckrun.printouts.sheet import Sheet
from deckrun.printouts.table_rules import Cuts

_WIDEST_GAP = 1.5
"""A level is interpolated between neighbouring rows, but not across more than this many of the usual steps."""


def from_cut(
    side: Side, angle_deg: Reals, selection: Selection, component: str | None, held: Collection[str]
) -> Prediction:
    """Take the angles as those of the side's own cut. `held` are the file's polarisations, the main one first."""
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
    unnamed = component or max(peaks_db, key=peaks_db.__getitem__)
    cone_deg = float(sheet.keys[pattern.cone].values[0]) if pattern.cone in sheet.keys and pattern.cone else None
    further = {*held, unnamed} - {TOTAL, UNNAMED, *sources}

    def levels_at(directions: Directions) -> dict[str, Reals]:
        wanted_deg = directions[ANGLE] if ANGLE in directions else directions[PHI]
        levels = {name: source(wanted_deg) for name, source in sources.items()}
        if levels.keys() == {THETA, PHI}:
            levels[TOTAL] = power_sum_db(levels[THETA], levels[PHI])
        if further and side.is_deck and len(side.results) == 1:
            levels = _further_levels(side, cone_deg, wanted_deg, further, levels) | levels
        return levels | ({UNNAMED: levels[unnamed]} if unnamed in levels else {})

    levels = levels_at({ANGLE: angle_deg})
    if component and component not in levels:
        raise DeckrunError(f"{side.name} does not hold the {COMPONENT} {component}")
    main = unnamed if UNNAMED in held else next(iter(held), unnamed)
    return Prediction(
        levels,
        labels.get(main, polarisation_words(main)),
        elsewhere=levels_at,
        notes=(f"The angle was taken as {pattern.angle} of {side.name}.",),
        cone_deg=cone_deg,
        is_of_revolution=pattern.cone is None,
    )


def _further_levels(
    side: Side, cone_deg: float | None, angle_deg: Reals, wanted: Collection[str], own_db: dict[str, Reals]
) -> dict[str, Reals]:
    """Return the polarisations that a deck's own table does not list, as far as its field tells them."""
    far_field = api.far_field(side.results[0].deck, side.results[0].model)
    if far_field and cone_deg is not None:
        directions = {THETA: np.full(len(angle_deg), cone_deg), PHI: angle_deg}
        return levels_in(fields_at(far_field, far_field.axis_deg, directions, wanted))
    # A line of dipoles lists its total alone. If all of that is E-theta, it is vertical too.
    # A job of several antennas has no one field, and raises.
    with suppress(DeckrunError):
        probe = {THETA: np.arange(5.0, 180, 10), PHI: np.zeros(18)}
        if far_field and not fields_at(far_field, UNTURNED, probe, ())[PHI].any():
            nothing_db = np.full(len(angle_deg), NO_FIELD_DB)
            return {THETA: own_db[TOTAL], VERTICAL_POL: own_db[TOTAL], PHI: nothing_db, HORIZONTAL_POL: nothing_db}
    return {}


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
