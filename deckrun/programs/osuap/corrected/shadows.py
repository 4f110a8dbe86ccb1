"""The shadows that the fuselage and the wings cast on rays that have already met a wing.

These rays are weak. Each takes the penumbra term of the body that shades it, and no further diffracted ray is followed
(chosen).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Complexes, Indices, Reals
from deckrun.physics.blending import ramp
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.physics.diffraction.fresnel import lit_fraction
from deckrun.physics.phases import wrap
from deckrun.physics.revolution.profile import Profile
from deckrun.programs.osuap.corrected.panel import HALF_WAVELENGTH, TINY, Panel

_SURFACE_DISTANCE = 0.15
"""A point on the skin has no distance to its horizon, and so would have an endless penumbra. It is given this share of
the mean radius (chosen)."""
_JUST_OUTSIDE = 1 + 1e-9


class RayBundle(NamedTuple):
    """Rays toward some of the directions asked for."""

    rows: Indices
    """Which of those directions."""
    origin: Reals
    field: Complexes

    def only(self, rows: Indices) -> RayBundle:
        return RayBundle(self.rows[rows], self.origin[:, rows], self.field[:, rows])


class Silhouette(NamedTuple):
    """The fuselage's section, as seen from each of some points."""

    azimuth: Reals
    half_width: Reals
    """Half the angle between the two tangents."""
    distance: Reals
    """The mean length of the two tangents."""


def silhouette(fuselage: Ellipse, points: Reals) -> Silhouette:
    """Return the fuselage as seen from `points`. Its tangents are found where the ellipse is a unit circle."""
    a, b = fuselage
    to_centre = -(points[0] / a + 1j * points[1] / b)
    radius = np.maximum(np.abs(to_centre), _JUST_OUTSIDE)
    length = np.sqrt(radius**2 - 1)
    unit_tangents = [np.exp(1j * np.angle(to_centre)) * (length + way) / radius for way in (-1j, 1j)]
    first, second = (a * tangent.real + 1j * b * tangent.imag for tangent in unit_tangents)
    half_width = np.abs(np.angle(second / first)) / 2
    distance = np.hypot(length * (np.abs(first) + np.abs(second)) / 2, _SURFACE_DISTANCE * np.sqrt(a * b))
    return Silhouette(np.unwrap(np.angle(first) + half_width), half_width, distance)


def clear_of_fuselage(outline: Silhouette, azimuth: Reals, transverse_wavenumber: Reals) -> Reals:
    """Return the part of each ray that passes the fuselage on one side or the other.

    Each horizon acts as a knife edge at the distance L, with b = √(kL/2) times the angle from the tangent.
    """
    from_centre = np.abs(wrap(azimuth - outline.azimuth))
    scale = np.sqrt(transverse_wavenumber * outline.distance / 2)
    near_side = lit_fraction(scale * (from_centre - outline.half_width))
    far_side = lit_fraction(-scale * (from_centre + outline.half_width))
    return near_side + far_side


class Obstacles(NamedTuple):
    """The fuselage, and the panels of each wing with every side free."""

    fuselage: Ellipse
    wings: list[list[Panel]]
    wavenumber: float
    profile: Profile | None
    """Where the fuselage ends, unless it is endless."""

    @property
    def panels(self) -> list[Panel]:
        return [panel for panels in self.wings for panel in panels]

    def apart_from(self, points: Reals) -> Obstacles:
        """Leave out the panels whose planes hold `points`. They cast no shadow on rays from there."""
        apart = ([panel for panel in panels if not panel.holds(points)] for panels in self.wings)
        return self._replace(wings=[panels for panels in apart if panels])

    def intercepted(self, panel: Panel, origin: Reals, direction: Reals) -> Reals:
        """Return the part of each ray that strikes a panel. One that starts in the panel's plane sees it edge on."""
        height = self.wavenumber * np.abs(panel.height(origin))
        return panel.intercepted(origin, direction, self.wavenumber) * ramp(height, *HALF_WAVELENGTH)

    def past_wings(self, origin: Reals, direction: Reals) -> Reals:
        """Return the part of each ray that passes every wing. The panels of one wing share their penumbra at the
        bend."""
        clear = np.ones(direction.shape[1])
        for panels in self.wings:
            clear *= 1 - np.clip(sum(self.intercepted(panel, origin, direction) for panel in panels), 0, 1)
        return clear

    def past_fuselage(self, origin: Reals, direction: Reals) -> Reals:
        """Return the part of each ray that passes the fuselage."""
        azimuth, sin_theta = np.arctan2(direction[1], direction[0]), np.hypot(*direction[:2])
        clear = clear_of_fuselage(silhouette(self.fuselage, origin), azimuth, self.wavenumber * sin_theta)
        return 1 - self.within_ends(origin, direction) * (1 - clear)

    def within_ends(self, origin: Reals, direction: Reals) -> Reals | float:
        """Return how much of the fuselage is there for each ray to meet, as after a reflection by a T-tail.

        It is the scale of the section where the ray has come in as far as the skin, and so 0 beyond a tip (chosen).
        """
        if self.profile is None:
            return 1.0
        in_radii = np.hypot(origin[0] / self.fuselage.a, origin[1] / self.fuselage.b)
        to_skin = np.hypot(*origin[:2]) * (1 - 1 / np.maximum(in_radii, 1))
        return self.profile.scale_at(origin[2] + to_skin * direction[2] / (np.hypot(*direction[:2]) + TINY))

    def shade(self, rays: RayBundle, direction: Reals) -> RayBundle:
        """Return what passes the wings, of rays toward `direction`."""
        if not self.wings:
            return rays
        return rays._replace(field=rays.field * self.past_wings(rays.origin, direction[:, rays.rows]))

    def reflect(self, rays: RayBundle, panel: Panel, direction: Reals) -> RayBundle:
        """Return what a panel reflects toward `direction`, and the other bodies let by.

        The rays strike the panel along the mirror images of those directions.
        """
        toward = direction[:, rays.rows]
        point = panel.reflection_point(rays.origin, panel.mirror(toward))
        field = panel.reflected_field(rays.field * self.past_fuselage(point, toward), toward, self.wavenumber)
        return self.apart_from(panel.corners.T).shade(RayBundle(rays.rows, point, field), direction)
