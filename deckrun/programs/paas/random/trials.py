"""Running MONTE's trials in batches, whose sums do not depend on how many workers share them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from concurrent.futures import BrokenExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from deckrun.core.errors import DeckrunError, explained
from deckrun.core.parallel import futures_in_order
from deckrun.physics.array_types import Complexes, Reals
from deckrun.programs.paas.aperture import final_aperture, load
from deckrun.programs.paas.beam.array_pattern import FAINTEST, ArrayBeam, ArrayPattern, angle_between_deg
from deckrun.programs.paas.beam.visible_region import find_beam
from deckrun.programs.paas.deck import ArrayDeck
from deckrun.programs.protocol import RunOptions

_BATCH_POINTS = 400_000
_SEARCH_COST = 4  # about how many times longer a point takes if each trial searches the visible region


@dataclass(frozen=True)
class ErrorFreePattern:
    """The error-free pattern, against which each trial is measured."""

    cycles: tuple[Reals, Reals] | None
    """The s and t of a grid over the visible region, on which sidelobes are counted. None means the window."""
    fields: list[Complexes]
    """As `measure` returns them."""
    beam: Reals
    gain: float
    sidelobe_region: NDArray[np.bool_]
    levels: Reals
    """Rising magnitudes, as shares of a trial's peak, for the count of directions above each."""


@dataclass
class TrialSums:
    """What some trials add up to. Fields are summed as departures from the error-free one, which keeps precision."""

    measures: Reals
    """A row for each trial: peak sidelobe in dB, share of the error-free gain, and pointing error in degrees."""
    departures: list[Complexes]
    squares: list[Reals]
    directions_above: NDArray[np.int64]

    @classmethod
    def empty(cls, trials: int, reference: ErrorFreePattern) -> TrialSums:
        departures = [np.zeros_like(field) for field in reference.fields]
        squares = [np.zeros(field.shape) for field in reference.fields]
        counts = np.zeros(len(reference.levels), np.int64)
        return cls(np.full((trials, 3), np.nan), departures, squares, counts)

    def add_fields(self, departures: Iterable[Complexes], squares: Iterable[Reals]) -> None:
        for index, (departure, square) in enumerate(zip(departures, squares, strict=True)):
            self.departures[index] += departure
            self.squares[index] += square


def measure(pattern: ArrayPattern, cycles: tuple[Reals, Reals] | None) -> tuple[ArrayBeam, list[Complexes]]:
    """Return the beam, and a list of fields. Sidelobes are counted on the first, and the last is the window's."""
    window = pattern.deck.window
    tabulated = pattern.window(window)
    if cycles is None:
        return pattern.window_beam(np.abs(tabulated), window), [tabulated]
    return find_beam(pattern), [pattern.field(*cycles), tabulated]


def beam_gain(pattern: ArrayPattern, beam: Reals) -> float:
    """Return |E|² toward `beam` over Σ|I|²: the gain, but for a constant."""
    fed = float(np.sum(np.abs(pattern.currents) ** 2))
    return float(pattern.power(beam[:1], beam[1:])[0, 0]) / fed if fed else 0.0


def tally_trials(deck: ArrayDeck, count: int, reference: ErrorFreePattern, options: RunOptions) -> TrialSums:
    """Run `count` trials, and add their batches up in order."""
    # Rounding depends on the size of a batch. So the window sets that size only where it sets the results too.
    points = deck.loader.field_points + reference.fields[0].size
    size = max(2, _BATCH_POINTS // points // (1 if reference.cycles is None else _SEARCH_COST))
    starts = range(0, count, size)
    batches = (range(start, min(start + size, count)) for start in starts)
    total = TrialSums.empty(count, reference)
    job = partial(_run_batch, deck, options.model == "legacy", reference)
    # Batches that share this process would otherwise undo one another's limit as they end.
    with threadpool_limits(1), closing(futures_in_order(job, batches, len(starts), options.workers)) as futures:
        for start, future in zip(starts, futures, strict=True):
            try:
                batch = future.result()
            except BrokenExecutor as error:
                raise DeckrunError(f"{deck.origin.name}: {explained(error)}") from error
            total.measures[start : start + size] = batch.measures
            total.add_fields(batch.departures, batch.squares)
            total.directions_above += batch.directions_above
            if options.progress:
                options.progress(min(start + size, count), count)
    return total


def _run_batch(deck: ArrayDeck, legacy: bool, reference: ErrorFreePattern, trials: range) -> TrialSums:
    # Threads of the linear algebra would fight the workers for cores, and could change the last digit.
    with threadpool_limits(1):
        return _tally(deck, legacy, reference, trials)


def _tally(deck: ArrayDeck, legacy: bool, reference: ErrorFreePattern, trials: range) -> TrialSums:
    loading = load(deck.loader, legacy)
    tally = TrialSums.empty(len(trials), reference)
    for measures, trial in zip(tally.measures, trials, strict=True):
        pattern = ArrayPattern(final_aperture(deck, loading, trial), deck)
        beam, fields = measure(pattern, reference.cycles)
        departures = [field - ideal for field, ideal in zip(fields, reference.fields, strict=True)]
        tally.add_fields(departures, (np.abs(departure) ** 2 for departure in departures))
        measures[1] = beam_gain(pattern, reference.beam) / reference.gain
        if (peak := beam.peak) <= FAINTEST:
            continue
        measures[0] = 20 * math.log10(beam.sidelobe / peak) if beam.sidelobe else math.nan
        error = angle_between_deg(pattern.direction(pattern.summit(reference.beam)), pattern.direction(reference.beam))
        measures[2] = math.nan if error is None else error
        region = np.sort(np.abs(fields[0][reference.sidelobe_region]))
        tally.directions_above += len(region) - np.searchsorted(region, peak * reference.levels, side="right")
    return tally
