"""J0 and J1 as PAAS computed them on a Honeywell 6180: power series that lose every digit at large arguments.

The error is 2e-4 at x = 38, 0.07 at 45 and 4e5 at 60. It is rounding alone, so it is reproduced by doing the
machine's two's-complement arithmetic in integers: 27 bits for a real, 63 for a double, and a product register of 71.
The order of the operations was recovered from Appendices 2 and 3 of RADC-TR-78-147.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

PI = 105414355 / 2**25
"""3.1415926, in 27 bits."""

_REAL_BITS = 27
_DOUBLE_BITS = 63
_REGISTER_BITS = 71
_POINT = 256  # numbers are integers times 2^-256, far finer than any bit that the machine kept
_ONE = 1 << _POINT
_LAST_TERM = _ONE // 10**10


def single(values: ArrayLike) -> NDArray[np.float64]:
    """Return `values` rounded to the 27 bits of a single-precision real."""
    mantissa, exponent = np.frexp(np.asarray(values, float))
    return np.ldexp(np.floor(np.ldexp(mantissa, _REAL_BITS) + 0.5), exponent - _REAL_BITS)


def j0(x: ArrayLike) -> NDArray[np.float64]:
    """Return Σ (−x²/4)^k / k!², as the machine summed it."""
    return np.vectorize(_j0, otypes=[float])(x)


def j1(x: ArrayLike) -> NDArray[np.float64]:
    """Return (x/2) Σ (−x²/4)^k / (k! (k+1)!), as the machine summed it."""
    return np.vectorize(_j1, otypes=[float])(x)


def _j0(x: float) -> float:
    half = int(x * 2.0 ** (_POINT - 1))
    ratio = -(half * half >> _POINT)
    term = total = _ONE
    k = 0
    while abs(term) >= _LAST_TERM:
        k += 1
        term = _quotient(_floor(term * ratio >> _POINT), k * k)
        total = _floor(total + term)
    return total / _ONE


def _j1(x: float) -> float:
    half = int(x * 2.0 ** (_POINT - 1))
    ratio = -(half * half >> _POINT)
    term = _ONE
    added = total = half
    k = 0
    while abs(added) >= _LAST_TERM:
        k += 1
        term = _quotient(_register_product(term, ratio), k * (k + 1))
        added = _floor(term * half >> _POINT)
        total = _floor(total + added)
    return total / _ONE


def _floor(value: int) -> int:
    """Store a double: the bits dropped move it toward −∞."""
    dropped = max(0, value.bit_length() - _DOUBLE_BITS)
    return value >> dropped << dropped


def _quotient(value: int, divisor: int) -> int:
    """Division works on magnitudes, so it cuts toward zero."""
    magnitude = _floor(abs(value) // divisor)
    return magnitude if value >= 0 else -magnitude


def _register_product(a: int, b: int) -> int:
    """The product of two mantissas is cut to the register before it is normalised."""
    dropped = max(0, a.bit_length() + b.bit_length() - _REGISTER_BITS)
    return (a * b >> dropped << dropped) >> _POINT
