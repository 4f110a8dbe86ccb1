"""The side view of a fuselage: half an ellipsoid, a parallel part, a cone, and half an ellipsoid that closes it."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from deckrun.physics.array_types import Reals


class Profile(NamedTuple):
    """Five stations along Z, in rising order. Each section is the full one, times a scale from 0 to 1."""

    nose_z: float
    parallel_start_z: float
    parallel_end_z: float
    cone_end_z: float
    tail_z: float
    tail_scale: float
    """The scale at the end of the cone."""

    def scale_at(self, z: Reals | float) -> Reals:
        """Return the scale of the section at `z`. It is 0 beyond the tips."""
        into_nose = np.interp(z, (self.nose_z, self.parallel_start_z), (1, 0))
        into_cap = np.interp(z, (self.cone_end_z, self.tail_z), (0, 1))
        cone = np.interp(z, (self.parallel_end_z, self.cone_end_z), (1, self.tail_scale))
        return np.asarray(cone * np.sqrt((1 - into_nose**2) * (1 - into_cap**2)))

    def times(self, factor: float) -> Profile:
        """Return the profile in another unit of length."""
        return Profile(*(z * factor for z in self[:-1]), self.tail_scale)  # type: ignore[call-arg]

    def outline(self, points_per_curve: int) -> tuple[Reals, Reals]:
        """Return Z and the scale of the corners of a polygon that follows the profile from tip to tip."""
        turn = np.linspace(0, np.pi / 2, points_per_curve)
        rising, falling = np.sin(turn), np.sin(turn[::-1])
        nose_z = self.parallel_start_z - (self.parallel_start_z - self.nose_z) * falling
        cap_z = self.cone_end_z + (self.tail_z - self.cone_end_z) * rising
        z = np.concatenate([nose_z, [self.parallel_end_z], cap_z])
        scale = np.concatenate([rising, [1], self.tail_scale * falling])
        is_new = np.append(True, (np.diff(z) != 0) | (np.diff(scale) != 0))
        return z[is_new], scale[is_new]
