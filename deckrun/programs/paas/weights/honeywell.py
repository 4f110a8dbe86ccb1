"""The arithmetic of the Honeywell 6180 on which PAAS ran: its roundings, its F format, and PAAS's J0 and J1.

A stored real has 27 bits, a double 63, and the register 71. For single precision a Python float stands in for the
register. J0 and J1 are power series in double precision, out by 2e-4 at x = 38, 0.07 at 45 and 4e5 at 60. That is
rounding alone, so it is reproduced by doing the machine's two's-complement arithmetic in integers.

Every rule is recovered from Appendices 2 and 3 of RADC-TR-78-147, not taken from a manual of the machine.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

PI = 105414355 / 2**25
"""3.1415926, in 27 bits."""

_REAL_BITS = 27
_QUOTIENT_BITS = 35
_DOUBLE_BITS = 63
_REGISTER_BITS = 71
_POINT = 256  # numbers are integers times 2^-256, far finer than any bit that the machine kept
_ONE = 1 << _POINT
_LAST_TERM = _ONE // 10**10


def single(values: ArrayLike) -> NDArray[np.float64]:
    """Return `values` as stored in a single-precision real: the nearest 27 bits, with ties away from zero."""
    return _keep_bits(values, _REAL_BITS, lambda mantissa: np.trunc(mantissa + np.copysign(0.5, mantissa)))


def shortened(doubles: ArrayLike) -> NDArray[np.float64]:
    """Return doubles as single precision reads them. The low bits are dropped, which moves them toward −∞."""
    return _keep_bits(doubles, _REAL_BITS, np.floor)


def over_stored(dividend: ArrayLike, divisor: ArrayLike) -> NDArray[np.float64]:
    """Return the register divided by a stored real. The quotient is cut toward zero at 35 bits."""
    return _keep_bits(np.divide(dividend, divisor), _QUOTIENT_BITS, np.trunc)


def over_register(dividend: ArrayLike, divisor: ArrayLike) -> NDArray[np.float64]:
    """Store the dividend, and divide it by a positive value in the register, which acts as if rounded up to 27 bits."""
    return over_stored(single(dividend), _keep_bits(divisor, _REAL_BITS, np.ceil))


def eight_decimals(values: ArrayLike) -> NDArray[np.float64]:
    """Return the numbers that the F format prints, which can be one unit from the nearest in the eighth decimal.

    It takes the fraction to ten digits, adds 50 to round it, stores that as a real, and drops the last two digits.
    """
    fraction, whole = np.modf(np.abs(values))
    digits = single(fraction * 1e10 + 50) // 100
    return np.copysign((whole * 1e8 + digits) / 1e8, values)


def _keep_bits(
    values: ArrayLike, bits: int, to_whole: Callable[[NDArray[np.float64]], NDArray[np.float64]]
) -> NDArray[np.float64]:
    mantissa, exponent = np.frexp(np.asarray(values, float))
    return np.ldexp(to_whole(np.ldexp(mantissa, bits)), exponent - bits)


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
    """Multiply as the machine did: the product of two mantissas is cut to the register before it is normalised."""
    dropped = max(0, a.bit_length() + b.bit_length() - _REGISTER_BITS)
    return (a * b >> dropped << dropped) >> _POINT
