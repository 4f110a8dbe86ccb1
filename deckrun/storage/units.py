"""Lengths and frequencies in other units than a field's own: on a key, as in `z_m`, or after a number, as in `3m`."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any

from deckrun.core.schema import Parameter

_LENGTHS_MM = {
    "in": Fraction("25.4"),
    "ft": Fraction("304.8"),
    "m": Fraction(1000),
    "cm": Fraction(10),
    "mm": Fraction(1),
}
_FREQUENCIES_HZ = {"GHz": Fraction(10**9), "MHz": Fraction(10**6), "kHz": Fraction(10**3), "Hz": Fraction(1)}
_NUMBER_AND_WORD = re.compile(r"\s*(.*[\d.])\s*([A-Za-z]+)\s*")


def units_like(unit: str) -> dict[str, Fraction]:
    """Return the size of each unit that measures the same thing as `unit`. There are none for an angle or a level."""
    return next((family for family in (_LENGTHS_MM, _FREQUENCIES_HZ) if unit in family), {})


def other_names(declared: Parameter) -> dict[str, str]:
    """Return the unit of each other name of a field whose own name ends in its unit."""
    stem, _, suffix = declared.name.rpartition("_")
    own = declared.spec.unit
    return {f"{stem}_{unit.lower()}": unit for unit in units_like(own) if suffix == own.lower() and unit != own}


def converted(value: Any, unit: str, wanted: str) -> Any:
    """Return a number, or a tuple of them, in the unit `wanted`. It works in decimals, so 1.27 m is exactly 50 in."""
    if unit == wanted or value is None:
        return value
    if isinstance(value, tuple):
        return tuple(converted(item, unit, wanted) for item in value)
    sizes = units_like(unit)
    try:
        return float(Fraction(repr(value)) * sizes[unit] / sizes[wanted])
    except OverflowError:
        raise ValueError(f"{value:g} {unit} is too large") from None


def split_unit(text: str, own: str) -> tuple[str, str | None]:
    """Return a number's text and the unit after it, if any. Raise a ValueError if that is no unit like `own`."""
    units = {unit.lower(): unit for unit in units_like(own)}
    if not units or not (found := _NUMBER_AND_WORD.fullmatch(text)):
        return text, None
    if found[2].lower() not in units:
        raise ValueError(f"expected a number, alone or with one of {', '.join(units.values())}; found {text.strip()!r}")
    return found[1], units[found[2].lower()]


def require_units_throughout(texts: list[str], own: str) -> None:
    """Raise a ValueError if only some of several numbers have a unit, which leaves the others in doubt."""
    numbers = [split_unit(text, own) for text in texts]
    bare = [number for number, unit in numbers if unit is None and re.search("[1-9]", number)]
    if bare and any(unit for _, unit in numbers):
        raise ValueError(f"{bare[0].strip()} has no unit, but other numbers here have; give each its unit")
