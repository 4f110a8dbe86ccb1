"""A deck's model, computed at each direction of a pattern file."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from deckrun import api
from deckrun.compare.measured.prediction import Prediction, polarisation_words
from deckrun.compare.sides import Side
from deckrun.core.errors import DeckrunError
from deckrun.core.result import Result
from deckrun.patterns.frames import UNTURNED, Directions, standard_angles
from deckrun.patterns.polarisation import components
from deckrun.patterns.samples import (
    HORIZONTAL_POL,
    NO_FIELD_DB,
    PHI,
    THETA,
    TOTAL,
    UNNAMED,
    VERTICAL_POL,
    Samples,
    levels_of,
)
from deckrun.patterns.sphere_field import FarField
from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.decibels import level_db

_NUDGE_DEG = 1e-5
"""Straight up and down, vertical and horizontal are taken as they are this far along the cut."""


def from_model(side: Side, samples: Samples, component: str | None) -> Prediction:
    """Compute the side's model at each direction."""
    if len(side.results) > 1:
        raise DeckrunError(
            f"a {samples.description} is one pattern, and {side.name} holds {len(side.results)} jobs; give one"
        )
    far_field = api.far_field(side.results[0].deck, side.results[0].model)
    if far_field is None:
        raise DeckrunError(f"the other side is a {samples.description}, and a {side.program} deck has no far field")
    axis_deg = far_field.axis_deg if samples.follows_deck else samples.axis_deg
    is_dbi = samples.is_dbi and not samples.follows_deck
    scale = far_field.scale if is_dbi else 1.0
    wanted = {*samples.levels_db, component or TOTAL}
    fields = fields_at(far_field, axis_deg, samples.directions, wanted)
    levels = levels_in(fields, scale)
    # One cut is most likely of the polarisation that the antenna was built for.
    is_one_cut = UNNAMED in samples.levels_db and len(samples.swept) < 2 and THETA in samples.directions
    unnamed = component or (max((THETA, PHI), key=lambda name: levels[name].max()) if is_one_cut else TOTAL)

    def levels_at(directions: Directions) -> dict[str, Reals]:
        found = levels_in(fields_at(far_field, axis_deg, directions, wanted), scale)
        return found | {UNNAMED: found[unnamed]}

    axes = f"The axes are those of export: {far_field.frame.words}."
    if THETA in samples.directions and axis_deg != UNTURNED:
        axes = f"Theta and phi were taken about the axis at THC {axis_deg[0]:g} and PHC {axis_deg[1]:g}."
    elif samples.directions.keys() == {"azimuth"}:
        axes += f" The cut was taken at an elevation of {far_field.cone_elevation_deg:g}°."
    named = component or (unnamed if UNNAMED in samples.levels_db else next(iter(samples.levels_db)))
    return Prediction(
        levels | {UNNAMED: levels[unnamed]},
        polarisation_words(named),
        phases_deg={name: np.angle(field, deg=True) for name, field in fields.items()},
        is_dbi=is_dbi,
        elsewhere=levels_at,
        notes=(axes,),
        warnings=far_field.with_caveats(side.warnings) if len(samples.swept) > 1 else (),
    )


def fields_at(
    far_field: FarField, axis_deg: tuple[float, float], directions: Directions, wanted: Collection[str]
) -> dict[str, Complexes]:
    """Return E-theta and E-phi in each direction, and every other component too if one of those is wanted."""
    if directions.keys() == {"azimuth"}:
        directions = {**directions, "elevation": np.full(len(directions["azimuth"]), far_field.cone_elevation_deg)}
    axis_deg = axis_deg if THETA in directions else UNTURNED
    angles_deg = _polar_angles(far_field, directions)
    fields = far_field.raw_about(axis_deg, *angles_deg)
    if set(wanted) <= {TOTAL, UNNAMED, THETA, PHI}:
        return dict(zip((THETA, PHI), fields, strict=True))
    found = components(fields, angles_deg, axis_deg, far_field.frame.up)
    if (is_overhead := np.isnan(found[VERTICAL_POL])).any():
        nudged_deg = _polar_angles(far_field, {name: _nudged(name, v[is_overhead]) for name, v in directions.items()})
        near = components(far_field.raw_about(axis_deg, *nudged_deg), nudged_deg, axis_deg, far_field.frame.up)
        for name in (VERTICAL_POL, HORIZONTAL_POL):
            found[name][is_overhead] = near[name]
    return found


def levels_in(fields: dict[str, Complexes], scale: float = 1.0) -> dict[str, Reals]:
    """Return the level in dB of the total field and of each component."""
    levels = levels_of(scale * fields[THETA], scale * fields[PHI])
    return levels | {name: level_db(scale * field, NO_FIELD_DB) for name, field in fields.items() if name not in levels}


def _polar_angles(far_field: FarField, directions: Directions) -> tuple[Reals, Reals]:
    if THETA in directions:
        return standard_angles(directions[THETA], directions[PHI])
    return far_field.frame.polar_angles(directions)


def _nudged(name: str, values: Reals) -> Reals:
    """Move an angle a little, away from any pole."""
    if name == THETA:
        return np.asarray(values + _NUDGE_DEG * np.sign(90 - values))
    return values - _NUDGE_DEG if name in (PHI, "elevation", "angle") else values


def is_reproducible(result: Result) -> bool:
    """Say whether a result is all that its deck gives. It is not if it kept only some rays, or has been edited."""
    again = api.run(result.deck, result.model)
    return all(
        table.name in again
        and len(again[table.name]) == len(table)
        and name in again[table.name].columns
        and np.allclose(values, again[table.name][name], rtol=1e-6, equal_nan=True)
        for table in result.tables[:1]
        for name, values in table.columns.items()
        if values.dtype.kind == "f"
    )
