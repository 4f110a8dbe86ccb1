"""The one rule that joins a plate to the fuselage, for rays, pictures and meshes alike. All of it is chosen.

A deck's roots seldom lie on the ellipse: the 747's are eight feet out from it. So the leading and trailing edges are
produced until they meet the full section. On the nose or the tail they go on from there to the narrower skin.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Flags, Reals
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.physics.revolution.profile import Profile
from deckrun.programs.osuap.airframe.outline import ROUNDING, Outline, SideKind, clipped, tidied, with_root_at
from deckrun.programs.osuap.airframe.plates import Plate, PlateEdge, cross
from deckrun.programs.osuap.deck import ROOT_SLACK

MOST_NORMAL_ALONG_AXIS = 0.3
"""A plate whose normal has more than this along Z, about 17°, stands across the fuselage. It is not joined to it,
because its root is then no straight line along the cylinder (chosen)."""

_LEVEL_NORMAL = 0.7
"""A plate whose normal has more than this along X is within 45° of level: a wing rather than a fin (chosen)."""
_INNER_SCALES = np.linspace(0.99, 0, 34)
"""A root is carried to each of these shares of the full section in turn, until it is inside the skin."""
_WALL_AT = 0.98
"""A wall ends at this share of the fuselage's half width. At the full width it would only graze the skin."""


class WingRoot(NamedTuple):
    """Where a plate leaves the full section."""

    span: Reals
    """The direction in the section in which it leaves."""
    ends: Reals
    """The rows front and back. They are on the ellipse, or as near to it as the plate's plane comes."""


def fuselage_chord(point: Reals, along: Reals, section: Ellipse, scale: float = 1) -> tuple[float, float]:
    """Return s at the middle of the chord that the line point + s·along cuts, and the square of half its length.

    The square is negative if the line misses the section, which is taken at this `scale`.
    """
    p, d = point[:2] / section, along[:2] / section
    middle = -(p @ d) / (d @ d)
    return float(middle), float(middle**2 - (p @ p - scale**2) / (d @ d))


def onto_section(point: Reals, span: Reals, section: Ellipse, scale: float = 1) -> Reals:
    """Return the point moved along `span` to where it leaves a scaled section, or else comes nearest to it."""
    middle, half_squared = fuselage_chord(point, span, section, scale)
    return np.asarray(point + (middle + np.sqrt(max(half_squared, 0))) * span)


def widest_angle(span: Reals) -> float:
    """Return the normal angle ψ of the section's widest point in the direction of `span`."""
    return float(np.arctan2(span[1], span[0]))


def outline_of(plate: Plate, edges: Sequence[PlateEdge], section: Ellipse) -> Outline:
    """Return a plate with the kind of each side."""
    kinds: list[SideKind] = []
    is_level = abs(plate.normal[0]) > _LEVEL_NORMAL
    for ends in zip(plate.corners, np.roll(plate.corners, -1, axis=0), strict=True):
        kind = min(edges, key=lambda edge: np.abs(edge.start + edge.end - sum(ends)).max()).kind
        # A wall reaches a low wing even if that lies below the ellipse (stated).
        is_at_wall = is_level and all(x < 0 and abs(y) <= ROOT_SLACK * section.b for x, y, _ in ends)
        kinds.append("root" if is_at_wall and kind == "free" else kind)
    return tidied(list(plate.corners), plate.normal, kinds)


def joined(outline: Outline, section: Ellipse) -> list[tuple[Outline, WingRoot]]:
    """Return each part of a plate that leaves the full section, carried in to it. One right through it has two."""
    parts = []
    for span, half in _halves(outline, section):
        inner = half.corners[half.is_on_root] if "root" in half.kinds else half.corners
        given_ends = inner[[inner[:, 2].argmin(), inner[:, 2].argmax()]]
        root = WingRoot(span, np.array([onto_section(end, span, section) for end in given_ends]))
        parts.append((_carried_to(half, root), root))
    return parts


