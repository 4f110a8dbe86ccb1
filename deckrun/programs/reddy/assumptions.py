"""What a job of Reddy's study takes for granted."""

from __future__ import annotations

from deckrun.programs.reddy.deck import Dipoles, LinearArrays, ReddyDeck
from deckrun.programs.reddy.radiation.faults import FAULTS

_THIN_WIRE = "thin lossless wires with sinusoidal currents, in free space"


def assumptions(deck: ReddyDeck, model: str) -> list[str]:
    faults = FAULTS[model]
    if isinstance(deck.module, Dipoles):
        return [_THIN_WIRE, f"a length of {'d' if faults.length_factor == 1 else '2d'} from tip to tip"]
    if isinstance(deck.module, LinearArrays):
        elements = f"dipoles end to end, as {_THIN_WIRE}" if faults.dipoles_in_array else "isotropic elements"
        return [elements, "no mutual coupling"]
    return []
