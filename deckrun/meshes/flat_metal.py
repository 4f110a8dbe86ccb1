"""Flat metal of any outline: where a fuselage cuts it, and where it meets other such metal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from deckrun.meshes.skin import Skin
from deckrun.physics.array_types import Reals

_ROUNDING = 1e-9
_HAIR_OF_GIRTH = 1e-6
"""A strip or a gap that is narrower than this comes from rounding."""


class FlatMetal(NamedTuple):
    """A region of a plane."""

    names: tuple[str, ...]
    """The plates that it is made of."""
    origin: Reals
    """The point of the plane that is nearest to (0, 0, 0)."""
    axes: Reals
    """Three unit rows: along the span, away from the fuselage; along the chord, aft; and the normal."""
    region: BaseGeometry
    """In span and chord."""

    def flat(self, points: Reals) -> Reals:
        """Return the span and chord of points."""
        return (points - self.origin) @ self.axes[:2].T

    def placed(self, flat: Reals) -> Reals:
        """Return the points that have a span and chord."""
        return self.origin + flat @ self.axes[:2]

    def heights(self, points: Reals) -> Reals:
        """Return how far points are above the plane."""
        return (points - self.origin) @ self.axes[2]

    @property
    def corners(self) -> Reals:
        return self.placed(shapely.get_coordinates(self.region))

    @property
    def width(self) -> float:
        """Twice the area over the perimeter, which for a long strip is its width."""
        return float(2 * self.region.area / self.region.length)

    def distances(self, points: Reals) -> Reals:
        """Return how far points are from the metal."""
        return np.hypot(self.heights(points), shapely.distance(self.region, shapely.points(self.flat(points))))


def sheet_of(name: str, corners: Reals) -> FlatMetal:
    """Return the flat polygon that has these corners, in order."""
    middle = corners.mean(axis=0)
    normal = np.linalg.svd(corners - middle)[2][2]
    span = np.cross(normal, (0.0, 0.0, 1.0))
    if np.linalg.norm(span) < _ROUNDING:
        span = np.eye(3)[np.abs(middle[:2]).argmax()]
    span *= np.copysign(1 / np.linalg.norm(span), span @ middle)
    chord = np.cross(normal, span)
    chord *= np.copysign(1, chord[2])
    axes = np.array([span, chord, np.cross(span, chord)])
    origin = (middle @ normal) * normal
    outline = shapely.make_valid(shapely.Polygon((corners - origin) @ axes[:2].T))
    return FlatMetal((name,), origin, axes, shapely.MultiPolygon(list(polygons_in(outline))))


def polygons_in(geometry: BaseGeometry) -> Iterator[shapely.Polygon]:
    """Yield the parts that have an area."""
    return (part for part in shapely.get_parts(shapely.get_parts(geometry)) if part.area > 0)


def section_of(skin: Skin, sheet: FlatMetal) -> BaseGeometry:
    """Return the part of the sheet's whole plane that is inside a closed body."""
    hulls = []
    for points in skin.convex_parts():
        heights = sheet.heights(points)
        crossings = []
        for before, after in ((np.s_[:-1], np.s_[1:]), (np.s_[:, :-1], np.s_[:, 1:])):
            crosses = (heights[before] > 0) != (heights[after] > 0)
            first, second = heights[before][crosses, None], heights[after][crosses, None]
            crossings.append((points[after][crosses] * first - points[before][crosses] * second) / (first - second))
        hulls.append(shapely.convex_hull(shapely.multipoints(sheet.flat(np.concatenate(crossings)))))
    hair = _HAIR_OF_GIRTH * skin.girth
    return _united([hull for hull in hulls if hull.area > hair * hull.length], hair)


def outside(skins: Sequence[Skin], plates: Iterable[FlatMetal], slack: float) -> list[FlatMetal]:
    """Return the plates less what is inside the bodies. Those within `slack` of one plane become one sheet."""
    hair = _HAIR_OF_GIRTH * skins[0].girth
    sheets: list[FlatMetal] = []
    for plate in plates:
        for index, sheet in enumerate(sheets):
            if np.abs(sheet.heights(plate.corners)).max() <= slack:
                added = shapely.transform(plate.region, lambda flat: sheet.flat(plate.placed(flat)))  # noqa: B023
                names = tuple(dict.fromkeys(sheet.names + plate.names))
                sheets[index] = sheet._replace(names=names, region=_united([sheet.region, added], hair))
                break
        else:
            sheets.append(plate)
    trimmed = []
    for sheet in sheets:
        region = sheet.region
        for skin in skins:
            region = region.difference(section_of(skin, sheet))
        if kept := [part for part in polygons_in(region) if part.area > hair * part.length]:
            trimmed.append(sheet._replace(region=shapely.MultiPolygon(kept)))
    return trimmed


def contacts(one: FlatMetal, other: FlatMetal, slack: float) -> list[Reals]:
    """Return the two ends of each line along which the sheets meet or cross, give or take `slack`."""
    along = np.cross(one.axes[2], other.axes[2])
    if np.linalg.norm(along) < _ROUNDING:
        return []
    along /= np.linalg.norm(along)
    levels = one.axes[2] @ one.origin, other.axes[2] @ other.origin, 0.0
    start = np.linalg.solve([one.axes[2], other.axes[2], along], levels)
    reach = np.abs(one.corners @ along).max() + 2 * slack
    line = start + np.outer([-reach, reach], along)

    def runs(sheet: FlatMetal) -> list[Reals]:
        pieces = shapely.get_parts(sheet.region.buffer(slack).intersection(shapely.LineString(sheet.flat(line))))
        return [sheet.placed(shapely.get_coordinates(piece)) @ along for piece in pieces if piece.length]

    others = runs(other)
    shared = [(max(a.min(), b.min()) + slack, min(a.max(), b.max()) - slack) for a in runs(one) for b in others]
    return [start + np.outer(ends, along) for ends in shared if ends[1] - ends[0] > slack]


def _united(regions: list[BaseGeometry], hair: float) -> BaseGeometry:
    grown = shapely.union_all([region.buffer(hair, join_style="mitre") for region in regions])
    return grown.buffer(-hair, join_style="mitre")
