"""One triangle mesh of an airframe: rings on the skins and chordwise rows on the sheets, between shared seams."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from deckrun.core.errors import InputError, Message
from deckrun.meshes import triangulation
from deckrun.meshes.conductors import AircraftMetal
from deckrun.meshes.flat_metal import FlatMetal, outside, polygons_in
from deckrun.meshes.seams import SKIN, Seams, seams_of
from deckrun.meshes.skin import Skin
from deckrun.meshes.spacing import spread
from deckrun.meshes.topology import are_among, groups_of, sides_of
from deckrun.physics.array_types import Flags, Indices, Reals

_WELD_CELLS = (0.25, 0.1, 0.02)
"""The weld distance, in cells. Corners and edges that are nearer are made one, since a sliver spoils a solver's matrix.
If that makes two seams cross, the next distance is tried (chosen)."""
_COPLANAR_OF_WELD = 0.1
"""Plates that lie in one plane to within this share of the weld distance are meshed as one sheet (chosen)."""
_CLEAR_OF_SEAM = 0.5
"""A row leaves out the nodes that are nearer to a seam than this share of its step (chosen)."""
_LEAST_CELLS_ROUND_NACELLE = 12
"""However large the other cells, a nacelle has this many round it (chosen)."""
_LEAST_HEIGHT_OF_SIDE = 1e-3
"""A triangle whose height is less than this share of its longest side is degenerate (chosen)."""


class Surface(NamedTuple):
    nodes_m: Reals
    triangles: Indices
    """Those of the fuselage and the nacelles come first, and run anticlockwise seen from outside."""
    faces: Indices
    """For each triangle, the number of its face: 0 for the fuselage, then the nacelles, and then the sheets."""
    face_names: tuple[str, ...]
    antenna_nodes: Indices
    seam_edges: Indices
    weld_m: float

    @property
    def areas_m2(self) -> Reals:
        a, b, c = self.nodes_m[self.triangles.T]
        return np.asarray(np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2)


def surface_of(airframe: AircraftMetal, cell_m: float) -> Surface:
    """Return the mesh whose cells, each of two triangles, are about `cell_m` square."""
    narrowest = min((plate.width for plate in airframe.plates), default=cell_m)
    finest_m = min(*skin_cells_m(airframe, cell_m), 2 * narrowest)
    for weld_cells in _WELD_CELLS:
        try:
            return _welded(airframe, cell_m, weld_cells * finest_m)
        except triangulation.Tangled:
            continue
    text = f"the plates graze {grazed(airframe)} too closely to be meshed; part them, or change --cells"
    raise InputError(Message(text, airframe.place))


def grazed(airframe: AircraftMetal) -> str:
    """Return the words for all that a plate might graze."""
    return "each other, the fuselage or a nacelle" if airframe.nacelles else "each other or the fuselage"


def skin_cells_m(airframe: AircraftMetal, cell_m: float) -> list[float]:
    """Return the size of a cell on each of the closed bodies."""
    return [cell_m, *(min(cell_m, skin.girth / _LEAST_CELLS_ROUND_NACELLE) for skin in airframe.nacelles)]


def rough_area_m2(airframe: AircraftMetal) -> float:
    """Return the area to be meshed, without meshing it."""
    sheets = outside(airframe.skins, airframe.plates, 0.0)
    return sum(skin.area for skin in airframe.skins) + float(sum(sheet.region.area for sheet in sheets))


def quartered(surface: Surface, skins: Sequence[Skin]) -> Surface:
    """Return the mesh with each triangle split into four. A body's new nodes lie on its true skin."""
    edges, sides = sides_of(surface.triangles)
    middles = surface.nodes_m[edges].mean(axis=1)
    for face, skin in enumerate(skins):
        is_on_skin = np.zeros(len(edges), bool)
        is_on_skin[sides[surface.faces == face]] = True
        middles[is_on_skin] = skin.onto(middles[is_on_skin])
    six = np.hstack([surface.triangles, sides + len(surface.nodes_m)])
    seams = np.flatnonzero(are_among(edges, surface.seam_edges))
    return surface._replace(
        nodes_m=np.vstack([surface.nodes_m, middles]),
        triangles=six[:, [(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)]].reshape(-1, 3),
        faces=np.repeat(surface.faces, 4),
        seam_edges=np.column_stack([edges[seams].ravel(), np.repeat(seams + len(surface.nodes_m), 2)]),
    )


