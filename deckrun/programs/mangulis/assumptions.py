"""What a job of Mangulis's study takes for granted. Its two models are the same."""

from __future__ import annotations

from deckrun.programs.mangulis.deck import Errors, Exceedance, LineArray, MangulisDeck


def assumptions(deck: MangulisDeck, model: str) -> list[str]:
    module, phrases = deck.module, []
    if isinstance(module, LineArray):
        phrases.append(f"a line of {module.spacing_count + 1:,} isotropic elements, with no mutual coupling")
    if isinstance(module, Errors | Exceedance):
        phrases += ["independent circular Gaussian errors", "one direction at a time, not the worst of all"]
    if isinstance(module, Errors):
        phrases.append(f"an error-free level on the {module.design_level.lower()}")
    return phrases
