"""Running MONTE's trials in batches, whose sums do not depend on how many workers share them."""

from __future__ import annotations

import math
from concurrent.futures import BrokenExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from deckrun.errors import DeckrunError, explained
from deckrun.parallel import futures_in_order
from deckrun.physics.arrays import Complexes, Reals
from deckrun.programs.paas.aperture import final_aperture, load
from deckrun.programs.paas.deck import ArrayDeck
from deckrun.programs.paas.modules import Fft2dx
from deckrun.programs.paas.pattern import Pattern, angle_between_deg
from deckrun.programs.paas.window import FAINTEST
from deckrun.programs.protocol import RunOptions

_BATCH_POINTS = 400_000


@dataclass(frozen=True)
class Reference:
    """The error-free pattern, against which each trial is measured."""

    field: Complexes
    beam: Reals
    gain: float
    sidelobe_region: NDArray[np.bool_]
    levels: Reals
    """Rising magnitudes, as shares of a trial's peak, for the count of directions above each."""


@dataclass
class Tally:
    """What some trials add up to. Fields are summed as departures from the error-free one, which keeps precision."""

    measures: Reals
    """A row for each trial: peak sidelobe in dB, share of the error-free gain, and pointing error in degrees."""
    departure: Complexes
    square: Reals
    directions_above: NDArray[np.int64]

    @classmethod
    def empty(cls, trials: int, reference: Reference) -> Tally:
        shape = reference.field.shape
        counts = np.zeros(len(reference.levels), np.int64)
        return cls(np.full((trials, 3), np.nan), np.zeros(shape, complex), np.zeros(shape), counts)


def beam_gain(pattern: Pattern, beam: Reals) -> float:
    """Return |E|² toward `beam` over Σ|I|²: the gain, but for a constant."""
    fed = float(np.sum(np.abs(pattern.currents) ** 2))
    return float(pattern.power(beam[:1], beam[1:])[0, 0]) / fed if fed else 0.0


def tally_trials(deck: ArrayDeck, count: int, reference: Reference, options: RunOptions) -> Tally:
    """Run `count` trials, and add their batches up in order."""
    points = deck.loader.field_points + reference.field.size
    size = max(2, _BATCH_POINTS // points // (10 if deck.element else 1))
    starts = range(0, count, size)
    batches = (range(start, min(start + size, count)) for start in starts)
    total = Tally.empty(count, reference)
    job = partial(_run_batch, deck, options.model == "legacy", reference)
    # Batches that share this process would otherwise undo one another's limit as they end.
    with threadpool_limits(1), closing(futures_in_order(job, batches, len(starts), options.workers)) as futures:
        for start, future in zip(starts, futures, strict=True):
            try:
                batch = future.result()
            except BrokenExecutor as error:
                raise DeckrunError(f"{deck.origin.name}: {explained(error)}") from error
            total.measures[start : start + size] = batch.measures
            total.departure += batch.departure
            total.square += batch.square
            total.directions_above += batch.directions_above
            if options.progress:
                options.progress(min(start + size, count), count)
    return total


def _run_batch(deck: ArrayDeck, legacy: bool, reference: Reference, trials: range) -> Tally:
    # Threads of the linear algebra would fight the workers for cores, and could change the last digit.
    with threadpool_limits(1):
        return _tally(deck, legacy, reference, trials)


def _tally(deck: ArrayDeck, legacy: bool, reference: Reference, trials: range) -> Tally:
    loading, transform = load(deck.loader, legacy), deck.every(Fft2dx)[0]
    tally = Tally.empty(len(trials), reference)
    for measures, trial in zip(tally.measures, trials, strict=True):
        pattern = Pattern(final_aperture(deck, loading, trial), deck)
        field = pattern.window(transform)
        departure, magnitude = field - reference.field, np.abs(field)
        tally.departure += departure
        tally.square += np.abs(departure) ** 2
        measures[1] = beam_gain(pattern, reference.beam) / reference.gain
        cell, sidelobe = pattern.peak_and_sidelobe(magnitude, transform)
        if (peak := magnitude[cell]) <= FAINTEST:
            continue
        measures[0] = 20 * math.log10(sidelobe / peak) if sidelobe else math.nan
        error = angle_between_deg(pattern.direction(pattern.beam(reference.beam)), pattern.direction(reference.beam))
        measures[2] = math.nan if error is None else error
        region = np.sort(magnitude[reference.sidelobe_region])
        tally.directions_above += len(region) - np.searchsorted(region, peak * reference.levels, side="right")
    return tally
