"""The beam and the highest sidelobe of the whole visible region. Neither the window nor N2 plays any part."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from deckrun.physics.antenna_arrays import transforms
from deckrun.physics.antenna_arrays.summits import HighestLobes, grid_maxima, visible
from deckrun.physics.array_types import Reals
from deckrun.programs.paas.beam.array_pattern import FAINTEST, ArrayBeam, ArrayPattern
from deckrun.programs.paas.checks.workload import SAMPLES_PER_LOBE, SEARCHED_CYCLES

_COARSEST_COSINE = 1 / 16
"""The step of the grid for a small array, whose element pattern then sets the finest detail."""
_NEAR_CELLS = 8 * SAMPLES_PER_LOBE
_NEAR_FINENESS = 3
"""A deep taper narrows its first sidelobes, so this many cells round the beam are sampled this many times finer."""
_MOST_NEAR = 28
"""Heights from the finer grid are close, so the highest few stand for a whole ring of equal sidelobes."""
_RIM_CELLS = 3  # a grid goes so far beyond the horizon that its border, where no maximum is sought, is empty
_STRIP_POINTS = 2**18


def find_beam(pattern: ArrayPattern) -> ArrayBeam:
    """Return the true summits of the beam and of the highest sidelobe, in front of the array."""
    spacings = np.array(pattern.spacings)
    aim = visible(pattern.deck.aim / spacings)
    if np.abs(pattern.currents).max() <= FAINTEST:
        return ArrayBeam(aim * spacings, 0.0, None)
    cell = _cell(pattern)
    found = HighestLobes(pattern.magnitude_at, cell, pattern.main_lobes, aim)
    # The lobes near the aim nearly always hold the answer, and few samples of the wide grid then stand above them.
    found.offer(aim[None], np.full(1, np.inf))
    found.offer(*_maxima_near(pattern, aim, found.floor), _NEAR_FINENESS)
    starts, estimates = wide_maxima(pattern, found.floor)
    is_far = (np.abs(starts - aim) >= (_NEAR_CELLS - 1) * cell).any(axis=1)
    found.offer(starts[is_far], estimates[is_far])
    if not found.lobes:
        return ArrayBeam(aim * spacings, 0.0, None)
    if spacings.max() > SEARCHED_CYCLES:
        repeats = np.concatenate([_visible_repeats(pattern, lobe.point) for lobe in found.lobes])
        found.offer(repeats, pattern.magnitude_at(*repeats.T))
    if np.abs((found.lobes[0].point - aim) / cell).max() > _NEAR_CELLS / 2:
        found.offer(*_maxima_near(pattern, found.lobes[0].point, found.floor), _NEAR_FINENESS)
    start = found.lobes[0].point * spacings
    point = pattern.summit(start)
    if np.isnan(pattern.direction(point)[2]):
        point = start
    peak = float(pattern.magnitude_at(*(point / spacings)[:, None])[0])
    if found.sidelobe is None:
        return ArrayBeam(point, peak, None)
    return ArrayBeam(point, peak, min(found.sidelobe.height, peak), found.sidelobe.point * spacings)


def _points_in_a_period(pattern: ArrayPattern) -> tuple[int, int]:
    """Return the samples in one cycle of s and of t, as lengths for which an FFT is quick."""
    wanted = (
        max(SAMPLES_PER_LOBE / lobe, 1 / (_COARSEST_COSINE * spacing))
        for lobe, spacing in zip(pattern.beam_steps, pattern.spacings, strict=True)
    )
    along_j, along_k = (_smooth_length(math.ceil(count)) for count in wanted)
    return along_j, along_k


def _cell(pattern: ArrayPattern) -> Reals:
    """Return the step of the wide grid in u and in v."""
    return 1 / (np.array(pattern.spacings) * _points_in_a_period(pattern))


def _smooth_length(least: int) -> int:
    """Return the first number from `least` up that is 4, 5, 6 or 8 times a power of two."""
    unit = 1 << max(0, least.bit_length() - 3)
    return next(factor * unit for factor in (4, 5, 6, 8) if factor * unit >= least)


def _maxima_near(pattern: ArrayPattern, centre: Reals, floor: float) -> tuple[Reals, Reals]:
    reach = _NEAR_CELLS * _NEAR_FINENESS
    fine = _cell(pattern) / _NEAR_FINENESS
    u, v = (
        axis[np.abs(axis) < 1 + _RIM_CELLS * step]
        for axis, step in zip(centre[:, None] + np.outer(fine, np.arange(-reach, reach + 1)), fine, strict=True)
    )
    factor = None
    if not pattern.scatter:
        factor = np.abs(transforms.factor_on_grid(pattern.currents, u * pattern.spacings[0], v * pattern.spacings[1]))
    starts, estimates = grid_maxima(_to_the_horizon(pattern, factor, u, v, fine), u, v, floor)
    highest = np.argsort(-estimates, kind="stable")[:_MOST_NEAR]
    return starts[highest], estimates[highest]


def wide_maxima(pattern: ArrayPattern, floor: float) -> tuple[Reals, Reals]:
    """Return the (u, v) and the estimated height of each maximum above `floor` on a grid over the visible region.

    The grid is taken in strips, which overlap so that each row is inside one.
    """
    points, cell = _points_in_a_period(pattern), _cell(pattern)
    reaches = (
        math.ceil(min(d, SEARCHED_CYCLES) * count) + _RIM_CELLS
        for d, count in zip(pattern.spacings, points, strict=True)
    )
    p, q = (range(-reach, reach + 1) for reach in reaches)
    u, v = cell[0] * np.array(p), cell[1] * np.array(q)
    rows = max(1, _STRIP_POINTS // len(p))
    if pattern.scatter:
        pattern.require_affordable(len(p) * len(q))
        # Each strip costs a pass over all the elements, so it is given at least as many directions.
        rows = max(rows, pattern.currents.size // len(p))
    strips = [slice(first, first + rows + 2) for first in range(0, len(q) - 2, rows)]
    factors: Iterable[tuple[slice, Reals | None]] = [(strip, None) for strip in strips]
    if not pattern.scatter:
        # No element's pattern exceeds 1, so the floor holds for the array factor too.
        factors = transforms.magnitude_strips(pattern.currents, (p, q), points, strips, floor)
    found = [grid_maxima(_to_the_horizon(pattern, f, u, v[strip], cell), u, v[strip], floor) for strip, f in factors]
    starts, estimates = zip((np.zeros((0, 2)), np.zeros(0)), *found, strict=True)
    return np.concatenate(starts), np.concatenate(estimates)


def _to_the_horizon(pattern: ArrayPattern, factor: Reals | None, u: Reals, v: Reals, cell: Reals) -> Reals:
    """Return |E| on a grid, carried on for one cell beyond the horizon, so that a lobe that rises toward it shows.

    `factor` is the magnitude of the array factor, or None where the elements are displaced.
    """
    inner_u, inner_v = (np.maximum(np.abs(axis) - step, 0) for axis, step in zip((u, v), cell, strict=True))
    is_kept = inner_u**2 < 1 - inner_v[:, None] ** 2
    if factor is not None and pattern.is_bare:
        return factor * is_kept
    u, v = (cosine[is_kept] for cosine in np.broadcast_arrays(u, v[:, None]))
    # Most elements have a null on the horizon, so the rim takes their pattern from a little way in.
    w = np.sqrt(np.maximum(1 - u**2 - v**2, cell.min()))
    magnitude = np.zeros(is_kept.shape)
    magnitude[is_kept] = np.abs(
        pattern.at(u, v, w) if factor is None else factor[is_kept] * pattern.element.field(u, v, w)
    )
    return magnitude


def _visible_repeats(pattern: ArrayPattern, point: Reals) -> Reals:
    """Return each visible (u, v) in which the array factor is what it is at the (u, v) of `point`."""
    spacings = np.array(pattern.spacings)
    repeats = np.stack(np.meshgrid(*pattern.repeats(point * spacings)), axis=-1).reshape(-1, 2) / spacings
    return repeats[np.linalg.norm(repeats, axis=1) <= 1]
