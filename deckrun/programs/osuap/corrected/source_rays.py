"""Every ray from one source to the far field, gathered into the four ray families."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.revolution.profile import Profile
from deckrun.programs.osuap.airframe.roots import MOST_NORMAL_ALONG_AXIS
from deckrun.programs.osuap.corrected.edges.edge_illumination import illuminate, strongest_amplitude, with_lit_zero_face
from deckrun.programs.osuap.corrected.edges.edge_rays import LitEdge
from deckrun.programs.osuap.corrected.edges.incident_field import IncidentField
from deckrun.programs.osuap.corrected.edges.wing_edges import Wedge, wedges_of
from deckrun.programs.osuap.corrected.fuselage_rays import FuselageSource
from deckrun.programs.osuap.corrected.fuselage_scattering import FuselageScattering, ScatteredRays, is_tip
from deckrun.programs.osuap.corrected.geometrical_optics import GeometricalOptics, panels_ahead
from deckrun.programs.osuap.corrected.panel import Panel
from deckrun.programs.osuap.corrected.routes import Route, routes_to
from deckrun.programs.osuap.corrected.shadows import Obstacles, RayBundle
from deckrun.programs.osuap.corrected.wings import WingFaces, WingInPath

_FAINTEST_DIRECT = 1e-5
"""An edge is left out if the source's field on it is weaker than this, 100 dB under the source's peak (chosen)."""
_FAINTEST_REFLECTED = 1e-2
"""Reflected fields light many more pairs of panel and edge, so those 40 dB under the peak are left out (chosen)."""


class _TipToFuselage(NamedTuple):
    scattering: FuselageScattering
    face: int
    """The side of the tip's panel that the rays keep to: see `LitEdge.diffract`."""


class _DiffractingEdge(NamedTuple):
    lit: LitEdge
    obstacles: Obstacles
    """The bodies that may shade its rays."""
    own_wing: Obstacles
    to_fuselage: list[_TipToFuselage]
    """One for each way round if the edge is a wing tip, and otherwise none."""


class _PanelToFuselage(NamedTuple):
    route: Route
    panel: Panel
    scattering: FuselageScattering


