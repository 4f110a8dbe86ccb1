"""The far field of all the sources together, and the power in it."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from deckrun.programs.osuap.corrected.airframe import wings_of
from deckrun.programs.osuap.corrected.fuselage import Radiator, axis_cone, exact_solutions
from deckrun.programs.osuap.corrected.paths import Paths
from deckrun.programs.osuap.deck import AircraftDeck
from deckrun.programs.osuap.geometry import FAMILIES, aircraft_of

if TYPE_CHECKING:
    from numpy.typing import NDArray

LIGHT_INCHES_PER_NS = 29.9792458 / 2.54

_BATCH = 32
"""A source's tables take about 3 MB. Only the first batch is kept between calls, so that memory stays flat."""

_RING = 32
POWER_DIRECTIONS = 4181
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


class Scene:
    """All that does not depend on the direction."""

    def __init__(self, deck: AircraftDeck) -> None:
        self.aircraft, self.wavelength = aircraft_of(deck), LIGHT_INCHES_PER_NS / deck.frequency_ghz
        self.wings, self._wavenumber = wings_of(self.aircraft, self.wavelength), 2 * np.pi / self.wavelength
        self.cone = axis_cone(self.aircraft.fuselage, self._wavenumber)
        self._sources = [source for source in self.aircraft.sources if source.weight]
        self._kept = self._batch(0)
        self.traps_rays = any(paths.traps_rays for _, paths in self._kept)

    def _batch(self, first: int) -> list[tuple[complex, Paths]]:
        fuselage, sources = self.aircraft.fuselage, self._sources[first : first + _BATCH]
        exact = exact_solutions(fuselage, self._wavenumber, sources) if sources else ()
        return [
            (source.weight, Paths(Radiator(fuselage, self._wavenumber, source, solution), self.wings))
            for source, solution in zip(sources, exact, strict=True)
        ]

    def fields(self, direction: NDArray[np.float64]) -> NDArray[np.complex128]:
        """Return the fields outside the cone round the axis, as [family, axis, direction]."""
        fields = np.zeros((len(FAMILIES), *direction.shape), dtype=complex)
        for first in range(0, len(self._sources), _BATCH):
            for weight, paths in self._batch(first) if first else self._kept:
                fields += weight * paths.fields(direction)
        return fields


def scene_of(deck: AircraftDeck) -> Scene:
    """Return the deck's scene. The last one is kept, for a run asks for it with each chunk of directions."""
    return _scene(_aircraft_alone(deck))


@lru_cache(maxsize=1)
def _scene(aircraft: AircraftDeck) -> Scene:
    return Scene(aircraft)


def _aircraft_alone(deck: AircraftDeck) -> AircraftDeck:
    """Return the deck less its title and its choice of directions, so that cuts of one aircraft share their set-up."""
    names = ("frequency_ghz", "semi_axis_x_in", "semi_axis_y_in", "flat_wings", "sources", "wings")
    return AircraftDeck(**{name: getattr(deck, name) for name in names})


def _on_cone(cone: float, azimuth: NDArray[np.float64], toward: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.array([cone * np.cos(azimuth), cone * np.sin(azimuth), np.copysign(np.sqrt(1 - cone**2), toward)])


def ray_fields(deck: AircraftDeck, directions: NDArray[np.float64]) -> dict[str, NDArray[np.complex128]]:
    """Return the field of each ray family toward `directions`, both as rows of X, Y and Z.

    On the axis an infinite cylinder's field is infinite. So inside `axis_cone` the field passes evenly from its value
    on the cone to the mean of the vectors round the cone, which is taken as the value on the axis (chosen).
    """
    scene, direction = scene_of(deck), np.array(directions.T, order="C")
    sin_theta = np.hypot(direction[0], direction[1])
    inside = np.flatnonzero(sin_theta < scene.cone)
    if not len(inside):
        return dict(zip(FAMILIES, scene.fields(direction).transpose(0, 2, 1), strict=True))

    true = direction[:, inside]
    direction[:, inside] = _on_cone(scene.cone, np.arctan2(true[1], true[0]), true[2])
    ring = 2 * np.pi * (np.arange(2 * _RING) + 0.5) / _RING
    rings = _on_cone(scene.cone, ring, np.repeat([1.0, -1.0], _RING))
    fields, round_axis = np.split(scene.fields(np.hstack([direction, rings])), [len(directions)], axis=2)
    on_axis = round_axis.reshape(len(FAMILIES), 3, 2, _RING).mean(axis=3)[..., (true[2] < 0).astype(int)]
    fields[..., inside] = on_axis + sin_theta[inside] / scene.cone * (fields[..., inside] - on_axis)
    return dict(zip(FAMILIES, fields.transpose(0, 2, 1), strict=True))


def radiated_power(deck: AircraftDeck) -> float:
    """Return the integral of |E|² over the whole sphere, to about 0.05 dB.

    The samples lie on a golden spiral, evenly spaced in θ so that they follow the field toward the axis. No two share a
    θ or a φ, so the fringes of a large aircraft average out however fine they are.
    """
    return _radiated_power(_aircraft_alone(deck))


@lru_cache(maxsize=1)
def _radiated_power(aircraft: AircraftDeck) -> float:
    index = np.arange(POWER_DIRECTIONS) + 0.5
    theta, phi = np.pi * index / POWER_DIRECTIONS, _GOLDEN_ANGLE * index
    directions = np.column_stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    total = np.sum(list(ray_fields(aircraft, directions).values()), axis=0)
    return float(2 * np.pi**2 * np.mean(np.sin(theta) * (np.abs(total) ** 2).sum(axis=1)))
