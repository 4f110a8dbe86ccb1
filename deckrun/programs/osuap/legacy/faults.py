"""Where the 1977 program departs from the physics. Each is kept on purpose; docs/osuap.md gives its size."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from deckrun.programs.osuap.deck import ROOT_SLACK

if TYPE_CHECKING:
    from deckrun.physics.array_types import Flags, Reals
    from deckrun.programs.osuap.airframe.plates import Plate, PlateEdge
    from deckrun.programs.osuap.deck import AircraftDeck
    from deckrun.programs.osuap.legacy.aircraft import Aircraft

WAVELENGTH_IN_AT_1_GHZ = 30 / 2.54
"""Light travels at 3e8 m/s. Every phase of Tables A-2 and A-3 shows it (recovered)."""

VOID_DEG = 11.0
"""Table A-2 is zero at 10.05 degrees from the axis and not at 12.04."""

KELLER_FROM_XI = 0.6
"""Where Keller's modes take over from Fock's function. Short of it, the ray round the far side is left out."""


def wavenumber_of(deck: AircraftDeck) -> float:
    """Return k in radians per inch."""
    return 2 * np.pi * deck.frequency_ghz / WAVELENGTH_IN_AT_1_GHZ


def in_void(directions: Reals) -> Flags:
    """Say which unit directions are so near the fuselage's axis that they get no field (recovered)."""
    # The slack puts a direction of exactly 11 degrees on one side, however it was rounded.
    return np.abs(directions[:, 2]) > np.cos(np.radians(VOID_DEG)) + 1e-12


def creeps_into_light(sideways: Reals, way: int) -> Flags:
    """Say which lit directions get a ray that turns more than half way round. `sideways` is along the source's tangent.

    Only the ray that starts toward +Y does so, and only toward −Y. Table A-3 shows it at PHI = 330 to 360 (recovered).
    """
    return (sideways < -1e-12) & (way == 1)


def edge_weights(edge: PlateEdge, directions: Reals) -> Reals:
    """Return 1 for the directions toward which `edge` diffracts, and 0 for the others.

    Table A-2 shows the tip on the observer's side and no other edge. So an edge diffracts only if it does not touch the
    fuselage, and only toward its own side. A direction on neither side takes the mean of the two (chosen).
    """
    if edge.touches_fuselage or edge.kind == "root":
        return np.zeros(len(directions))
    return (1 + edge.side * np.sign(directions[:, 1])) / (2 if edge.side else 1)


def unseen_plates(aircraft: Aircraft) -> tuple[Plate, ...]:
    """Return the plates that neither block nor reflect: those of a wing whose root stands off the ellipse (chosen).

    Table A-3 is worksheet B-1, and shows neither the 747's reflection at PHI = 88 nor its shadow at 92. The original's
    rule is unknown, and this is the narrowest that gives the table. A wall joins a root at X < 0 to the fuselage.
    """
    roots = [edge for edge in aircraft.edges if edge.kind == "root"]
    joined = {wall.wing for wall in aircraft.walls} | {
        root.wing
        for root in roots
        if min(np.hypot(*(end[:2] / aircraft.fuselage)) for end in (root.start, root.end)) <= ROOT_SLACK
    }
    standing_off = {root.wing for root in roots} - joined
    return tuple(plate for plate in aircraft.plates if plate.wing in standing_off)


def as_seen(aircraft: Aircraft) -> Aircraft:
    """Return the aircraft without its unseen plates. Their edges still diffract, as Table A-2 shows."""
    unseen = {plate.wing for plate in unseen_plates(aircraft)}
    return aircraft._replace(plates=tuple(plate for plate in aircraft.plates if plate.wing not in unseen))
