"""Estimates from independent samples, with two-sided confidence intervals. NaN stands for too few samples.

These are standard results; see docs/references.md.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from deckrun.physics.array_types import Reals


class Estimate(NamedTuple):
    value: float = math.nan
    low: float = math.nan
    high: float = math.nan


def mean_estimate(samples: Reals, confidence: float) -> Estimate:
    """Return the mean, with Student's interval."""
    if len(samples) < 2:
        return Estimate(*samples)
    mean = float(samples.mean())
    margin = special.stdtrit(len(samples) - 1, (1 + confidence) / 2) * samples.std(ddof=1) / math.sqrt(len(samples))
    return Estimate(mean, mean - margin, mean + margin)


def quantile_estimate(samples: Reals, share: float, confidence: float) -> Estimate:
    """Return the value that `share` of the samples lie below, with an interval that holds for any distribution.

    The count of samples below the true quantile is binomial, so two of the ordered samples enclose it.
    """
    count = len(samples)
    if not count:
        return Estimate()
    ordered = np.concatenate([[math.nan], np.sort(samples), [math.nan]])
    at_most = special.bdtr(np.arange(count + 1), count, share)
    low, high = np.searchsorted(at_most, [(1 - confidence) / 2, (1 + confidence) / 2])
    return Estimate(float(np.quantile(samples, share)), ordered[low], ordered[high + 1])


def share_interval(hits: NDArray[np.int64], count: int, confidence: float) -> tuple[Reals, Reals]:
    """Return Clopper and Pearson's exact bounds on a probability that came true `hits` times in `count`."""
    tail = (1 - confidence) / 2
    low = special.betaincinv(np.maximum(hits, 1), count - hits + 1, tail)
    high = special.betaincinv(hits + 1, np.maximum(count - hits, 1), 1 - tail)
    return np.where(hits > 0, low, 0.0), np.where(hits < count, high, 1.0)