class SourceRays:
    """One source among the wings. All that does not depend on the direction is worked out here, once."""

    def __init__(self, source: FuselageSource, wings: list[WingFaces], profile: Profile | None) -> None:
        self.source = source
        # To a ray that has left the fuselage, a wing is as large as its larger face, which is the one without a wall.
        whole_wings = [
            min(faces, key=lambda wing: wing.junction.wall_height if wing.junction else 0) for faces in wings
        ]
        outlines = [[panel.unrooted() for panel in wing.panels] for wing in whole_wings]
        self._obstacles = Obstacles(source.fuselage, outlines, source.wavenumber, profile)
        self._junctions = [wing.junction for faces in wings for wing in faces if wing.junction]
        routes_by_wing = [list(routes_to(source, faces)) for faces in wings]
        self._optics = GeometricalOptics(source, list(chain(*routes_by_wing)), self._obstacles)

        self._edges: list[_DiffractingEdge] = []
        for faces, routes, whole_wing, outline in zip(wings, routes_by_wing, whole_wings, outlines, strict=True):
            own_wing = self._obstacles._replace(wings=[outline])
            for incident, wedge in chain(self._lit_by_source(routes), self._lit_by_reflection(whole_wing)):
                self._edges.append(self._diffracting_edge(incident, wedge, faces, own_wing))

        self._panels_to_fuselage = [
            _PanelToFuselage(route, panel, FuselageScattering(source.fuselage, image, way, None, self._junctions))
            for route, panel in self._optics.lit_panels()
            if (image := self._image_facing_fuselage(route, panel)) is not None
            for way in (1, -1)
        ]

    @property
    def reflects_to_fuselage(self) -> bool:
        """Whether a panel sends the source's rays back to the fuselage."""
        return bool(self._panels_to_fuselage)

    def fields(self, direction: Reals) -> Complexes:
        """Return the direct, creeping, reflected and diffracted fields, as [family, axis, direction]."""
        reflected, diffracted = np.zeros((2, *direction.shape), dtype=complex)
        for rays in chain(self._optics.reflected(direction), self._panel_then_fuselage(direction)):
            reflected[:, rays.rows] += rays.field
        for edge in self._edges:
            field, point = edge.lit.diffract(direction)
            diffracted += field * edge.obstacles.past_wings(point, direction) if edge.obstacles.wings else field
            if edge.to_fuselage:
                for rays in chain(self._tip_then_fuselage(edge, direction), self._tip_then_panel(edge, direction)):
                    diffracted[:, rays.rows] += rays.field
        return np.array([*self._optics.from_fuselage(direction), reflected, diffracted])

    def _lit_by_source(self, routes: list[Route]) -> Iterator[tuple[IncidentField, Wedge]]:
        """Yield each edge of one wing that the direct or creeping ray lights, with that field."""
        for incident in (IncidentField(self._optics, route) for route in routes if route.is_lit):
            for wedge in wedges_of(incident.route.wing):
                if strongest_amplitude(incident, wedge) > _FAINTEST_DIRECT:
                    yield incident, wedge

    def _lit_by_reflection(self, wing: WingInPath) -> Iterator[tuple[IncidentField, Wedge]]:
        """Yield each free edge of one wing that a ray reflected by any panel lights, with that field."""
        for wedge in (wedge for wedge in wedges_of(wing) if wedge.is_free):
            for route, panel in self._optics.lit_panels():
                incident = IncidentField(self._optics, route, panel)
                if (
                    route.in_front(panel, wedge.ends).any()
                    and strongest_amplitude(incident, wedge) > _FAINTEST_REFLECTED
                ):
                    yield incident, wedge

    def _diffracting_edge(
        self, incident: IncidentField, wedge: Wedge, faces: WingFaces, own_wing: Obstacles
    ) -> _DiffractingEdge:
        fuselage = self._obstacles.fuselage
        facing = with_lit_zero_face(incident, wedge) if wedge.is_free else wedge
        lit = LitEdge(facing, *illuminate(incident, facing), self._obstacles.wavenumber)
        is_on_joined_panel = any(wedge.panels[0] is wing.panels[0] for wing in faces)
        to_fuselage = []
        for way in (1, -1) if is_tip(wedge, fuselage) else ():
            # The tip's rays leave the root the opposite way to the source's rays that come to it.
            root = next((wing.junction for wing in faces if wing.junction and wing.junction.way == -way), None)
            face = int(np.sign(root.lit_normal @ lit.wedge.normal)) if root and is_on_joined_panel else 0
            scattering = FuselageScattering(fuselage, wedge.ends.mean(axis=1), way, root, self._junctions)
            to_fuselage.append(_TipToFuselage(scattering, face))
        return _DiffractingEdge(
            lit, self._obstacles.apart_from(wedge.ends), own_wing.apart_from(wedge.ends), to_fuselage
        )

    def _image_facing_fuselage(self, route: Route, panel: Panel) -> Reals | None:
        """Return the source's image in a panel that reflects its rays back to the fuselage, or None.

        The rays tried are those to the panel's centre, and to a point three quarters of the way to each corner.
        """
        if route.is_joined(panel) or abs(panel.normal[2]) > MOST_NORMAL_ALONG_AXIS:
            return None
        centre = panel.corners.mean(axis=0)[:, None]
        points = np.hstack([centre, (centre + 3 * panel.corners.T) / 4])
        rays = IncidentField(self._optics, route, panel).rays_to(points)
        is_blocked = self._obstacles.fuselage.blocks(points.T, rays.direction.T)
        if not np.any(is_blocked * self._obstacles.within_ends(points, rays.direction)):
            return None
        return rays.phase_centre[:, 0]

    def _panel_then_fuselage(self, direction: Reals) -> Iterator[RayBundle]:
        """Yield the rays that a panel reflects back to the fuselage, and that the fuselage sends on."""
        wavenumber = self._obstacles.wavenumber
        for route, panel, scattering in self._panels_to_fuselage:
            scattered = scattering.toward(direction, wavenumber)
            ahead = [other.unrooted() for other in panels_ahead(route, panel, route.wing.panels)]
            for rays in self._optics.reflections(route, panel, scattered.incoming):
                sent_on = scattered.only(rays.rows)
                part = rays.intercepted - rays.striking(ahead, sent_on.incoming, wavenumber)
                part *= self._obstacles.within_ends(rays.reflection_point, sent_on.incoming)
                yield self._off_fuselage(sent_on, rays.image, part * rays.field, direction)

    def _tip_then_fuselage(self, edge: _DiffractingEdge, direction: Reals) -> Iterator[RayBundle]:
        """Yield the rays from a tip that the fuselage reflects, or that creep round it."""
        for scattering, face in edge.to_fuselage:
            scattered = scattering.toward(direction, self._obstacles.wavenumber)
            field, point = edge.lit.diffract(scattered.incoming, to_fuselage=True, face=face)
            field *= edge.own_wing.past_wings(point, scattered.incoming)
            yield self._off_fuselage(scattered, point, field, direction)

    def _tip_then_panel(self, edge: _DiffractingEdge, direction: Reals) -> Iterator[RayBundle]:
        """Yield the rays from a tip that another panel reflects. They are traced from the tip's middle."""
        middle = np.broadcast_to(edge.lit.wedge.ends.mean(axis=1, keepdims=True), direction.shape)
        for panel in edge.obstacles.panels:
            incoming = panel.mirror(direction)
            part = self._obstacles.intercepted(panel, middle, incoming)
            rows = np.flatnonzero(part)
            field = part[rows] * edge.lit.diffract(incoming[:, rows])[0]
            yield self._obstacles.reflect(RayBundle(rows, middle[:, rows], field), panel, direction)

    def _off_fuselage(
        self, scattered: ScatteredRays, origin: Reals, incident: Complexes, direction: Reals
    ) -> RayBundle:
        """Return what the fuselage makes of a field that comes to it from `origin`, and the wings then let by."""
        leaving_point = scattered.leaving_point.copy()
        leaving_point[2] += origin[2]
        field = scattered.far_field(incident, direction[:, scattered.rows])
        return self._obstacles.shade(RayBundle(scattered.rows, leaving_point, field), direction)
