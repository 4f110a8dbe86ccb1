"""One source's rays among the wings, by geometrical optics: those that get past, and those that are reflected."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from deckrun.physics.lookup import ramp
from deckrun.programs.osuap.corrected.airframe import STEEPEST
from deckrun.programs.osuap.corrected.fuselage import HORIZON, TURN
from deckrun.programs.osuap.corrected.shadows import Beam

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from numpy.typing import NDArray

    from deckrun.programs.osuap.corrected.approach import Aim, Approach
    from deckrun.programs.osuap.corrected.fuselage import Radiator, Rays
    from deckrun.programs.osuap.corrected.panel import Panel
    from deckrun.programs.osuap.corrected.shadows import Obstacles

_NEGLIGIBLE = 1e-7
"""A ray weaker than this, 140 dB below the source on a ground plane, is followed no further."""


class Image(NamedTuple):
    """Rays that a panel reflects toward some of the directions asked for."""

    rows: NDArray[np.intp]
    origin: NDArray[np.float64]
    """Behind the panel."""
    struck: NDArray[np.float64]
    cover: NDArray[np.float64]
    field: NDArray[np.complex128]
    """As if the panel had no end: `cover` is the part that exists."""

    def stopped_by(self, panels: list[Panel], direction: NDArray[np.float64], wavenumber: float) -> NDArray[np.float64]:
        """Return the part of `cover` that goes on to strike `panels`. Two panels that share a bend share its blur."""
        stopped = np.zeros(len(self.rows))
        for panel in panels:
            height = wavenumber * panel.height(self.struck)
            is_ahead = ramp(wavenumber * np.sign(height) * panel.height(self.origin), 0, np.pi) * ramp(
                abs(height), 0, 1
            )
            stopped += is_ahead * panel.cover(self.origin, direction, wavenumber)
        return np.clip(stopped, 0, np.maximum(self.cover, 0))


class Optics(NamedTuple):
    """A source, and all its approaches to the wings."""

    radiator: Radiator
    approaches: list[Approach]
    obstacles: Obstacles

    def from_fuselage(self, direction: NDArray[np.float64]) -> NDArray[np.complex128]:
        """Return the direct field and the creeping field, less what the wings stop."""
        fields = np.zeros((2, *direction.shape), dtype=complex)
        for alpha, sin_theta in self._two_rays(direction):
            field = self.radiator.far_field(alpha, direction, sin_theta)
            for approach in self.approaches:
                rows = np.flatnonzero((approach.reach(alpha) > 0) & (np.abs(field).max(axis=0) > _NEGLIGIBLE))
                aim = approach.aim(alpha[rows], direction[2, rows], sin_theta[rows])
                covers = [approach.cover(panel, aim) for panel in approach.wing.panels]
                overlap, arriving = np.maximum(sum(covers), 1), field[:, rows]
                for panel, cover in zip(approach.wing.panels, covers, strict=True):
                    hit = np.flatnonzero(cover)
                    stopped = self._disturbed(panel, aim.only(hit), arriving[:, hit])
                    field[:, rows[hit]] -= cover[hit] / overlap[hit] * stopped
            is_direct = np.abs(alpha) <= HORIZON
            fields += [field * is_direct, field * ~is_direct]
        return fields

    def reflected(self, direction: NDArray[np.float64]) -> Iterator[Beam]:
        """Yield the rays that each panel reflects, and those that a second panel then reflects."""
        for approach, panel in self.lit_panels():
            ahead = self.ahead_of(approach, panel, self.obstacles.panels)
            for image in self.images(approach, panel, direction):
                toward = direction[:, image.rows]
                part = image.cover - image.stopped_by(ahead, toward, self.radiator.wavenumber)
                if not approach.is_joined(panel):
                    part *= self.obstacles.past_fuselage(image.struck, toward)
                yield Beam(image.rows, image.origin, part * image.field)
            for second in ahead:
                sides = np.sign(second.height(panel.corners.T))
                rows = np.flatnonzero(np.isin(np.sign(second.normal @ direction), sides))
                between = second.mirror(direction[:, rows])
                for image in self.images(approach, panel, between):
                    part = image.stopped_by([second], between[:, image.rows], self.radiator.wavenumber)
                    beam = Beam(rows[image.rows], image.origin, part * image.field).only(np.flatnonzero(part))
                    yield self.obstacles.reflect(beam, second, direction)

    @staticmethod
    def ahead_of(approach: Approach, panel: Panel, others: Iterable[Panel]) -> list[Panel]:
        """Return those of `others` that rays could meet after the panel has reflected them."""
        return [other for other in others if approach.is_before(panel, other.corners.T).any()]

    def images(self, approach: Approach, panel: Panel, direction: NDArray[np.float64]) -> Iterator[Image]:
        """Yield the rays as they leave a panel."""
        incoming = panel.mirror(direction)
        for alpha, sin_theta in self._two_rays(incoming):
            rows = np.flatnonzero(approach.reach(alpha))
            aim = approach.aim(alpha[rows], incoming[2, rows], sin_theta[rows])
            cover = approach.cover(panel, aim)
            if not len(hit := np.flatnonzero(cover)):
                continue
            rows, aim = rows[hit], aim.only(hit)
            struck = panel.strike(aim.origin, aim.direction)
            field = self.radiator.far_field(alpha[rows], incoming[:, rows], sin_theta[rows])
            field = self._disturbed(panel, aim, field) * self.unshaded(aim, struck, (panel,))
            if approach.is_joined(panel):
                field *= approach.at_junction(alpha[rows], sin_theta[rows])
            field = panel.mirror_field(field, direction[:, rows], self.radiator.wavenumber)
            yield Image(rows, panel.image(aim.origin), struck, cover[hit], field)

    def image_facing_fuselage(self, approach: Approach, panel: Panel) -> NDArray[np.float64] | None:
        """Return the image of the source in a panel that sends its rays back to the fuselage, or None."""
        if approach.is_joined(panel) or abs(panel.normal[2]) > STEEPEST:
            return None
        centre = panel.corners.mean(axis=0)[:, None]
        points = np.hstack([centre, (centre + 3 * panel.corners.T) / 4])
        rays = Lamp(self, approach, panel).rays_to(points)
        if not self.radiator.fuselage.blocks(points.T, rays.direction.T).any():
            return None
        return rays.origin[:, 0]

    def lit_panels(self) -> list[tuple[Approach, Panel]]:
        """Return each panel that is worth reflecting from, with the approach to it."""
        return [(approach, panel) for approach in self.approaches if approach.is_lit for panel in approach.wing.panels]

    def unshaded(self, aim: Aim, targets: NDArray[np.float64], panels: tuple[Panel | None, ...]) -> NDArray[np.float64]:
        """Return the part of each ray that gets to its target on `panels`, past all other panels."""
        clear = np.ones(len(aim.alpha))
        for other in self.approaches:
            rows = np.flatnonzero(other.reach(aim.alpha))
            is_past, stopped = other.is_past_root(aim.alpha[rows]), np.zeros(len(rows))
            for panel in (panel for panel in other.wing.panels if panel not in panels):
                beyond = -np.sign(panel.height(aim.origin[:, rows])) * panel.height(targets[:, rows])
                is_between = np.maximum(ramp(self.radiator.wavenumber * beyond, 0.01, 1), is_past)
                if is_between.any():
                    toward = other.aim(aim.alpha[rows], aim.direction[2, rows], aim.sin_theta[rows])
                    stopped += is_between * other.cover(panel, toward)
            clear[rows] *= 1 - np.clip(stopped, 0, 1)
        return clear

    def _two_rays(self, direction: NDArray[np.float64]) -> list[tuple[NDArray[np.float64], NDArray[np.float64]]]:
        """Return α and sin θ of each of the two rays in every direction."""
        alpha = (np.arctan2(direction[1], direction[0]) - self.radiator.source.normal_angle) % TURN
        sin_theta = np.maximum(np.hypot(direction[0], direction[1]), 1e-12)
        return [(alpha, sin_theta), (alpha - TURN, sin_theta)]

    def _disturbed(self, panel: Panel, aim: Aim, field: NDArray[np.complex128]) -> NDArray[np.complex128]:
        """Return `field`, less the part that a panel seen edge on leaves alone."""
        spared = 1 - panel.broadside(aim.origin, aim.direction, self.radiator.wavenumber)
        across = panel.normal[:, None] - aim.direction * (panel.normal @ aim.direction)
        return field - across * (spared * (panel.normal @ field))


class Lamp(NamedTuple):
    """What lights an edge: the source by one approach, or its image in a panel of that approach's wing."""

    optics: Optics
    approach: Approach
    mirror: Panel | None = None

    @property
    def radiator(self) -> Radiator:
        return self.optics.radiator

    def rays_to(self, points: NDArray[np.float64]) -> Rays:
        """Return the rays that would reach `points` if nothing were in the way."""
        if not (mirror := self.mirror):
            return self.radiator.rays_to(points, self.approach.bearing)
        rays = self.radiator.rays_to(mirror.image(points), self.approach.bearing)
        direction, amplitude = mirror.mirror(rays.direction), -mirror.mirror(rays.amplitude)
        return rays._replace(direction=direction, amplitude=amplitude, origin=mirror.image(rays.origin))

    def arriving(
        self, rays: Rays, points: NDArray[np.float64], panels: tuple[Panel | None, ...]
    ) -> NDArray[np.float64]:
        """Return the part of each ray that does reach its point, which is on `panels`."""
        approach, mirror = self.approach, self.mirror
        sent = mirror.mirror(rays.direction) if mirror else rays.direction
        aim = approach.aim(rays.alpha, sent[2], np.hypot(sent[0], sent[1]))
        if not mirror:
            return self.optics.unshaded(aim, points, panels)
        cover = np.clip(approach.cover(mirror, aim), 0, 1) * approach.is_before(mirror, points)
        cover *= 1 - approach.is_past_root(rays.alpha)
        if not cover.any():
            return cover
        return cover * self.optics.unshaded(aim, mirror.strike(aim.origin, aim.direction), (mirror,))
