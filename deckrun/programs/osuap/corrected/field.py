"""The far field of all the sources together."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from deckrun.physics.array_types import Complexes, Indices, Reals
from deckrun.programs.osuap.airframe.ends import Ends
from deckrun.programs.osuap.corrected.fuselage_ends import FuselageEnds
from deckrun.programs.osuap.corrected.fuselage_rays import FuselageSource, axis_cone, exact_solutions, tabulated_sines
from deckrun.programs.osuap.corrected.source_rays import SourceRays
from deckrun.programs.osuap.corrected.wings import is_plane_in_doubt, wings_of
from deckrun.programs.osuap.deck import LIGHT_INCHES_PER_NS, AircraftDeck
from deckrun.programs.osuap.geometry import CHUNK, FAMILIES, aircraft_of, profile_of

_DIFFRACTED = FAMILIES.index("diffracted")
"""The family that takes what the nose and the tail add."""
_SOURCES_AT_ONCE = 32
"""A source's tables take about 3 MB. Only this many are kept between calls, so that memory stays flat (chosen)."""
_RING_POINTS = 32
"""How many directions round the axis cone give its mean. The field there has only the lowest few harmonics (chosen)."""


class Scene:
    """An aircraft and its sources: all that does not depend on the direction."""

    def __init__(self, deck: AircraftDeck) -> None:
        self.aircraft, self.wavelength = aircraft_of(deck), LIGHT_INCHES_PER_NS / deck.frequency_ghz
        self.wavenumber = 2 * np.pi / self.wavelength
        # Where a source could be on either side of a plate, half of it is put on each. That keeps every symmetry.
        sides = (1, -1) if is_plane_in_doubt(self.aircraft, self.wavelength) else (1,)
        self._wings_by_side = [wings_of(self.aircraft, self.wavelength, side) for side in sides]
        self.wings = self._wings_by_side[0]
        self._profile = None if deck.endless else profile_of(deck)
        self.ends = FuselageEnds(self.aircraft, self._profile, self.wavenumber) if self._profile else None
        endless_cone = axis_cone(self.aircraft.fuselage, self.wavenumber)
        least_sine = self.ends.false_cone if self.ends else endless_cone
        self._sines = tabulated_sines(self.aircraft.fuselage, self.wavenumber, least_sine)
        self.axis_cone = min(endless_cone, least_sine)
        self._sources = [source for source in self.aircraft.sources if source.weight]
        self._first_batch = self._batch(0)
        self._reflects_to_fuselage: bool | None = None

    @property
    def reflects_to_fuselage(self) -> bool:
        """Whether a panel sends any source's rays back to the fuselage."""
        if self._reflects_to_fuselage is None:
            return any(rays.reflects_to_fuselage for _, rays in self._every_source())
        return self._reflects_to_fuselage

    def fields(self, direction: Reals) -> Complexes:
        """Return the rays' fields outside the axis cone, as [family, axis, direction]. `ends.field` is not in them."""
        fields = np.zeros((len(FAMILIES), *direction.shape), dtype=complex)
        false_share = 1 - self.ends.endless_share(direction[2]) if self.ends else np.zeros(0)
        near_axis = np.flatnonzero(false_share)
        reflects_to_fuselage = False
        for weight, rays in self._every_source():
            fields += weight * rays.fields(direction)
            bare = rays.source.bare_field(direction[:, near_axis])
            fields[_DIFFRACTED][:, near_axis] -= weight * false_share[near_axis] * bare
            reflects_to_fuselage |= rays.reflects_to_fuselage
        # Noting this here spares a second pass over the sources that are not kept.
        self._reflects_to_fuselage = reflects_to_fuselage
        return fields

    def _every_source(self) -> Iterator[tuple[complex, SourceRays]]:
        yield from self._first_batch
        for first in range(_SOURCES_AT_ONCE, len(self._sources), _SOURCES_AT_ONCE):
            yield from self._batch(first)

    def _batch(self, first: int) -> list[tuple[complex, SourceRays]]:
        fuselage, sources = self.aircraft.fuselage, self._sources[first : first + _SOURCES_AT_ONCE]
        exact = exact_solutions(fuselage, self.wavenumber, self._sines, sources) if sources else ()
        batch = []
        for source, solution in zip(sources, exact, strict=True):
            bare, weight = FuselageSource(fuselage, self.wavenumber, source, self._sines, solution), source.weight
            share = weight / len(self._wings_by_side)
            batch += [(share, SourceRays(bare, wings, self._profile)) for wings in self._wings_by_side]
        return batch


