"""A wing as flat plates and straight edges, just as the deck gives them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.programs.osuap.deck import ROOT_SLACK

if TYPE_CHECKING:
    from deckrun.physics.array_types import Reals
    from deckrun.physics.diffraction.ellipse import Ellipse
    from deckrun.programs.osuap.deck import Wing

_STRAIGHT_RAD, _STRAIGHT_OF_RADIUS = 5e-3, 0.1
_ROUNDING = 1e-9
_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


class Plate(NamedTuple):
    """A flat polygon, convex or not. Its corners run anticlockwise about `normal`."""

    wing: int
    """The wing that it belongs to, counted from 0."""
    corners: Reals
    normal: Reals

    def mirror(self, vectors: NDArray) -> NDArray:
        """Return `vectors` with their parts along the normal reversed."""
        return vectors - np.outer(vectors @ self.normal, 2 * self.normal)


class PlateEdge(NamedTuple):
    """A straight edge, as a wedge. Angles round it start at `face` and grow toward `normal`, up to nπ.

    A bend is two of these, one for each side of the wing.
    """

    wing: int
    kind: Literal["root", "bend", "free"]
    start: Reals
    end: Reals
    tangent: Reals
    """From `start` to `end`; it equals face × normal."""
    face: Reals
    """From the edge into its plate."""
    normal: Reals
    n: float
    touches_fuselage: bool
    """Whether the edge, or the straight line that it is part of, ends at the fuselage."""
    side: int
    """The sign of the wing's Y: 0 for a fin."""


def wing_parts(wing: Wing, index: int, is_bent: bool, fuselage: Ellipse) -> tuple[list[Plate], list[PlateEdge]]:
    """Return the plates and edges of a wing, whose corners may run either way round.

    The part beyond the bend axis turns toward +X by 180 degrees less the bend angle (chosen).
    """
    flat = _flat_corners(wing)
    normal = normal_of(flat)
    if normal is None:
        return [], []
    # Rounded dimensions leave a tilted wing slightly warped; its rays need one plane.
    flat -= np.outer((flat - flat.mean(axis=0)) @ normal, normal)
    # The report's decks put their roots on the rectangle round the ellipse, and not on the ellipse itself.
    at_root = (np.abs(flat[:, :2]) <= ROOT_SLACK * np.array(fuselage)).all(axis=1)
    side = int(np.sign(np.round(flat[:, 1].mean(), 6)))

    panels = _bend(wing, flat, normal) if is_bent else [(list(range(len(flat))), flat)]
    plates: list[Plate] = []
    edges: list[PlateEdge] = []
    hinges: list[PlateEdge] = []
    for numbers, corners in panels:
        if (panel_normal := normal_of(corners)) is None:
            continue
        plates.append(Plate(index, corners, panel_normal))
        for here, (first, second) in enumerate(zip(numbers, [*numbers[1:], numbers[0]], strict=True)):
            start, end = corners[here], corners[(here + 1) % len(numbers)]
            if (length := np.linalg.norm(end - start)) <= _ROUNDING:
                continue
            tangent = (end - start) / length
            face = cross(panel_normal, tangent)
            touches = _in_line(flat[first], flat[second], flat[at_root], min(fuselage) * _STRAIGHT_OF_RADIUS)
            kind: Literal["root", "free"] = "root" if at_root[first] and at_root[second] else "free"
            edge = PlateEdge(index, kind, start, end, tangent, face, panel_normal, 2.0, touches, side)
            (edges if second == (first + 1) % len(flat) else hinges).append(edge)
    return plates, edges + (_bend_wedges(*hinges) if len(hinges) == 2 else hinges)


def bent_corners(wing: Wing, is_bent: bool) -> Reals:
    """Return the wing's corners in the deck's order, after any bend."""
    corners = _flat_corners(wing)
    if is_bent and (normal := normal_of(corners)) is not None:
        _, (numbers, turned) = _bend(wing, corners, normal)
        corners[numbers] = turned
    return corners


def distances_from(points: Reals, lines: list[tuple[Reals, Reals]]) -> Reals:
    """Return the distance from each row of `points` to the nearest of some straight lines between two ends."""
    distances = np.full(len(points), np.inf)
    for start, end in lines:
        along = np.clip((points - start) @ (end - start) / np.sum((end - start) ** 2), 0, 1)
        distances = np.minimum(distances, np.linalg.norm(points - start - np.outer(along, end - start), axis=1))
    return distances


def upper_normal(normal: Reals) -> Reals:
    """Return whichever of ±`normal` faces +X. A fin has no such side, and takes that which faces +Y."""
    return normal if tuple(np.round(normal, 9)) > (0, 0, 0) else -normal


def cross(first: NDArray, second: NDArray) -> NDArray:
    """Return the vector product along the last axis. numpy's own takes five times as long on a few vectors."""
    return first.take(_NEXT, -1) * second.take(_LAST, -1) - first.take(_LAST, -1) * second.take(_NEXT, -1)


def _flat_corners(wing: Wing) -> Reals:
    return np.array([(corner.x_in, corner.y_in, corner.z_in) for corner in wing.corners], dtype=float)


def _bend(wing: Wing, flat: Reals, normal: Reals) -> list[tuple[list[int], NDArray]]:
    """Return the corner numbers and the corners of the inner panel, and of the outer one once turned."""
    low, high = sorted((wing.bend_from - 1, wing.bend_to - 1))
    halves = [list(range(low, high + 1)), [*range(high, len(flat)), *range(low + 1)]]
    inner, outer = sorted(halves, key=lambda numbers: float(np.hypot(*flat[numbers, :2].T).mean()))
    hinge = flat[high] - flat[low]
    outward = cross(normal, hinge / max(float(np.linalg.norm(hinge)), _ROUNDING))
    spans = (flat[outer] - flat[low]) @ outward
    if spans.sum() < 0:
        spans, outward = -spans, -outward
    turn = np.radians(180 - wing.bend_deg)
    turned = flat[outer] + np.outer(spans, (np.cos(turn) - 1) * outward + np.sin(turn) * upper_normal(normal))
    return [(inner, flat[inner]), (outer, turned)]


def _bend_wedges(inner: PlateEdge, outer: PlateEdge) -> list[PlateEdge]:
    """Return the wedges on the two sides of a bend, given the hinge as an edge of each panel."""
    n = float(np.arctan2(outer.face @ inner.normal, outer.face @ inner.face) / np.pi % 2)
    wedge = inner._replace(kind="bend", n=n)
    reverse = wedge._replace(start=wedge.end, end=wedge.start, tangent=-wedge.tangent, normal=-wedge.normal, n=2 - n)
    return [side for side in (wedge, reverse) if side.n > _ROUNDING]


def normal_of(corners: Reals) -> Reals | None:
    """Return the unit normal about which the corners run anticlockwise, or None if they enclose no area."""
    spokes = corners - corners[0]
    area = cross(spokes[:-1], spokes[1:]).sum(axis=0)
    size = np.linalg.norm(area)
    return area / size if size > _ROUNDING * np.abs(spokes).max() ** 2 else None


def _in_line(start: Reals, end: Reals, points: Reals, slack_in: float) -> bool:
    """Say whether any of `points` lies on the line through `start` and `end`, both by angle and by distance."""
    along, offsets = end - start, points - (start + end) / 2
    distances_squared = (offsets**2).sum(axis=1)
    gaps_squared = distances_squared - (offsets @ along) ** 2 / (along @ along)
    return bool((gaps_squared <= np.minimum(_STRAIGHT_RAD**2 * distances_squared, slack_in**2)).any())
