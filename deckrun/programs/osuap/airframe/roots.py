"""Joining a deck's plates to the finite fuselage. Lengths are in any one unit, and every rule here is chosen.

The report's decks put their roots on the rectangle round the ellipse, and a fin's root is often given on the full
section though the fin stands on the tapering tail. So a root seldom lies on the skin.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np
import shapely

from deckrun.meshes.flat_metal import FlatMetal, contacts, section_of, sheet_of
from deckrun.programs.osuap.deck import ROOT_SLACK

if TYPE_CHECKING:
    from deckrun.meshes.skin import Skin
    from deckrun.physics.array_types import Reals

_X, _Y, _Z = range(3)
_LEAST_FACING = 0.5
"""A root faces the fuselage: the cosine between its outward normal and the inward span is at least this."""
_WALL_AT = 0.98
"""A wall ends at this share of the fuselage's half width. At the full width it would only graze the skin."""
_LEAST_WALL_Y = 0.25
"""A root nearer to the centre line than this share of the half width has no side of the fuselage above or below it."""
_SUNK = 0.995
"""A plate that is laid on the fuselage lies at this share of its height, so that the two meet along a strip."""
_STEPS = 512
_MOST_SWEEP = 6.0
"""An edge that misses the skin, and runs this many times as far aft as inward, is carried straight in instead."""


def joined(skin: Skin, named_corners: Sequence[tuple[str, Reals]]) -> tuple[list[FlatMetal], list[str]]:
    """Return the plates, reaching into the fuselage where they can, with any walls; and notes on the unusual ones."""
    given = [sheet_of(name, corners) for name, corners in named_corners]
    roots = [list(_roots(skin, sheet, corners)) for sheet, (_, corners) in zip(given, named_corners, strict=True)]
    carried = [_carried_in(skin, sheet, its_roots) for sheet, its_roots in zip(given, roots, strict=True)]
    slack = (ROOT_SLACK - 1) * min(skin.section)
    plates, notes = [], []
    for sheet, its_roots, longer in zip(given, roots, carried, strict=True):
        name = sheet.names[0]
        # A tailplane may stand on a fin, or a fin on a tailplane.
        crosswise = [other for other in carried if other.names != (name,) and _span_axis(other) != _span_axis(sheet)]
        if _cuts(skin, longer) or (_span_axis(sheet) == _Y and _meets(longer, crosswise, slack)):
            plates.append(longer)
        elif _span_axis(sheet) == _X and _meets(sheet, crosswise, slack):
            plates.append(sheet)
        elif walls := [wall for root in its_roots if (wall := _wall(skin, name, root[1:3]))]:
            plates += [sheet, *walls]
            notes.append(f"The root of {name} misses the skin, so it hangs on a flat wall from the widest part.")
        elif _cuts(skin, lowered := _laid_on(skin, sheet)):
            plates.append(lowered)
            notes.append(f"The fuselage only just misses {name}, which is moved on to it.")
        else:
            plates.append(sheet)
    return plates, list(dict.fromkeys(notes))


def _span_axis(sheet: FlatMetal) -> int:
    """Return Y for a wing and X for a fin."""
    return int(np.abs(sheet.axes[0, :2]).argmax())


def _cuts(skin: Skin, sheet: FlatMetal) -> bool:
    return bool(sheet.region.intersection(section_of(skin, sheet)).area)


def _meets(sheet: FlatMetal, others: Sequence[FlatMetal], slack: float) -> bool:
    return any(contacts(sheet, other, slack) for other in others)


