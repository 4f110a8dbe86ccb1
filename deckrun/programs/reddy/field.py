"""The field of the antennas of a Reddy deck. Dipoles stand end to end along z, and do not couple."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from deckrun.errors import InputError
from deckrun.physics.arrays import Complexes, Reals
from deckrun.physics.dipole import dipole_field, dipole_pattern
from deckrun.programs.reddy.beam import Beam, measure_beam
from deckrun.programs.reddy.deck import Amplitudes, Dipoles, LinearArrays, ReddyDeck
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


def far_field(deck: ReddyDeck, model: str, theta_deg: ArrayLike, phi_deg: ArrayLike) -> tuple[Complexes, Complexes]:
    """Return E_θ and E_φ of a checked deck that describes one antenna, with θ from the z axis.

    The greatest magnitude is 1 and the phase is referred to the centre. E_φ is zero, and nothing depends on φ.
    """
    theta = np.broadcast_arrays(np.radians(theta_deg), np.asarray(phi_deg))[0]
    match module := deck.module:
        case Dipoles(lengths_wavelengths=[length]):
            field = dipole_pattern(HABITS[model].length_factor * length, theta)
        case LinearArrays(element_counts=[_], distributions=[_]):
            (array,) = arrays_of(module, model)
            # Past the axis, the unit vector of θ is that of the opposite half-plane reversed.
            field = np.where(np.sin(theta) < 0, -1, 1) * array.field(np.cos(theta)) / array.beam.peak_field
        case Amplitudes():
            raise InputError(deck.message("module", "AMPLITUDE has no field; expected DIPOLE or LINEAR"))
        case _:
            example = "--set D=0.5" if isinstance(module, Dipoles) else "--set N=10 --set A=TRIANGULAR"
            raise InputError(deck.message("module", f"this job has several antennas; choose one, as with {example}"))
    return np.asarray(field, complex), np.zeros(theta.shape, complex)
