"""Spreading nodes along a line, between the places where there must be one."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from deckrun.physics.array_types import Reals

CLEAR_CELLS = 0.55
"""A node that is free to go anywhere keeps this far from a fixed one (chosen)."""
_STRETCH_CELLS = 0.2
"""A line that is this much longer than a whole number of cells is not given one more (chosen)."""


def steps_in(length: float, cell: float) -> int:
    """Return how many equal steps of about one cell make up `length`."""
    return max(1, math.ceil(length / cell - _STRETCH_CELLS))


def spread(fixed: Iterable[float], wished: Iterable[float], cell: float) -> Reals:
    """Return rising positions about a cell apart, from the least of `fixed` to the greatest.

    They include all of `fixed`, and each of `wished`, in its turn, that is clear of those before it.
    """
    stops = list(fixed)
    low, high = min(stops), max(stops)
    for wish in wished:
        if low < wish < high and min(abs(wish - stop) for stop in stops) >= CLEAR_CELLS * cell:
            stops.append(wish)
    runs = (np.linspace(a, b, steps_in(b - a, cell), endpoint=False) for a, b in pairwise(sorted(set(stops))))
    return np.concatenate([*runs, [high]])


def lengths_along(points: Reals) -> Reals:
    """Return the distance along a polyline to each of its points."""
    return np.append(0.0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
