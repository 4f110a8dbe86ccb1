"""Roots and peaks in many brackets at once, without the cost of importing scipy.optimize."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from deckrun.physics.array_types import Reals

_HALVINGS = 52  # the bits of a double
_GOLDEN_STEPS = 42  # leaves 2e-9 of the bracket: a smooth peak is flat to rounding well before that
_GOLDEN_RATIO = (5**0.5 - 1) / 2


def boundary(holds: Callable[[Reals], NDArray[np.bool_]], inside: ArrayLike, outside: ArrayLike) -> Reals:
    """Return, by bisection, where `holds` turns from true (at `inside`) to false (at `outside`)."""
    inside, outside = np.broadcast_arrays(np.asarray(inside, float), np.asarray(outside, float))
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        held = holds(middle)
        inside, outside = np.where(held, middle, inside), np.where(held, outside, middle)
    return (inside + outside) / 2


def summit(function: Callable[[Reals], Reals], low: ArrayLike, high: ArrayLike) -> Reals:
    """Return, by golden section, where `function` is greatest. It must rise and fall once in each bracket."""
    low, high = np.broadcast_arrays(np.asarray(low, float), np.asarray(high, float))
    for _ in range(_GOLDEN_STEPS):
        reach = _GOLDEN_RATIO * (high - low)
        left, right = high - reach, low + reach
        rising = function(left) < function(right)
        low, high = np.where(rising, left, low), np.where(rising, high, right)
    return (low + high) / 2
