"""One source's rays among the wings, by geometrical optics: those that get past, and those that are reflected."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Complexes, Indices, Reals
from deckrun.physics.blending import ramp
from deckrun.programs.osuap.corrected.fuselage_rays import HORIZON, FuselageSource
from deckrun.programs.osuap.corrected.panel import HALF_WAVELENGTH, ONE_RADIAN, Panel
from deckrun.programs.osuap.corrected.routes import IN_FRONT, LaunchedRays, Route
from deckrun.programs.osuap.corrected.shadows import Obstacles, RayBundle

_NEGLIGIBLE_FIELD = 1e-7
"""A ray weaker than this, 140 dB below the source on a ground plane, is followed no further (chosen)."""


class ReflectedRays(NamedTuple):
    """Rays that a panel reflects toward some of the directions asked for."""

    rows: Indices
    image: Reals
    """The image of each ray's phase centre, behind the panel."""
    reflection_point: Reals
    intercepted: Reals
    """The part of each ray that the panel does reflect."""
    field: Complexes
    """The field that an endless plane would reflect."""

    def striking(self, panels: list[Panel], direction: Reals, wavenumber: float) -> Reals:
        """Return how much of `intercepted` goes on to strike `panels`.

        A panel lies ahead only if the image and the reflection point are on the same side of it. The shadow is
        subtracted, not multiplied, because two panels that share a bend share its penumbra.
        """
        struck = np.zeros(len(self.rows))
        for panel in panels:
            point_height = wavenumber * panel.height(self.reflection_point)
            image_height = wavenumber * np.sign(point_height) * panel.height(self.image)
            is_ahead = ramp(image_height, *HALF_WAVELENGTH) * ramp(abs(point_height), *ONE_RADIAN)
            struck += is_ahead * panel.intercepted(self.image, direction, wavenumber)
        return np.clip(struck, 0, np.maximum(self.intercepted, 0))


