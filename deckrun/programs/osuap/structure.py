"""The metal of an aircraft deck, for a full-wave solver: its finite fuselage, plates, nacelles and antennas."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from deckrun.core.errors import InputError, Place
from deckrun.meshes.conductors import AircraftMetal, SkinAntenna
from deckrun.meshes.flat_metal import FlatMetal, section_of, sheet_of
from deckrun.meshes.skin import Skin
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.programs.osuap.airframe.ends import assumed_keys, ends_of
from deckrun.programs.osuap.airframe.metal import Airframe, airframe_of
from deckrun.programs.osuap.deck import METRES_PER_INCH, ROOT_SLACK, AircraftDeck
from deckrun.programs.osuap.geometry import Source, sources_of

_SUNK = 0.995
"""A plate that is laid on the fuselage lies at this share of its height, so that they meet along a strip (chosen)."""
_GRAZING_OF_RADIUS = 0.02
"""Cells cannot join along a tangent, so a plate must miss a nacelle or enter it by this share of its radius
(chosen)."""


def structure(deck: AircraftDeck, model: str) -> AircraftMetal:
    """Return the finite aircraft, whichever the model."""
    airframe = airframe_of(deck)
    skin = Skin(
        Ellipse(*(METRES_PER_INCH * semi_axis for semi_axis in airframe.section)),
        airframe.profile.times(METRES_PER_INCH),
    )
    plates, notes = [], _fuselage_notes(deck)
    if airframe.wings:
        notes.append("Plates have no thickness. Their leading and trailing edges are carried in to the skin.")
    for name, corners, is_wall in airframe.sheets():
        plate = sheet_of(f"wall of {name}" if is_wall else name, METRES_PER_INCH * corners)
        if is_wall:
            notes.append(f"The root of {name} misses the skin, so it hangs on a flat wall from the widest part.")
        elif lowered := _laid_on(skin, plate):
            plate = lowered
            notes.append(f"The fuselage only just misses {name}, which is moved on to it.")
        plates.append(plate)
    if airframe.nacelles:
        notes.append("Nacelles are closed and have no pylons. Each floats, unless a plate enters it and so joins it.")
    antennas = []
    for number, source in enumerate(sources_of(deck), 1):
        if source.weight:
            antennas.append(_antenna(deck, skin, number, source))
        else:
            notes.append(f"Source {number} has an amplitude of 0, and is left out.")
    return AircraftMetal(
        Place(deck.origin.name),
        skin,
        tuple(plates),
        tuple(antennas),
        tuple(dict.fromkeys(notes)),
        tuple(_nacelles(deck, airframe)),
    )


def _nacelles(deck: AircraftDeck, airframe: Airframe) -> Iterator[Skin]:
    for body in airframe.nacelles:
        margin_in = _GRAZING_OF_RADIUS * body.radius
        for wing in airframe.wings:
            if any(
                body.grown(margin_in).meets(panel) and not body.grown(-margin_in).meets(panel) for panel in wing.panels
            ):
                text = f"{body.name} only grazes {wing.name}, and cells cannot join along a tangent"
                advice = (
                    f"move it into the plate or away from it, by {2 * _GRAZING_OF_RADIUS:.0%} of its radius or more"
                )
                raise InputError(deck.message(f"nacelles.{body.number}.x_in", f"{text}; {advice}"))
        x_m, y_m, _ = METRES_PER_INCH * body.centre
        radius_m = METRES_PER_INCH * body.radius
        yield Skin(Ellipse(radius_m, radius_m), body.profile.times(METRES_PER_INCH), body.name, (x_m, y_m))


def _laid_on(skin: Skin, plate: FlatMetal) -> FlatMetal | None:
    """Return a plate that grazes the skin moved just into it, since cells cannot join along a tangent."""
    points = np.vstack([part.reshape(-1, 3) for part in skin.convex_parts()])
    normal = plate.axes[2] * np.copysign(1, plate.axes[2] @ plate.origin)
    reach, height = (points @ normal).max(), plate.origin @ normal
    if not _SUNK * reach < height <= ROOT_SLACK * reach:
        return None
    lowered = plate._replace(origin=_SUNK * reach * normal)
    return lowered if lowered.region.intersection(section_of(skin, lowered)).area else None


def _antenna(deck: AircraftDeck, skin: Skin, number: int, source: Source) -> SkinAntenna:
    """On the nose or the tail the skin leans, and the antenna leans with it."""
    foot = skin.onto(METRES_PER_INCH * source.position)
    axis = normal = skin.normal_at(foot)
    if source.is_slot:
        axis = source.axis[2] * np.cross(normal, source.tangent) + (source.axis @ source.tangent) * source.tangent
    place = deck.message(f"sources.{number}.kind" if source.is_slot else f"sources.{number}.z_in", "").place
    return SkinAntenna(number, place, source.is_slot, foot, axis, source.weight)


def _fuselage_notes(deck: AircraftDeck) -> list[str]:
    values = {key: _in_metres(key, value) for key, value in ends_of(deck)._asdict().items()}
    assumed = assumed_keys(deck)
    given = [key for key in values if key not in assumed]
    notes = ["The fuselage is the finite one, with a nose and a tail, whatever --model and ENDLESS say."]
    for words, keys in (("Given", given), ("Assumed, since the deck does not give them", assumed)):
        if keys:
            notes.append(f"{words}: {', '.join(values[key] for key in keys)}.")
    return notes


def _in_metres(key: str, value: float) -> str:
    """Return a value as a study or `--set` would take it, in the unit of the file."""
    if not key.endswith("_in"):
        return f"{key}={value:g}"
    return f"{key.removesuffix('_in')}_m={METRES_PER_INCH * value:g}"
