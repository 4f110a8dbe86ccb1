"""Where a wing meets the fuselage.

A deck's roots seldom lie on the ellipse: the 747's are eight feet out from it. So the leading and trailing edges are
produced until they meet the fuselage (chosen). On the face of a wing that the fuselage overhangs, a flat wall runs from
the widest point of the section to the wing. FAA-RD-77-121 states that for low wings; for the rest it is chosen. A wing
therefore has a different root on each face.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Reals
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.physics.phases import wrap
from deckrun.programs.osuap.airframe.panel import Panel
from deckrun.programs.osuap.airframe.plates import cross
from deckrun.programs.osuap.airframe.trimming import ROUNDING, clipped, with_root_at

_NEARLY_SQUARE = np.radians(3)
"""A junction within this of a right angle is taken as square. A square junction diffracts nothing, so one so
near it diffracts little (chosen)."""
_LEAST_DEPTH = 0.1
"""A root is carried into the fuselage by at least this share of the shorter semi-axis, so that it has an area
(chosen)."""


class Junction(NamedTuple):
    """The corner between fuselage and wing, as a wave that creeps one way round the fuselage meets it."""

    way: int
    psi: float
    """The normal angle at which the wave leaves the ellipse, for the wing or for the wall."""
    psi_spread: float
    """How far that varies along the root of a wing set at an angle of attack."""
    obtuseness: float
    """The angle between fuselage and wing, less 90°. A square junction is a corner reflector, and does not diffract."""
    wall_height: float
    overhang: float
    """The turn of the ellipse's normal behind the wall, from its top to the wing."""
    start: Reals
    end: Reals
    lit_normal: Reals
    """The wing's normal on the face that the wave meets."""
    buried_panel: Panel
    """The wing continued into the fuselage. It intercepts the creeping rays, whose phase centres lie inside."""


class _RootPoint(NamedTuple):
    """One point of the line along which a wing's plane meets the fuselage or its wall."""

    position: Reals
    turn: float
    """The turn of the ellipse's normal from the widest point to the wing. It is positive under an overhang."""
    wall_height: float


def fuselage_chord(point: Reals, along: Reals, fuselage: Ellipse) -> tuple[float, float]:
    """Return s at the middle of the chord that the line point + s·along cuts, and the square of half its length.

    The square is negative if the line misses the fuselage.
    """
    p, d = point[:2] / fuselage, along[:2] / fuselage
    middle = -(p @ d) / (d @ d)
    return float(middle), float(middle**2 - (p @ p - 1) / (d @ d))


def joined(panel: Panel, span: Reals, way: int, fuselage: Ellipse) -> tuple[Panel, Junction | None]:
    """Return the panel cut off where a wave from one way round meets it, and that junction.

    `span` is the direction in the section in which the panel leaves the fuselage.
    """
    widest_psi = float(np.arctan2(span[1], span[0]))
    widest = np.array([*fuselage.point(widest_psi), 0])
    travel = way * np.array([-span[1], span[0], 0])

    def root_level_with(point: Reals) -> _RootPoint:
        middle, half_squared = fuselage_chord(point, span, fuselage)
        on_skin = point + (middle + np.sqrt(max(half_squared, 0))) * span
        turn = way * float(wrap(fuselage.normal_angle(np.arctan2(on_skin[1], on_skin[0])) - widest_psi))
        wall_height = max(float((on_skin - widest) @ travel), 0)
        out_to_wall = (wall_height > 0) * ((widest - on_skin) @ span)
        return _RootPoint(on_skin + out_to_wall * span, turn, wall_height)

    root_corners = [side for side, kind in enumerate(panel.kinds) if "root" in (kind, panel.kinds[side - 1])]
    inner = panel.corners[root_corners] if root_corners else panel.corners
    front, back = (root_level_with(inner[pick(inner[:, 2])]).position for pick in (np.argmin, np.argmax))
    outward = cross(panel.normal, back - front) if back[2] > front[2] else span
    outward = outward * np.sign(outward @ span) / np.linalg.norm(outward)
    extended = with_root_at(panel, outward, float(front @ outward)) if root_corners else panel
    cut = clipped(extended, (extended.corners - front) @ outward - ROUNDING * np.ptp(panel.corners @ span))
    if cut is None or "root" not in cut.kinds:
        return panel.unrooted(), None

    start, end = _ends_of_root(cut)
    middle = root_level_with((start + end) / 2)
    to_centre_line = -fuselage_chord((start + end) / 2, span, fuselage)[0]
    depth = max(to_centre_line, _LEAST_DEPTH * min(fuselage))
    buried = np.array([end, start, start - depth * span, end - depth * span])
    return cut, Junction(
        way=way,
        psi=widest_psi + way * min(middle.turn, 0),
        psi_spread=max(abs(root_level_with(point).turn - middle.turn) for point in (start, end)),
        obtuseness=-middle.turn * (-middle.turn > _NEARLY_SQUARE),
        wall_height=middle.wall_height,
        overhang=max(middle.turn, 0),
        start=start,
        end=end,
        lit_normal=-np.sign(cut.normal @ travel) * cut.normal,
        buried_panel=Panel(buried, cut.normal, ("root", "free") * 2),
    )


def _ends_of_root(panel: Panel) -> tuple[Reals, Reals]:
    """Return the two points farthest apart on the root, which a notch may have cut into several sides."""
    roots = [side for side, kind in enumerate(panel.kinds) if kind == "root"]
    ends = np.concatenate([panel.corners[roots], np.roll(panel.corners, -1, axis=0)[roots]])
    along_root = ends @ panel.tangents[roots[0]]
    return ends[np.argmin(along_root)], ends[np.argmax(along_root)]
