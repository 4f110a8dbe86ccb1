"""What `check` can tell of the range of either aircraft model. Only the warnings themselves need numpy."""

from __future__ import annotations

from collections.abc import Iterable

from deckrun.core.errors import Message
from deckrun.core.schema import parameters_of
from deckrun.programs.osuap.airframe.ends import Ends
from deckrun.programs.osuap.deck import AircraftDeck

_CORRECTED_KEYS = (*Ends._fields, "endless", "coverage", "nacelles")
"""The keys of a study that the legacy model ignores."""


def model_meant(deck: AircraftDeck) -> str | None:
    """Return `corrected` if the deck uses a key that only that model has."""
    given = (key.name for key in parameters_of(AircraftDeck) if getattr(deck, key.name) != key.default)
    return "corrected" if any(name in _CORRECTED_KEYS for name in given) else None


def range_warnings(deck: AircraftDeck, model: str) -> Iterable[Message]:
    """Return the warnings about the model's range that a run would give, but for those that need its pattern."""
    from deckrun.programs.osuap.model import model_of

    rays = model_of(deck, model)
    rays.refuse_too_large(deck, deck.theta_count * deck.phi_count)
    return rays.range_warnings(deck)
