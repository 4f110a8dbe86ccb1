"""What a Reddy deck must satisfy beyond the range of each value."""

from __future__ import annotations

from collections.abc import Iterator

from deckrun.core.range_checks import empty_lists, past_limit
from deckrun.core.schema import Finding
from deckrun.programs.reddy.deck import LISTED, TABULATED, Amplitudes, Dipoles, LinearArrays, ReddyDeck

MAX_ROWS = 1_000_000
MAX_ARRAYS = 300
MAX_WAVELENGTHS = 100_000
# An array with WEIGHTS or PHASE has no closed form, so its cost grows with its elements times its directions.
MAX_LISTED_ELEMENTS = 2_000
MAX_LISTED_SIZE = 4_000_000
MAX_LISTED_TERMS = 200_000_000
_OPTIONAL_LISTS = ("module.weights", "module.phases_deg")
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
    yield from _element_lists(module, size)
    if length > spacing:
        text = f"dipoles {length:g} wavelengths long overlap if they stand end to end at a spacing of {spacing:g}"
        yield Finding("module.spacing_wavelengths", text, warning="dipoles-overlap")


def _element_lists(module: LinearArrays, size_wavelengths: float) -> Iterator[Finding]:
    if LISTED in module.distributions and not module.weights:
        yield Finding("module.distributions", f"A={LISTED} needs WEIGHTS, with an amplitude for each element")
    if module.weights and LISTED not in module.distributions:
        yield Finding("module.weights", f"WEIGHTS are the amplitudes of A={LISTED}; expected {LISTED} in A")
    if module.weights and sum(weight != 0 for weight in module.weights) < 2:
        yield Finding("module.weights", "expected at least two amplitudes that are not zero")
    for path, values in zip(_OPTIONAL_LISTS, (module.weights, module.phases_deg), strict=True):
        if not values:
            continue
        if other := [count for count in module.element_counts if count != len(values)]:
            yield Finding(path, f"expected a value for each of the N={other[0]} elements, not {len(values)}")
        yield from past_limit(path, "listed elements", len(values), MAX_LISTED_ELEMENTS)
    if count := max(len(module.weights), len(module.phases_deg)):
        yield from past_limit("module", "listed elements times wavelengths", count * size_wavelengths, MAX_LISTED_SIZE)
        if module.step_deg is not None:
            terms = count * len(module.element_counts) * len(module.distributions) * 180 / module.step_deg
            yield from past_limit("module.step_deg", "listed elements times directions", terms, MAX_LISTED_TERMS)
