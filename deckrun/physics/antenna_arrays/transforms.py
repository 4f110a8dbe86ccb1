"""The array factor of currents on a rectangular grid.

    F(s, t) = Σ_k Σ_j I[k, j] exp(+2πi (x_j s + y_k t))

x and y are the columns' and rows' distances from the middle of the grid, in element spacings, and s and t are in
cycles for each spacing. There is no scale factor. A grid of results is indexed [t, s], as the currents are [k, j].

These are standard results; see docs/references.md.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import cache
from importlib import import_module
from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Complexes, Reals

_FFT_SHARE = 4  # an FFT beats a matrix product once a quarter of its output is kept
_FEW_ROWS = 128  # up to here a real matrix product is as quick as the FFTs of a whole transform, or quicker
_CACHED_POINTS = 2**15
_PRODUCT_ROWS = 128  # enough for a matrix product to run at full speed, and few enough to need no fresh memory
_ROUNDING = 1e-14
_TINY = 1e-200
_NUFFT_ERROR = 1e-11
_SERIES_ERROR = 1e-10
_DIRECT_TERMS = 100_000
_DIRECT_DIRECTIONS = 40
_FEW_POINTS = 500  # a matrix product for each costs less than one non-uniform FFT of the grid


@cache
def has_finufft() -> bool:
    """Say whether the optional non-uniform FFT can be loaded. Without it, scattered points are summed directly."""
    try:
        import_module("finufft")
    except (ImportError, OSError):
        return False
    return True


def _pieces(directions: int, terms_each: int) -> list[slice]:
    """Divide the directions so that each piece of a direct sum fits the cache. There is always one piece."""
    step = max(1, _DIRECT_TERMS // terms_each)
    return [slice(first, first + step) for first in range(0, max(directions, 1), step)]


def centred(count: int) -> Reals:
    """Return the positions of `count` points a unit apart, about their middle."""
    return np.arange(count, dtype=float) - (count - 1) / 2


def factor_on_grid(currents: Complexes, s: Reals, t: Reals) -> Complexes:
    """Return F at every pair of `s` and `t`, by two matrix products."""
    rows, columns = currents.shape
    along_j, along_k = _basis(columns, s), _basis(rows, t).T
    return along_k @ (currents @ along_j) if len(s) <= len(t) else (along_k @ currents) @ along_j


def factor_in_window(currents: Complexes, p: range, q: range, points: int) -> Complexes:
    """Return F at s = p/points and t = q/points: a window of the padded transform, which is never formed whole."""
    if len(p) * len(q) > _FFT_SHARE * currents.size and (lines := _separated(currents)):
        return np.outer(_along_rows(lines[0], q, points), _along_rows(lines[1], p, points))
    window = np.empty((len(q), len(p)), complex)
    if currents.imag.any() or p.start != -p.stop or q.start != -q.stop:
        return _fill_window(currents, p, q, points, window)
    # Real currents have F(−s, −t) = F(s, t)*. In a central window only the first row and column lack an image.
    after = p.stop + 1
    _fill_window(currents, p[:after], q, points, window[:, :after])
    window[:1, after:] = _along_rows(_along_rows(currents.T, q[:1], points).T, p[after:], points)
    np.conjugate(window[:0:-1, after - 2 : 0 : -1], out=window[1:, after:])
    return window


def magnitude_strips(
    currents: Complexes, bins: tuple[range, range], points: tuple[int, int], strips: Iterable[slice], floor: float
) -> Iterator[tuple[slice, Reals]]:
    """Yield slices of the q, each with |F| at s = p/points[0] and t = q/points[1], so a vast grid is never held.

    A strip that cannot reach `floor` is left out. |F| repeats with period 1, so one period at most is transformed.
    Single precision halves the memory, and leaves errors 140 dB below the highest value of their row.
    """
    (p, q), columns, scale = bins, currents.shape[1], float(np.abs(currents).max())
    period = q[: points[1]]
    lines, ceilings = np.empty((columns, len(period)), np.complex64), np.zeros(len(period))
    for piece in _pieces(columns, len(period)):
        lines[piece] = _along_rows(currents.T[piece] / scale, period, points[1])
        ceilings += scale * np.abs(lines[piece]).sum(axis=0)
    for strip in strips:
        rows = np.arange(len(q))[strip] % points[1]
        if ceilings[rows].max() > floor:
            magnitude = scale * np.abs(_along_rows(lines[:, rows].T.astype(complex), p[: points[0]], points[0]))
            yield strip, np.pad(magnitude, ((0, 0), (0, len(p) - magnitude.shape[1])), "wrap")


def _fill_window(currents: Complexes, p: range, q: range, points: int, window: Complexes) -> Complexes:
    """Transform along both axes into `window`. The second pass makes the whole window, and so takes the time."""
    if len(currents) > _FEW_ROWS:
        return _along_rows(_along_rows(currents.T, q, points).T, p, points, window)
    return _down_columns(_along_rows(currents, p, points), q, points, window)


def _down_columns(lines: Complexes, q: range, points: int, window: Complexes) -> Complexes:
    """Transform each column of `lines` into `window`, with a quarter of the work of one complex matrix product.

    Count t from the middle of the window. The rows I₊ and I₋ at ±y then give C + S at t and C − S at −t, where
    C = (I₊ + I₋) cos 2πyt and S = i (I₊ − I₋) sin 2πyt. So the factors are real, and half the window needs no product.
    """
    y = centred(len(lines))
    lines = lines * np.exp(1j * np.pi * y[:, None] * (q[0] + q[-1]) / points)
    first_row, first_bin = len(y) // 2, len(q) // 2
    above, below = lines[first_row:], lines[::-1][first_row:]
    sums, differences = above + below, 1j * (above - below)
    if len(y) % 2:
        sums[0] /= 2  # the middle row was added to itself
    angles = 2 * np.pi / points * np.outer(centred(len(q))[first_bin:], y[first_row:])
    after, before = window[first_bin:].view(float), window[::-1][first_bin:].view(float)
    for start in range(0, len(angles), _PRODUCT_ROWS):
        rows = slice(start, start + _PRODUCT_ROWS)
        even = np.matmul(np.cos(angles[rows]), sums.view(float), out=after[rows])
        odd = np.sin(angles[rows]) @ differences.view(float)
        np.subtract(even, odd, out=before[rows])
        even += odd
    return window


def _separated(currents: Complexes) -> tuple[Complexes, Complexes] | None:
    """Return a column and a row whose product is `currents`, if there are such. A weighted rectangle has them."""
    k, j = divmod(int(np.abs(currents).argmax()), currents.shape[1])
    if abs(currents[k, j]) < _TINY:
        return None
    column, row = currents[None, :, j], currents[None, k] / currents[k, j]
    return (column, row) if np.abs(currents - column.T * row).max() <= _ROUNDING * abs(currents[k, j]) else None


def _basis(count: int, cycles: Reals) -> Complexes:
    """Return exp(2πi x s), a row for each x. The second half is the conjugate of the first."""
    first = np.exp(2j * np.pi * np.multiply.outer(centred(count)[: (count + 1) // 2], cycles))
    return np.concatenate([first, first[: count // 2][::-1].conj()])


def _along_rows(currents: Complexes, bins: range, points: int, out: Complexes | None = None) -> Complexes:
    """Return the transform of each row at `bins`, in `out` if that is given."""
    window = np.empty((len(currents), len(bins)), complex) if out is None else out
    count = currents.shape[1]
    cycles = np.arange(bins.start, bins.stop) / points
    if not len(bins) <= points <= _FFT_SHARE * len(bins):
        return np.matmul(currents, _basis(count, cycles), out=window)
    # Tilting the input moves the first bin wanted to the start of the output, and saves a shift of the whole.
    tilt, to_middle = np.exp(2j * np.pi * cycles[0] * np.arange(count)), np.exp(-1j * np.pi * (count - 1) * cycles)
    tilted = np.multiply(currents, tilt, order="C")
    # A few rows at a time stay in the cache from their padding to their last product.
    step = max(4, _CACHED_POINTS // points)
    padded, spare = np.zeros((2, step, points), complex)
    for start in range(0, len(currents), step):
        kept = window[start : start + step]
        padded[: len(kept), :count] = tilted[start : start + step]
        spectra = kept if len(bins) == points else spare[: len(kept)]
        np.fft.ifft(padded[: len(kept)], norm="forward", out=spectra)
        np.multiply(spectra[:, : len(bins)], to_middle, out=kept)
    return window


def factor_at(currents: Complexes, s: Reals, t: Reals) -> Complexes:
    """Return F at the scattered points (s[i], t[i]), to 1e-10 of Σ|I|."""
    rows, columns = currents.shape
    if len(s) <= max(_FEW_POINTS, _DIRECT_TERMS // (rows + columns)) or not has_finufft():
        pieces = _pieces(len(s), min(rows + columns, _DIRECT_TERMS // _FEW_POINTS))
        return np.concatenate([_summed_at(currents, s[piece], t[piece]) for piece in pieces])
    import finufft

    angle_s, angle_t = (2 * np.pi * (cycles - np.round(cycles)) for cycles in (s, t))
    field = finufft.nufft2d2(angle_t, angle_s, np.ascontiguousarray(currents), isign=1, eps=_NUFFT_ERROR, nthreads=1)
    # The library counts from element count // 2, which on an even grid is half a spacing past the middle.
    return field * np.exp(1j * np.pi * (s * (1 - columns % 2) + t * (1 - rows % 2)))


def _summed_at(currents: Complexes, s: Reals, t: Reals) -> Complexes:
    """Points often come as small grids, so each distinct s and t is worked out once."""
    (s, s_of_point), (t, t_of_point) = (np.unique(cycles, return_inverse=True) for cycles in (s, t))
    rows, columns = currents.shape
    return np.sum(_basis(rows, t)[:, t_of_point] * (currents @ _basis(columns, s))[:, s_of_point], axis=0)


class Scatter(NamedTuple):
    """Currents at any points near the plane z = 0, in wavelengths."""

    currents: Complexes
    x: Reals
    y: Reals
    z: Reals

    def factor_at(self, u: Reals, v: Reals, w: Reals) -> Complexes:
        """Return Σ I exp(+2πi (xu + yv + zw)) for direction cosines u, v, w, to 1e-8 of Σ|I| while |z| < 1.5."""
        if len(u) <= _DIRECT_DIRECTIONS or not has_finufft():
            pieces = _pieces(len(u), len(self.currents))
            phases = (np.outer(u[i], self.x) + np.outer(v[i], self.y) + np.outer(w[i], self.z) for i in pieces)
            return np.concatenate([np.exp(2j * np.pi * cycles) @ self.currents for cycles in phases])
        field = np.zeros(len(u), complex)
        for side in (w >= 0, w < 0):
            if side.any():
                field[side] = self._series(u[side], v[side], w[side])
        return np.asarray(field, complex)

    def _series(self, u: Reals, v: Reals, w: Reals) -> Complexes:
        """Expand exp(2πi z (w − w0)) in powers. Each term is a non-uniform FFT in the plane.

        After n terms the remainder is at most aⁿ/n! of Σ|I|, where a is the greatest phase expanded.
        """
        import finufft

        plan = finufft.Plan(3, 2, isign=1, eps=_NUFFT_ERROR, nthreads=1)
        plan.setpts(2 * np.pi * self.x, 2 * np.pi * self.y, s=u, t=v)
        middle = (w.min() + w.max()) / 2
        reach = 2 * np.pi * np.abs(self.z).max() * (w.max() - middle)
        strengths = self.currents * np.exp(2j * np.pi * self.z * middle)
        field = plan.execute(strengths)
        power, order = np.ones_like(w), 1
        while reach**order / math.factorial(order) > _SERIES_ERROR:
            strengths = strengths * (2j * np.pi * self.z / order)
            power *= w - middle
            field += power * plan.execute(strengths)
            order += 1
        return np.asarray(field, complex)
