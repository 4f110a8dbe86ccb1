"""The dipoles of a Reddy deck's one antenna, for a full-wave solver."""

from __future__ import annotations

import numpy as np

from deckrun.core.errors import Place
from deckrun.meshes.conductors import DipoleSet
from deckrun.physics.antenna_arrays.transforms import centred
from deckrun.programs.reddy.deck import Dipoles, LinearArrays, ReddyDeck
from deckrun.programs.reddy.far_field import not_one_antenna
from deckrun.programs.reddy.radiation.currents import amplitudes
from deckrun.programs.reddy.radiation.line_field import arrays_of

_NOTE = "The dipoles are D long from tip to tip, whatever --model says, so compare with the corrected model."


def structure(deck: ReddyDeck, model: str) -> DipoleSet:
    """Return the dipoles, end to end along Z and centred on the origin."""
    match module := deck.module:
        case Dipoles(lengths_wavelengths=[length]):
            heights, weights = np.zeros(1), np.ones(1, complex)
        case LinearArrays(element_counts=[count], distributions=[distribution], length_wavelengths=length):
            (array,) = arrays_of(module, model)
            heights = array.spacing_wavelengths * centred(count)
            phases = np.exp(1j * np.radians(array.phases_deg or [0.0]))
            weights = phases * (array.weights or amplitudes(distribution, count))
        case _:
            raise not_one_antenna(deck)
    along_z = np.array([0.0, 0.0, 1.0])
    return DipoleSet(
        Place(deck.origin.name),
        centres=np.outer(heights, along_z),
        axis=along_z,
        length=length,
        weights=weights,
        generator_ohm=None,
        has_ground=False,
        notes=(_NOTE,),
    )
