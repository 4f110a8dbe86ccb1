"""The largest jobs that the corrected model takes. It follows rays from panel to panel, so a large one is slow."""

from __future__ import annotations

from deckrun.core.errors import InputError
from deckrun.programs.osuap.corrected.results.directivity import DIRECTIVITY_DIRECTIONS
from deckrun.programs.osuap.corrected.results.gain import coverage_direction_count
from deckrun.programs.osuap.deck import AircraftDeck

MAX_PANELS, MAX_CORNERS = 16, 256
MAX_PATHS = 500_000_000


def refuse_too_large(deck: AircraftDeck, direction_count: int) -> None:
    """Raise an InputError if the job is past a limit."""
    panels = sum(1 + deck.is_bent(wing) for _, wing in deck.numbered_wings)
    corners = sum(len(wing.corners) for _, wing in deck.numbered_wings)
    if panels > MAX_PANELS or corners > MAX_CORNERS:
        limit = f"at most {MAX_PANELS} panels (a bent wing is two) with {MAX_CORNERS} corners in all"
        text = f"the corrected model takes {limit}; this deck has {panels} with {corners}"
        raise InputError(deck.message("wing_count", text))
    direction_count += DIRECTIVITY_DIRECTIONS + coverage_direction_count(deck)
    paths = direction_count * len(deck.radiating_sources) * max(panels, 1) ** 2
    if paths > MAX_PATHS:
        text = f"directions × sources × panels² is {paths:,}; the corrected model's limit is {MAX_PATHS:,}"
        raise InputError(deck.message("source_count", text))
