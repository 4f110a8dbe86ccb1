"""The lines that a mesh must follow: outlines, roots, and the lines where sheets meet.

Each is divided into edges once, for all the faces that it lies on, so those faces share its nodes. The skins are the
first faces, with the fuselage's as face 0, and the sheets follow them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from deckrun.meshes.flat_metal import FlatMetal, contacts, polygons_in, section_of
from deckrun.meshes.skin import Skin
from deckrun.meshes.spacing import lengths_along, steps_in
from deckrun.physics.array_types import Indices, Reals

SKIN = 0
_OFF_SKINS = -1
_ON_SKIN_OF_GIRTH = 1e-8
_SAME_POINT_OF_GIRTH = 1e-6
_CORNER_OF_WELD = 0.2
"""A bend in a line is a corner if a chord would miss it by this share of the weld distance (chosen)."""


class Seams(NamedTuple):
    nodes: Reals
    """The corners come first."""
    corner_count: int
    edges: dict[int, Indices]
    """For each face, pairs of nodes."""
    pinned: Indices
    """The node at each of the points that were to have one."""


class _SeamLine(NamedTuple):
    points: Reals
    faces: set[int]


def seams_of(
    skins: Sequence[Skin], sheets: Sequence[FlatMetal], pinned: Reals, cells: Sequence[float], weld: float
) -> Seams:
    """Return the seams, with a node at each `pinned` point. Corners and lines within `weld` become one.

    `cells` holds the size of a cell on each face.
    """
    by_number = dict(enumerate(sheets, len(skins)))
    lines = [line for face, sheet in by_number.items() for line in _outline(skins, sheet, face, weld)]
    # Corners on a skin come first, so that a free corner nearby is moved to one of them, and never the reverse.
    lines.sort(key=lambda line: min(line.faces) >= len(skins))
    meetings = [
        _SeamLine(ends, {face, other_face})
        for (face, sheet), (other_face, other) in combinations(by_number.items(), 2)
        for ends in contacts(sheet, other, weld / 2)
    ]
    lines += meetings
    corners = np.empty((0, 3))
    for point in pinned:
        corners = _with_corner(corners, point, _SAME_POINT_OF_GIRTH * skins[SKIN].girth)
    for point in (*(end for line in lines for end in line.points[[0, -1]]), *_crossings(meetings, by_number)):
        corners = _with_corner(corners, point, weld)

    nodes = list(corners)
    edges: dict[int, set[tuple[int, int]]] = defaultdict(set)
    for (first, last), pieces in _pieces(lines, corners, weld).items():
        for piece in pieces:
            length, cell = lengths_along(piece.points)[-1], min(cells[face] for face in piece.faces)
            between = _at(piece.points, np.linspace(0, length, steps_in(length, cell) + 1)[1:-1])
            chain = [first, *range(len(nodes), len(nodes) + len(between)), last]
            nodes += list(between)
            for face in piece.faces:
                edges[face].update(pairwise(chain))
    by_face = {face: np.array(sorted(edges[face]), int).reshape(-1, 2) for face in range(len(cells))}
    return Seams(np.array(nodes), len(corners), by_face, np.array([_nearest(corners, point) for point in pinned]))


def _outline(skins: Sequence[Skin], sheet: FlatMetal, face: int, weld: float) -> Iterator[_SeamLine]:
    """Yield the sheet's boundary, from corner to corner. Its roots lie on a skin too."""
    sections = [section_of(skin, sheet) for skin in skins]
    for ring in shapely.get_rings(list(polygons_in(sheet.region))):
        flat = shapely.get_coordinates(shapely.remove_repeated_points(ring))[:-1]
        # The point farthest from the middle is surely a corner.
        flat = np.roll(flat, -np.linalg.norm(flat - flat.mean(axis=0), axis=1).argmax(), axis=0)
        flat = np.vstack([flat, flat[0]])
        # A free edge may touch a skin at its middle or at its ends, but only a root does so at all three.
        trials = shapely.points([flat[:-1], (flat[1:] + flat[:-1]) / 2, flat[1:]])
        on_skin = np.full(len(flat) - 1, _OFF_SKINS)
        for number, section in enumerate(sections):
            on_skin[shapely.dwithin(section, trials, _ON_SKIN_OF_GIRTH * skins[SKIN].girth).all(axis=0)] = number
        for start, stop in pairwise([0, *(np.flatnonzero(np.diff(on_skin)) + 1), len(on_skin)]):
            run = flat[start : stop + 1]
            simplest = shapely.simplify(shapely.LineString(run), _CORNER_OF_WELD * weld, preserve_topology=False)
            inner = sorted(_nearest(run, corner) for corner in shapely.get_coordinates(simplest)[1:-1])
            for first, last in pairwise([0, *inner, len(run) - 1]):
                yield _SeamLine(sheet.placed(run[first : last + 1]), {face, int(on_skin[start])} - {_OFF_SKINS})


