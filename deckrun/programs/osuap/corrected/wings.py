"""The airframe's wings, as rays meet them.

A wing has a different root on each face (see `junction`), so it is built once for each way round the fuselage.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Reals
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.programs.osuap.airframe.metal import JoinedWing
from deckrun.programs.osuap.airframe.outline import Outline
from deckrun.programs.osuap.airframe.plates import PlateEdge, upper_normal
from deckrun.programs.osuap.corrected.junction import Junction, junction_of
from deckrun.programs.osuap.corrected.panel import Panel


class WingInPath(NamedTuple):
    """A wing, as the rays from one way round meet it. If it has a junction, that is on its first panel."""

    panels: tuple[Panel, ...]
    bends: tuple[PlateEdge, ...]
    junction: Junction | None


WingFaces = tuple[WingInPath, ...]
"""One wing: twice, for the ways +1 and −1, if it meets the fuselage, and otherwise once."""


def faces_of(wing: JoinedWing, section: Ellipse) -> WingFaces:
    """Return the wing as the rays from each way round meet it."""
    inner, *outer = map(Panel.of, wing.panels)
    cuts = [junction_of(inner, wing.root, way, section) for way in (1, -1)] if wing.root else [(inner, None)]
    faces = [WingInPath((panel, *outer), wing.bends, junction) for panel, junction in cuts]
    unjoined = [face for face in faces if not face.junction]
    return tuple(unjoined[:1] or faces)


def is_buried(corners: Reals, section: Ellipse) -> bool:
    """Say whether a wing with these corners lies wholly within the full section, where no ray reaches it."""
    return bool(np.hypot(*(corners[:, :2] / section).T).max() <= 1)


def moved_off(wing: JoinedWing, gap: float, side: int) -> JoinedWing:
    """Return the wing with its first panel moved a little, so that a source in its plane is on one side of it.

    It moves toward the axis. If its plane holds the axis, it moves against its upper normal times `side`.
    """
    inner, *outer = wing.panels
    upward = upper_normal(inner.normal)
    offset = upward @ inner.corners[0]
    shift = -2 * gap * upward * (np.sign(offset) if abs(offset) > gap else side)
    root = wing.root._replace(ends=wing.root.ends + shift) if wing.root else None
    return wing._replace(panels=(Outline(inner.corners + shift, inner.normal, inner.kinds), *outer), root=root)
