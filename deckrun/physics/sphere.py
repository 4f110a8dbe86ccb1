"""Sampling the whole sphere, and searching it for a pattern's greatest power. Directions are rows of X, Y and Z."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from deckrun.physics.array_types import Reals

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_ROUNDS = ((48, 2.4), (24, 0.8), (8, 0.25), (3, 0.06))
"""Each round of the search looks round this many of the best directions so far, out to this many degrees. The first
reach is the spacing of a spiral of some thousand directions, and the last is a tenth of a large aircraft's finest
fringe at 1 GHz (chosen)."""
_TRIALS = 48
SEARCH_DIRECTIONS = _TRIALS * sum(count for count, _ in _ROUNDS)


def spiral(count: int) -> Reals:
    """Return directions on a golden spiral, evenly spaced in θ from +Z to −Z.

    No two share a θ or a φ, so the fringes of a large body average out however fine they are. Each stands for the solid
    angle 2π² sin θ / count.
    """
    index = np.arange(count) + 0.5
    theta, phi = np.pi * index / count, _GOLDEN_ANGLE * index
    return np.column_stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])


def strongest(power_toward: Callable[[Reals], Reals], directions: Reals, power: Reals) -> tuple[Reals, float]:
    """Return the direction of greatest power, and that power, by closing in on the best lobes of a first sample."""
    for count, reach_deg in _ROUNDS:
        reach = np.radians(reach_deg)
        trials = _discs(_best_apart(directions, power, count, reach), reach)
        directions, power = np.concatenate([directions, trials]), np.concatenate([power, power_toward(trials)])
    return directions[power.argmax()], float(power.max())


def _best_apart(directions: Reals, power: Reals, count: int, least_angle: float) -> Reals:
    """Return the strongest directions, of which no two are nearer than `least_angle`."""
    left, chosen = power.copy(), []
    for _ in range(count):
        chosen.append(directions[left.argmax()])
        left[directions @ chosen[-1] > np.cos(least_angle)] = -1
    return np.array(chosen)


def _discs(centres: Reals, reach: float) -> Reals:
    """Return directions that fill a small disc round each centre evenly."""
    index = np.arange(_TRIALS) + 0.5
    offset = reach * np.sqrt(index / _TRIALS) * np.exp(1j * _GOLDEN_ANGLE * index)
    first = np.cross(centres, np.eye(3)[np.abs(centres).argmin(axis=1)])
    first /= np.linalg.norm(first, axis=1, keepdims=True)
    second = np.cross(centres, first)
    trials = (centres + offset.real[:, None, None] * first + offset.imag[:, None, None] * second).reshape(-1, 3)
    return np.asarray(trials / np.linalg.norm(trials, axis=1, keepdims=True))
