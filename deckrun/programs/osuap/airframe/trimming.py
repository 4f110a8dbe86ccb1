"""Cutting and tidying the outlines of panels."""

from __future__ import annotations

import numpy as np

from deckrun.physics.array_types import Reals
from deckrun.programs.osuap.airframe.panel import Panel, SideKind

ROUNDING = 1e-9
"""A length this small, as a share of the panel's size, is zero."""
_IN_LINE = 1e-6
"""Two sides whose unit tangents differ by less than this are one side."""
_LEAST_APPROACH = 0.2
"""A side is produced toward the fuselage only if it nears it by this share of its length. Else it might never arrive
(chosen)."""
_MOST_OF_CHORD = 0.4
"""Nor is it produced across more than this share of the root, so that the two sides cannot cross (chosen)."""


def tidy_panel(corners: list[Reals], normal: Reals, kinds: list[SideKind]) -> Panel:
    """Return a panel that has no side of zero length, and no two sides in line unless one is a bend."""
    points = np.array(corners)
    has_length = np.linalg.norm(np.roll(points, -1, axis=0) - points, axis=1) > ROUNDING * np.ptp(points, axis=0).max()
    panel = Panel(points[has_length], normal, tuple(kind for kind, kept in zip(kinds, has_length, strict=True) if kept))
    count = len(panel.kinds)
    turns = np.linalg.norm(panel.tangents - np.roll(panel.tangents, 1, axis=0), axis=1) > _IN_LINE
    starts = [side for side, kind in enumerate(panel.kinds) if turns[side] or "bend" in (kind, panel.kinds[side - 1])]
    merged: list[SideKind] = []
    for first, end in zip(starts, [*starts[1:], starts[0] + count], strict=True):
        # Part of a leading edge can lie beside the fuselage, and so pass for a root.
        is_free = any(panel.kinds[side % count] == "free" for side in range(first, end))
        merged.append("free" if is_free else panel.kinds[first])
    return Panel(panel.corners[starts], normal, tuple(merged))


def united(first: Panel, second: Panel) -> Panel | None:
    """Return two panels as one, or None unless they lie in one plane on the two sides of one whole free edge."""
    if not first.holds(second.corners.T):
        return None
    if first.normal @ second.normal < 0:
        second = Panel(second.corners[::-1], -second.normal, (*second.kinds[-2::-1], second.kinds[-1]))
    slack = _IN_LINE * first.lengths.max()
    meets = np.linalg.norm(first.corners[:, None] - second.corners, axis=2) <= slack
    shared = np.argwhere(np.roll(meets, -1, axis=0) & np.roll(meets, -1, axis=1))
    if len(shared) != 1 or first.kinds[shared[0, 0]] != "free":
        return None
    # Each outline is followed from the end of the shared side round to its start.
    sides = [
        (panel, (side + step) % len(panel.kinds))
        for panel, side in zip((first, second), shared[0], strict=True)
        for step in range(1, len(panel.kinds))
    ]
    return tidy_panel([panel.corners[i] for panel, i in sides], first.normal, [panel.kinds[i] for panel, i in sides])


def clipped(panel: Panel, beyond: Reals) -> Panel | None:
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
    return tidy_panel(corners, panel.normal, kinds) if len(corners) > 2 else None


def with_root_at(panel: Panel, outward: Reals, station: float) -> Panel:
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
    return tidy_panel(corners, panel.normal, kinds)