def _roots(skin: Skin, sheet: FlatMetal, corners: Reals) -> Iterator[Reals]:
    """Yield four corners in a row for each root: its own two, between their neighbours."""
    axis, (a, b) = _span_axis(sheet), ROOT_SLACK * np.array(skin.section)
    outward = corners[:, axis] * np.sign(sheet.axes[0, axis])
    if outward.min() < -(a, b)[axis]:
        return
    # The report's wall goes down to a low wing, however low that is.
    is_at_fuselage = (np.abs(corners[:, _Y]) <= b) & ((corners[:, _X] if axis == _Y else outward) <= a)
    flat = sheet.flat(corners)
    steps = np.roll(flat, -1, axis=0) - flat
    forward = -steps[:, 1] if shapely.LinearRing(flat).is_ccw else steps[:, 1]
    faces_in = forward > _LEAST_FACING * np.linalg.norm(steps, axis=1)
    for first in np.flatnonzero(faces_in & is_at_fuselage & np.roll(is_at_fuselage, -1)):
        yield corners.take(range(first - 1, first + 3), axis=0, mode="wrap")


def _carried_in(skin: Skin, sheet: FlatMetal, roots: Sequence[Reals]) -> FlatMetal:
    """Return the plate with its leading and trailing edges carried in, and filled between them to the centre plane."""
    span = sheet.axes[0]
    parts = [sheet.region]
    for before, first, second, after in roots:
        for inward in ((first - before, second - after), (-span, -span)):
            ends = [_end_of_edge(skin, sheet, corner, way) for corner, way in zip((first, second), inward, strict=True)]
            feet = [_at_centre_plane(sheet, end, -span) for end in ends]
            filling = shapely.Polygon(sheet.flat(np.array([first, ends[0], *feet, ends[1], second])))
            if (feet[1] - feet[0]) @ (second - first) > 0:
                parts.append(filling.buffer(0))
                break
    hair = 1e-9 * skin.girth
    return sheet._replace(region=shapely.union_all([part.buffer(hair, join_style="mitre") for part in parts]))


def _end_of_edge(skin: Skin, sheet: FlatMetal, corner: Reals, way: Reals) -> Reals:
    """Return a point inside the fuselage on an edge that is carried on from `corner`, or else where the edge stops."""
    inward = -way @ sheet.axes[0]
    if inward <= 1e-3 * np.linalg.norm(way):
        return corner
    line = np.linspace(corner, _at_centre_plane(sheet, corner, way), _STEPS)
    if len(inside := np.flatnonzero(skin.encloses(line))):
        return np.asarray(line[inside[len(inside) // 2]])
    return corner if np.linalg.norm(way) > _MOST_SWEEP * inward else np.asarray(line[-1])


def _at_centre_plane(sheet: FlatMetal, point: Reals, way: Reals) -> Reals:
    """Return where a line meets Y = 0 for a wing, or X = 0 for a fin. A point that is past that plane stays."""
    axis = _span_axis(sheet)
    return point + way * max(-point[axis] / way[axis], 0) if way[axis] else point


def _wall(skin: Skin, name: str, root: Reals) -> FlatMetal | None:
    """Return the flat side of the fuselage, from a root to X = 0 (stated for a low wing), if there is room for one."""
    outermost = root[np.abs(root[:, _Y]).argmax()]
    scale = skin.profile.scale_at(root[:, _Z])
    if abs(outermost[_Y]) < _LEAST_WALL_Y * skin.section.b or root[:, _X].prod() <= 0 or not scale.any():
        return None
    aim = np.copysign(_WALL_AT * skin.section.b * scale.min(), outermost[_Y])
    way = np.array([-outermost[_X], aim - outermost[_Y], 0])
    top = root - np.outer(root[:, _X] / way[_X], way)
    return sheet_of(f"wall of {name}", np.vstack([root, top[::-1]]))


def _laid_on(skin: Skin, sheet: FlatMetal) -> FlatMetal:
    """Return the plate moved just into the skin, if it passes within a rounded dimension of it."""
    points = np.vstack([part.reshape(-1, 3) for part in skin.convex_parts()])
    normal = sheet.axes[2] * np.copysign(1, sheet.axes[2] @ sheet.origin)
    reach, height = (points @ normal).max(), sheet.origin @ normal
    return sheet._replace(origin=_SUNK * reach * normal) if _SUNK * reach < height <= ROOT_SLACK * reach else sheet
