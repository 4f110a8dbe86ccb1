"""What a PAAS job takes for granted."""

from __future__ import annotations

from deckrun.programs.paas.deck import ArrayDeck
from deckrun.programs.paas.extensions import Couple, Elemnt, Monte, Radiator
from deckrun.programs.paas.modules import Rnderr, Tbls


def assumptions(deck: ArrayDeck, model: str) -> list[str]:
    if isinstance(deck.modules[0], Tbls):
        return ["a continuous circular aperture"]
    element, (along_j, along_k) = deck.first(Elemnt), deck.spacings
    spacing = f"a spacing of {along_j:.4g} x {along_k:.4g} wavelengths"
    if element is None:
        spacing += ", since the job has no ELEMNT"
    elif element.frequency_ghz:
        spacing += f" at {element.frequency_ghz:g} GHz"
    coupling = "coupling as between thin wires" if deck.first(Couple) else "no mutual coupling"
    phrases = [_elements(element or Elemnt()), spacing, coupling, "no losses"]
    if any(errors.is_random for errors in deck.every(Rnderr)) or deck.loader.thinning is not None:
        phrases.append(f"one random draw{' for the pattern, which is trial 0' if deck.first(Monte) else ''}")
    return phrases


def _elements(element: Elemnt) -> str:
    if element.kind == Radiator.COSINE:
        return f"elements whose field is cos(theta) to the power {element.cosine_exponent:g}, in front only"
    if not element.is_dipole:
        return "isotropic elements, which radiate to both sides"
    dipoles = f"half-wave dipoles along {'J' if element.kind == Radiator.DIPOLE_ALONG_J else 'K'}"
    if element.height_wavelengths is None:
        return f"{dipoles}, which radiate to both sides"
    return f"{dipoles}, {element.height_wavelengths:g} wavelengths above an endless ground plane"
