"""MONTE: statistics of a random job over seeds, beside Mangulis's prediction."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.core.errors import InputError, Message
from deckrun.core.result import Result, Table
from deckrun.physics.antenna_arrays.rician import exceedance_probability
from deckrun.physics.array_types import Reals
from deckrun.physics.intervals import Estimate, mean_estimate, quantile_estimate, share_interval
from deckrun.programs.paas.aperture import Loading
from deckrun.programs.paas.beam.array_pattern import FAINTEST, ArrayPattern, decibels, window_cycles
from deckrun.programs.paas.beam.visible_region import find_beam
from deckrun.programs.paas.beam.window import Figures, bin_columns
from deckrun.programs.paas.deck import ArrayDeck
from deckrun.programs.paas.extensions import Couple, Monte
from deckrun.programs.paas.modules import Rnderr
from deckrun.programs.paas.random.expectation import Expectation, error_free, expectation
from deckrun.programs.paas.random.trials import ErrorFreePattern, TrialSums, beam_gain, measure, tally_trials
from deckrun.programs.protocol import RunOptions

_PERCENTILES = (2.5, 50, 90, 97.5)
_LEVELS = 25
_PREDICTED_DIRECTIONS = 2048
_COUNTED_ACROSS = (32, 256)
"""The fewest and the most directions across the visible region in which sidelobes are counted."""


class _Powers(NamedTuple):
    """In each direction: |mean E|², the mean of |E|², and the variance of E."""

    steady: Reals
    mean: Reals
    scattered: Reals


def run_trials(deck: ArrayDeck, loading: Loading, options: RunOptions) -> Result:
    """Return what MONTE adds to a job's result."""
    monte, ideal = deck.every(Monte)[0], ArrayPattern(error_free(deck, loading), deck)
    cycles = _visible_cycles(ideal) if deck.is_searched_whole(options.model) else None
    expected = expectation(deck, loading, *(cycles or window_cycles(deck.window)))
    reference = _reference(ideal, cycles, expected)
    tally = tally_trials(deck, monte.trials, reference, options)
    sidelobe_db, gain, pointing_deg = tally.measures.T
    trials = {"peak_sidelobe_db": sidelobe_db, "gain_loss_db": 0 - decibels(gain), "pointing_error_deg": pointing_deg}
    confidence = monte.confidence_percent / 100
    estimates = dict(_estimates(trials, gain, confidence))
    counted, tabulated = (_powers(reference, tally, index) for index in (0, -1))
    region = reference.sidelobe_region
    figures: Figures = {
        "trials": monte.trials,
        "median_peak_sidelobe_db": _figure(estimates["peak_sidelobe_db", "50%"].value),
        "mean_gain_loss_db": _figure(estimates["gain_loss_db", "mean"].value),
        "rms_pointing_error_deg": _figure(estimates["pointing_error_deg", "rms"].value),
        "sidelobe_floor_db": _floor_db(counted.scattered[region], counted.steady.max()),
        "mangulis_floor_db": _floor_db(expected.variance[region], expected.steady.max() ** 2),
    }
    powers = {"mean_power": tabulated.mean.ravel(), "scattered_power": tabulated.scattered.ravel()}
    tables = (
        _statistics_table(estimates),
        Table("trials", {"trial": np.arange(monte.trials), **trials}, ("trial",)),
        _exceedance_table(tally, reference, expected, confidence),
        Table("mean_pattern", bin_columns(deck.window) | powers, ("p", "q")),
    )
    return Result(deck, options.model, figures, tables, tuple(_warnings(deck, trials)))


def _visible_cycles(ideal: ArrayPattern) -> tuple[Reals, Reals]:
    """Return an even grid of s and t over the visible region, two to a lobe, and last the beam's own s and t."""
    s, t = (
        np.append(np.linspace(-d, d, int(np.clip(4 * d / lobe, *_COUNTED_ACROSS))), at)
        for d, lobe, at in zip(ideal.spacings, ideal.beam_steps, find_beam(ideal).point, strict=True)
    )
    return s, t


def _powers(reference: ErrorFreePattern, tally: TrialSums, index: int) -> _Powers:
    count = len(tally.measures)
    drift = tally.departures[index] / count
    steady = np.abs(reference.fields[index] + drift) ** 2
    mean_square = np.maximum(tally.squares[index] / count - np.abs(drift) ** 2, 0)
    return _Powers(steady, steady + mean_square, mean_square * count / (count - 1))


