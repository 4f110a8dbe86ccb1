"""What the fuselage and the wings do to rays that have already met a wing.

These rays are weak. Their shadows are blurred as widely as diffraction would blur them, with no further ray.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from deckrun.physics.fresnel import step
from deckrun.physics.lookup import ramp, wrap

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from deckrun.physics.ellipse import Ellipse
    from deckrun.programs.osuap.corrected.panel import Panel

_SURFACE_DISTANCE = 0.15
"""A point on the surface sees its horizon as if from this part of a radius away."""


class Beam(NamedTuple):
    """Rays toward some of the directions asked for."""

    rows: NDArray[np.intp]
    origin: NDArray[np.float64]
    field: NDArray[np.complex128]

    def only(self, rows: NDArray[np.intp]) -> Beam:
        return Beam(self.rows[rows], self.origin[:, rows], self.field[:, rows])


def silhouette(fuselage: Ellipse, points: NDArray[np.float64]) -> tuple[NDArray, NDArray, NDArray]:
    """Return the fuselage's azimuth from each point, half its angular width, and the distance to its horizon."""
    a, b = fuselage
    centre = -(points[0] / a + 1j * points[1] / b)
    radius = np.maximum(np.abs(centre), 1 + 1e-9)
    length = np.sqrt(radius**2 - 1)
    tangents = [np.exp(1j * np.angle(centre)) * (length + way) / radius for way in (-1j, 1j)]
    first, second = (a * tangent.real + 1j * b * tangent.imag for tangent in tangents)
    half_width = np.abs(np.angle(second / first)) / 2
    distance = np.hypot(length * (np.abs(first) + np.abs(second)) / 2, _SURFACE_DISTANCE * np.sqrt(a * b))
    return np.unwrap(np.angle(first) + half_width), half_width, distance


def clear_of_fuselage(outline: tuple[NDArray, NDArray, NDArray], azimuth: NDArray, wavenumber: NDArray) -> NDArray:
    """Return the part of each ray that passes the fuselage, given its `silhouette` and k sin θ."""
    middle, half_width, distance = outline
    aside, scale = np.abs(wrap(azimuth - middle)), np.sqrt(wavenumber * distance / 2)
    return step(scale * (aside - half_width)) + step(-scale * (aside + half_width))


class Obstacles(NamedTuple):
    """The fuselage, and the panels of each wing with every side free."""

    fuselage: Ellipse
    wings: list[list[Panel]]
    wavenumber: float

    @property
    def panels(self) -> list[Panel]:
        return [panel for panels in self.wings for panel in panels]

    def apart_from(self, points: NDArray[np.float64]) -> Obstacles:
        """Leave out the panels whose planes hold `points`."""
        apart = ([panel for panel in panels if not panel.holds(points)] for panels in self.wings)
        return self._replace(wings=[panels for panels in apart if panels])

    def struck(self, panel: Panel, origin: NDArray[np.float64], direction: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the part of each ray that strikes a panel. One that starts in the panel's plane sees it edge on."""
        height = self.wavenumber * np.abs(panel.height(origin))
        return panel.cover(origin, direction, self.wavenumber) * ramp(height, 0, np.pi)

    def past_wings(self, origin: NDArray[np.float64], direction: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the part of each ray that passes every wing."""
        clear = np.ones(direction.shape[1])
        for panels in self.wings:
            clear *= 1 - np.clip(sum(self.struck(panel, origin, direction) for panel in panels), 0, 1)
        return clear

    def past_fuselage(self, origin: NDArray[np.float64], direction: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the part of each ray that passes the fuselage."""
        azimuth, wavenumber = np.arctan2(direction[1], direction[0]), self.wavenumber * np.hypot(*direction[:2])
        return clear_of_fuselage(silhouette(self.fuselage, origin), azimuth, wavenumber)

    def shade(self, beam: Beam, direction: NDArray[np.float64]) -> Beam:
        """Return what passes the wings, of a beam toward `direction`."""
        if not self.wings:
            return beam
        return beam._replace(field=beam.field * self.past_wings(beam.origin, direction[:, beam.rows]))

    def reflect(self, beam: Beam, panel: Panel, direction: NDArray[np.float64]) -> Beam:
        """Return what a panel sends toward `direction`, of a beam that strikes it along the mirror images."""
        toward = direction[:, beam.rows]
        origin = panel.strike(beam.origin, panel.mirror(toward))
        field = panel.mirror_field(beam.field * self.past_fuselage(origin, toward), toward, self.wavenumber)
        onward = Beam(beam.rows, origin, field)
        return self.apart_from(panel.corners.T).shade(onward, direction)