class GeometricalOptics(NamedTuple):
    """A source, its routes to all the wings, and the bodies that cast shadows."""

    source: FuselageSource
    routes: list[Route]
    obstacles: Obstacles

    def from_fuselage(self, direction: Reals) -> Complexes:
        """Return the direct field and the creeping field, less what the wings intercept."""
        fields = np.zeros((2, *direction.shape), dtype=complex)
        for alpha, sin_theta in self.source.two_rays(direction):
            field = self.source.far_field(alpha, direction, sin_theta)
            for route in self.routes:
                self._cast_shadow(route, alpha, direction[2], sin_theta, field)
            is_direct = np.abs(alpha) <= HORIZON
            fields += [field * is_direct, field * ~is_direct]
        return fields

    def reflected(self, direction: Reals) -> Iterator[RayBundle]:
        """Yield the rays that each panel reflects, and those that a second panel then reflects."""
        for route, panel in self.lit_panels():
            ahead = panels_ahead(route, panel, self.obstacles.panels)
            yield from self._reflected_once(route, panel, ahead, direction)
            for second in ahead:
                yield from self._reflected_twice(route, panel, second, direction)

    def reflections(self, route: Route, panel: Panel, direction: Reals) -> Iterator[ReflectedRays]:
        """Yield the rays as they leave a panel toward `direction`, whatever lies in their way after that."""
        incoming = panel.mirror(direction)
        for alpha, sin_theta in self.source.two_rays(incoming):
            rows = np.flatnonzero(route.own_share(alpha))
            rays = route.launch(alpha[rows], incoming[2, rows], sin_theta[rows])
            intercepted = route.intercepted(panel, rays)
            if not len(hit := np.flatnonzero(intercepted)):
                continue
            rows, rays = rows[hit], rays.only(hit)
            point = panel.reflection_point(rays.phase_centre, rays.direction)
            field = self.source.far_field(alpha[rows], incoming[:, rows], sin_theta[rows])
            field = self._disturbed_part(panel, rays, field) * self.past_other_panels(rays, point, (panel,))
            if route.is_joined(panel):
                field *= route.junction_factor(alpha[rows], sin_theta[rows])
            field = panel.reflected_field(field, direction[:, rows], self.source.wavenumber)
            yield ReflectedRays(rows, panel.image(rays.phase_centre), point, intercepted[hit], field)

    def lit_panels(self) -> list[tuple[Route, Panel]]:
        """Return each panel that is worth reflecting from, with the route to it."""
        return [(route, panel) for route in self.routes if route.is_lit for panel in route.wing.panels]

    def past_other_panels(self, rays: LaunchedRays, targets: Reals, own_panels: tuple[Panel | None, ...]) -> Reals:
        """Return the part of each ray that reaches its target, which is on `own_panels`.

        Another panel is in the way if its plane parts the target from the phase centre, or if the ray would have to
        creep past its root.
        """
        clear = np.ones(len(rays.alpha))
        for route in self.routes:
            rows = np.flatnonzero(route.own_share(rays.alpha))
            past_root, stopped = route.past_root(rays.alpha[rows]), np.zeros(len(rows))
            for panel in (panel for panel in route.wing.panels if panel not in own_panels):
                depth_behind = -np.sign(panel.height(rays.phase_centre[:, rows])) * panel.height(targets[:, rows])
                is_between = np.maximum(ramp(self.source.wavenumber * depth_behind, *IN_FRONT), past_root)
                if is_between.any():
                    toward_wing = route.launch(rays.alpha[rows], rays.direction[2, rows], rays.sin_theta[rows])
                    stopped += is_between * route.intercepted(panel, toward_wing)
            clear[rows] *= 1 - np.clip(stopped, 0, 1)
        return clear

    def _cast_shadow(self, route: Route, alpha: Reals, cos_theta: Reals, sin_theta: Reals, field: Complexes) -> None:
        """Take from `field` what the route's wing intercepts. Its panels together take no more than the whole ray."""
        rows = np.flatnonzero((route.own_share(alpha) > 0) & (np.abs(field).max(axis=0) > _NEGLIGIBLE_FIELD))
        rays = route.launch(alpha[rows], cos_theta[rows], sin_theta[rows])
        parts = [route.intercepted(panel, rays) for panel in route.wing.panels]
        overlap, arriving = np.maximum(sum(parts), 1), field[:, rows]
        for panel, part in zip(route.wing.panels, parts, strict=True):
            hit = np.flatnonzero(part)
            stopped = self._disturbed_part(panel, rays.only(hit), arriving[:, hit])
            field[:, rows[hit]] -= part[hit] / overlap[hit] * stopped

    def _reflected_once(self, route: Route, panel: Panel, ahead: list[Panel], direction: Reals) -> Iterator[RayBundle]:
        for rays in self.reflections(route, panel, direction):
            toward = direction[:, rays.rows]
            part = rays.intercepted - rays.striking(ahead, toward, self.source.wavenumber)
            # Rays from a joined panel that meet the fuselage are already counted: they creep back round it.
            if not route.is_joined(panel):
                part *= self.obstacles.past_fuselage(rays.reflection_point, toward)
            yield RayBundle(rays.rows, rays.image, part * rays.field)

    def _reflected_twice(self, route: Route, first: Panel, second: Panel, direction: Reals) -> Iterator[RayBundle]:
        # The second panel can reflect only to a side on which some of the first one lies.
        sides = np.sign(second.height(first.corners.T))
        rows = np.flatnonzero(np.isin(np.sign(second.normal @ direction), sides))
        between_panels = second.mirror(direction[:, rows])
        for rays in self.reflections(route, first, between_panels):
            part = rays.striking([second], between_panels[:, rays.rows], self.source.wavenumber)
            striking = RayBundle(rows[rays.rows], rays.image, part * rays.field).only(np.flatnonzero(part))
            yield self.obstacles.reflect(striking, second, direction)

    def _disturbed_part(self, panel: Panel, rays: LaunchedRays, field: Complexes) -> Complexes:
        """Return `field`, less the part normal to the panel that it leaves alone at grazing incidence."""
        undisturbed = 1 - panel.grazing_factor(rays.phase_centre, rays.direction, self.source.wavenumber)
        normal_across_ray = panel.normal[:, None] - rays.direction * (panel.normal @ rays.direction)
        return field - normal_across_ray * (undisturbed * (panel.normal @ field))


def panels_ahead(route: Route, panel: Panel, others: Iterable[Panel]) -> list[Panel]:
    """Return those of `others` that rays could meet after `panel` has reflected them."""
    return [other for other in others if route.in_front(panel, other.corners.T).any()]
