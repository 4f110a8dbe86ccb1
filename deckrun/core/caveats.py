"""What must travel with a number: its model, what was assumed, and the run's warnings.

Standard error is lost as soon as a file is mailed, so plots, corrected listings and exports state these themselves.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from deckrun.core.errors import Message, printable

if TYPE_CHECKING:
    from deckrun.core.result import Result

_MEANINGS = {
    "legacy": "computes what the original computed, with any faults",
    "corrected": "has none of the original's known faults",
}


class Caveat(NamedTuple):
    """The words that a plot, a listing or an export carries."""

    model: str
    assumptions: Sequence[str] = ()
    """Phrases that each can follow the word "Assumes"."""
    warnings: Sequence[Message] = ()

    @classmethod
    def of(cls, result: Result, assumptions: Callable[[Any, str], Sequence[str]]) -> Caveat:
        """Return the caveat of a result, given its program's function of a deck and a model."""
        return cls(result.model, assumptions(result.deck, result.model), result.warnings)

    def lines(self) -> list[str]:
        """Return a sentence that names the model, and then `details`."""
        return [f"{self.model.capitalize()} model, which {_MEANINGS[self.model]}.", *self.details()]

    def details(self) -> list[str]:
        """Return one line of assumptions, if there are any, and a line for each distinct warning."""
        assumed = [f"Assumes {'; '.join(self.assumptions)}."] if self.assumptions else []
        warned = dict.fromkeys(f"Warning: {warning.text}" for warning in self.warnings)
        return [printable(line) for line in (*assumed, *warned)]
