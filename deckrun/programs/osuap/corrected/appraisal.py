"""What the corrected model adds to a result: the directivity, and a word where the deck is outside its range."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from deckrun.errors import Message, Place
from deckrun.physics.lookup import wrap
from deckrun.programs.osuap.corrected.field import Scene, radiated_power, scene_of
from deckrun.programs.osuap.corrected.fuselage import hand_over
from deckrun.programs.osuap.corrected.wedges import wedges_of
from deckrun.programs.osuap.pattern import directions_of, power_of

if TYPE_CHECKING:
    from collections.abc import Iterator

    from deckrun.physics.ellipse import Ellipse
    from deckrun.programs.osuap.corrected.airframe import Wing
    from deckrun.programs.osuap.corrected.panel import Panel
    from deckrun.programs.osuap.deck import AircraftDeck
    from deckrun.result import Table

_FLATTEST = 2.5, 6.0
"""The largest ratio of the semi-axes: where rays are used, and where the exact solution serves every direction."""

_SHARPEST_BEND_DEG = 45.0
_NEAR_AXIS_DEG, _AXIS_EXCESS_DB = 5.0, 1.0
_CANCELLED = 1e-24


def figures(deck: AircraftDeck, pattern: Table) -> dict[str, float | None]:
    """Return the power in the whole sphere, and the directivity toward the pattern's strongest row."""
    power, peak = radiated_power(deck), float(power_of(pattern).max())
    # Sources that cancel leave rounding noise, which has no directivity.
    radiates = min(power, peak) > _CANCELLED * sum(source.amplitude**2 for source in deck.sources)
    return {
        "radiated_power": power,
        "directivity_dbi": float(10 * np.log10(4 * np.pi * peak / power)) if radiates else None,
    }


def warnings(deck: AircraftDeck, pattern: Table) -> Iterator[Message]:
    """Yield one line for each way in which the deck is outside the model's range."""
    scene = scene_of(deck)
    wings = [wing for ways in scene.wings for wing in ways]
    for text in (*_fuselage(scene), *_wings(scene, wings), *_sources(scene, wings), *_axis(deck, pattern)):
        yield Message(f"outside the corrected model's range: {text}", Place(deck.origin.name))


def _fuselage(scene: Scene) -> Iterator[str]:
    fuselage = scene.aircraft.fuselage
    limit = _FLATTEST[2 * np.pi / scene.wavelength < hand_over(fuselage)[0]]
    if (ratio := max(fuselage) / min(fuselage)) > limit:
        yield f"one semi-axis is {ratio:.3g} times the other; at this size, past {limit:g} the ends are too sharp"


def _wings(scene: Scene, wings: list[Wing]) -> Iterator[str]:
    outlines = [(wing.panels[0].faces, np.concatenate([panel.corners for panel in wing.panels])) for wing in wings]
    width = min((np.ptp(corners @ faces.T, axis=0).min() for faces, corners in outlines), default=np.inf)
    if width < scene.wavelength:
        yield f"a wing is {width / scene.wavelength:.2g} wavelengths across; rays need one or more"
    if scene.traps_rays:
        yield "a wing reflects rays back to the fuselage, and only their first return is followed"
    elif any(abs(bend.n - 1) * 180 > _SHARPEST_BEND_DEG + 1e-6 for wing in wings for bend in wing.bends):
        yield f"a wing is bent by more than {_SHARPEST_BEND_DEG:g} degrees, which needs more rays than are followed"
    loose = (panel for wing in wings if not wing.junction for panel in wing.panels)
    if any(_enters(panel, scene.aircraft.fuselage) for panel in loose):
        yield "a plate enters the fuselage but does not run along it, so the junction is left out"


def _enters(panel: Panel, fuselage: Ellipse) -> bool:
    """Say whether the panel's outline, seen along the axis, passes through the section or surrounds it."""
    start = panel.corners[:, 0] / fuselage.a + 1j * panel.corners[:, 1] / fuselage.b
    side = np.roll(start, -1) - start
    nearest = start + side * np.clip(-(start * side.conj()).real / (np.abs(side) ** 2 + 1e-30), 0, 1)
    return bool(np.abs(nearest).min() < 1 - 1e-6 or abs(np.angle((start + side) * start.conj()).sum()) > np.pi)


def _sources(scene: Scene, wings: list[Wing]) -> Iterator[str]:
    sources, junctions = scene.aircraft.sources, [wing.junction for wing in wings if wing.junction]
    positions = np.array([source.position for source in sources])
    for sides, least, name in (
        ([(wedge.start, wedge.end) for wing in wings for wedge in wedges_of(wing)], 1, "edge"),
        ([(junction.start, junction.end) for junction in junctions], 0.1, "root"),
    ):
        gaps = np.full(len(sources), np.inf)
        for start, end in sides:
            along = np.clip((positions - start) @ (end - start) / np.sum((end - start) ** 2), 0, 1)
            gaps = np.minimum(gaps, np.linalg.norm(positions - start - np.outer(along, end - start), axis=1))
        if (gap := gaps.min() / scene.wavelength) < least:
            yield f"source {gaps.argmin() + 1} is {gap:.2f} wavelengths from a wing's {name}; rays need {least} or more"
            break

    for (number, source), junction in product(enumerate(sources, 1), junctions):
        is_level = (source.position[2] - junction.start[2]) * (source.position[2] - junction.end[2]) < 0
        if is_level and 1e-3 < junction.way * wrap(source.normal_angle - junction.psi) < junction.overhang:
            yield f"source {number} is where the fuselage overhangs a wing, which the model walls in"
            break


def _axis(deck: AircraftDeck, pattern: Table) -> Iterator[str]:
    """Speak if the rows near the axis set the pattern's peak, and so its normalised levels and its directivity."""
    power = power_of(pattern)
    for directions in directions_of(deck, pattern, power >= power.max() * 10 ** (-_AXIS_EXCESS_DB / 10)):
        if (np.abs(directions[:, 2]) < np.cos(np.radians(_NEAR_AXIS_DEG))).any():
            return
    yield (
        f"the peak is within {_NEAR_AXIS_DEG:g} degrees of the nose or tail, "
        "where a real fuselage ends and the model's does not"
    )
