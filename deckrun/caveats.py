"""What must travel with a number: its model, what was assumed, and the run's warnings.

Standard error is lost as soon as a file is mailed, so plots, corrected listings and exports state these themselves.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from deckrun.errors import Message, printable

_MEANINGS = {
    "legacy": "computes what the original computed, faults and all",
    "corrected": "has none of the original's known faults",
}


class Caveat(NamedTuple):
    """The words that a plot, a listing or an export carries."""

    model: str
    assumptions: Sequence[str] = ()
    """Phrases that each can follow the word "Assumes"."""
    warnings: Sequence[Message] = ()

    def lines(self) -> list[str]:
        """Return a sentence that names the model, and then `details`."""
        return [f"{self.model.capitalize()} model, which {_MEANINGS[self.model]}.", *self.details()]

    def details(self) -> list[str]:
        """Return one line of assumptions, if there are any, and a line for each distinct warning."""
        assumed = [f"Assumes {'; '.join(self.assumptions)}."] if self.assumptions else []
        warned = dict.fromkeys(f"Warning: {warning.text}" for warning in self.warnings)
        return [printable(line) for line in (*assumed, *warned)]