def cut_at(outline: Outline, root: WingRoot) -> Outline | None:
    """Return the part of a plate that lies outside a root, or None if no part starts there."""
    beyond = (outline.corners - root.ends[0]) @ _outward(outline, root)
    cut = clipped(outline, beyond - ROUNDING * np.ptp(outline.corners @ root.span))
    return cut if cut and "root" in cut.kinds else None


def carried_to_skin(outline: Outline, root: WingRoot, section: Ellipse, profile: Profile) -> Outline:
    """Return a joined plate with its root just inside the finite fuselage, or else as near the axis as it comes."""
    for scale in _INNER_SCALES if "root" in outline.kinds else ():
        ends = np.array([onto_section(end, root.span, section, scale) for end in root.ends])
        carried = _carried_to(outline, WingRoot(root.span, ends))
        if "root" not in carried.kinds or scale == 0 or _within(carried.root_ends(), section, profile).all():
            return carried
    return outline


def misses_skin(outline: Outline, section: Ellipse, profile: Profile) -> bool:
    """Say whether all of a plate's root is farther from the finite fuselage than a rounded dimension would put it."""
    rounded_up = Ellipse(ROOT_SLACK * section.a, ROOT_SLACK * section.b)
    return "root" in outline.kinds and not _within(np.linspace(*outline.root_ends()), rounded_up, profile).any()


def wall_to(outline: Outline, root: WingRoot, section: Ellipse, profile: Profile) -> Reals | None:
    """Return the corners of a flat wall from the widest part of the fuselage to a plate that passes it by."""
    scale = profile.scale_at(outline.root_ends()[:, 2]).min()
    widest = _WALL_AT * scale * np.array([*section.point(widest_angle(root.span)), 0])
    outside_wall = clipped(outline.unrooted(), (outline.corners - widest) @ root.span)
    if not scale or not outside_wall or "root" not in outside_wall.kinds:
        return None
    foot = outside_wall.root_ends()
    top = widest + foot * [0, 0, 1]
    return np.vstack([foot, top[::-1]])


def _within(points: Reals, section: Ellipse, profile: Profile) -> Flags:
    return np.asarray(np.hypot(*(points[:, :2] / section).T) < profile.scale_at(points[:, 2]))


def _carried_to(outline: Outline, root: WingRoot) -> Outline:
    outward = _outward(outline, root)
    return with_root_at(outline, outward, float(root.ends[0] @ outward))


def _outward(outline: Outline, root: WingRoot) -> Reals:
    """Return the unit vector in the plate that points away from the fuselage, at right angles to the root."""
    front, back = root.ends
    outward = cross(outline.normal, back - front) if back[2] > front[2] else root.span
    return np.asarray(outward * np.sign(outward @ root.span) / np.linalg.norm(outward))


def _halves(panel: Outline, section: Ellipse) -> list[tuple[Reals, Outline]]:
    """Return each direction in which the panel leaves the fuselage, with the part of it on that side."""
    if abs(panel.normal[2]) > MOST_NORMAL_ALONG_AXIS:
        return []
    span = cross(panel.normal, np.array([0, 0, 1.0]))
    span /= np.linalg.norm(span)
    centre = panel.corners.mean(axis=0)
    middle, half_squared = fuselage_chord(centre, span, section)
    if half_squared <= 0 and "root" not in panel.kinds:
        return []
    stations, half_width = (panel.corners - centre) @ span - middle, np.sqrt(max(half_squared, 0))
    sides = [side for side in (1, -1) if (side * stations[~panel.is_on_root] > half_width).any()]
    if len(sides) == 2:
        parts = [(side * span, clipped(panel.unrooted(), side * stations)) for side in sides]
        return [(outward, part) for outward, part in parts if part]
    return [(side * span, panel) for side in sides if "root" in panel.kinds or (side * stations).min() < half_width]
