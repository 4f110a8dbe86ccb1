"""Whether a list of corners is a flat, simple polygon, and whether two touch.

This is plain Python, so that checking a deck needs no numpy.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations

Point = tuple[float, float, float]
_ROUNDING = 1e-9


def size(points: Sequence[Point]) -> float:
    """Return the diagonal of the box round `points`."""
    return math.hypot(*(max(axis) - min(axis) for axis in zip(*points, strict=True)))


def has_area(points: Sequence[Point]) -> bool:
    """Say whether `points` are not all on one line."""
    return math.hypot(*_normal(points)) > _ROUNDING * size(points) ** 2


def worst_warp(points: Sequence[Point]) -> tuple[int, float]:
    """Return the index of the corner most to blame for any warp, and its distance from the plane of the others.

    That is the corner without which the others are flattest; among equals, the one whose absence leaves a plane
    most nearly level in X, as wings usually are.
    """
    if len(points) == 3 or (overall := _thickness(points, _normal(points))) <= _ROUNDING * size(points):
        return 0, 0.0
    candidates = []
    for index, point in enumerate(points):
        others = [*points[:index], *points[index + 1 :]]
        if has_area(others):
            normal = _normal(others)
            length = math.hypot(*normal)
            distance = abs(_dot(_minus(point, others[0]), normal)) / length
            candidates.append((round(_thickness(others, normal), 6), -abs(normal[0]) / length, index, distance))
    _, _, index, distance = min(candidates)
    # Three corners nearly in line span a plane badly, so a large distance from it alone proves nothing.
    return index, distance if overall > distance / 4 else overall


def crossing_edges(points: Sequence[Point]) -> tuple[int, int] | None:
    """Return the first corners of two edges that cross, if any do."""
    normal = _normal(points)
    slack = _ROUNDING * math.hypot(*normal) * size(points) ** 2
    edges = list(zip(points, [*points[1:], points[0]], strict=True))
    inward = [_cross(normal, _minus(end, start)) for start, end in edges]
    levels = [_dot(across, start) for across, (start, _) in zip(inward, edges, strict=True)]

    def straddles(line: int, edge: int) -> bool:
        low, high = sorted(_dot(inward[line], point) - levels[line] for point in edges[edge])
        return low < -slack and high > slack

    return next(((i, j) for i, j in combinations(range(len(edges)), 2) if straddles(i, j) and straddles(j, i)), None)


def touch(first: Sequence[Point], second: Sequence[Point], slack: float) -> bool:
    """Say whether an edge of either polygon ends on the other or passes through it, to within `slack`."""
    spans = zip(zip(*first, strict=True), zip(*second, strict=True), strict=True)
    if any(min(ours) > max(theirs) + slack or min(theirs) > max(ours) + slack for ours, theirs in spans):
        return False
    return _reaches(first, second, slack) or _reaches(second, first, slack)


def _reaches(points: Sequence[Point], plate: Sequence[Point], slack: float) -> bool:
    normal = _normal(plate)
    heights = [_dot(_minus(point, plate[0]), normal) / math.hypot(*normal) for point in points]
    in_plane = [point for point, height in zip(points, heights, strict=True) if abs(height) <= slack]
    for index, (end, height) in enumerate(zip(points, heights, strict=True)):
        if height * heights[index - 1] < 0:
            in_plane.append(_between(end, points[index - 1], height / (height - heights[index - 1])))
    return any(covers(plate, normal, point, slack) for point in in_plane)


def covers(plate: Sequence[Point], normal: Point, point: Point, slack: float) -> bool:
    """Say whether a point of the plate's plane is inside it, where its edges subtend a whole turn, or near an edge."""
    subtended = 0.0
    for start, end in zip(plate, [*plate[1:], plate[0]], strict=True):
        to_start, to_end, edge = _minus(start, point), _minus(end, point), _minus(end, start)
        along = min(max(-_dot(to_start, edge) / (_dot(edge, edge) or 1), 0), 1)
        if math.dist(point, _between(start, end, along)) <= slack:
            return True
        subtended += math.atan2(_dot(_cross(to_start, to_end), normal) / math.hypot(*normal), _dot(to_start, to_end))
    return abs(subtended) > math.pi


def _between(a: Point, b: Point, share: float) -> Point:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])


def _normal(points: Sequence[Point]) -> Point:
    """Return a normal of a large triangle of `points`, twice as long as its area."""
    far = max(points, key=lambda point: math.dist(point, points[0]))
    other = max(points, key=lambda point: math.dist(point, far))
    base = _minus(other, far)
    return max((_cross(base, _minus(point, far)) for point in points), key=lambda normal: _dot(normal, normal))


def _thickness(points: Sequence[Point], normal: Point) -> float:
    heights = [_dot(_minus(point, points[0]), normal) for point in points]
    return (max(heights) - min(heights)) / math.hypot(*normal)


def _minus(a: Point, b: Point) -> Point:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def _dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def _cross(a: Point, b: Point) -> Point:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
