"""What the nose and the tail do to the field of the endless fuselage.

`physics.revolution` gives that exactly, or nearly so, for a round body. So each source is given a round body of the
same profile and the mean radius, which touches the real fuselage at the source (chosen). Then

    field = round body + share × (endless ellipse − endless circle) + what the wings add on the endless ellipse

The share is 1, except in the first Fresnel zone round the axis, where both endless fields are false and large.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.blending import ramp
from deckrun.physics.revolution.finite import BodyFeed, end_tables
from deckrun.physics.revolution.profile import Profile
from deckrun.physics.revolution.rings import SkinElement
from deckrun.programs.osuap.geometry import Aircraft, Source

_FIRST_ZONE = (0.2, 1.0)
"""The share rises from 0 to 1 between these values of k (1 − |cos θ|) times half the length (chosen)."""
_WIDEST_FALSE_SINE = 0.5


class FuselageEnds:
    """The ends of one aircraft, at one frequency."""

    def __init__(self, aircraft: Aircraft, profile: Profile, wavenumber: float) -> None:
        self._aircraft, self._wavenumber = aircraft, wavenumber
        self._length = profile.tail_z - profile.nose_z
        self._radius = sum(aircraft.fuselage) / 2
        self._half_length_rad = wavenumber * self._length / 2
        self.false_cone = min(float(np.sqrt(2 * _FIRST_ZONE[0] / self._half_length_rad)), _WIDEST_FALSE_SINE)
        """sin θ of a cone round the axis in which the endless field has no share."""
        body = _parallel_past_sources(profile, aircraft).times(wavenumber)
        feeds = [feed for source in aircraft.sources for feed in self._feeds(source) if feed.weight]
        self._tables = end_tables(body, wavenumber * self._radius, feeds, self.endless_share) if feeds else []

    def endless_share(self, cos_theta: Reals) -> Reals:
        """Return the share of the bare endless fuselage's field that is kept."""
        return ramp(self._half_length_rad * (1 - np.abs(cos_theta)), *_FIRST_ZONE)

    def field(self, direction: Reals) -> Complexes:
        """Return the field of the round bodies, less their share of the endless circle's."""
        return sum((table.field(direction) for table in self._tables), np.zeros(direction.shape, dtype=complex))

    def _feeds(self, source: Source) -> Iterator[BodyFeed]:
        """Yield the source as elements on its round body. A slot at an angle is one along Z and one round it."""
        x, y, z = self._wavenumber * (source.position - self._radius * source.normal)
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
        fuselage = self._aircraft.fuselage
        static_factor = self._radius * float(fuselage.support(source.normal_angle)) / (fuselage.a * fuselage.b)
        return float(static_factor ** (1 / (1 + 2 * self._wavenumber * self._radius**2 / self._length)))


def _parallel_past_sources(profile: Profile, aircraft: Aircraft) -> Profile:
    """Return the profile with its full section carried on to every source, since the rays start from that section."""
    sources_z = [float(source.position[2]) for source in aircraft.sources]
    start_z, end_z = min(profile.parallel_start_z, *sources_z), max(profile.parallel_end_z, *sources_z)
    shortening = (profile.tail_z - end_z) / (profile.tail_z - profile.parallel_end_z)
    cone_end_z = max(profile.tail_z - shortening * (profile.tail_z - profile.cone_end_z), end_z)
    return profile._replace(parallel_start_z=start_z, parallel_end_z=end_z, cone_end_z=cone_end_z)
