"""Fortran's output format Fw.d, for single values and for whole tables.

It differs from Python's in that a value too wide for its field prints as asterisks, Fw.0 keeps its point, and the zero
before the point is optional: the UNIVAC never printed it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

_BLANK, _MINUS, _POINT, _ZERO, _LINE_FEED = b" -.0\n"
_FEW_VALUES = 48  # so few are quicker to format one by one
_DIGITS_IN_32_BITS = 9
_SHORT_OF_CARRY = 0.999  # nearer to a power of ten, rounding could add a digit
_NEAR_TIE = 0.5 - 1e-6  # a product below 10^9 is in error by 1e-7 at most


class Fixed(NamedTuple):
    """Fw.d. `Fixed(9, 5, leading_zero=False)(-0.01168)` is `'  -.01168'`."""

    width: int
    decimals: int
    leading_zero: bool = True

    def __call__(self, value: float) -> str:
        return _fit(f"{value:#.{self.decimals}f}", value, self.width, self.leading_zero)


def format_rows(layout: Sequence[Fixed | str], columns: Sequence[ArrayLike]) -> list[str]:
    """Return one line, without its line feed, for each row of `columns`.

    `layout` is the FORMAT statement: a format for each column in turn, and between them any ASCII text to copy.
    """
    arrays = [np.asarray(column, dtype=float) for column in columns]
    widths = [len(item) if isinstance(item, str) else item.width for item in layout]
    # Characters are laid out by print position, so that each digit of a column is one contiguous write.
    page = np.full((sum(widths) + 1, len(arrays[0])), _LINE_FEED, dtype=np.uint8)
    remaining, position, row_count = iter(arrays), 0, page.shape[1]
    # Neighbouring columns of one format are done at once.
    for item, repeats in groupby(layout):
        count, width = len(list(repeats)), len(item) if isinstance(item, str) else item.width
        fields = page[position : position + count * width].reshape(count, width, row_count).swapaxes(0, 1)
        position += count * width
        if isinstance(item, str):
            fields[:] = _codes(item)[:, np.newaxis, np.newaxis]
            continue
        values = np.array(list(islice(remaining, count)))
        left = np.ones(values.shape, dtype=bool)
        if values.size > _FEW_VALUES and 0 < item.decimals < width - 2:
            left = _write_digits(fields, values, item)
        if left.any():
            fields[:, left] = _codes("".join([item(value) for value in values[left].tolist()])).reshape(-1, width).T
    return page.T.tobytes().decode("ascii").split("\n")[:-1]


def _write_digits(field: NDArray[np.uint8], values: NDArray[np.float64], form: Fixed) -> NDArray[np.bool_]:
    """Write all of `values` at once into `field`, whose first index is the print position. Return those left undone.

    Each magnitude becomes the whole number n = round(|value| · 10^decimals), so −3.14159 in F7.2 is 314. The positions
    are filled from the right, skipping the point: each takes n mod 10, and n is divided by 10. Left of the point, the
    first position that finds n used up takes the sign, and the rest are blank, which gives `  -3.14`.

    A value is left for `form` to write if it is not finite, if it has no room for its sign or too many digits for 32
    bits, or if it is so near a tie that the rounding of the product may have decided its last digit.
    """
    most_digits = min(form.width - len("-."), _DIGITS_IN_32_BITS)
    fits = np.abs(values) < _SHORT_OF_CARRY * 10.0 ** (most_digits - form.decimals)
    scaled = np.where(fits, np.abs(values), 0) * 10.0**form.decimals
    rounded = np.rint(scaled)
    number = rounded.astype(np.uint32)
    point = form.width - form.decimals - 1
    sign_or_blank = np.where(np.signbit(values), np.uint8(_MINUS), np.uint8(_BLANK))
    field[point] = _POINT
    for position in (*range(form.width - 1, point, -1), *range(point - 1, -1, -1)):
        rest = number // 10
        digit = (number - rest * 10).astype(np.uint8) + np.uint8(_ZERO)  # numpy's % is slower
        if position > point or (position == point - 1 and form.leading_zero):
            field[position] = digit
        else:
            has_digit = number > 0
            field[position] = np.where(has_digit, digit, sign_or_blank)
            sign_or_blank[~has_digit] = _BLANK
        number = rest
    return ~fits | (np.abs(scaled - rounded) > _NEAR_TIE)


def _fit(text: str, value: float, width: int, leading_zero: bool) -> str:
    if not math.isfinite(value):
        text = "NaN" if math.isnan(value) else "Inf" if value > 0 else "-Inf"
    elif (not leading_zero or len(text) > width) and text.lstrip("-").startswith("0.") and not text.endswith("."):
        text = text.replace("0.", ".", 1)
    return text.rjust(width) if len(text) <= width else "*" * width


def _codes(text: str) -> NDArray[np.uint8]:
    return np.frombuffer(text.encode("ascii"), dtype=np.uint8)
