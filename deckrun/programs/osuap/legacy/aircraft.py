"""The original's own aircraft: an endless cylinder, and plates that begin where their corners say."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations, groupby
from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Flags, Reals
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.programs.osuap.airframe.overlaps import PlatePair
from deckrun.programs.osuap.airframe.plates import Plate, PlateEdge, normal_of, wing_parts
from deckrun.programs.osuap.deck import AircraftDeck
from deckrun.programs.osuap.geometry import Source, sources_of

_SLACK = 1e-9
"""A length this small, as a share of a plate's size, comes from rounding."""


class Aircraft(NamedTuple):
    """All that rays start from or strike."""

    fuselage: Ellipse
    sources: tuple[Source, ...]
    plates: tuple[Plate, ...]
    """One for a flat wing and two for a bent one."""
    edges: tuple[PlateEdge, ...]
    walls: tuple[Plate, ...]
    """The flat sides of the fuselage, from X = 0 down to each low wing."""


def aircraft_of(deck: AircraftDeck) -> Aircraft:
    """Return the aircraft that `deck` describes, with its wings bent."""
    fuselage = Ellipse(deck.semi_axis_x_in, deck.semi_axis_y_in)
    plates: list[Plate] = []
    edges: list[PlateEdge] = []
    for index, (_, wing) in enumerate(deck.numbered_wings):
        wing_plates, wing_edges = wing_parts(wing, index, deck.is_bent(wing), fuselage)
        plates += wing_plates
        edges += wing_edges
    walls = [wall for edge in edges if (wall := _wall_of(edge, fuselage))]
    return Aircraft(fuselage, sources_of(deck), tuple(plates), tuple(edges), tuple(walls))


def distances_to(plate: Plate, origins: Reals, directions: Reals) -> Reals:
    """Return how far each ray goes to strike the plate, edges included. A miss, or a start on the plane, is inf."""
    distances = np.full(len(directions), np.inf)
    centre = plate.corners.sum(axis=0) / len(plate.corners)
    outline = (plate.corners - centre) * (1 + _SLACK)
    size = np.abs(outline).max()
    heights, descents = origins @ plate.normal - centre @ plate.normal, -(directions @ plate.normal)
    apart = (np.abs(heights) > _SLACK * size) & (np.abs(descents) > _SLACK**2)
    rows = np.flatnonzero(apart & (heights * descents > 0))
    if not len(rows):
        return distances
    reach = heights[rows] / descents[rows]

    axes = np.abs(plate.normal).argsort()[:2]
    u, v = (origins[rows, axis] + reach * directions[rows, axis] - centre[axis] for axis in axes)
    near = np.flatnonzero((np.abs(u) <= size) & (np.abs(v) <= size))
    struck = near[_encloses(outline[:, axes], u[near], v[near])]
    distances[rows[struck]] = reach[struck]
    return distances


def parallel_runs(plates: Iterable[Plate]) -> Iterator[list[Plate]]:
    """Yield each run of parallel plates, such as a pair of level wings. The same rays strike them all."""
    by_tilt = groupby(plates, key=lambda plate: np.outer(plate.normal, plate.normal).tolist())
    return (list(run) for _, run in by_tilt)


def shared_metal(aircraft: Aircraft) -> Iterator[tuple[int, int, str]]:
    """Yield the indices of each two wings that overlap or share an edge, and which of these they do.

    A left and a right half that meet at Y = 0 are how cards give a whole plate, and do not count.
    """
    for first, second in combinations(aircraft.plates, 2):
        if first.wing != second.wing and (contact := PlatePair(first, second).contact()):
            are_halves = first.corners[:, 1].mean() * second.corners[:, 1].mean() < 0
            if contact == "overlap" or not are_halves:
                yield first.wing, second.wing, contact


def _wall_of(edge: PlateEdge, fuselage: Ellipse) -> Plate | None:
    """Return the flat side of the fuselage, from (0, ±bf) down to `edge`, if that is a root at X < 0 (stated)."""
    if edge.kind != "root" or not edge.side or max(edge.start[0], edge.end[0]) >= 0:
        return None
    y = edge.side * fuselage.b
    (x_start, _, z_start), (x_end, _, z_end) = edge.start, edge.end
    corners = np.array([(0, y, z_start), (x_start, y, z_start), (x_end, y, z_end), (0, y, z_end)])
    normal = normal_of(corners)
    return None if normal is None else Plate(edge.wing, corners, normal)


def _encloses(outline: Reals, u: Reals, v: Reals) -> Flags:
    """Say which points (u, v) are inside the polygon, by counting the sides that a half-line from each crosses."""
    inside = np.zeros(len(u), dtype=bool)
    corners = outline.tolist() if len(u) else []
    for (u0, v0), (u1, v1) in zip(corners, corners[1:] + corners[:1], strict=True):
        if v0 != v1:
            inside ^= ((v0 > v) != (v1 > v)) & (u < u0 + (v - v0) / (v1 - v0) * (u1 - u0))
    return inside
