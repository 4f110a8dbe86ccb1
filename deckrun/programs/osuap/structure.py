"""The metal of an aircraft deck, for a full-wave solver: the finite fuselage, the plates and the antennas."""

from __future__ import annotations

import numpy as np

from deckrun.core.errors import InputError, Place
from deckrun.meshes.conductors import AircraftMetal, SkinAntenna
from deckrun.meshes.flat_metal import FlatMetal, section_of, sheet_of
from deckrun.meshes.skin import Skin
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.programs.osuap.airframe.ends import assumed_keys, ends_of
from deckrun.programs.osuap.airframe.metal import airframe_of
from deckrun.programs.osuap.deck import METRES_PER_INCH, ROOT_SLACK, AircraftDeck
from deckrun.programs.osuap.geometry import Source, sources_of

_SUNK = 0.995
"""A plate that is laid on the fuselage lies at this share of its height, so that they meet along a strip (chosen)."""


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
    antennas = [_antenna(deck, skin, number, source) for number, source in enumerate(sources_of(deck), 1)]
    return AircraftMetal(Place(deck.origin.name), skin, tuple(plates), tuple(antennas), tuple(dict.fromkeys(notes)))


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
    if not skin.profile.scale_at(METRES_PER_INCH * source.position[2]):
        text = (
            f"source {number} is silent, so the assumed fuselage ends short of it; remove it, or give ZNOSE and ZTAIL"
        )
        raise InputError(deck.message(f"sources.{number}.z_in", text))
    foot = skin.onto(METRES_PER_INCH * source.position)
    axis = normal = skin.normal_at(foot)
    if source.is_slot:
        axis = source.axis[2] * np.cross(normal, source.tangent) + (source.axis @ source.tangent) * source.tangent
    place = deck.message(f"sources.{number}.kind" if source.is_slot else f"sources.{number}.z_in", "").place
    return SkinAntenna(f"source {number}", place, source.is_slot, foot, axis, source.weight)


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