def _crossings(meetings: Sequence[_SeamLine], sheets: dict[int, FlatMetal]) -> Iterator[Reals]:
    """Yield the points at which three sheets meet."""
    for face, sheet in sheets.items():
        lines = [shapely.LineString(sheet.flat(line.points)) for line in meetings if face in line.faces]
        for one, other in combinations(lines, 2):
            yield from sheet.placed(shapely.get_coordinates(one.intersection(other)))


def _pieces(lines: Sequence[_SeamLine], corners: Reals, weld: float) -> dict[tuple[int, int], list[_SeamLine]]:
    """Cut the lines at every corner that they pass, and keep once the pieces that run together."""
    pieces: dict[tuple[int, int], list[_SeamLine]] = defaultdict(list)
    for line in lines:
        along = lengths_along(line.points)
        for (start, first), (stop, last) in pairwise(_stops(line.points, corners, weld)):
            if first == last:
                continue
            points = np.vstack([corners[first], line.points[(along > start) & (along < stop)], corners[last]])
            points = points if first < last else points[::-1]
            known = pieces[min(first, last), max(first, last)]
            twin = next(
                (piece for piece in known if np.linalg.norm(_middle(piece.points) - _middle(points)) < weld), None
            )
            if twin is None:
                known.append(_SeamLine(points, set(line.faces)))
            else:
                twin.faces.update(line.faces)
    return pieces


def _stops(points: Reals, corners: Reals, weld: float) -> list[tuple[float, int]]:
    """Return the corners within `weld` of a polyline, in its order, each with its distance along it."""
    along, steps = lengths_along(points), np.diff(points, axis=0)
    offsets = corners[:, None] - points[:-1]
    shares = np.clip((offsets * steps).sum(axis=-1) / (steps**2).sum(axis=-1), 0, 1)
    gaps = np.linalg.norm(offsets - shares[..., None] * steps, axis=-1)
    first, last = _nearest(corners, points[0]), _nearest(corners, points[-1])
    stops = []
    for corner in np.flatnonzero(gaps.min(axis=1) < weld).tolist():
        step = gaps[corner].argmin()
        distance = along[step] + shares[corner, step] * (along[step + 1] - along[step])
        if corner not in (first, last) and weld / 2 < distance < along[-1] - weld / 2:
            stops.append((distance, corner))
    return [(0.0, first), *sorted(stops), (along[-1], last)]


def _with_corner(corners: Reals, point: Reals, apart: float) -> Reals:
    return corners if (np.linalg.norm(corners - point, axis=1) < apart).any() else np.vstack([corners, point])


def _nearest(points: Reals, point: Reals) -> int:
    return int(np.linalg.norm(points - point, axis=1).argmin())


def _at(points: Reals, distances: Reals) -> Reals:
    along = lengths_along(points)
    return np.column_stack([np.interp(distances, along, coordinate) for coordinate in points.T])


def _middle(points: Reals) -> Reals:
    return _at(points, lengths_along(points)[-1:] / 2)
