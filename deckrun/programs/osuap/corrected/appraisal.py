"""What the corrected model adds to a result: the directivity, and a word where the deck is outside its range."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from deckrun.errors import Message, Place
from deckrun.physics.lookup import wrap
from deckrun.programs.osuap.corrected.airframe import wings_of
from deckrun.programs.osuap.corrected.field import radiated_power, wavelength_in
from deckrun.programs.osuap.corrected.fuselage import hand_over
from deckrun.programs.osuap.corrected.wedges import wedges_of
from deckrun.programs.osuap.geometry import aircraft_of, pattern_vectors

if TYPE_CHECKING:
    from collections.abc import Iterator

    from numpy.typing import NDArray

    from deckrun.programs.osuap.corrected.airframe import Wing
    from deckrun.programs.osuap.deck import AircraftDeck
    from deckrun.programs.osuap.geometry import Aircraft
    from deckrun.result import Table

_FLATTEST = 2.5, 6.0
"""The largest ratio of the semi-axes: where rays are used, and where the exact solution serves every direction."""

_NEAR_AXIS_DEG = 5.0
_CANCELLED = 1e-24


def figures(deck: AircraftDeck, pattern: Table) -> dict[str, float | None]:
    """Return the power in the whole sphere, and the directivity toward the pattern's strongest row."""
    power, peak = radiated_power(deck), float(_power_of(pattern).max())
    # Sources that cancel leave rounding noise, which has no directivity.
    radiates = min(power, peak) > _CANCELLED * sum(source.amplitude**2 for source in deck.sources)
    return {
        "radiated_power": power,
        "directivity_dbi": float(10 * np.log10(4 * np.pi * peak / power)) if radiates else None,
    }


def warnings(deck: AircraftDeck, pattern: Table) -> Iterator[Message]:
    """Yield one line for each way in which the deck is outside the model's range."""
    aircraft, wavelength = aircraft_of(deck), wavelength_in(deck)
    wings = [wing for ways in wings_of(aircraft, wavelength) for wing in ways]
    for text in (*_fuselage(aircraft, wavelength), *_wings(aircraft, wings, wavelength), *_axis(deck, pattern)):
        yield Message(f"outside the corrected model's range: {text}", Place(deck.origin.name))


def _power_of(pattern: Table) -> NDArray[np.float64]:
    return np.sum([pattern[f"e_{name}_{half}"] ** 2 for name in ("theta", "phi") for half in ("re", "im")], axis=0)


def _fuselage(aircraft: Aircraft, wavelength: float) -> Iterator[str]:
    limit = _FLATTEST[2 * np.pi / wavelength < hand_over(aircraft.fuselage)[0]]
    if (ratio := max(aircraft.fuselage) / min(aircraft.fuselage)) > limit:
        yield f"one semi-axis is {ratio:.3g} times the other; at this size, past {limit:g} the ends are too sharp"


def _wings(aircraft: Aircraft, wings: list[Wing], wavelength: float) -> Iterator[str]:
    if not wings:
        return
    rays = "rays need a wavelength or more"
    outlines = [(wing.panels[0].faces, np.concatenate([panel.corners for panel in wing.panels])) for wing in wings]
    width = min(np.ptp(corners @ faces.T, axis=0).min() for faces, corners in outlines)
    if width < wavelength:
        yield f"a wing is {width / wavelength:.2g} wavelengths across; {rays}"

    positions = np.array([source.position for source in aircraft.sources])
    gaps = np.full(len(positions), np.inf)
    for wedge in (wedge for wing in wings for wedge in wedges_of(wing)):
        side, offsets = wedge.end - wedge.start, positions - wedge.start
        nearest = np.outer(np.clip(offsets @ side / (side @ side), 0, 1), side)
        gaps = np.minimum(gaps, np.linalg.norm(offsets - nearest, axis=1))
    if gaps.min() < wavelength:
        yield f"source {gaps.argmin() + 1} is {gaps.min() / wavelength:.2g} wavelengths from a wing's rim; {rays}"

    for number, source in enumerate(aircraft.sources, 1):
        for junction in (wing.junction for wing in wings if wing.junction):
            is_level = (
                min(junction.start[2], junction.end[2]) < source.position[2] < max(junction.start[2], junction.end[2])
            )
            if is_level and 1e-3 < junction.way * wrap(source.normal_angle - junction.psi) < junction.overhang:
                yield f"source {number} is where the fuselage overhangs a wing, which the model walls in"
                return


def _axis(deck: AircraftDeck, pattern: Table) -> Iterator[str]:
    power = _power_of(pattern)
    row = [int(power.argmax())]
    (direction,), _, _ = pattern_vectors(deck, pattern["theta"][row], pattern["phi"][row])
    if power.max() > 0 and abs(direction[2]) > np.cos(np.radians(_NEAR_AXIS_DEG)):
        yield (
            f"the peak is within {_NEAR_AXIS_DEG:g} degrees of the nose or tail, "
            "where the endless fuselage gives a stronger field than a real one would"
        )
