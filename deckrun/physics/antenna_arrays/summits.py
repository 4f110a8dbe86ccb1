"""The highest lobes of a pattern over the visible region u² + v² ≤ 1, found between the samples of a grid.

A lobe is a local maximum of the magnitude. One that the horizon cuts off counts, at its height on the horizon. A point
is a row (u, v) of direction cosines.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Reals
from deckrun.physics.climbing import PLATEAU, climb

_LEVEL = 1e-3  # summits and dips that differ by a smaller share, 0.01 dB, are level: a climb is good to a fifth of that
_ROUNDING = 1e-13  # as a share of the peak
_SHORTFALL = 0.85  # an estimate is trusted to be no less than this share of its lobe's true height
LOWEST_SAMPLE = 0.7  # and a lobe's highest sample to be no less than this
_BATCH_EDGES = (0, 4, 12, 28, *range(44, 300, 16))  # a few points are climbed at a time, and 300 at most
_REFINEMENT = 9  # from a third of a cell down to 1/27 of one
_DIP_SAMPLES = np.arange(1, 9)


class Summit(NamedTuple):
    point: Reals
    height: float


def grid_maxima(magnitude: Reals, u: Reals, v: Reals, floor: float) -> tuple[Reals, Reals]:
    """Return the point of each local maximum above `floor` inside a grid [v, u], and its height by parabolas.

    A plateau or a level ridge gives only its first sample.
    """
    row, column = np.nonzero(magnitude[1:-1, 1:-1] > floor)
    row, column = row + 1, column + 1
    for down, across in ((0, 1), (1, 0), (1, 1), (1, -1)):
        here = magnitude[row, column]
        is_top = here > (1 + PLATEAU) * magnitude[row - down, column - across]
        is_top &= here >= (1 - PLATEAU) * magnitude[row + down, column + across]
        row, column = row[is_top], column[is_top]
    here = heights = magnitude[row, column]
    for down, across in ((0, 1), (1, 0)):
        before, after = magnitude[row - down, column - across], magnitude[row + down, column + across]
        heights = heights + (after - before) ** 2 / (8 * np.maximum(2 * here - before - after, PLATEAU * here))
    return np.column_stack([u[column], v[row]]), heights


def visible(points: Reals) -> Reals:
    """Return the points, with those beyond the horizon moved straight in to it."""
    return points / np.maximum(1, np.linalg.norm(points, axis=-1, keepdims=True))


class HighestLobes:
    """The main lobes and the highest sidelobe, among all the starting points that have been offered.

    `cell` is the step in u and in v of the grid that gives those points. Of level lobes, the one nearest `aim` leads.
    """

    def __init__(self, magnitude_at: Callable[[Reals, Reals], Reals], cell: Reals, main_lobes: int, aim: Reals) -> None:
        self._magnitude_at, self._cell, self._main_lobes, self._aim = magnitude_at, cell, main_lobes, aim
        self.lobes: list[Summit] = []
        """The main lobes, highest first, and then the sidelobe if there is one."""

    @property
    def sidelobe(self) -> Summit | None:
        return self.lobes[-1] if len(self.lobes) > self._main_lobes else None

    @property
    def floor(self) -> float:
        """A sample below this belongs to no lobe that could displace the sidelobe."""
        return LOWEST_SAMPLE * self._height_to_beat

    @property
    def _height_to_beat(self) -> float:
        return self.sidelobe.height if self.sidelobe else _ROUNDING * self.lobes[0].height if self.lobes else 0.0

    def offer(self, points: Reals, estimates: Reals, fineness: int = 1) -> None:
        """Climb from each point whose estimated height could matter, the highest first.

        Points from a grid that is `fineness` times finer take shorter strides, so that they keep to a narrow lobe.
        """
        step = self._cell / fineness
        # A lobe that is known need not be climbed again.
        for lobe in self.lobes:
            is_new = (np.abs(points - lobe.point) > step / 2).any(axis=1)
            points, estimates = points[is_new], estimates[is_new]
        for batch in np.split(np.argsort(-estimates, kind="stable"), _BATCH_EDGES)[1:-1]:
            batch = batch[estimates[batch] > _SHORTFALL * self._height_to_beat]
            if not len(batch):
                return
            # A vertex would add 0.002 dB at most, and results that users have saved would then differ from their decks.
            tops, heights = climb(self._heights, points[batch], step / 3, _REFINEMENT, visible, to_vertex=False)
            self._rank([*self.lobes, *map(Summit, tops, heights.tolist())])

    def _heights(self, points: Reals) -> Reals:
        return self._magnitude_at(*points.reshape(-1, 2).T).reshape(points.shape[:-1])

    def _rank(self, summits: list[Summit]) -> None:
        top = max(summit.height for summit in summits)

        def precedence(summit: Summit) -> tuple[float, ...]:
            if summit.height < (1 - _LEVEL) * top:
                return 1, -summit.height
            # Tenths of a cell are compared, so that the last digits of a climb cannot choose between twin lobes.
            cells = (summit.point - self._aim) / self._cell
            return 0, round(float(np.linalg.norm(cells)), 1), *cells[::-1].round(1)

        self.lobes = []
        for summit in sorted(summits, key=precedence):
            if summit.height > _ROUNDING * top and all(self._dips_between(summit, lobe) for lobe in self.lobes):
                self.lobes.append(summit)
                if self.sidelobe:
                    return

    def _dips_between(self, low: Summit, high: Summit) -> bool:
        """Look along the straight line: closely beside the lower summit, and evenly all the way."""
        span = high.point - low.point
        cells = max(1.0, float(np.abs(span / self._cell).max()))
        shares = np.append(np.minimum(1, _DIP_SAMPLES / (3 * cells)), _DIP_SAMPLES / (len(_DIP_SAMPLES) + 1))
        return bool(self._heights(low.point + np.outer(shares, span)).min() < (1 - _LEVEL) * low.height)
