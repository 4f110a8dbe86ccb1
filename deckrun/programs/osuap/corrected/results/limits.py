"""The largest jobs that the corrected model takes. It follows rays from panel to panel, so a large one is slow."""

from __future__ import annotations

from deckrun.core.errors import InputError
from deckrun.programs.osuap.airframe.metal import Airframe
from deckrun.programs.osuap.corrected.results.directivity import DIRECTIVITY_DIRECTIONS
from deckrun.programs.osuap.corrected.results.gain import coverage_direction_count
from deckrun.programs.osuap.deck import LIGHT_INCHES_PER_NS, AircraftDeck

MAX_PANELS, MAX_CORNERS = 16, 256
MAX_PATHS = 500_000_000
MAX_NACELLE_WAVELENGTHS = 250
MAX_NACELLE_AREA, MAX_LIT_NACELLE_AREA = 25_000, 2_000_000
"""Length × diameter of all the nacelles in square wavelengths, which sets the memory, and that times the number of
sources, which sets the time."""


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
    _refuse_large_nacelles(deck)


def refuse_overlaps(deck: AircraftDeck, airframe: Airframe) -> None:
    """Raise an InputError if rays would meet the same metal twice."""
    for first, second in airframe.overlapping():
        text = f"{second.name} overlaps {first.name} in one plane, and a bend or a hole keeps them from being one plate"
        raise InputError(deck.message(f"wings.{second.number}", f"{text}; give their metal once"))


def _refuse_large_nacelles(deck: AircraftDeck) -> None:
    wavelength_in, area = LIGHT_INCHES_PER_NS / deck.frequency_ghz, 0.0
    most_area = min(MAX_NACELLE_AREA, MAX_LIT_NACELLE_AREA / max(len(deck.radiating_sources), 1))
    for number, nacelle in enumerate(deck.nacelles, 1):
        length = nacelle.length_in / wavelength_in
        area += (1 + nacelle.mirror) * length * 2 * nacelle.radius_in / wavelength_in
        if length > MAX_NACELLE_WAVELENGTHS:
            text = f"{nacelle.label(number)} is {length:,.0f} wavelengths long; the limit is {MAX_NACELLE_WAVELENGTHS}"
        elif area > most_area:
            text = f"length × diameter of the nacelles up to this one is {area:,.0f} square wavelengths"
            text += f"; the limit is {most_area:,.0f}"
            text += " with so many sources" if most_area < MAX_NACELLE_AREA else ""
        else:
            continue
        raise InputError(deck.message(f"nacelles.{number}", f"{text}. Lower the frequency, or leave the nacelles out"))
