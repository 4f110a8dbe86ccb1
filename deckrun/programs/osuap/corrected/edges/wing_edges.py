"""The edges of a wing as wedges: its free edges, the two sides of its bend, and an obtuse junction."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from deckrun.programs.osuap.airframe.plates import cross

if TYPE_CHECKING:
    from collections.abc import Iterator

    from deckrun.physics.array_types import Reals
    from deckrun.programs.osuap.corrected.junction import Junction
    from deckrun.programs.osuap.corrected.panel import Panel
    from deckrun.programs.osuap.corrected.wings import WingInPath


class Wedge(NamedTuple):
    """A straight wedge of UTD, whose open angle is nπ. A free edge is a half-plane, with n = 2.

    Angles φ round the edge start on the 0-face, which lies along `face`, and grow toward `normal`, up to the n-face.
    The edge runs from `start` to `end`, along face × normal.
    """

    start: Reals
    end: Reals
    face: Reals
    normal: Reals
    n: float
    panels: tuple[Panel | None, Panel]
    """The 0-face and the n-face. At a junction the first is None, and stands for the fuselage."""

    @property
    def is_free(self) -> bool:
        return self.n == 2

    @property
    def is_junction(self) -> bool:
        return self.panels[0] is None

    @property
    def ends(self) -> Reals:
        return np.array([self.start, self.end]).T

    @property
    def frame(self) -> Reals:
        """The rows face, normal and tangent."""
        return np.array([self.face, self.normal, cross(self.face, self.normal)])

    def reversed(self) -> Wedge:
        """Return a free edge with its angles counted from the other face."""
        return self._replace(start=self.end, end=self.start, normal=-self.normal)


def wedges_of(wing: WingInPath) -> Iterator[Wedge]:
    """Yield every edge of the wing that diffracts."""
    for panel in wing.panels:
        ends = np.roll(panel.corners, -1, axis=0)
        for kind, start, end, face in zip(panel.kinds, panel.corners, ends, panel.inwards, strict=True):
            if kind == "free":
                yield Wedge(start, end, face, panel.normal, 2, (panel, panel))

    for bend in wing.bends:
        first, *_, last = sorted(wing.panels, key=lambda panel: -abs(panel.normal @ bend.normal))
        yield Wedge(bend.start, bend.end, bend.face, bend.normal, bend.n, (first, last))

    if wing.junction and wing.junction.obtuseness:
        yield _junction_wedge(wing.junction, wing.panels[0])


def _junction_wedge(junction: Junction, panel: Panel) -> Wedge:
    """Return the wedge between the wing and the plane that touches the fuselage at the root."""
    start, end = junction.start, junction.end
    tangent = (end - start) / np.linalg.norm(end - start)
    outward = np.array([np.cos(junction.psi), np.sin(junction.psi), 0])
    face = cross(outward, tangent)
    face /= np.linalg.norm(face)
    # The 0-face must point back along the fuselage, to where the wave comes from.
    if junction.way * cross(outward, face)[2] > 0:
        face, tangent, start, end = -face, -tangent, end, start
    return Wedge(start, end, face, cross(tangent, face), 0.5 + junction.obtuseness / np.pi, (None, panel))
