"""The field that falls on a wing's edge."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Reals
from deckrun.physics.blending import ramp
from deckrun.programs.osuap.corrected.fuselage_rays import FuselageRays, FuselageSource
from deckrun.programs.osuap.corrected.geometrical_optics import GeometricalOptics
from deckrun.programs.osuap.corrected.panel import PARALLEL, Panel
from deckrun.programs.osuap.corrected.routes import Route


class IncidentField(NamedTuple):
    """The source's direct or creeping ray by one route, or that ray after one reflection."""

    optics: GeometricalOptics
    route: Route
    reflector: Panel | None = None
    """The panel of the route's wing that has reflected the ray, if any has."""

    @property
    def source(self) -> FuselageSource:
        return self.optics.source

    def rays_to(self, points: Reals) -> FuselageRays:
        """Return the rays that would reach `points` if nothing were in the way.

        A reflected ray is the image of the ray to the image of its point.
        """
        if not (reflector := self.reflector):
            return self.source.rays_to(points, self.route.bearing)
        rays = self.source.rays_to(reflector.image(points), self.route.bearing)
        return rays._replace(
            direction=reflector.mirror(rays.direction),
            amplitude=-reflector.mirror(rays.amplitude),
            phase_centre=reflector.image(rays.phase_centre),
        )

    def arriving(self, rays: FuselageRays, points: Reals, own_panels: tuple[Panel | None, ...]) -> Reals:
        """Return the part of each ray that does reach its point, which is on `own_panels`."""
        route, reflector = self.route, self.reflector
        as_sent = reflector.mirror(rays.direction) if reflector else rays.direction
        launched = route.launch(rays.alpha, as_sent[2], np.hypot(as_sent[0], as_sent[1]))
        if not reflector:
            return self.optics.past_other_panels(launched, points, own_panels)
        part = np.clip(route.intercepted(reflector, launched), 0, 1) * route.in_front(reflector, points)
        part *= 1 - route.past_root(rays.alpha)
        if not part.any():
            return part
        point = reflector.reflection_point(launched.phase_centre, launched.direction)
        return part * self.optics.past_other_panels(launched, point, (reflector,))

    def past_plates_in_line(self, rays: FuselageRays, points: Reals, normal: Reals) -> Reals:
        """Return the part of the soft field that passes other wings in the plane with this `normal`, seen edge on.

        Without it a wing and a tailplane in line would each take its shadow from the whole field, and leave a null.
        """
        clear = np.ones(points.shape[1])
        wings = (route.wing for route in self.optics.routes if route.way == self.route.way and not self.reflector)
        for panel in dict.fromkeys(panel for wing in wings if wing is not self.route.wing for panel in wing.panels):
            if is_parallel := ramp(abs(panel.normal @ normal), *PARALLEL):
                clear *= 1 - is_parallel * panel.edge_on_shadow(rays.phase_centre, points, self.source.wavenumber)
        return clear
