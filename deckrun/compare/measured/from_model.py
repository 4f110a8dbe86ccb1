"""A deck's model, computed at each direction of a pattern file."""

from __future__ import annotations

import numpy as np

from deckrun import api
from deckrun.compare.measured.prediction import Prediction
from deckrun.compare.sides import Side
from deckrun.core.errors import DeckrunError
from deckrun.core.result import Result
from deckrun.patterns.frames import UNTURNED, Directions, standard_angles
from deckrun.patterns.samples import PHI, THETA, TOTAL, UNNAMED, Samples, levels_of, phases_of
from deckrun.patterns.sphere_field import Components, FarField
from deckrun.physics.array_types import Reals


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
    e_theta, e_phi = (scale * part for part in _components(far_field, axis_deg, samples.directions))
    levels = levels_of(e_theta, e_phi)
    # One cut is most likely of the polarisation that the antenna was built for.
    is_one_cut = UNNAMED in samples.levels_db and len(samples.swept) < 2 and THETA in samples.directions
    unnamed = component or (max((THETA, PHI), key=lambda name: levels[name].max()) if is_one_cut else TOTAL)

    def levels_at(directions: Directions) -> dict[str, Reals]:
        found = levels_of(*(scale * part for part in _components(far_field, axis_deg, directions)))
        return found | {UNNAMED: found[unnamed]}

    axes = f"The axes are those of export: {far_field.frame.words}."
    if THETA in samples.directions and axis_deg != UNTURNED:
        axes = f"Theta and phi were taken about the axis at THC {axis_deg[0]:g} and PHC {axis_deg[1]:g}."
    elif samples.directions.keys() == {"azimuth"}:
        axes += f" The cut was taken at an elevation of {far_field.cone_elevation_deg:g}°."
    named = component or (unnamed if UNNAMED in samples.levels_db else next(iter(samples.levels_db)))
    label = "the total field" if named == TOTAL else f"E-{named.upper()}"
    return Prediction(
        levels | {UNNAMED: levels[unnamed]},
        label,
        phases_of(e_theta, e_phi),
        is_dbi,
        0,
        levels_at,
        (axes,),
        far_field.with_caveats(side.warnings) if len(samples.swept) > 1 else (),
    )


def _components(far_field: FarField, axis_deg: tuple[float, float], directions: Directions) -> Components:
    if THETA in directions:
        return far_field.raw_about(axis_deg, *standard_angles(directions[THETA], directions[PHI]))
    if directions.keys() == {"azimuth"}:
        directions = {**directions, "elevation": np.full(len(directions["azimuth"]), far_field.cone_elevation_deg)}
    return far_field.raw(*far_field.frame.polar_angles(directions))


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
