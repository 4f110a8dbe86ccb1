"""The dipoles of a PAAS job, for a full-wave solver."""

from __future__ import annotations

import numpy as np

from deckrun.core.errors import InputError, Place
from deckrun.meshes.conductors import DipoleSet
from deckrun.physics.antenna_arrays.transforms import centred
from deckrun.programs.paas.aperture import load, stages
from deckrun.programs.paas.deck import MODIFIERS, ArrayDeck
from deckrun.programs.paas.extensions import Couple, Elemnt, Radiator

_LENGTH_WAVELENGTHS = 0.5


def structure(deck: ArrayDeck, model: str) -> DipoleSet:
    """Return a half-wave dipole wherever an element stands, fed or not. Random errors are those of the job's own seeds.

    If COUPLE is the last module to change the aperture, the solver is given its generators and does the coupling.
    """
    element = deck.first(Elemnt)
    if element is None or not element.is_dipole:
        text = "only an array of dipoles can be made of wires; give the job ELEMNT IELEM=2 or IELEM=3"
        raise InputError(deck.message(deck.path_of(Elemnt) if element else "modules.1", text))
    notes = [f"The weights are those of the {model} model{', with any faults' if model == 'legacy' else ''}."]
    changes = [index for index, module in enumerate(deck.modules) if isinstance(module, MODIFIERS)]
    last = changes[-1] if changes else 0
    generator_ohm = None
    if isinstance(couple := deck.modules[last], Couple):
        generator_ohm, last = complex(couple.resistance_ohm, couple.reactance_ohm), last - 1
        notes.append("They are the voltages that COUPLE is given, so NEC-2 finds the coupled currents for itself.")
    apertures = stages(deck, load(deck.loader, model == "legacy"))
    aperture = next(aperture for index, aperture in enumerate(apertures) if index == last)

    rows, columns = np.nonzero(aperture.present)
    count_k, count_j = aperture.present.shape
    x, y = deck.spacings[0] * centred(count_j)[columns], deck.spacings[1] * centred(count_k)[rows]
    centres = np.column_stack([x, y, np.full(len(x), element.height_wavelengths or 0.0)])
    if aperture.offsets is not None:
        centres += aperture.offsets[:, rows, columns].T
    notes.append("The tags run along J first.")
    return DipoleSet(
        Place(deck.origin.name),
        centres,
        axis=np.eye(3)[0 if element.kind == Radiator.DIPOLE_ALONG_J else 1],
        length=_LENGTH_WAVELENGTHS,
        weights=aperture.currents[rows, columns],
        generator_ohm=generator_ohm,
        has_ground=element.height_wavelengths is not None,
        notes=tuple(notes),
    )
