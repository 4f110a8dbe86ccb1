"""Flat polygons that share metal: whether they do, and the one polygon that they make. All of it is chosen.

shapely is imported only for two polygons that are parallel and close, which few decks have.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, Protocol

import numpy as np

from deckrun.programs.osuap.airframe.plates import cross
from deckrun.programs.osuap.deck import ROUNDED_OF_SIZE

if TYPE_CHECKING:
    from shapely import Polygon

    from deckrun.physics.array_types import Reals

_PARALLEL = float(np.cos(np.radians(10)))
"""Two plates are nearly parallel if the product of their normals is more than this."""
_LEAST_EDGE_OF_SLACK = 10
"""Plates that meet over less than this many times the slack only touch at a corner."""
_SHARPEST_MITRE = 1000
_ROUNDING_OF_SLACK = 1e-6


class FlatPolygon(Protocol):
    @property
    def corners(self) -> Reals: ...

    @property
    def normal(self) -> Reals: ...


def _breadth(corners: Reals) -> float:
    """Return four times the area over the perimeter: a square's side, and no more than twice the width of a strip."""
    spokes = corners - corners[0]
    following = np.roll(spokes, -1, axis=0)
    twice_area = np.linalg.norm(cross(spokes, following).sum(axis=0))
    return float(2 * twice_area / np.linalg.norm(following - spokes, axis=1).sum())


class PlatePair:
    """Two polygons, as seen along the normal of the larger."""

    def __init__(self, first: FlatPolygon, second: FlatPolygon) -> None:
        self._given = first, second
        breadths = [_breadth(polygon.corners) for polygon in self._given]
        self._larger, self._smaller = (first, second) if breadths[0] >= breadths[1] else (second, first)
        self._slack = ROUNDED_OF_SIZE * min(breadths)
        """A gap or an overlap this narrow comes from dimensions that were rounded."""

    def contact(self) -> Literal["overlap", "edge"] | None:
        """Say how the two share metal, if they lie in one plane and do."""
        if not self._are_within(self._slack) or np.abs(self._heights(self._smaller.corners)).max() > self._slack:
            return None
        first, second = self._flat()
        if self._has_width(first.intersection(second)):
            return "overlap"
        shared = first.boundary.intersection(second.buffer(self._slack))
        return "edge" if shared.length > _LEAST_EDGE_OF_SLACK * self._slack else None

    def are_stacked(self, gap: float) -> bool:
        """Say whether they are nearly parallel, and one covers part of the other from within `gap` of it."""
        if not self._are_within(gap):
            return False
        first, second = self._flat()
        if not self._has_width(covered := first.intersection(second)):
            return False
        (middle,) = self._placed(np.array(covered.centroid.coords))
        return bool(abs((middle - self._smaller.corners[0]) @ self._smaller.normal) < gap)

    def first_holds_second(self) -> bool:
        """Say whether the second adds no metal to the first."""
        if self.contact() != "overlap":
            return False
        first, second = self._flat()
        return bool(first.buffer(self._slack).covers(second))

    def union(self) -> Reals | None:
        """Return the corners of the one polygon that both make, or None if it would have a hole."""
        mitre = {"join_style": "mitre", "mitre_limit": _SHARPEST_MITRE}
        first, second = (flat.buffer(self._slack, **mitre) for flat in self._flat())
        whole = first.union(second).buffer(-self._slack, **mitre).simplify(self._slack)
        if whole.geom_type != "Polygon" or whole.interiors:
            return None
        corners = self._placed(np.array(whole.exterior.coords[:-1]))
        # Growing and shrinking leaves rounding errors, which must not move a corner that was given.
        given = np.vstack([polygon.corners for polygon in self._given])
        distances = np.linalg.norm(corners[:, None] - given, axis=2)
        is_given = distances.min(axis=1, keepdims=True) < _ROUNDING_OF_SLACK * self._slack
        return np.where(is_given, given[distances.argmin(axis=1)], corners)

    def _are_within(self, gap: float) -> bool:
        """Say whether they are nearly parallel, and the boxes round them are within `gap` of each other."""
        first, second = (polygon.corners for polygon in self._given)
        apart = np.maximum(first.min(axis=0) - second.max(axis=0), second.min(axis=0) - first.max(axis=0))
        return bool(apart.max() <= gap and abs(self._larger.normal @ self._smaller.normal) > _PARALLEL)

    def _has_width(self, region: Polygon) -> bool:
        return not region.buffer(-self._slack / 2).is_empty

    def _heights(self, points: Reals) -> Reals:
        return (points - self._larger.corners[0]) @ self._larger.normal

    @property
    def _axes(self) -> Reals:
        normal = self._larger.normal
        across = cross(normal, np.eye(3)[np.abs(normal).argmin()])
        return np.asarray(np.array([across, cross(normal, across)]) / np.linalg.norm(across))

    def _flat(self) -> list[Polygon]:
        from shapely import Polygon

        return [Polygon((each.corners - self._larger.corners[0]) @ self._axes.T).buffer(0) for each in self._given]

    def _placed(self, flat: Reals) -> Reals:
        return np.asarray(self._larger.corners[0] + flat @ self._axes)
