"""What a Reddy deck must satisfy beyond the range of each value."""

from __future__ import annotations

from collections.abc import Iterator

from deckrun.cards.single_module import empty_lists, past_limit
from deckrun.programs.reddy.deck import TABULATED, Amplitudes, Dipoles, LinearArrays, ReddyDeck
from deckrun.schema import Finding

MAX_ROWS = 1_000_000
MAX_ARRAYS = 300
MAX_WAVELENGTHS = 100_000
_SIZE = "wavelengths of antenna in all"


def check(deck: ReddyDeck) -> Iterator[Finding]:
    module = deck.module
    yield from empty_lists(deck)
    if isinstance(module, Amplitudes):
        yield from past_limit("module.element_counts", "elements in all", sum(module.element_counts), MAX_ROWS)
        return
    if isinstance(module, Dipoles):
        antennas = len(module.lengths_wavelengths)
        yield from past_limit("module.lengths_wavelengths", _SIZE, sum(module.lengths_wavelengths), MAX_WAVELENGTHS)
    else:
        antennas = len(module.element_counts) * len(module.distributions)
        yield from past_limit("module.element_counts", "arrays", antennas, MAX_ARRAYS)
        yield from _arrays(module)
    if module.step_deg is not None:
        yield from past_limit("module.step_deg", "directions in all", antennas * (180 / module.step_deg + 1), MAX_ROWS)


def _arrays(module: LinearArrays) -> Iterator[Finding]:
    spacing, length = module.spacing_wavelengths, module.length_wavelengths
    size = len(module.distributions) * sum((count - 1) * spacing + length for count in module.element_counts)
    yield from past_limit("module.element_counts", _SIZE, size, MAX_WAVELENGTHS)
    if TABULATED in module.distributions and any(count < 4 for count in module.element_counts):
        yield Finding("module.element_counts", f"{TABULATED} switches both end elements off, so N must be at least 4")
    if length > spacing:
        text = f"dipoles {length:g} wavelengths long overlap if they stand end to end at a spacing of {spacing:g}"
        yield Finding("module.spacing_wavelengths", text, warning="dipoles-overlap")
