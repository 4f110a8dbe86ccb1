"""The field of a Reddy deck's one antenna in any direction, for the exchange formats."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from deckrun.core.errors import InputError, Message
from deckrun.patterns.frames import UPRIGHT
from deckrun.patterns.sphere_field import Components, ComputedPattern, FarField, FieldGrid, Peak
from deckrun.physics.antenna_arrays.dipole import dipole_pattern
from deckrun.physics.array_types import Complexes, Reals
from deckrun.programs.protocol import Program, RunOptions
from deckrun.programs.reddy.deck import Amplitudes, Dipoles, LinearArrays, ReddyDeck
from deckrun.programs.reddy.radiation.faults import FAULTS
from deckrun.programs.reddy.radiation.line_field import arrays_of

MAX_LINE_WAVELENGTHS = 1e6


class DipoleLineField(FarField):
    frame = UPRIGHT

    def __init__(self, program: Program[ReddyDeck], deck: ReddyDeck, model: str) -> None:
        super().__init__(deck.origin.name)
        self._program, self._deck, self._model = program, deck, model

    def warnings(self) -> tuple[Message, ...]:
        return self._program.run(self._deck, RunOptions(self._model)).warnings

    def raw(self, theta_deg: Reals, phi_deg: Reals) -> Components:
        return field_at(self._deck, self._model, theta_deg, phi_deg)

    def radiated_power(self) -> float:
        """A line L wavelengths long has L cycles of power per unit of cos θ, so the midpoint rule needs over 2L."""
        module = self._deck.module
        length = max(module.element_counts) * module.spacing_wavelengths if isinstance(module, LinearArrays) else 0
        if length > MAX_LINE_WAVELENGTHS:
            text = f"an array to export may be at most {MAX_LINE_WAVELENGTHS:,.0f} wavelengths long"
            raise InputError(self._deck.message("module", text))
        count = 2**16 + int(3 * length)
        theta = np.degrees(np.arccos((2 * np.arange(count) + 1) / count - 1))
        return 4 * np.pi * float(np.mean(np.abs(self.raw(theta, np.zeros(1))[0]) ** 2))

    @cached_property
    def peak(self) -> Peak | None:
        """An array's beam is a cone round its line."""
        module = self._deck.module
        if not isinstance(module, LinearArrays):
            return None
        theta_deg = 90 - arrays_of(module, self._model)[0].beam.peak_theta_deg
        return Peak(theta_deg, 0.0, float(np.abs(self.at(np.full(1, theta_deg), np.zeros(1))[0][0]) ** 2))

    def own_cuts(self) -> ComputedPattern:
        step_deg = getattr(self._deck.module, "step_deg", None) or 1.0
        theta, phi = np.arange(0, 180 + 1e-9, step_deg, dtype=np.float64), np.zeros(1)
        return ComputedPattern(
            FieldGrid(theta, phi, *self.at(theta[:, None], phi)), f"directivity, {self.frame.words}", self.warnings()
        )


far_field = DipoleLineField


def field_at(deck: ReddyDeck, model: str, theta_deg: ArrayLike, phi_deg: ArrayLike) -> tuple[Complexes, Complexes]:
    """Return E_θ and E_φ of a checked deck that describes one antenna, with θ from the z axis.

    The greatest magnitude is 1 and the phase is referred to the centre. E_φ is zero, and nothing depends on φ.
    Only isotropic elements radiate along the axis itself; there every φ is given the field vector of φ = 0 (chosen).
    """
    theta, phi = np.broadcast_arrays(np.radians(theta_deg), np.radians(phi_deg))
    match module := deck.module:
        case Dipoles(lengths_wavelengths=[length]):
            field = dipole_pattern(FAULTS[model].length_factor * length, theta)
        case LinearArrays(element_counts=[_], distributions=[_]):
            (array,) = arrays_of(module, model)
            # Past the axis, the unit vector of θ is that of the opposite half-plane reversed.
            field = np.where(np.sin(theta) < 0, -1, 1) * array.field(np.cos(theta)) / array.beam.peak_field
        case _:
            raise not_one_antenna(deck)
    turn = np.where(np.asarray(theta_deg) % 180 == 0, -np.cos(theta) * phi, 0.0)
    return np.asarray(field * np.cos(turn), complex), np.asarray(field * np.sin(turn) + 0.0, complex)


def not_one_antenna(deck: ReddyDeck) -> InputError:
    """Return the refusal of a deck that describes no antenna, or several."""
    if isinstance(deck.module, Amplitudes):
        return InputError(deck.message("module", "AMPLITUDE has no field; expected DIPOLE or LINEAR"))
    example = "--set D=0.5" if isinstance(deck.module, Dipoles) else "--set N=10 --set A=TRIANGULAR"
    return InputError(deck.message("module", f"this job has several antennas; choose one, as with {example}"))