def _reference(ideal: ArrayPattern, cycles: tuple[Reals, Reals] | None, expected: Expectation) -> ErrorFreePattern:
    """Measure the error-free pattern. Its sidelobe region is each counted direction not above its peak sidelobe."""
    (point, peak, sidelobe, _), fields = measure(ideal, cycles)
    if peak <= FAINTEST or expected.steady.max() <= 1e-6 * peak:
        text = f"on average this job has no beam{' in its window' if cycles is None else ''} to measure"
        raise InputError(ideal.deck.message(ideal.deck.path_of(Monte), text))
    beam, magnitude = point if cycles else ideal.summit(point), np.abs(fields[0])
    region = magnitude <= (sidelobe or 0) * (1 + 1e-9)
    if cycles:
        region &= ~np.isnan(ideal.cosines(*cycles)[2])
        # The beam's own row and column would count its principal sidelobes twice.
        region[-1], region[:, -1] = False, False
    top = (sidelobe or 0) / peak + 4 * math.sqrt(expected.variance.max()) / expected.steady.max()
    levels_db = min(0, math.ceil(20 * math.log10(top or 1))) + np.arange(1.0 - _LEVELS, 1)
    return ErrorFreePattern(
        cycles,
        fields,
        beam,
        gain=beam_gain(ideal, beam),
        sidelobe_region=region & bool(sidelobe),
        levels=10 ** (levels_db / 20),
    )


def _estimates(trials: dict[str, Reals], gain: Reals, confidence: float) -> Iterator[tuple[tuple[str, str], Estimate]]:
    """Yield each statistic. The mean gain loss is that of the mean gain, as in the closed forms, not of the dB."""
    for quantity, values in trials.items():
        values = values[~np.isnan(values)]
        if quantity == "gain_loss_db":
            mean, low, high = 0 - decibels(np.array(mean_estimate(gain, confidence)))
            yield (quantity, "mean"), Estimate(mean, high, low)
        elif quantity == "pointing_error_deg":
            yield (quantity, "rms"), Estimate(*np.sqrt(np.maximum(mean_estimate(values**2, confidence), 0)))
        else:
            yield (quantity, "mean"), mean_estimate(values, confidence)
        for percent in _PERCENTILES:
            yield (quantity, f"{percent:g}%"), quantile_estimate(values, percent / 100, confidence)


def _statistics_table(estimates: dict[tuple[str, str], Estimate]) -> Table:
    keys = ("quantity", "statistic")
    names = zip(keys, np.array(list(estimates)).T, strict=True)
    values = zip(Estimate._fields, np.array(list(estimates.values())).T, strict=True)
    return Table("statistics", dict([*names, *values]), keys)


def _exceedance_table(tally: TrialSums, reference: ErrorFreePattern, expected: Expectation, confidence: float) -> Table:
    levels_db = np.round(20 * np.log10(reference.levels))
    count, directions = len(tally.measures), int(reference.sidelobe_region.sum())
    hits = np.sum(tally.measures[:, 0] > levels_db[:, None], axis=1)
    low, high = share_interval(hits, count, confidence)
    average, worst = _mangulis(reference, expected) if directions else np.full((2, _LEVELS), np.nan)
    columns: dict[str, NDArray[Any]] = {
        "level_db": levels_db,
        "trials_share": hits / count,
        "trials_share_low": low,
        "trials_share_high": high,
        "mangulis_highest_lobe": worst,
        "directions_share": tally.directions_above / (count * directions or math.nan),
        "mangulis_directions_share": average,
    }
    return Table("exceedance", columns, ("level_db",))


def _mangulis(reference: ErrorFreePattern, expected: Expectation) -> tuple[Reals, Reals]:
    """Return Eq. 5 at each level: its mean over the sidelobe region, and its value on the highest sidelobe."""
    region, peak = reference.sidelobe_region, expected.steady.max()
    f0, v = expected.steady[region] / peak, np.sqrt(expected.variance[region]) / peak
    # Each direction kept stands for a run of those next to it in height. The runs are short among the highest.
    order = np.argsort(-f0, kind="stable")
    edges = np.unique(np.rint(len(order) * np.linspace(0, 1, _PREDICTED_DIRECTIONS + 1) ** 2).astype(int))
    kept = order[(edges[:-1] + edges[1:] - 1) // 2]
    probability = exceedance_probability(f0[kept], v[kept], reference.levels[:, None])
    return probability @ np.diff(edges) / len(order), probability[:, 0]


def _floor_db(scattered: Reals, peak_power: float) -> float | None:
    return 10 * math.log10(scattered.mean() / peak_power) if scattered.any() and peak_power else None


def _figure(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _warnings(deck: ArrayDeck, trials: dict[str, Reals]) -> Iterator[Message]:
    path = deck.path_of(Monte)
    if deck.first(Couple) or any(errors.correlation_radius for errors in deck.every(Rnderr)):
        yield deck.message(
            path,
            "Mangulis's prediction takes the currents to err independently, and here they do not",
            "correlated-errors",
        )
    for quantity, values in trials.items():
        if lacking := int(np.isnan(values).sum()):
            name = quantity.rpartition("_")[0].replace("_", " ")
            yield deck.message(
                path,
                f"{lacking} of the {len(values)} trials have no {name}, and are left out of its statistics",
                f"trials-lack-{name.replace(' ', '-')}",
            )
