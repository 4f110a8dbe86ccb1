"""The outline of a flat piece of wing, and how it is cut, tidied and carried on."""

from __future__ import annotations

from typing import Literal, Self

import numpy as np

from deckrun.physics.array_types import Flags, Reals
from deckrun.programs.osuap.airframe.plates import cross

SideKind = Literal["free", "bend", "root"]
"""A side is a free edge, the line along which the wing is bent, or where it meets the fuselage."""

_COPLANAR = 1e-6
"""A point this near the plane, as a share of the longest side, lies in it. It allows for rounding alone."""
ROUNDING = 1e-9
"""A length this small, as a share of the panel's size, is zero."""
_IN_LINE = 1e-6
"""Two sides whose unit tangents differ by less than this are one side."""
_LEAST_APPROACH = 0.2
"""A side is produced toward the fuselage only if it nears it by this share of its length. Else it might never arrive
(chosen)."""
_MOST_OF_CHORD = 0.4
"""Nor is it produced across more than this share of the root, so that the two sides cannot cross (chosen)."""


class Outline:
    """A polygon whose corners, one to a row, run anticlockwise about `normal`. Side i starts at corner i."""

    def __init__(self, corners: Reals, normal: Reals, kinds: tuple[SideKind, ...]) -> None:
        self.corners, self.normal, self.kinds = corners, normal, kinds
        sides = np.roll(corners, -1, axis=0) - corners
        self.lengths = np.linalg.norm(sides, axis=1)
        self.tangents = sides / self.lengths[:, None]
        self.inwards = cross(normal, self.tangents)
        """The unit vector from each side into the panel."""

    @property
    def is_on_root(self) -> Flags:
        """Which corners start or end a root."""
        starts_root = np.array(self.kinds) == "root"
        return np.asarray(starts_root | np.roll(starts_root, 1))

    def root_ends(self) -> Reals:
        """Return the two points farthest apart on the root, which a notch may have cut into several sides."""
        on_root = self.corners[self.is_on_root]
        along_root = on_root @ self.tangents[self.kinds.index("root")]
        return on_root[[np.argmin(along_root), np.argmax(along_root)]]

    def unrooted(self) -> Self:
        """Return the same polygon with its roots taken as free edges."""
        return type(self)(self.corners, self.normal, tuple("free" if kind == "root" else kind for kind in self.kinds))

    def height(self, points: Reals) -> Reals:
        """Return the distance from the plane of each column of `points`, positive along the normal."""
        return self.normal @ points - self.normal @ self.corners[0]

    def holds(self, points: Reals) -> bool:
        """Say whether all of `points` lie in the plane."""
        return bool(np.abs(self.height(points)).max() <= _COPLANAR * self.lengths.max())


def tidied(corners: list[Reals], normal: Reals, kinds: list[SideKind]) -> Outline:
    """Return a panel that has no side of zero length, and no two sides in line unless one is a bend."""
    points = np.array(corners)
    has_length = np.linalg.norm(np.roll(points, -1, axis=0) - points, axis=1) > ROUNDING * np.ptp(points, axis=0).max()
    panel = Outline(
        points[has_length], normal, tuple(kind for kind, kept in zip(kinds, has_length, strict=True) if kept)
    )
    count = len(panel.kinds)
    turns = np.linalg.norm(panel.tangents - np.roll(panel.tangents, 1, axis=0), axis=1) > _IN_LINE
    starts = [side for side, kind in enumerate(panel.kinds) if turns[side] or "bend" in (kind, panel.kinds[side - 1])]
    merged: list[SideKind] = []
    for first, end in zip(starts, [*starts[1:], starts[0] + count], strict=True):
        # Part of a leading edge can lie beside the fuselage, and so pass for a root.
        is_free = any(panel.kinds[side % count] == "free" for side in range(first, end))
        merged.append("free" if is_free else panel.kinds[first])
    return Outline(panel.corners[starts], normal, tuple(merged))


def clipped(panel: Outline, beyond: Reals) -> Outline | None:
    """Return the part of the panel where `beyond` is positive, with the cut as a root.

    `beyond` is a linear function, given at the corners.
    """
    corners: list[Reals] = []
    kinds: list[SideKind] = []
    for here, kind in enumerate(panel.kinds):
        after = (here + 1) % len(beyond)
        if beyond[here] > 0:
            corners.append(panel.corners[here])
            kinds.append(kind)
        if (beyond[here] > 0) != (beyond[after] > 0):
            fraction = beyond[here] / (beyond[here] - beyond[after])
            corners.append(panel.corners[here] + fraction * (panel.corners[after] - panel.corners[here]))
            kinds.append("root" if beyond[here] > 0 else kind)
    return tidied(corners, panel.normal, kinds) if len(corners) > 2 else None


def with_root_at(panel: Outline, outward: Reals, station: float) -> Outline:
    """Return the panel with its root moved in to `station` along `outward`, by producing the sides that meet it."""
    corners: list[Reals] = []
    kinds: list[SideKind] = []
    for here, (corner, kind) in enumerate(zip(panel.corners, panel.kinds, strict=True)):
        starts_root, ends_root = kind == "root", panel.kinds[here - 1] == "root"
        if starts_root == ends_root:
            if not starts_root:
                corners.append(corner)
                kinds.append(kind)
            continue
        arriving, leaving = panel.tangents[here - 1], panel.tangents[here]
        produced, along_root = (arriving, leaving) if starts_root else (-leaving, -arriving)
        root_length = panel.lengths[here if starts_root else here - 1]
        gap, approach = max(float(corner @ outward) - station, 0), -float(produced @ outward)
        if approach > _LEAST_APPROACH and gap * (produced @ along_root) / approach < _MOST_OF_CHORD * root_length:
            corners.append(corner + gap / approach * produced)
            kinds.append(kind)
        else:
            straight_in = corner - gap * outward
            corners += [corner, straight_in] if starts_root else [straight_in, corner]
            kinds += ["free", kind]
    return tidied(corners, panel.normal, kinds)
