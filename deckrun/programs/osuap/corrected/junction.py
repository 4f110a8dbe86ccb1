"""The corner between a wing and the fuselage, as rays meet it.

On the face of a wing that the fuselage overhangs, rays cannot be followed into the crevice. A flat wall closes it, from
the widest point of the section to the wing. FAA-RD-77-121 states that for low wings; for the rest it is chosen. So the
rays meet the airframe's root on one face, and the foot of the wall on the other.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Reals
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.physics.phases import wrap
from deckrun.programs.osuap.airframe.outline import Outline
from deckrun.programs.osuap.airframe.roots import WingRoot, cut_at, fuselage_chord, onto_section, widest_angle
from deckrun.programs.osuap.corrected.panel import Panel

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


def junction_of(outline: Outline, root: WingRoot, way: int, fuselage: Ellipse) -> tuple[Panel, Junction | None]:
    """Return a joined plate, cut off where a wave from one way round meets it, and that junction."""
    span, widest_psi = root.span, widest_angle(root.span)
    widest = np.array([*fuselage.point(widest_psi), 0])
    travel = way * np.array([-span[1], span[0], 0])

    def root_level_with(point: Reals) -> _RootPoint:
        on_skin = onto_section(point, span, fuselage)
        turn = way * float(wrap(fuselage.normal_angle(np.arctan2(on_skin[1], on_skin[0])) - widest_psi))
        wall_height = max(float((on_skin - widest) @ travel), 0)
        out_to_wall = (widest - on_skin) @ span if wall_height else 0
        return _RootPoint(on_skin + out_to_wall * span, turn, wall_height)

    cut = cut_at(outline, WingRoot(span, np.array([root_level_with(end).position for end in root.ends])))
    if cut is None:
        return Panel.of(outline).unrooted(), None

    start, end = cut.root_ends()
    middle = root_level_with((start + end) / 2)
    to_centre_line = -fuselage_chord((start + end) / 2, span, fuselage)[0]
    depth = max(to_centre_line, _LEAST_DEPTH * min(fuselage))
    buried = np.array([end, start, start - depth * span, end - depth * span])
    past_square = -middle.turn
    return Panel.of(cut), Junction(
        way=way,
        psi=widest_psi + way * min(middle.turn, 0),
        psi_spread=max(abs(root_level_with(point).turn - middle.turn) for point in (start, end)),
        obtuseness=past_square if past_square > _NEARLY_SQUARE else 0,
        wall_height=middle.wall_height,
        overhang=max(middle.turn, 0),
        start=start,
        end=end,
        lit_normal=-np.sign(cut.normal @ travel) * cut.normal,
        buried_panel=Panel(buried, cut.normal, ("root", "free") * 2),
    )