def scene_of(deck: AircraftDeck) -> Scene:
    """Return the deck's scene. The last one is kept, for a run asks for it with each chunk of directions."""
    return _scene(aircraft_alone(deck))


@lru_cache(maxsize=1)
def _scene(aircraft: AircraftDeck) -> Scene:
    return Scene(aircraft)


def aircraft_alone(deck: AircraftDeck) -> AircraftDeck:
    """Return the deck less its title and its choice of directions, so that cuts of one aircraft share their set-up."""
    names = ("frequency_ghz", "semi_axis_x_in", "semi_axis_y_in", "flat_wings", "sources", "wings", "endless")
    return AircraftDeck(**{name: getattr(deck, name) for name in names + Ends._fields})


def ray_fields(deck: AircraftDeck, directions: Reals) -> dict[str, Complexes]:
    """Return the field of each ray family toward `directions`, both as rows of X, Y and Z."""
    scene, direction = scene_of(deck), np.array(directions.T, order="C")
    sin_theta = np.hypot(direction[0], direction[1])
    inside = np.flatnonzero(sin_theta < scene.axis_cone)
    fields = (
        _fields_through_axis(scene, direction, inside, sin_theta[inside]) if len(inside) else scene.fields(direction)
    )
    if scene.ends:
        fields[_DIFFRACTED] += scene.ends.field(directions.T)
    return dict(zip(FAMILIES, fields.transpose(0, 2, 1), strict=True))


def total_field(deck: AircraftDeck, directions: Reals) -> Complexes:
    """Return the field of all the ray families together, as rows."""
    chunks = np.array_split(directions, len(directions) // CHUNK + 1)
    return np.concatenate([np.sum(list(ray_fields(deck, chunk).values()), axis=0) for chunk in chunks])


def _fields_through_axis(scene: Scene, direction: Reals, inside: Indices, sin_theta: Reals) -> Complexes:
    """Return the fields where the directions `inside` lie within the axis cone, at `sin_theta`.

    On the axis an endless cylinder's field is infinite. So the value on the axis is taken as the mean of the vectors
    round the cone, and the field passes linearly in sin θ from there to its value on the cone (chosen).
    """
    cone, count = scene.axis_cone, direction.shape[1]
    x, y, z = direction[:, inside]
    direction[:, inside] = _on_cone(cone, np.arctan2(y, x), z)
    ring_azimuths = 2 * np.pi * (np.arange(2 * _RING_POINTS) + 0.5) / _RING_POINTS
    tail_and_nose_rings = _on_cone(cone, ring_azimuths, np.repeat([1.0, -1.0], _RING_POINTS))
    fields, on_rings = np.split(scene.fields(np.hstack([direction, tail_and_nose_rings])), [count], axis=2)
    at_tail_and_nose = on_rings.reshape(len(FAMILIES), 3, 2, _RING_POINTS).mean(axis=3)
    on_axis = at_tail_and_nose[..., (z < 0).astype(int)]
    fields[..., inside] = on_axis + sin_theta / cone * (fields[..., inside] - on_axis)
    return fields


def _on_cone(sin_theta: float, azimuth: Reals, toward: Reals) -> Reals:
    """Return directions at this angle from the axis, at the end of it that has the sign of `toward`."""
    along_axis = np.copysign(np.sqrt(1 - sin_theta**2), toward)
    return np.array([sin_theta * np.cos(azimuth), sin_theta * np.sin(azimuth), along_axis])
