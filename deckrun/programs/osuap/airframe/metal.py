"""An aircraft's fuselage, the wings that are joined to it, and its nacelles. Lengths are in inches."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Reals
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.physics.revolution.profile import Profile
from deckrun.programs.osuap.airframe import polygons, roots
from deckrun.programs.osuap.airframe.ends import ends_of
from deckrun.programs.osuap.airframe.nacelles import NacelleBody, nacelles_of
from deckrun.programs.osuap.airframe.outline import Outline
from deckrun.programs.osuap.airframe.overlaps import PlatePair
from deckrun.programs.osuap.airframe.plates import PlateEdge, wing_parts
from deckrun.programs.osuap.deck import ROOT_SLACK, AircraftDeck, Corner, Wing


class JoinedWing(NamedTuple):
    """A wing, a fin or a tailplane. If it has a root, that is on its first panel, which reaches the full section."""

    name: str
    panels: tuple[Outline, ...]
    bends: tuple[PlateEdge, ...]
    root: roots.WingRoot | None = None
    number: int = 0
    """Its place in the deck, from 1. Of several that are one piece of metal, it is that of the last."""

    def is_opposite(self, other: JoinedWing) -> bool:
        """Say whether the two leave the fuselage on opposite sides, so that they can meet only at their roots."""
        return bool(self.root and other.root and self.root.span @ other.root.span < 0)

    def holds(self, other: JoinedWing) -> bool:
        """Say whether the other adds no metal to this one."""
        return all(any(PlatePair(ours, theirs).first_holds_second() for ours in self.panels) for theirs in other.panels)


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

    def overlapping(self) -> Iterator[tuple[JoinedWing, JoinedWing]]:
        """Yield each two wings that overlap in one plane, and could not be made one."""
        for first, second in combinations(self.wings, 2):
            if any(PlatePair(*two).contact() == "overlap" for two in product(first.panels, second.panels)):
                yield first, second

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
    """Return the metal that a deck describes, with its wings bent, joined to the fuselage, and one where they meet."""
    section = Ellipse(deck.semi_axis_x_in, deck.semi_axis_y_in)
    wings: list[JoinedWing] = []
    for number, wing in deck.numbered_wings:
        name = wing.label(number) if wing is deck.wings[number - 1] else f"the image of {wing.label(number)}"
        for part in _parts(wing, name, number, deck.is_bent(wing), section):
            wings = _with_wing(wings, part, section)
    return Airframe(section, profile_of(deck), deck.endless, tuple(wings), nacelles_of(deck))


def profile_of(deck: AircraftDeck) -> Profile:
    """Return the fuselage's profile, given or assumed. The cap on its tail is as long as its own semi-axis along X."""
    ends = ends_of(deck)
    cap_length_in = ends.tail_scale * min(deck.semi_axis_x_in, ends.tail_length_in)
    return Profile(ends.nose_z_in, *ends.parallel_z_in, ends.tail_z_in - cap_length_in, ends.tail_z_in, ends.tail_scale)


def _with_wing(wings: list[JoinedWing], new: JoinedWing, section: Ellipse) -> list[JoinedWing]:
    """Return the wings with one more, which becomes one with each that it overlaps or shares an edge with."""
    for place, earlier in enumerate(wings):
        if parts := _as_one(earlier, new, section):
            wings = [*wings[:place], *wings[place + 1 :]]
            for part in parts:
                wings = _with_wing(wings, part, section)
            return wings
    return [*wings, new]


def _as_one(first: JoinedWing, second: JoinedWing, section: Ellipse) -> list[JoinedWing]:
    """Return what two wings make. That is nothing if they are apart, or if a bend or a hole is in the way."""
    if first.is_opposite(second):
        return []
    name = f"{first.name} + {second.name}"
    for whole, part in ((first, second), (second, first)):
        if whole.holds(part):
            return [whole._replace(name=name, number=second.number)]
    pair = PlatePair(first.panels[0], second.panels[0])
    if len(first.panels) > 1 or len(second.panels) > 1 or not pair.contact() or (corners := pair.union()) is None:
        return []
    union = Wing(corners=tuple(Corner(x_in=x, y_in=y, z_in=z) for x, y, z in corners.tolist()))
    return _parts(union, name, second.number, False, section)


def _parts(wing: Wing, name: str, number: int, is_bent: bool, section: Ellipse) -> list[JoinedWing]:
    """Return a wing as it is joined to the fuselage. One that passes right through has two parts."""
    plates, edges = wing_parts(wing, number - 1, is_bent, section)
    panels = [roots.outline_of(plate, edges, section) for plate in plates]
    panels.sort(key=lambda panel: "root" not in panel.kinds)
    bends = tuple(edge for edge in edges if edge.kind == "bend")
    return _joined(JoinedWing(name, tuple(panels), bends, number=number), section) if panels else []


def _joined(wing: JoinedWing, section: Ellipse) -> list[JoinedWing]:
    inner, *outer = wing.panels
    outer = [panel.unrooted() for panel in outer]
    # A plate that passes through the fuselage keeps its bend on the half where that lies.
    halves = [
        wing._replace(panels=(half, *outer), root=root)
        if "bend" in half.kinds
        else wing._replace(panels=(half,), bends=(), root=root)
        for half, root in roots.joined(inner, section)
    ]
    return halves or [wing._replace(panels=(inner.unrooted(), *outer))]
