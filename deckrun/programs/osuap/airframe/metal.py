"""An aircraft's fuselage, the wings that are joined to it, and its nacelles. Lengths are in inches."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Reals
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.physics.revolution.profile import Profile
from deckrun.programs.osuap.airframe import polygons, roots
from deckrun.programs.osuap.airframe.ends import ends_of
from deckrun.programs.osuap.airframe.nacelles import NacelleBody, nacelles_of
from deckrun.programs.osuap.airframe.outline import Outline, united
from deckrun.programs.osuap.airframe.plates import PlateEdge, wing_parts
from deckrun.programs.osuap.deck import ROOT_SLACK, AircraftDeck


class JoinedWing(NamedTuple):
    """A wing, a fin or a tailplane. If it has a root, that is on its first panel, which reaches the full section."""

    name: str
    panels: tuple[Outline, ...]
    bends: tuple[PlateEdge, ...]
    root: roots.WingRoot | None = None


class MetalSheet(NamedTuple):
    """A flat polygon to draw or to mesh. It may reach a little way into the fuselage."""

    name: str
    corners: Reals
    is_wall: bool = False


class Airframe(NamedTuple):
    """All the metal."""

    section: Ellipse
    profile: Profile
    is_endless: bool
    """Whether the rays take the full section as running on for ever. Pictures and meshes always have the ends."""
    wings: tuple[JoinedWing, ...]
    nacelles: tuple[NacelleBody, ...] = ()

    def sheets(self) -> Iterator[MetalSheet]:
        """Yield every panel as it meets the finite fuselage, and a wall for each that would otherwise hang free."""
        for wing in self.wings:
            yield from self._first_sheets(wing)
            yield from (MetalSheet(wing.name, panel.corners) for panel in wing.panels[1:])

    def _at_skin(self, wing: JoinedWing) -> Outline:
        panel = wing.panels[0]
        return roots.carried_to_skin(panel, wing.root, self.section, self.profile) if wing.root else panel

    def _first_sheets(self, wing: JoinedWing) -> list[MetalSheet]:
        name, panel, carried = wing.name, wing.panels[0], self._at_skin(wing)
        if not wing.root or not roots.misses_skin(carried, self.section, self.profile):
            return [MetalSheet(name, carried.corners)]
        # A fin may stand on a tailplane, or a tailplane on a fin.
        for shortest in (panel, carried):
            if self._meets_crosswise(shortest):
                return [MetalSheet(name, shortest.corners)]
        if (wall := roots.wall_to(carried, wing.root, self.section, self.profile)) is None:
            return [MetalSheet(name, panel.corners)]
        return [MetalSheet(name, carried.corners), MetalSheet(name, wall, is_wall=True)]

    def _meets_crosswise(self, panel: Outline) -> bool:
        slack = (ROOT_SLACK - 1) * min(self.section)
        inner_panels = (
            self._at_skin(wing)
            for wing in self.wings
            if np.abs(wing.panels[0].normal).argmax() != np.abs(panel.normal).argmax()
        )
        return any(polygons.touch(panel.corners.tolist(), other.corners.tolist(), slack) for other in inner_panels)


def airframe_of(deck: AircraftDeck) -> Airframe:
    """Return the metal that a deck describes, with its wings bent and joined to the fuselage."""
    section = Ellipse(deck.semi_axis_x_in, deck.semi_axis_y_in)
    wings = [part for wing in _given_wings(deck, section) for part in _joined(wing, section)]
    return Airframe(section, profile_of(deck), deck.endless, tuple(wings), nacelles_of(deck))


def profile_of(deck: AircraftDeck) -> Profile:
    """Return the fuselage's profile, given or assumed. The cap on its tail is as long as its own semi-axis along X."""
    ends = ends_of(deck)
    cap_length_in = ends.tail_scale * min(deck.semi_axis_x_in, ends.tail_length_in)
    return Profile(ends.nose_z_in, *ends.parallel_z_in, ends.tail_z_in - cap_length_in, ends.tail_z_in, ends.tail_scale)


def _given_wings(deck: AircraftDeck, section: Ellipse) -> list[JoinedWing]:
    """Return the wings. Flat ones that meet along a free edge, as a T-tail's halves do, are one with no edge there."""
    found: list[JoinedWing] = []
    for index, (number, wing) in enumerate(deck.numbered_wings):
        name = wing.label(number) if wing is deck.wings[number - 1] else f"the image of {wing.label(number)}"
        plates, edges = wing_parts(wing, index, deck.is_bent(wing), section)
        panels = [roots.outline_of(plate, edges, section) for plate in plates]
        for place, earlier in enumerate(found):
            if len(earlier.panels) == len(panels) == 1 and (whole := united(earlier.panels[0], panels[0])):
                found[place] = JoinedWing(f"{earlier.name} + {name}", (whole,), ())
                break
        else:
            panels.sort(key=lambda panel: "root" not in panel.kinds)
            found.append(JoinedWing(name, tuple(panels), tuple(edge for edge in edges if edge.kind == "bend")))
    return [wing for wing in found if wing.panels]


def _joined(wing: JoinedWing, section: Ellipse) -> list[JoinedWing]:
    inner, *outer = wing.panels
    outer = [panel.unrooted() for panel in outer]
    # A plate that passes through the fuselage keeps its bend on the half where that lies.
    halves = [
        JoinedWing(wing.name, (half, *outer), wing.bends, root)
        if "bend" in half.kinds
        else JoinedWing(wing.name, (half,), (), root)
        for half, root in roots.joined(inner, section)
    ]
    return halves or [wing._replace(panels=(inner.unrooted(), *outer))]
