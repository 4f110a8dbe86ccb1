"""Fortran's spellings of one value, and the likely cause when text is none of them."""

from __future__ import annotations

import math
import re
from typing import TypeVar

from deckrun.cards.keypunch import overpunched_number

Number = TypeVar("Number", int, float)

_MAX_DIGITS = 40
_INTEGER = re.compile(r"[+-]?[0-9]+")
_REAL = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[EDQ]([+-]?[0-9]+)|([+-][0-9]+))?", re.IGNORECASE)
_LOGICAL = re.compile(r"\.?([TF])(?![TF]+$)[A-Z]*\.?", re.IGNORECASE)
_CAUSES = (
    (r"^[+-]?(?:nan|inf|infinity)$", "only finite numbers can be used"),
    (r"^[+-]?\d*,\d*(?:[ED][+-]?\d+)?$", "a decimal comma? Write a point"),
    (r"['’‘`´\"“”]", "a stray apostrophe or quote?"),
    (r"^[-+.\dED]*O[-+.\dEDO]*$", "a letter O for a zero?"),
    (r"^[-+.\dED]*[LI|][-+.\dEDLI|O]*$", "a letter l or I for a one?"),
    (r"^[\d.ED]*&[\d.]+$", "an IBM 026's & for a plus? Write +"),
    (r"^\*+$", "stars are Fortran's mark for a value that overflowed its field"),
    (r"^[+-]?[\d.]+[ED][+-]?$", "the exponent has no digits"),
    (r"^[-+\d]*\.[-+\d]*\.", "it has two decimal points"),
    (r"^[-+.\d]+\s+[-+.\d]", "it has a blank inside; is the card out of its columns?"),
)


def read_number(text: str, kind: type[Number]) -> Number:
    """Return the integer or real that `text` spells, or raise a ValueError that names the likely cause.

    A real's exponent may be written `1.5E2`, `1.5D2` or `1.5+2`.
    """
    text = text.strip()
    wanted = "a whole number" if kind is int else "a number"
    if len(text) > _MAX_DIGITS:
        raise ValueError(f"expected {wanted}, found {len(text)} characters")
    if kind is int and _INTEGER.fullmatch(text):
        return kind(text)
    if real := _REAL.fullmatch(text):
        if kind is int:
            raise ValueError(f"expected {wanted}, with no point or exponent, found {text!r}")
        value = float(f"{real[1]}e{real[2] or real[3] or 0}")
        if not math.isfinite(value):
            raise ValueError(f"expected {wanted}, found {text!r}, which is too large")
        return kind(value)
    cause = next((f": {cause}" for pattern, cause in _CAUSES if re.search(pattern, text, re.IGNORECASE)), "")
    if number := overpunched_number(text):
        cause += f"{' Or' if cause.endswith('?') else ';'} is it {number}, with the sign punched over the last digit?"
    raise ValueError(f"expected {wanted}, found {repr(text) if text else 'nothing'}{cause}")


def is_number(text: str) -> bool:
    """Say whether `text` spells an integer or a real."""
    return _REAL.fullmatch(text) is not None


def read_logical(text: str) -> bool:
    """Return the truth of `T`, `F`, `.TRUE.` or any word that starts so. `FTT` is refused: it is three values."""
    if found := _LOGICAL.fullmatch(text.strip()):
        return found[1].upper() == "T"
    raise ValueError(f"expected T or F, found {text.strip()!r}")


def read_value(text: str, kind: type) -> int | float | bool:
    """Return `text` as a value of `kind`: int, float or bool."""
    if kind is bool:
        return read_logical(text)
    return read_number(text, int) if kind is int else read_number(text, float)
