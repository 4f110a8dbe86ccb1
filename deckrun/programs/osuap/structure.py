"""The metal of an aircraft deck, for a full-wave solver: the finite fuselage, the plates and the antennas."""

from __future__ import annotations

import numpy as np

from deckrun.core.errors import Place
from deckrun.meshes.conductors import AircraftMetal, SkinAntenna
from deckrun.meshes.skin import Skin
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.programs.osuap.airframe.ends import assumed_keys, ends_of
from deckrun.programs.osuap.airframe.roots import joined
from deckrun.programs.osuap.deck import METRES_PER_INCH, AircraftDeck
from deckrun.programs.osuap.geometry import Source, aircraft_of, profile_of


def structure(deck: AircraftDeck, model: str) -> AircraftMetal:
    """Return the finite aircraft, whichever the model."""
    aircraft = aircraft_of(deck)
    skin = Skin(
        Ellipse(*(METRES_PER_INCH * semi_axis for semi_axis in aircraft.fuselage)),
        profile_of(deck).times(METRES_PER_INCH),
    )
    names = _wing_names(deck)
    plates, root_notes = joined(
        skin, [(names[plate.wing], METRES_PER_INCH * plate.corners) for plate in aircraft.plates]
    )
    antennas = [_antenna(deck, skin, number, source) for number, source in enumerate(aircraft.sources, 1)]
    notes = _fuselage_notes(deck)
    if plates:
        notes += ["Plates have no thickness. Their leading and trailing edges are carried in to the skin.", *root_notes]
    return AircraftMetal(Place(deck.origin.name), skin, tuple(plates), tuple(antennas), tuple(notes))


def _wing_names(deck: AircraftDeck) -> list[str]:
    """Name each of the deck's `numbered_wings`, so that a solver's user can tell a wing from its image."""
    return [
        wing.label(number) if wing is deck.wings[number - 1] else f"the image of {wing.label(number)}"
        for number, wing in deck.numbered_wings
    ]


def _antenna(deck: AircraftDeck, skin: Skin, number: int, source: Source) -> SkinAntenna:
    """On the nose or the tail the skin leans, and the antenna leans with it."""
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