def _welded(airframe: AircraftMetal, cell: float, weld: float) -> Surface:
    skins = airframe.skins
    sheets = outside(skins, airframe.plates, _COPLANAR_OF_WELD * weld)
    cells = skin_cells_m(airframe, cell) + [cell] * len(sheets)
    pinned = np.vstack([*(antenna.foot_m for antenna in airframe.antennas), *(skin.tips for skin in skins)])
    face_of_pinned = np.append(np.full(len(airframe.antennas), SKIN), np.repeat(np.arange(len(skins)), 2))
    seams = seams_of(skins, sheets, pinned, cells, weld)
    nodes, triangles, faces = [seams.nodes], [], []
    names: list[str] = []
    parts: list[Skin | FlatMetal] = [*skins, *sheets]
    for face, part in enumerate(parts):
        shared = np.union1d(seams.edges[face], seams.pinned[face_of_pinned == face])
        edges = np.searchsorted(shared, seams.edges[face])
        if isinstance(part, Skin):
            name, (own, local) = part.name, _body(part, seams, shared, edges, cells[face])
        else:
            name, (own, local) = " + ".join(part.names), _sheet(part, seams, shared, edges, cells[face])
        if len(local):
            triangles.append(np.append(shared, sum(map(len, nodes)) + np.arange(len(own)))[local])
            nodes.append(own)
            faces.append(np.full(len(local), len(names)))
            names.append(name)
    used, renumbered = np.unique(np.vstack(triangles), return_inverse=True)
    seam_edges = np.vstack(list(seams.edges.values()))
    surface = Surface(
        np.vstack(nodes)[used],
        renumbered.reshape(-1, 3),
        np.concatenate(faces),
        tuple(names),
        np.searchsorted(used, seams.pinned[: len(airframe.antennas)]),
        np.searchsorted(used, seam_edges[np.isin(seam_edges, used).all(axis=1)]),
        weld,
    )
    corners = surface.nodes_m[surface.triangles]
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=-1).max(axis=1)
    if (2 * surface.areas_m2 < _LEAST_HEIGHT_OF_SIDE * longest**2).any():
        raise triangulation.Tangled
    return surface


def _body(skin: Skin, seams: Seams, shared: Indices, edges: Indices, cell: float) -> tuple[Reals, Indices]:
    """Return the skin's own nodes, and its triangles. These number the `shared` nodes first, as `edges` do."""
    fixed = seams.nodes[shared]
    stations, turns = skin.coordinates(fixed)
    rings = skin.ring_stations(stations[shared < seams.corner_count], cell)
    seam_points = _points_along(fixed, edges)
    own = []
    for station in rings[1:-1]:
        apart = np.where(skin.scale_through(fixed) > 0, np.abs(stations - station), np.inf)
        nearest_first = np.argsort(apart.round(9), kind="stable")[: np.count_nonzero(apart < _CLEAR_OF_SEAM * cell)]
        ring, step = skin.ring(station, turns[nearest_first], cell)
        own.append(ring[seam_points.query(ring)[0] >= _CLEAR_OF_SEAM * step])
    points = np.vstack([fixed, *own])
    return points[len(fixed) :], triangulation.on_sphere(points, skin.on_sphere(points, rings), edges)


def _sheet(sheet: FlatMetal, seams: Seams, shared: Indices, edges: Indices, cell: float) -> tuple[Reals, Indices]:
    """Return a sheet's own nodes, and its triangles. These number the `shared` nodes first, as `edges` do."""
    if len(shared) < 3:
        return np.empty((0, 3)), np.empty((0, 3), int)
    fixed = sheet.flat(seams.nodes[shared])
    own = np.array(list(_rows(sheet, fixed[shared < seams.corner_count, 0], cell))).reshape(-1, 2)
    own = own[_points_along(fixed, edges).query(own)[0] >= _CLEAR_OF_SEAM * cell]
    flat = np.vstack([fixed, own])
    triangles = triangulation.in_plane(flat, edges)
    return sheet.placed(own), triangles[_are_metal(sheet, flat, triangles, edges)]


def _rows(sheet: FlatMetal, corner_spans: Reals, cell: float) -> Iterator[tuple[float, float]]:
    """Yield the span and chord of nodes in rows along the chord, with a row through each corner if it fits."""
    outermost_first = sorted(corner_spans, key=abs, reverse=True)
    for polygon in polygons_in(sheet.region):
        root, front, tip, back = polygon.bounds
        for span in spread((root, tip), outermost_first, cell)[1:-1]:
            for chord in shapely.get_parts(polygon.intersection(shapely.LineString([(span, front), (span, back)]))):
                if chord.length:
                    yield from ((span, at) for at in spread(chord.bounds[1::2], (), cell)[1:-1])


def _points_along(nodes: Reals, edges: Indices) -> KDTree:
    """Return the nodes and points along their edges, close enough together to measure a distance to the edges."""
    starts, ends = nodes[edges.T]
    return KDTree(np.vstack([nodes, *(starts + share * (ends - starts) for share in np.arange(1, 8) / 8)]))


def _are_metal(sheet: FlatMetal, flat: Reals, triangles: Indices, seam_edges: Indices) -> Flags:
    """Say which triangles are in the sheet. Welding moves its outline, so a patch between seams is judged whole."""
    count = len(triangles)
    edges, sides = sides_of(triangles)
    is_open = ~are_among(edges, seam_edges)[sides]
    patches = groups_of(count + len(edges), np.column_stack([np.nonzero(is_open)[0], count + sides[is_open]]))[:count]
    is_framing = (triangles >= len(flat)).any(axis=1)
    a, b, c = flat[np.where(is_framing, 0, triangles.T)]
    areas = np.abs(np.linalg.det(np.stack([b - a, c - a], axis=1)))
    votes = np.where(shapely.contains_xy(sheet.region, (a + b + c) / 3), areas, -areas)
    return np.asarray(np.bincount(patches, np.where(is_framing, -np.inf, votes))[patches] > 0)
