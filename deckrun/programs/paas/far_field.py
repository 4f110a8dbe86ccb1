"""The field of a PAAS job in any direction, for the exchange formats."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from deckrun.core.errors import InputError, Message, Place
from deckrun.patterns.frames import PLANAR_ARRAY
from deckrun.patterns.sphere_field import Components, FarField, Peak
from deckrun.physics.antenna_arrays.elements import Dipole
from deckrun.physics.array_types import Reals
from deckrun.programs.paas.beam.array_pattern import (
    FAINTEST,
    MAX_INTEGRATED_WAVELENGTHS,
    ArrayPattern,
    angles_deg,
    job_pattern,
)
from deckrun.programs.paas.beam.beam_warnings import WINDOW_CODES
from deckrun.programs.paas.beam.visible_region import find_beam
from deckrun.programs.paas.deck import ArrayDeck
from deckrun.programs.paas.extensions import Elemnt, Monte, Radiator
from deckrun.programs.paas.modules import Tbls
from deckrun.programs.protocol import Program, RunOptions


class PlanarArrayField(FarField):
    frame = PLANAR_ARRAY

    def __init__(self, program: Program[ArrayDeck], deck: ArrayDeck, model: str) -> None:
        super().__init__(deck.origin.name)
        self._program, self._deck, self._model = program, deck, model

    @cached_property
    def _pattern(self) -> ArrayPattern:
        deck = self._deck
        if isinstance(deck.modules[0], Tbls):
            raise InputError(deck.message("modules.1", "a TBLS job has no aperture, and so no pattern; expected PLARY"))
        return job_pattern(deck, self._model)

    def raw(self, theta_deg: Reals, phi_deg: Reals) -> Components:
        """Return Eθ and Eφ, scaled so that |Eθ|² + |Eφ|² is the directivity.

        The array lies in the x-y plane with J along x, and θ is measured from broadside. Time goes as exp(+jωt), and
        phase is referred to the middle of the field. An element that is no dipole has no polarisation of its own. In
        front it is given that of x in Ludwig's third definition, and behind the mirror image, so that each pole has
        one field (chosen).
        """
        pattern = self._pattern
        theta, phi = np.broadcast_arrays(np.radians(theta_deg), np.radians(phi_deg))
        cosines = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)
        field = pattern.at(*map(np.ravel, cosines)).reshape(theta.shape) / np.sqrt(self._mean_intensity())
        if not isinstance(pattern.element, Dipole):
            return field * np.copysign(1, cosines[2]) * np.cos(phi), -field * np.sin(phi)
        from_wire = phi if pattern.element.along_x else phi - np.pi / 2
        tilt = np.arctan2(-np.sin(from_wire), np.cos(theta) * np.cos(from_wire))
        return field * np.cos(tilt), field * np.sin(tilt)

    def _mean_intensity(self) -> float:
        mean = self._pattern.mean_intensity
        if mean is None:
            text = f"with errors of position, an export may be {MAX_INTEGRATED_WAVELENGTHS} wavelengths across at most"
            raise InputError(self._deck.message("modules.1", text))
        if mean <= FAINTEST**2:
            raise InputError(self._deck.message("modules.1", "the aperture has no active element, and so no pattern"))
        return mean

    def radiated_power(self) -> float:
        return 4 * np.pi

    @property
    def frequency_ghz(self) -> float | None:
        return element.frequency_ghz if (element := self._deck.first(Elemnt)) else None

    @cached_property
    def peak(self) -> Peak:
        mean, beam = self._mean_intensity(), find_beam(self._pattern)
        theta, phi = angles_deg(*self._pattern.direction(beam.point)[:, None])
        return Peak(float(theta[0]), float(phi[0]), beam.peak**2 / mean)

    def warnings(self) -> tuple[Message, ...]:
        """Return the run's warnings, less those about its window. An export holds one aperture, so MONTE is not run."""
        modules = tuple(module for module in self._deck.modules if not isinstance(module, Monte))
        result = self._program.run(replace(self._deck, modules=modules), RunOptions(self._model))
        warnings = tuple(warning for warning in result.warnings if warning.code not in WINDOW_CODES)
        element = self._deck.element or Elemnt()
        if element.kind == Radiator.COSINE or element.height_wavelengths is not None:
            return warnings
        cure = "HEIGHT puts a ground plane behind the dipoles, and " if element.is_dipole else ""
        text = (
            "the elements radiate to both sides, so the pattern has a back beam as strong as the front one, and about "
            f"3 dB less gain than a panel; {cure}ELEMNT IELEM=1 radiates to the front only"
        )
        return (*warnings, Message(text, Place(self.name), "back-beam"))


far_field = PlanarArrayField
