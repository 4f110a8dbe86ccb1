"""The shadows that the fuselage and the wings cast on rays that have already met a wing.

These rays are weak, and their shadows are blurred as widely as diffraction would blur them, with no further ray.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from deckrun.physics.fresnel import step
from deckrun.physics.lookup import ramp, wrap

if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from numpy.typing import NDArray

    from deckrun.physics.ellipse import Ellipse
    from deckrun.programs.osuap.corrected.panel import Panel

_SURFACE_DISTANCE = 0.15
"""A point on the surface sees its horizon as if from this part of a radius away."""


def silhouette(fuselage: Ellipse, points: NDArray[np.float64]) -> tuple[NDArray, NDArray, NDArray]:
    """Return the fuselage's azimuth from each point, half its angular width, and the distance to its horizon."""
    a, b = fuselage
    centre = -(points[0] / a + 1j * points[1] / b)
    radius = np.maximum(np.abs(centre), 1 + 1e-9)
    length = np.sqrt(radius**2 - 1)
    tangents = [np.exp(1j * np.angle(centre)) * (length + way) / radius for way in (-1j, 1j)]
    first, second = (a * tangent.real + 1j * b * tangent.imag for tangent in tangents)
    half_width = np.angle(second / first) % (2 * np.pi) / 2
    distance = np.hypot(length * (np.abs(first) + np.abs(second)) / 2, _SURFACE_DISTANCE * np.sqrt(a * b))
    return np.unwrap(np.angle(first) + half_width), half_width, distance


def clear_of_fuselage(
    middle: NDArray, half_width: NDArray, distance: NDArray, azimuth: NDArray, section_wavenumber: NDArray
) -> NDArray[np.float64]:
    """Return the part of each ray that passes the fuselage, given its `silhouette` and k sin θ."""
    aside, scale = np.abs(wrap(azimuth - middle)), np.sqrt(section_wavenumber * distance / 2)
    return step(scale * (aside - half_width)) + step(-scale * (aside + half_width))


def struck(panel: Panel, origin: NDArray[np.float64], direction: NDArray[np.float64], wavenumber: float) -> NDArray:
    """Return the part of each ray that strikes a panel. One that starts in the panel's plane sees it edge on."""
    return panel.cover(origin, direction, wavenumber) * ramp(wavenumber * np.abs(panel.height(origin)), 0, np.pi)


def clear_of_wings(
    wings: Iterable[Sequence[Panel]], origin: NDArray[np.float64], direction: NDArray[np.float64], wavenumber: float
) -> NDArray[np.float64]:
    """Return the part of each ray that passes all of `wings`."""
    clear = np.ones(direction.shape[1])
    for panels in wings:
        clear *= 1 - np.clip(sum(struck(panel, origin, direction, wavenumber) for panel in panels), 0, 1)
    return clear
