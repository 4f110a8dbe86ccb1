"""Climbing from many starting points at once to the nearest summits of a pattern in two coordinates."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from deckrun.physics.array_types import Reals

PLATEAU = 1e-9  # samples that differ by a smaller share are level, but for rounding
_STENCIL = np.stack(np.meshgrid(np.arange(-2, 3), np.arange(-2, 3)), axis=-1)
_CENTRE_FIRST = np.argsort(np.linalg.norm(_STENCIL, axis=-1).ravel(), kind="stable")
_SHRINK = 3  # the new stencil then reaches past halfway to the neighbours of the best sample
_MOST_STRIDES = 20
_SETTLED = 1e-6  # a vertex this few steps from the centre is the centre
_FLAT = 1e-9  # added to each curvature, as a share of the height, so that a level ridge has a vertex


def climb(
    height_at: Callable[[Reals], Reals],
    starts: Reals,
    step: Reals,
    refinement: float,
    confine: Callable[[Reals], Reals] = np.asarray,
    *,
    to_vertex: bool = True,
) -> tuple[Reals, Reals]:
    """Return the summit nearest to each row (x, y) of `starts`, and the greatest height last sampled round it.

    Each point moves to the best of 5 x 5 samples round it, at first `step` apart. Unless the best lay on the edge, the
    step then shrinks by 3. That needs no slope, so it finds a summit on a boundary too. With `to_vertex`, where the
    pattern is smooth, the point moves instead to the vertex of a paraboloid, and the step goes straight to its finest,
    which is `step / refinement`. The climb ends when the step would shrink past that.

    `height_at` takes points indexed [start, y, x, coordinate]. `confine` moves points into the region that is allowed.
    """
    points, heights, shrunk = confine(starts.copy()), np.zeros(len(starts)), np.ones(len(starts))
    for _ in range(_MOST_STRIDES):
        (moving,) = np.nonzero(shrunk <= refinement)
        if not len(moving):
            break
        centres, steps = points[moving], step / shrunk[moving, None]
        wanted = centres[:, None, None] + steps[:, None, None] * _STENCIL
        around = confine(wanted)
        found = height_at(around)
        samples = found.reshape(len(moving), -1)[:, _CENTRE_FIRST]
        rank = np.argmax(samples >= (1 - PLATEAU) * samples.max(axis=1, keepdims=True), axis=1)
        best = np.arange(len(moving)), *np.divmod(_CENTRE_FIRST[rank], len(_STENCIL))
        is_bracketed = (np.abs(around[best] - centres) < 1.5 * steps).all(axis=1)
        vertex = _vertex(found[:, 1:-1, 1:-1])
        distance = np.abs(vertex).max(axis=1)
        is_smooth = to_vertex & is_bracketed & (distance < 1.5) & (around == wanted).all(axis=(1, 2, 3))
        is_settled = is_smooth & (rank == 0) & (distance < _SETTLED)
        points[moving] = np.where((is_smooth & ~is_settled)[:, None], centres + steps * vertex, around[best])
        heights[moving] = found[best]
        # A paraboloid's error grows as the square of the stride, so a climb never ends on a long one.
        is_close = np.where(is_smooth, distance < 0.75, is_bracketed)
        next_shrunk = np.where(is_close, _SHRINK * shrunk[moving], shrunk[moving])
        shrunk[moving] = np.where(is_smooth, np.maximum(next_shrunk, refinement), next_shrunk)
        shrunk[moving[is_settled]] = np.inf
    return points, heights


def _vertex(grids: Reals) -> Reals:
    """Return the top of the paraboloid through each 3 x 3 grid, in steps from its centre: Newton's step, −H⁻¹ ∇f.

    It is NaN where there is no top, and where a sample is zero, as it is beyond a horizon.
    """
    (corner_00, below, corner_02), (left, centre, right), (corner_20, above, corner_22) = grids.transpose(1, 2, 0)
    slope_x, slope_y = (right - left) / 2, (above - below) / 2
    bend_x, bend_y = (2 + _FLAT) * centre - left - right, (2 + _FLAT) * centre - below - above
    twist = (corner_00 + corner_22 - corner_02 - corner_20) / 4
    determinant = bend_x * bend_y - twist**2
    has_top = (bend_x > 0) & (determinant > 0) & grids.all(axis=(1, 2))
    stride = np.array([bend_y * slope_x + twist * slope_y, bend_x * slope_y + twist * slope_x])
    return np.asarray(stride / np.where(has_top, determinant, np.nan)).T
