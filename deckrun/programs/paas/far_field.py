"""The field of a PAAS job in any direction, for the exchange formats."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from deckrun.errors import InputError, Message
from deckrun.patterns.far_field import Components, FarField
from deckrun.patterns.frames import PLANAR_ARRAY
from deckrun.physics.arrays import Complexes, Reals
from deckrun.physics.elements import Dipole
from deckrun.programs.paas.aperture import final_aperture, load
from deckrun.programs.paas.deck import ArrayDeck
from deckrun.programs.paas.extensions import Monte
from deckrun.programs.paas.modules import Tbls
from deckrun.programs.paas.pattern import FAINTEST, MAX_INTEGRATED_WAVELENGTHS, Pattern
from deckrun.programs.protocol import Program, RunOptions


class PlanarArrayField(FarField):
    frame = PLANAR_ARRAY

    def __init__(self, program: Program[ArrayDeck], deck: ArrayDeck, model: str) -> None:
        super().__init__(deck.origin.name)
        self._program, self._deck, self._model = program, deck, model

    def raw(self, theta_deg: Reals, phi_deg: Reals) -> Components:
        return field_at(self._deck, self._model, np.radians(theta_deg), np.radians(phi_deg))

    def radiated_power(self) -> float:
        return 4 * np.pi

    def warnings(self) -> tuple[Message, ...]:
        """The export is of one aperture, so a Monte Carlo run would be time lost."""
        modules = tuple(module for module in self._deck.modules if not isinstance(module, Monte))
        return self._program.run(replace(self._deck, modules=modules), RunOptions(self._model)).warnings


far_field = PlanarArrayField


def field_at(deck: ArrayDeck, model: str, theta_rad: ArrayLike, phi_rad: ArrayLike) -> tuple[Complexes, Complexes]:
    """Return Eθ and Eφ, scaled so that |Eθ|² + |Eφ|² is the directivity.

    The array lies in the x-y plane with J along x, and θ is measured from broadside. Time goes as exp(+jωt), and
    phase is referred to the middle of the field. An element that is no dipole has no polarisation of its own, and is
    given that of x in Ludwig's third definition.
    """
    if isinstance(deck.modules[0], Tbls):
        raise InputError(deck.message("modules.1", "a TBLS job has no aperture, and so no pattern; expected PLARY"))
    pattern = Pattern(final_aperture(deck, load(deck.loader, model == "legacy")), deck)
    if pattern.mean_intensity is None:
        text = f"with errors of position, an export may be {MAX_INTEGRATED_WAVELENGTHS} wavelengths across at most"
        raise InputError(deck.message("modules.1", text))
    if pattern.mean_intensity <= FAINTEST**2:
        raise InputError(deck.message("modules.1", "the aperture has no active element, and so no pattern"))
    theta, phi = np.broadcast_arrays(np.asarray(theta_rad, float), np.asarray(phi_rad, float))
    cosines = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)
    field = pattern.at(*map(np.ravel, cosines)).reshape(theta.shape) / np.sqrt(pattern.mean_intensity)
    if not isinstance(pattern.element, Dipole):
        return field * np.cos(phi), -field * np.sin(phi)
    from_wire = phi if pattern.element.along_x else phi - np.pi / 2
    tilt = np.arctan2(-np.sin(from_wire), np.cos(theta) * np.cos(from_wire))
    return field * np.cos(tilt), field * np.sin(tilt)
