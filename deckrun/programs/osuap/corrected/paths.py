"""Every path from one source to the far field, gathered into the four ray families."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from deckrun.physics.lookup import ramp
from deckrun.programs.osuap.corrected.approach import approaches
from deckrun.programs.osuap.corrected.edges import LitEdge
from deckrun.programs.osuap.corrected.fuselage import HORIZON, TURN
from deckrun.programs.osuap.corrected.illumination import illuminate
from deckrun.programs.osuap.corrected.rebound import Rebound, is_tip, turned
from deckrun.programs.osuap.corrected.shadows import clear_of_fuselage, clear_of_wings, silhouette, struck
from deckrun.programs.osuap.corrected.wedges import wedges_of

if TYPE_CHECKING:
    from collections.abc import Iterator

    from numpy.typing import NDArray

    from deckrun.programs.osuap.corrected.airframe import Wing
    from deckrun.programs.osuap.corrected.approach import Aim, Approach
    from deckrun.programs.osuap.corrected.fuselage import Radiator
    from deckrun.programs.osuap.corrected.panel import Panel

_NEGLIGIBLE = 1e-6
"""A ray weaker than this, 120 dB below the source on a ground plane, is followed no further."""

_FAINT_EDGE = 1e-4


class _Beam(NamedTuple):
    """Rays toward the directions `rows`."""

    rows: NDArray[np.intp]
    origin: NDArray[np.float64]
    field: NDArray[np.complex128]


class _Edge(NamedTuple):
    lit: LitEdge
    obstacles: list[list[Panel]]
    own: list[list[Panel]]
    """The other panels of its own wing."""
    rebounds: list[tuple[Rebound, int]]
    """For a tip: each way round the fuselage, with the `face` that `LitEdge.diffract` needs."""


class Paths:
    """One source among the wings."""

    def __init__(self, radiator: Radiator, wings: list[tuple[Wing, ...]]) -> None:
        self._radiator, self._wavenumber = radiator, radiator.wavenumber
        # To a ray that has left the fuselage, a wing is as large as its larger face.
        whole = [min(ways, key=lambda wing: wing.junction.wall if wing.junction else 0) for ways in wings]
        self._obstacles = [[panel.unrooted() for panel in wing.panels] for wing in whole]
        self._junctions = [wing.junction for ways in wings for wing in ways if wing.junction]
        by_wing = [list(approaches(radiator, ways)) for ways in wings]
        self._approaches = [approach for found in by_wing for approach in found]
        self._edges = [
            edge
            for ways, found, own in zip(wings, by_wing, self._obstacles, strict=True)
            for approach in found
            if approach.is_lit
            for edge in self._edges_of(approach, ways, own)
        ]

    def fields(self, direction: NDArray[np.float64]) -> NDArray[np.complex128]:
        """Return the direct, creeping, reflected and diffracted fields, as [family, axis, direction]."""
        direct, creeping, reflected, diffracted = fields = np.zeros((4, *direction.shape), dtype=complex)
        for alpha, sin_theta, field in self._from_fuselage(direction):
            for approach in self._approaches:
                self._block(approach, alpha, direction[2], sin_theta, field)
            is_direct = np.abs(alpha) <= HORIZON
            direct += field * is_direct
            creeping += field * ~is_direct
        for approach in self._approaches:
            for panel in approach.wing.panels if approach.is_lit else ():
                for rows, _, field in self._reflected(approach, panel, direction):
                    reflected[:, rows] += field
        for edge in self._edges:
            for rows, _, field in self._diffracted(edge, direction):
                diffracted[:, rows] += field
        return fields

    def _from_fuselage(self, direction: NDArray[np.float64]) -> Iterator[tuple[NDArray, NDArray, NDArray]]:
        """Yield α, sin θ and the field of each of the two rays in every direction."""
        for alpha, sin_theta in self._two_rays(direction):
            yield alpha, sin_theta, self._radiator.far_field(alpha, direction, sin_theta)

    def _two_rays(self, direction: NDArray[np.float64]) -> list[tuple[NDArray[np.float64], NDArray[np.float64]]]:
        alpha = (np.arctan2(direction[1], direction[0]) - self._radiator.source.normal_angle) % TURN
        sin_theta = np.maximum(np.hypot(direction[0], direction[1]), 1e-12)
        return [(alpha, sin_theta), (alpha - TURN, sin_theta)]

    def _block(
        self, approach: Approach, alpha: NDArray, cos_theta: NDArray, sin_theta: NDArray, field: NDArray
    ) -> None:
        """Take from `field` what a wing stops."""
        rows = np.flatnonzero((approach.reach(alpha) > 0) & (np.abs(field).max(axis=0) > _NEGLIGIBLE))
        aim = approach.aim(alpha[rows], cos_theta[rows], sin_theta[rows])
        covers = [approach.cover(panel, aim) for panel in approach.wing.panels]
        overlap, arriving = np.maximum(sum(covers), 1), field[:, rows]
        for panel, cover in zip(approach.wing.panels, covers, strict=True):
            field[:, rows] -= cover / overlap * self._disturbed(panel, aim, arriving)

    def _disturbed(self, panel: Panel, aim: Aim, field: NDArray[np.complex128]) -> NDArray[np.complex128]:
        spared = 1 - panel.broadside(aim.origin, aim.direction, self._wavenumber)
        across = panel.normal[:, None] - aim.direction * (panel.normal @ aim.direction)
        return field - across * (spared * (panel.normal @ field))

    def _unshaded(self, approach: Approach, panels: tuple[Panel | None, ...], aim: Aim, targets: NDArray) -> NDArray:
        """Return the part of each ray that gets to its target on `panels`, past all other panels."""
        clear = np.ones(len(aim.alpha))
        for other in self._approaches:
            rows = np.flatnonzero(other.reach(aim.alpha))
            toward = other.aim(aim.alpha[rows], aim.direction[2, rows], aim.sin_theta[rows])
            stopped = np.zeros(len(rows))
            for panel in other.wing.panels:
                beyond = -np.sign(panel.height(toward.origin)) * panel.height(targets[:, rows])
                is_between = np.maximum(ramp(self._wavenumber * beyond, 0.01, 1), other.is_past_root(aim.alpha[rows]))
                if is_between.any() and not (other is approach and panel in panels):
                    stopped += is_between * other.cover(panel, toward)
            clear[rows] *= 1 - np.clip(stopped, 0, 1)
        return clear

    def _apart_from(self, points: NDArray[np.float64], wings: list[list[Panel]] | None = None) -> list[list[Panel]]:
        """Return the obstacles, less the panels whose planes hold `points`."""
        apart = ([panel for panel in panels if not panel.holds(points)] for panels in wings or self._obstacles)
        return [panels for panels in apart if panels]

    def _reflected(self, approach: Approach, panel: Panel, direction: NDArray[np.float64]) -> Iterator[_Beam]:
        """Yield the rays that a panel reflects, and those that a second panel then reflects."""
        obstacles = self._apart_from(panel.corners.T)
        for beam in self._images(approach, panel, direction):
            yield self._shaded(beam, obstacles, direction)
        for second in (second for panels in obstacles for second in panels):
            between = second.mirror(direction)
            sides = np.sign(second.height(panel.corners.T))
            rows = np.flatnonzero(np.isin(np.sign(second.normal @ direction), sides))
            for beam in self._images(approach, panel, between[:, rows]):
                yield self._mirrored(beam._replace(rows=rows[beam.rows]), second, direction)

    def _images(self, approach: Approach, panel: Panel, direction: NDArray[np.float64]) -> Iterator[_Beam]:
        incoming = panel.mirror(direction)
        for alpha, sin_theta in self._two_rays(incoming):
            rows = np.flatnonzero(approach.reach(alpha))
            cover = approach.cover(panel, approach.aim(alpha[rows], incoming[2, rows], sin_theta[rows]))
            rows, cover = rows[cover != 0], cover[cover != 0]
            if not len(rows):
                continue
            alpha, sin_theta, toward = alpha[rows], sin_theta[rows], incoming[:, rows]
            aim = approach.aim(alpha, toward[2], sin_theta)
            origin = panel.strike(aim.origin, aim.direction)
            cover *= self._unshaded(approach, (panel,), aim, origin)
            if approach.wing.junction and panel is approach.wing.panels[0]:
                cover = cover * approach.at_junction(alpha, sin_theta)
            else:
                cover *= self._clear_of_fuselage(origin, direction[:, rows])
            field = cover * self._disturbed(panel, aim, self._radiator.far_field(alpha, toward, sin_theta))
            yield _Beam(rows, origin, panel.mirror_field(field, direction[:, rows], self._wavenumber))

    def _mirrored(self, beam: _Beam, panel: Panel, direction: NDArray[np.float64]) -> _Beam:
        """Return what a panel reflects toward `direction`, of a beam that travels along the mirror images."""
        incoming = panel.mirror(direction[:, beam.rows])
        cover = struck(panel, beam.origin, incoming, self._wavenumber)
        hit = np.flatnonzero(cover)
        rows, origin = beam.rows[hit], panel.strike(beam.origin[:, hit], incoming[:, hit])
        field = beam.field[:, hit] * (cover[hit] * self._clear_of_fuselage(origin, direction[:, rows]))
        field = panel.mirror_field(field, direction[:, rows], self._wavenumber)
        return self._shaded(_Beam(rows, origin, field), self._apart_from(panel.corners.T), direction)

    def _shaded(self, beam: _Beam, obstacles: list[list[Panel]], direction: NDArray[np.float64]) -> _Beam:
        if not obstacles:
            return beam
        return beam._replace(
            field=beam.field * clear_of_wings(obstacles, beam.origin, direction[:, beam.rows], self._wavenumber)
        )

    def _clear_of_fuselage(self, origin: NDArray[np.float64], direction: NDArray[np.float64]) -> NDArray[np.float64]:
        azimuth, wavenumber = np.arctan2(direction[1], direction[0]), self._wavenumber * np.hypot(*direction[:2])
        return clear_of_fuselage(*silhouette(self._radiator.fuselage, origin), azimuth, wavenumber)

    def _edges_of(self, approach: Approach, ways: tuple[Wing, ...], own: list[Panel]) -> Iterator[_Edge]:
        fuselage = self._radiator.fuselage
        for wedge in wedges_of(approach.wing):
            lit = LitEdge(
                *illuminate(approach, wedge, partial(self._unshaded, approach, wedge.panels)), self._wavenumber
            )
            if lit.strength < _FAINT_EDGE:
                continue
            ends, rebounds = np.array([wedge.start, wedge.end]).T, []
            for way in (1, -1) if is_tip(wedge, fuselage) else ():
                root = next((wing.junction for wing in ways if wing.junction and wing.junction.way == -way), None)
                is_rooted = root and wedge.panels[0] is approach.wing.panels[0]
                face = int(np.sign(root.facing @ lit.wedge.normal)) if root and is_rooted else 2
                rebounds.append((Rebound(fuselage, ends.mean(axis=1), way, root, self._junctions), face))
            yield _Edge(lit, self._apart_from(ends), self._apart_from(ends, [own]), rebounds)

    def _diffracted(self, edge: _Edge, direction: NDArray[np.float64]) -> Iterator[_Beam]:
        """Yield an edge's own rays; and for a tip, those that the fuselage or another panel sends on."""
        field, origin = edge.lit.diffract(direction)
        everywhere = np.arange(direction.shape[1])
        yield self._shaded(_Beam(everywhere, origin, field), edge.obstacles, direction)
        for rebound, face in edge.rebounds:
            bounce = rebound.bounce(direction, self._wavenumber)
            field, origin = edge.lit.diffract(bounce.incoming, face)
            field *= clear_of_wings(edge.own, origin, bounce.incoming, self._wavenumber)
            bounce.exit[2] += origin[2]
            beam = _Beam(bounce.rows, bounce.exit, turned(field, bounce, direction[:, bounce.rows]))
            yield self._shaded(beam, self._obstacles, direction)
        middle = (edge.lit.wedge.start + edge.lit.wedge.end)[:, None] / 2
        for panel in (panel for panels in edge.obstacles if edge.rebounds for panel in panels):
            origin, incoming = np.broadcast_to(middle, direction.shape), panel.mirror(direction)
            rows = np.flatnonzero(struck(panel, origin, incoming, self._wavenumber))
            yield self._mirrored(
                _Beam(rows, origin[:, rows], edge.lit.diffract(incoming[:, rows])[0]), panel, direction
            )
