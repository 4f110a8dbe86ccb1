"""Joining given nodes into triangles that include given edges: a constrained Delaunay triangulation.

Qhull makes the unconstrained one. Each missing edge is then brought in by flipping those that cross it, and flips by
the true angles restore the triangles' shapes. A node has a *ray* that places it in a chart: (x, y, 1) in a plane, or a
point of the unit sphere. In both, three nodes run anticlockwise if the triple product of their rays is positive.
"""

from __future__ import annotations

import math
from collections import deque

import numpy as np
from scipy.spatial import ConvexHull, Delaunay

from deckrun.physics.array_types import Indices, Reals

_IN_LINE = 1e-9
"""Three nodes are in line if the sine of their angle is less."""
_TIE_RAD = 1e-6
"""The two diagonals of a rectangle are equally good, and rounding must not flip between them for ever."""

_Edge = tuple[int, int]


class Tangled(Exception):
    """Two of the given edges cross, or one passes through a node."""


def on_sphere(points: Reals, rays: Reals, edges: Indices) -> Indices:
    """Return triangles that cover a closed surface once, anticlockwise from outside. `rays` map it to the sphere."""
    return _Triangulation(points, rays, ConvexHull(rays).simplices).including(edges)


def in_plane(flat: Reals, edges: Indices) -> Indices:
    """Return anticlockwise triangles that cover more than the points. Nodes after the last given are far outside."""
    flat = (flat - flat.mean(axis=0)) / np.ptp(flat, axis=0).max()
    # With a frame round them, no row of points in line is on the hull, where it would give triangles with no area.
    framed = np.vstack([flat, [(-3, -3), (3, -3), (3, 3), (-3, 3)]])
    rays = np.column_stack([framed, np.ones(len(framed))])
    return _Triangulation(rays, rays, Delaunay(framed).simplices).including(edges)


class _Triangulation:
    def __init__(self, points: Reals, rays: Reals, triangles: Indices) -> None:
        self._points, self._rays = points.tolist(), rays.tolist()
        a, b, c = rays[triangles.T]
        is_clockwise = (a * np.cross(b - a, c - a)).sum(axis=1) < 0
        self._apex: dict[_Edge, int] = {}
        """The third node of the triangle to the left of each edge."""
        self._neighbours: list[set[int]] = [set() for _ in points]
        for triangle in np.where(is_clockwise[:, None], triangles[:, ::-1], triangles).tolist():
            self._add(*triangle)
        if not all(self._neighbours):
            raise Tangled

    def including(self, edges: Indices) -> Indices:
        fixed = {edge for a, b in edges.tolist() for edge in ((a, b), (b, a))}
        for start, end in edges.tolist():
            self._bring_in(start, end, fixed)
        doubtful = [(a, b) for a, b in self._apex if a < b]
        while doubtful:
            a, b = edge = doubtful.pop()
            if edge not in fixed and self._is_worse_diagonal(a, b) and self._can_flip(a, b):
                c, d = self._flip(a, b)
                doubtful += [(a, c), (c, b), (b, d), (d, a)]
        return np.array([(a, b, c) for (a, b), c in self._apex.items() if a < b and a < c])

    def _bring_in(self, start: int, end: int, fixed: set[_Edge]) -> None:
        crossing = deque(self._crossed_by(start, end))
        if fixed.intersection(crossing):
            raise Tangled
        waited = 0
        while crossing:
            edge = crossing.popleft()
            if self._can_flip(*edge):
                edge, waited = self._flip(*edge), 0
                if self._turn(start, end, edge[0]) * self._turn(start, end, edge[1]) >= 0:
                    continue
            elif (waited := waited + 1) > len(crossing):
                raise Tangled
            crossing.append(edge)
        if end not in self._neighbours[start]:
            raise Tangled

    def _crossed_by(self, start: int, end: int) -> list[_Edge]:
        """Return the edges between two nodes, each from its end on the right to that on the left."""
        if end in self._neighbours[start]:
            return []
        fan = ((right, self._apex[start, right]) for right in self._neighbours[start])
        crossed = [edge for edge in fan if self._turn(start, end, edge[0]) < 0 < self._turn(start, end, edge[1])]
        while crossed:
            right, left = crossed[-1]
            if (beyond := self._apex[left, right]) == end:
                return crossed
            if not (side := self._turn(start, end, beyond)):
                break
            crossed.append((right, beyond) if side > 0 else (beyond, left))
        raise Tangled

    def _add(self, a: int, b: int, c: int) -> None:
        for first, second, third in ((a, b, c), (b, c, a), (c, a, b)):
            self._apex[first, second] = third
            self._neighbours[first].add(second)

    def _flip(self, a: int, b: int) -> _Edge:
        """Put the other diagonal of its two triangles in the place of an edge, and return it."""
        c, d = self._apex.pop((a, b)), self._apex.pop((b, a))
        self._neighbours[a].remove(b)
        self._neighbours[b].remove(a)
        self._add(a, d, c)
        self._add(b, c, d)
        return c, d

    def _can_flip(self, a: int, b: int) -> bool:
        c, d = self._apex[a, b], self._apex[b, a]
        return d not in self._neighbours[c] and self._turn(a, d, c) > 0 and self._turn(b, c, d) > 0

    def _is_worse_diagonal(self, a: int, b: int) -> bool:
        """Delaunay's test: the two angles that face the edge add up to more than a straight one."""
        c, d = self._apex.get((a, b)), self._apex.get((b, a))
        return c is not None and d is not None and self._angle(a, c, b) + self._angle(a, d, b) > math.pi + _TIE_RAD

    def _angle(self, a: int, vertex: int, b: int) -> float:
        points = self._points
        one, other = math.dist(points[vertex], points[a]), math.dist(points[vertex], points[b])
        cosine = (one**2 + other**2 - math.dist(points[a], points[b]) ** 2) / (2 * one * other)
        return math.acos(max(-1.0, min(1.0, cosine)))

    def _turn(self, a: int, b: int, c: int) -> int:
        """Return 1 if the nodes run anticlockwise, −1 if clockwise, and 0 if they are in line."""
        x, y, z = ray = self._rays[a]
        u, v = ([there - here for there, here in zip(self._rays[node], ray, strict=True)] for node in (b, c))
        volume = x * (u[1] * v[2] - u[2] * v[1]) + y * (u[2] * v[0] - u[0] * v[2]) + z * (u[0] * v[1] - u[1] * v[0])
        slack = _IN_LINE * math.hypot(*u) * math.hypot(*v)
        return (volume > slack) - (volume < -slack)
