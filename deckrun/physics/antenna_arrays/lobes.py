"""Finding the beam, its width and its sidelobes in a two-dimensional pattern.

Sidelobes are read here from the samples of a grid. `summits` finds them between the samples.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from deckrun.physics.array_types import Indices, Reals

Cell = tuple[int, int]

_DIP = 1 - 1e-9  # a fall smaller than this between two maxima is rounding
_TIE = 1 - 1e-12
_ROUNDING = 1e-13  # as a share of the peak
_NEIGHBOURS = (np.array([[-1, 1], [0, 0]])[..., None], np.array([[-1, 0, 1] * 2, [-1] * 3 + [1] * 3])[..., None])
_CUT_POINTS = 17


def peak_and_sidelobe(magnitude: Reals, main_lobes: int, wraps: tuple[bool, bool]) -> tuple[Cell, float | None]:
    """Return the cell of the peak, and the height of the highest local maximum that is not a main lobe.

    The main lobes are the `main_lobes` highest. Maxima with no dip between them are one lobe. `wraps` says for the
    rows and the columns whether the pattern is a whole period; otherwise a maximum on the border is no lobe.
    """
    row_peaks = magnitude.max(axis=1)
    peak = row_peaks.max()
    row = _most_central(row_peaks, _TIE * peak)
    lobes = [(row, _most_central(magnitude[row], _TIE * peak))]
    for floor in _search_floors(row_peaks):
        for cell in _highest_maxima(magnitude, np.flatnonzero(row_peaks > floor), floor, wraps):
            if all(cell != lobe and _dips_between(magnitude, cell, lobe, wraps) for lobe in lobes):
                if len(lobes) == main_lobes:
                    return lobes[0], float(magnitude[cell])
                lobes.append(cell)
    return lobes[0], None


def _search_floors(row_peaks: Reals) -> list[float]:
    """Return the levels above which to look for a sidelobe, in turn.

    The second summit of the pattern seen from the side is nearly always a sidelobe, and few rows reach it.
    """
    inner, lowest = row_peaks[1:-1], _ROUNDING * row_peaks.max()
    summits = inner[(inner >= row_peaks[:-2]) & (inner > row_peaks[2:]) & (inner < _DIP * row_peaks.max())]
    likely = _DIP * summits.max(initial=0)
    return [likely, lowest] if likely > lowest else [lowest]


def _most_central(line: Reals, level: float) -> int:
    """Return the peak nearest the middle, of those that are equal but for rounding."""
    tied = np.flatnonzero(line >= level)
    return int(tied[np.abs(tied - len(line) // 2).argmin()])


def _highest_maxima(magnitude: Reals, searched: Indices, floor: float, wraps: tuple[bool, bool]) -> Iterator[Cell]:
    """Yield the local maxima above `floor` in the `searched` rows, highest first."""
    rows, columns = magnitude.shape
    if not wraps[0]:
        searched = searched[(searched > 0) & (searched < rows - 1)]
    # The neighbours in its own row rule out most cells at little cost. The survivors then face the others.
    block = magnitude[searched]
    likely, rises = block > floor, block[:, 1:] >= block[:, :-1]
    likely[:, 1:] &= rises
    likely[:, :-1] &= ~rises
    if not wraps[1]:
        likely[:, [0, -1]] = False
    row, column = np.divmod(np.flatnonzero(likely), columns)
    row = searched[row]
    for down, across in _NEIGHBOURS:
        around = magnitude[(row + down) % rows, (column + across) % columns]
        highest = magnitude[row, column] >= _DIP * around.max(axis=0)
        row, column = row[highest], column[highest]
    # A ridge through the beam has fewer maxima than the pattern has rows and columns.
    for index in np.argsort(-magnitude[row, column], kind="stable")[: 4 * (rows + columns)]:
        yield int(row[index]), int(column[index])


def _dips_between(magnitude: Reals, low: Cell, high: Cell, wraps: tuple[bool, bool]) -> bool:
    size = np.array(magnitude.shape)
    offset = np.subtract(high, low)
    offset = np.where(wraps, (offset + size // 2) % size - size // 2, offset)
    steps = int(np.abs(offset).max())
    line = np.rint(low + np.outer(np.arange(steps + 1) / max(steps, 1), offset)).astype(int) % size
    return bool(magnitude[line[:, 0], line[:, 1]].min() < _DIP * magnitude[low])


def half_power_points(power: Callable[[Reals], Reals], step: float, limit: float) -> tuple[float, float] | None:
    """Return the offsets below and above 0 where `power(offsets)` first falls to half its value at 0.

    `step` is about a beamwidth. The result is None if either lies beyond `limit`, or if the pattern ends first.
    """
    ends = []
    for sign in (-1, 1):
        reach = min(step, limit)
        while True:
            offsets = np.linspace(0, sign * reach, _CUT_POINTS)
            values = power(offsets)
            half = values[0] / 2
            if (values < half).any():
                break
            if reach >= limit:
                return None
            reach = min(4 * reach, limit)
        after = int(np.argmax(values < half))
        offsets = np.linspace(offsets[after - 1], offsets[after], _CUT_POINTS)
        values = power(offsets)
        after = max(1, int(np.argmax(values < half))) if (values < half).any() else _CUT_POINTS - 1
        if values[after] == 0:
            return None
        pair = [after, after - 1]
        ends.append(float(np.interp(half, values[pair], offsets[pair])))
    return ends[0], ends[1]
