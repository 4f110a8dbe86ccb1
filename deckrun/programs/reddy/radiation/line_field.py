"""The field of the antennas of a Reddy deck. Dipoles stand end to end along z, and do not couple."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deckrun.physics.antenna_arrays.dipole import dipole_field
from deckrun.physics.array_types import Reals
from deckrun.programs.reddy.deck import LISTED, LinearArrays
from deckrun.programs.reddy.radiation.currents import amplitudes, array_factor, summed_factor
from deckrun.programs.reddy.radiation.faults import FAULTS
from deckrun.programs.reddy.radiation.main_beam import LineBeam, measure_beam


@dataclass(frozen=True)
class DipoleArray:
    """One array. With no dipole length, its elements are isotropic."""

    count: int
    distribution: str
    spacing_wavelengths: float
    dipole_wavelengths: float | None
    weights: tuple[float, ...] = ()
    """The amplitudes, if the distribution is LISTED."""
    phases_deg: tuple[float, ...] = ()

    @property
    def length_wavelengths(self) -> float:
        return (self.count - 1) * self.spacing_wavelengths + (self.dipole_wavelengths or 0)

    @property
    def is_even(self) -> bool:
        """Whether the field is real, and the same on both sides of broadside."""
        return not any(self.phases_deg) and self.weights == self.weights[::-1]

    def field(self, u: Reals) -> NDArray[Any]:
        """Return Eq. 5 at u = sin θ, θ from broadside. It is complex unless the array `is_even`.

        The dipole's own angle is from its wire, so its cosine is u.
        """
        factor = self._factor(2 * np.pi * self.spacing_wavelengths * u)
        if self.dipole_wavelengths is None:
            return factor
        return factor * dipole_field(self.dipole_wavelengths, np.arccos(u))

    def real_field(self, u: Reals) -> Reals:
        """Return the field with its sign, or its magnitude if it is complex."""
        return self.field(u) if self.is_even else np.abs(self.field(u))

    def pattern(self, theta_rad: Reals) -> Reals:
        """Return `real_field` as a share of its peak, with θ from broadside."""
        return self.real_field(np.sin(theta_rad)) / self.beam.peak_field

    @cached_property
    def beam(self) -> LineBeam:
        return measure_beam(self.real_field, self.length_wavelengths, is_even=self.is_even)

    def _factor(self, psi: Reals) -> NDArray[Any]:
        if not self.weights and self.is_even:
            return array_factor(self.distribution, self.count, psi)
        weights = np.array(self.weights) if self.weights else amplitudes(self.distribution, self.count)
        factor = summed_factor(weights, np.radians(self.phases_deg or [0.0]), psi)
        return factor.real if self.is_even else factor


def arrays_of(module: LinearArrays, model: str) -> list[DipoleArray]:
    """Return an array for each N and distribution. The distribution varies faster."""
    dipole = module.length_wavelengths if FAULTS[model].dipoles_in_array else None
    return [
        DipoleArray(
            count,
            distribution,
            module.spacing_wavelengths,
            dipole,
            weights=tuple(module.weights) if distribution == LISTED else (),
            phases_deg=tuple(module.phases_deg),
        )
        for count in module.element_counts
        for distribution in module.distributions
    ]
