"""The field of the antennas of a Reddy deck. Dipoles stand end to end along z, and do not couple."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from deckrun.physics.arrays import Reals
from deckrun.physics.dipole import dipole_field
from deckrun.programs.reddy.beam import Beam, measure_beam
from deckrun.programs.reddy.deck import LinearArrays
from deckrun.programs.reddy.distributions import array_factor
from deckrun.programs.reddy.faults import HABITS


@dataclass(frozen=True)
class DipoleArray:
    """One broadside array. With no dipole length, its elements are isotropic."""

    count: int
    distribution: str
    spacing_wavelengths: float
    dipole_wavelengths: float | None

    @property
    def length_wavelengths(self) -> float:
        return (self.count - 1) * self.spacing_wavelengths + (self.dipole_wavelengths or 0)

    def field(self, u: Reals) -> Reals:
        """Return Eq. 5 at u = sin θ, θ from broadside. The dipole's own angle is from its wire, so its cosine is u."""
        factor = array_factor(self.distribution, self.count, 2 * np.pi * self.spacing_wavelengths * u)
        if self.dipole_wavelengths is None:
            return factor
        return factor * dipole_field(self.dipole_wavelengths, np.arccos(u))

    @cached_property
    def beam(self) -> Beam:
        return measure_beam(self.field, self.length_wavelengths)


def arrays_of(module: LinearArrays, model: str) -> list[DipoleArray]:
    """Return an array for each N and distribution. The distribution varies faster."""
    dipole = module.length_wavelengths if HABITS[model].dipoles_in_array else None
    return [
        DipoleArray(count, distribution, module.spacing_wavelengths, dipole)
        for count in module.element_counts
        for distribution in module.distributions
    ]
