"""Every path from one source to the far field, gathered into the four ray families."""

from __future__ import annotations

from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from deckrun.programs.osuap.corrected.approach import approaches
from deckrun.programs.osuap.corrected.edges import LitEdge
from deckrun.programs.osuap.corrected.illumination import brightness, illuminate
from deckrun.programs.osuap.corrected.optics import Lamp, Optics
from deckrun.programs.osuap.corrected.rebound import Bounce, Rebound, is_tip, turned
from deckrun.programs.osuap.corrected.shadows import Beam, Obstacles
from deckrun.programs.osuap.corrected.wedges import wedges_of

if TYPE_CHECKING:
    from collections.abc import Iterator

    from numpy.typing import NDArray

    from deckrun.programs.osuap.corrected.airframe import Wing
    from deckrun.programs.osuap.corrected.fuselage import Radiator
    from deckrun.programs.osuap.corrected.wedges import Wedge

_FAINT, _FAINT_IMAGE = 1e-5, 1e-2
"""An edge is left out if the light on it is weaker than this: from the source, and from a reflection."""


class _Edge(NamedTuple):
    lit: LitEdge
    obstacles: Obstacles
    own_wing: Obstacles
    rebounds: list[tuple[Rebound, int]]
    """For a tip: each way round the fuselage, with the `face` of its panel that the rays keep to."""


class Paths:
    """One source among the wings, which are as `wings_of` gives them."""

    def __init__(self, radiator: Radiator, wings: list[tuple[Wing, ...]]) -> None:
        # To a ray that has left the fuselage, a wing is as large as its larger face.
        whole = [min(ways, key=lambda wing: wing.junction.wall if wing.junction else 0) for ways in wings]
        outlines = [[panel.unrooted() for panel in wing.panels] for wing in whole]
        self._obstacles = Obstacles(radiator.fuselage, outlines, radiator.wavenumber)
        self._junctions = [wing.junction for ways in wings for wing in ways if wing.junction]
        found = [list(approaches(radiator, ways)) for ways in wings]
        self._optics = Optics(radiator, [approach for some in found for approach in some], self._obstacles)

        self._edges: list[_Edge] = []
        images = [Lamp(self._optics, approach, panel) for approach, panel in self._optics.lit_panels()]
        for ways, some, wing, outline in zip(wings, found, whole, outlines, strict=True):
            own = self._obstacles._replace(wings=[outline])
            for lamp in (Lamp(self._optics, approach) for approach in some if approach.is_lit):
                lit = (wedge for wedge in wedges_of(lamp.approach.wing) if brightness(lamp, wedge) > _FAINT)
                self._edges += [self._edge(lamp, wedge, ways, own) for wedge in lit]
            for wedge in (wedge for wedge in wedges_of(wing) if wedge.is_free):
                facing = (
                    lamp for lamp in images if lamp.mirror and lamp.approach.is_before(lamp.mirror, wedge.ends).any()
                )
                self._edges += [
                    self._edge(lamp, wedge, ways, own) for lamp in facing if brightness(lamp, wedge) > _FAINT_IMAGE
                ]

        self._returns = [
            (approach, panel, Rebound(radiator.fuselage, image, way, None, self._junctions))
            for approach, panel in self._optics.lit_panels()
            if (image := self._optics.image_facing_fuselage(approach, panel)) is not None
            for way in (1, -1)
        ]

    @property
    def traps_rays(self) -> bool:
        """Whether a panel sends the source's rays back to the fuselage."""
        return bool(self._returns)

    def fields(self, direction: NDArray[np.float64]) -> NDArray[np.complex128]:
        """Return the direct, creeping, reflected and diffracted fields, as [family, axis, direction]."""
        reflected, diffracted = np.zeros((2, *direction.shape), dtype=complex)
        for rows, _, field in chain(self._optics.reflected(direction), self._returned(direction)):
            reflected[:, rows] += field
        for edge in self._edges:
            field, origin = edge.lit.diffract(direction)
            diffracted += field * edge.obstacles.past_wings(origin, direction) if edge.obstacles.wings else field
            for rows, _, field in self._onward(edge, direction) if edge.rebounds else ():
                diffracted[:, rows] += field
        return np.array([*self._optics.from_fuselage(direction), reflected, diffracted])

    def _edge(self, lamp: Lamp, wedge: Wedge, ways: tuple[Wing, ...], own: Obstacles) -> _Edge:
        fuselage, rebounds = self._obstacles.fuselage, []
        lit = LitEdge(*illuminate(lamp, wedge), self._obstacles.wavenumber)
        is_joined = any(wedge.panels[0] is wing.panels[0] for wing in ways)
        for way in (1, -1) if is_tip(wedge, fuselage) else ():
            root = next((wing.junction for wing in ways if wing.junction and wing.junction.way == -way), None)
            face = int(np.sign(root.facing @ lit.wedge.normal)) if root and is_joined else 0
            rebounds.append((Rebound(fuselage, wedge.ends.mean(axis=1), way, root, self._junctions), face))
        return _Edge(lit, self._obstacles.apart_from(wedge.ends), own.apart_from(wedge.ends), rebounds)

    def _returned(self, direction: NDArray[np.float64]) -> Iterator[Beam]:
        """Yield the rays that a panel reflects back to the fuselage, and that the fuselage sends on."""
        wavenumber = self._obstacles.wavenumber
        for approach, panel, rebound in self._returns:
            bounce = rebound.bounce(direction, wavenumber)
            ahead = self._optics.ahead_of(approach, panel, approach.wing.panels)
            for image in self._optics.images(approach, panel, bounce.incoming):
                some = bounce.only(image.rows)
                part = image.cover - image.stopped_by([other.unrooted() for other in ahead], some.incoming, wavenumber)
                yield self._sent_on(some, image.origin, part * image.field, direction)

    def _sent_on(self, bounce: Bounce, origin: NDArray, field: NDArray, direction: NDArray[np.float64]) -> Beam:
        """Return what the fuselage makes of a field that comes to it from `origin`, and the wings then let by."""
        leaving = bounce.exit.copy()
        leaving[2] += origin[2]
        return self._obstacles.shade(
            Beam(bounce.rows, leaving, turned(field, bounce, direction[:, bounce.rows])), direction
        )

    def _onward(self, edge: _Edge, direction: NDArray[np.float64]) -> Iterator[Beam]:
        """Yield the rays from a tip that the fuselage or another panel sends on."""
        for rebound, face in edge.rebounds:
            bounce = rebound.bounce(direction, self._obstacles.wavenumber)
            field, origin = edge.lit.diffract(bounce.incoming, inward=True, face=face)
            field *= edge.own_wing.past_wings(origin, bounce.incoming)
            yield self._sent_on(bounce, origin, field, direction)
        middle = np.broadcast_to(edge.lit.wedge.ends.mean(axis=1, keepdims=True), direction.shape)
        for panel in edge.obstacles.panels:
            incoming = panel.mirror(direction)
            cover = self._obstacles.struck(panel, middle, incoming)
            rows = np.flatnonzero(cover)
            field = cover[rows] * edge.lit.diffract(incoming[:, rows])[0]
            yield self._obstacles.reflect(Beam(rows, middle[:, rows], field), panel, direction)
