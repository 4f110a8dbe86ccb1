"""What the nose and the tail do to the field of the endless fuselage.

`physics.revolution` gives that exactly, or nearly so, for a round body. So each source is given a round body of the
same profile and the mean radius, which touches the real fuselage at the source (chosen). Then

    field = round body + share × (endless ellipse − endless circle) + what the wings add on the endless ellipse

The share is 1, except in the first Fresnel zone round the axis, where both endless fields are false and large. A plate
that is seen edge on shades what the ends add: see `edges.root_shadow`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.revolution.finite import BodyFeed, end_tables
from deckrun.physics.revolution.pattern_table import PatternTable
from deckrun.physics.revolution.profile import Profile
from deckrun.physics.revolution.rings import SkinElement
from deckrun.programs.osuap.corrected.edges.root_shadow import RootShadow, root_shadows
from deckrun.programs.osuap.corrected.scene import Scene
from deckrun.programs.osuap.geometry import Source


class FuselageEnds:
    """What the ends add to the field of some sources."""

    def __init__(self, scene: Scene, sources: Iterable[Source]) -> None:
        self._scene, self._radius = scene, sum(scene.section) / 2
        # Sources on the parallel part all have the same body, which is then solved once.
        feeds_by_body: dict[Profile, list[BodyFeed]] = {}
        self._shadows: list[RootShadow] = []
        for source in sources:
            shadows = root_shadows(scene, source)
            self._shadows += shadows
            readers = tuple(shadow.light for shadow in shadows)
            feeds = [feed._replace(readers=readers) for feed in self._feeds(source) if feed.weight]
            body = _parallel_as_far_as(scene.airframe.profile, float(source.position[2])).times(scene.wavenumber)
            feeds_by_body.setdefault(body, []).extend(feeds)
        self._tables = [
            table
            for body, feeds in feeds_by_body.items()
            for table in end_tables(body, scene.wavenumber * self._radius, feeds, scene.endless_share)
        ]

    def field(self, direction: Reals) -> Complexes:
        """Return the field of the round bodies, less their share of the endless circle's and the plates' shadows."""
        parts: list[PatternTable | RootShadow] = [*self._tables, *self._shadows]
        return sum((part.field(direction) for part in parts), np.zeros(direction.shape, dtype=complex))

    def _feeds(self, source: Source) -> Iterator[BodyFeed]:
        """Yield the source as elements on its round body. A slot at an angle is one along Z and one round it."""
        x, y, z = self._scene.wavenumber * (source.position - self._radius * source.normal)
        place = source.normal_angle, (float(x), float(y))
        crowded = source.weight * self._crowding(source)
        if source.is_slot:
            yield BodyFeed(SkinElement("axial slot", z), source.weight * source.axis[2], *place)
            yield BodyFeed(
                SkinElement("circumferential slot", z), crowded * float(source.axis @ source.tangent), *place
            )
        else:
            yield BodyFeed(SkinElement("monopole", z), crowded, *place)

    def _crowding(self, source: Source) -> float:
        """Return how much stronger a wave along the fuselage is at the source than on the round body.

        Charge crowds at the sharp ends of an ellipse. The conformal map onto the circle of radius R gives the factor
        R / h, where h = ab / support is the ellipse's arc for a unit of the circle's angle. That holds while the wave
        wraps the fuselage, and so is faded out as kR² / length grows (chosen).
        """
        fuselage = self._scene.section
        static_factor = self._radius * float(fuselage.support(source.normal_angle)) / (fuselage.a * fuselage.b)
        return float(static_factor ** (1 / (1 + 2 * self._scene.wavenumber * self._radius**2 / self._scene.length)))


def _parallel_as_far_as(profile: Profile, source_z: float) -> Profile:
    """Return the profile with its full section carried on to a source, since its rays start from that section."""
    start_z, end_z = min(profile.parallel_start_z, source_z), max(profile.parallel_end_z, source_z)
    if (start_z, end_z) == (profile.parallel_start_z, profile.parallel_end_z):
        return profile
    shortening = (profile.tail_z - end_z) / (profile.tail_z - profile.parallel_end_z)
    cone_end_z = max(profile.tail_z - shortening * (profile.tail_z - profile.cone_end_z), end_z)
    return profile._replace(parallel_start_z=start_z, parallel_end_z=end_z, cone_end_z=cone_end_z)
