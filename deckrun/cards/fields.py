"""One fixed field of a card, read and punched by Fortran's rules for I, F (no implied decimals) and L."""

from __future__ import annotations

import re

from deckrun.cards.keypunch import with_plain_sign
from deckrun.cards.numbers import read_value

Value = int | float | bool

_SIGN_THEN_BLANKS = re.compile(r"^([+-]) +")
_BLANK_FOR_PLUS = re.compile(r"(?<=[\d.][ED]) (?=\d)", re.IGNORECASE)
_NO_DIGITS = re.compile(r"[+-]?\.?")


def read_field(text: str, kind: type, *, blanks_are_zeros: bool = False) -> Value:
    """Return the value of the field `text`, or raise a ValueError. A blank field is zero or false.

    Blanks after the digits are dropped, and blanks between digits are refused: FORTRAN 66 read both as zeros, as
    `blanks_are_zeros` does, while later compilers drop both.
    """
    if kind is bool:
        return bool(text.strip()) and read_value(text, bool)
    digits = _BLANK_FOR_PLUS.sub("+", _SIGN_THEN_BLANKS.sub(r"\1", with_plain_sign(text).lstrip()))
    digits = digits.replace(" ", "0") if blanks_are_zeros else digits.rstrip()
    if not digits or (kind is float and _NO_DIGITS.fullmatch(digits)):
        return kind(0)
    return read_value(digits, kind)


def punch_field(value: Value, kind: type, width: int) -> str:
    """Return `value` right-justified in `width` columns, or raise a ValueError if it would not read back exactly."""
    if kind is bool:
        return ("T" if value else "F").rjust(width)
    if kind is int and value != int(value):
        raise ValueError(f"its card field holds only whole numbers, not {value}")
    spellings = [str(int(value))] if kind is int else _real_spellings(float(value))
    for spelling in spellings:
        if len(spelling) <= width:
            return spelling.rjust(width)
    raise ValueError(f"{value} does not fit the {width} columns of its card field without rounding")


def _real_spellings(value: float) -> list[str]:
    """Return exact spellings of `value`, the plainest first."""
    from decimal import Decimal

    exact = Decimal(repr(value)).normalize()
    plain = f"{exact:f}" if "." in f"{exact:f}" else f"{exact:f}."
    sign, digits, exponent = exact.as_tuple()
    bare = re.sub(r"^(-?)0(?=\.\d)|\.$", r"\1", plain)
    return [plain, bare, f"{exact:E}", f"{'-' if sign else ''}{''.join(map(str, digits))}E{exponent}"]
