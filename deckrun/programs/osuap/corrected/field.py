"""The far field of an antenna: all its sources together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from deckrun.physics.array_types import Complexes, Indices, Reals
from deckrun.programs.osuap.corrected.fuselage_ends import FuselageEnds
from deckrun.programs.osuap.corrected.fuselage_rays import FuselageSource, exact_solutions
from deckrun.programs.osuap.corrected.nacelles import NacelleScattering
from deckrun.programs.osuap.corrected.scene import Scene
from deckrun.programs.osuap.corrected.source_rays import SourceRays
from deckrun.programs.osuap.geometry import CHUNK, FAMILIES, Source

_DIFFRACTED = FAMILIES.index("diffracted")
"""The family that takes what the nose, the tail and the nacelles add."""
_SOURCES_AT_ONCE = 32
"""A source's tables take about 3 MB. Only this many are kept between calls, so that memory stays flat (chosen)."""
_RING_POINTS = 32
"""How many directions round the axis cone give its mean. The field there has only the lowest few harmonics (chosen)."""


class AntennaField:
    """The sources of one antenna in a scene. Each has the field that it would have alone, and they are summed."""

    def __init__(self, scene: Scene, sources: Iterable[Source]) -> None:
        self.scene, self.sources = scene, [source for source in sources if source.weight]
        self._ends = None if scene.airframe.is_endless else FuselageEnds(scene, self.sources)
        self._first_batch = self._batch(0)
        self._reflects_to_fuselage: bool | None = None

    @property
    def reflects_to_fuselage(self) -> bool:
        """Whether a panel sends any source's rays back to the fuselage."""
        if self._reflects_to_fuselage is None:
            return any(rays.reflects_to_fuselage for _, rays in self._every_source())
        return self._reflects_to_fuselage

    def by_family(self, directions: Reals) -> dict[str, Complexes]:
        """Return the field of each ray family toward `directions`, both as rows of X, Y and Z."""
        direction = np.array(directions.T, order="C")
        inside = np.flatnonzero(np.hypot(direction[0], direction[1]) < self.scene.axis_cone)
        fields = self._through_axis(direction, inside) if len(inside) else self._rays(direction)
        if self._ends:
            fields[_DIFFRACTED] += self._ends.field(directions.T)
        if self.scene.airframe.nacelles:
            fields[_DIFFRACTED] += self._nacelles.field(directions.T)
        return dict(zip(FAMILIES, fields.transpose(0, 2, 1), strict=True))

    def total(self, directions: Reals) -> Complexes:
        """Return the field of all the ray families together, as rows."""
        chunks = np.array_split(directions, len(directions) // CHUNK + 1)
        return np.concatenate([np.sum(list(self.by_family(chunk).values()), axis=0) for chunk in chunks])

    @cached_property
    def _nacelles(self) -> NacelleScattering:
        return NacelleScattering(self.scene, ((weight, rays.source) for weight, rays in self._every_source()))

    def _rays(self, direction: Reals) -> Complexes:
        """Return the rays' fields outside the axis cone, as [family, axis, direction], without what the ends add."""
        fields = np.zeros((len(FAMILIES), *direction.shape), dtype=complex)
        false_share = 1 - self.scene.endless_share(direction[2])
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
        for first in range(_SOURCES_AT_ONCE, len(self.sources), _SOURCES_AT_ONCE):
            yield from self._batch(first)

    def _batch(self, first: int) -> list[tuple[complex, SourceRays]]:
        scene, sources = self.scene, self.sources[first : first + _SOURCES_AT_ONCE]
        exact = exact_solutions(scene.section, scene.wavenumber, scene.sines, sources) if sources else ()
        profile = None if scene.airframe.is_endless else scene.airframe.profile
        batch = []
        for source, solution in zip(sources, exact, strict=True):
            bare = FuselageSource(scene.section, scene.wavenumber, source, scene.sines, solution)
            sides = scene.wings_seen_from(source.position)
            batch += [(source.weight / len(sides), SourceRays(bare, wings, profile)) for wings in sides]
        return batch

    def _through_axis(self, direction: Reals, inside: Indices) -> Complexes:
        """Return the fields where the directions `inside` lie within the axis cone.

        On the axis an endless cylinder's field is infinite. So the value on the axis is taken as the mean of the
        vectors round the cone, and the field passes linearly in sin θ from there to its value on the cone (chosen).
        """
        cone, count = self.scene.axis_cone, direction.shape[1]
        x, y, z = direction[:, inside]
        direction[:, inside] = _on_cone(cone, np.arctan2(y, x), z)
        ring_azimuths = 2 * np.pi * (np.arange(2 * _RING_POINTS) + 0.5) / _RING_POINTS
        tail_and_nose_rings = _on_cone(cone, ring_azimuths, np.repeat([1.0, -1.0], _RING_POINTS))
        fields, on_rings = np.split(self._rays(np.hstack([direction, tail_and_nose_rings])), [count], axis=2)
        at_tail_and_nose = on_rings.reshape(len(FAMILIES), 3, 2, _RING_POINTS).mean(axis=3)
        on_axis = at_tail_and_nose[..., (z < 0).astype(int)]
        fields[..., inside] = on_axis + np.hypot(x, y) / cone * (fields[..., inside] - on_axis)
        return fields


def _on_cone(sin_theta: float, azimuth: Reals, toward: Reals) -> Reals:
    """Return directions at this angle from the axis, at the end of it that has the sign of `toward`."""
    along_axis = np.copysign(np.sqrt(1 - sin_theta**2), toward)
    return np.array([sin_theta * np.cos(azimuth), sin_theta * np.sin(azimuth), along_axis])
