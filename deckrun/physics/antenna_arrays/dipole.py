"""The far field of a thin centre-fed dipole with a sinusoidal current.

ℓ is the total length, tip to tip, in wavelengths, and θ is measured from the wire.

These are standard results, which Reddy et al. also give; see docs/references.md.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from deckrun.physics.array_types import Reals
from deckrun.physics.brackets import boundary, summit

_SAME_NULL = 1e-9  # lengths this close to a whole number of wavelengths have double nulls


def dipole_field(length_wavelengths: ArrayLike, theta_rad: ArrayLike) -> Reals:
    """Return E(θ) = (cos(πℓ cos θ) − cos πℓ) / sin θ, with its sign (Reddy et al. 2019, Eq. 3, repaired).

    It is computed as ½ (πℓ)² sin θ sinc(ℓ cos²½θ) sinc(ℓ sin²½θ), which is the same but has no 0/0 on the axis.
    A half-wave dipole gives 1 at broadside; `dipole_pattern` is normalised for every length.
    """
    length, theta = np.asarray(length_wavelengths, float), np.asarray(theta_rad, float)
    arms = np.sinc(length * np.cos(theta / 2) ** 2) * np.sinc(length * np.sin(theta / 2) ** 2)
    return (np.pi * length) ** 2 / 2 * np.sin(theta) * arms


def dipole_pattern(length_wavelengths: float, theta_rad: ArrayLike) -> Reals:
    """Return `dipole_field` divided by its greatest magnitude."""
    return dipole_field(length_wavelengths, theta_rad) / _peak_field(length_wavelengths)


@lru_cache(maxsize=64)
def _peak_field(length_wavelengths: float) -> float:
    return float(strongest_lobes([length_wavelengths]).field[0])


def null_angles_rad(length_wavelengths: float) -> Reals:
    """Return each null from 0 to π once, in order: cos θ = ±(1 − 2m/ℓ) for m = 0, 1, ... up to ℓ."""
    whole = round(length_wavelengths)
    if whole and abs(length_wavelengths - whole) < _SAME_NULL:
        return np.arccos(np.linspace(1, -1, whole + 1))
    cosines = 1 - 2 * np.arange(math.floor(length_wavelengths) + 1) / length_wavelengths
    return np.sort(np.arccos(np.concatenate([cosines, -cosines])))


class Lobes(NamedTuple):
    """The strongest lobe of each of several dipoles. Of a mirrored pair, it is the one below π/2."""

    length_wavelengths: Reals
    lobe_count: NDArray[np.int64]
    """How many lobes the dipole has round a full circle through its axis."""
    first_null_rad: Reals
    peak_rad: Reals
    second_null_rad: Reals
    field: Reals
    """The magnitude of `dipole_field` at the peak."""

    def width_rad(self, field_ratio: float) -> Reals:
        """Return each lobe's width where the field is `field_ratio` of its peak."""
        before, after = boundary(
            lambda theta: np.abs(dipole_field(self.length_wavelengths, theta)) > field_ratio * self.field,
            self.peak_rad,
            [self.first_null_rad, self.second_null_rad],
        )
        return after - before


def strongest_lobes(lengths_wavelengths: ArrayLike) -> Lobes:
    """Return the strongest lobe for each length in a list.

    As a function of cos θ, E² is a product of real linear factors, so it has just one peak between two nulls.
    """
    lengths = np.asarray(lengths_wavelengths, float)
    nulls = [null_angles_rad(length) for length in lengths.tolist()]
    per_half_circle = np.array([len(angles) - 1 for angles in nulls])
    up_to_broadside = (per_half_circle + 1) // 2
    low = np.concatenate([angles[:count] for angles, count in zip(nulls, up_to_broadside, strict=True)])
    high = np.concatenate([angles[1 : count + 1] for angles, count in zip(nulls, up_to_broadside, strict=True)])
    owner = np.repeat(np.arange(len(lengths)), up_to_broadside)

    def magnitude(theta: Reals) -> Reals:
        return np.abs(dipole_field(lengths[owner], theta))

    # A lobe that spans broadside peaks exactly there, by symmetry.
    peak = np.where(np.isclose(low + high, np.pi, rtol=0, atol=1e-12), np.pi / 2, summit(magnitude, low, high))
    field = magnitude(peak)
    best = np.lexsort((field, owner))[np.cumsum(up_to_broadside) - 1]
    return Lobes(
        lengths,
        lobe_count=2 * per_half_circle,
        first_null_rad=low[best],
        peak_rad=peak[best],
        second_null_rad=high[best],
        field=field[best],
    )
