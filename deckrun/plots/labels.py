"""The words and unit of a column, which in every program ends its name, and the ticks of an axis."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DEGREES = "degrees"
DECIBELS = ("dB", "dBi")
_UNITS = {
    "db": "dB",
    "dbi": "dBi",
    "deg": DEGREES,
    "ghz": "GHz",
    "pct": "%",
    "in": "inches",
    "ft": "feet",
    "bins": "bins",
    "wavelengths": "wavelengths",
    "over_lambda": "wavelengths",
}
_ANGLES = ("phase", "angle", "theta", "phi", "azimuth", "elevation")
_CAPITALS = ("j", "k", "p", "q", "rhcp", "lhcp")
_PARTS = {"re": "real part", "im": "imaginary part"}


def unit_of(column: str) -> str:
    """Return the unit of a column or a scalar result, or nothing for a pure number."""
    return DEGREES if column.rpartition("_")[2] in _ANGLES else _UNITS.get(_unit_ending(column), "")


def name_of(column: str) -> str:
    """Return the name of a column or a scalar result in words, without its unit."""
    words = column.removesuffix(_unit_ending(column)).replace("_", " ").split()
    text = " ".join(word.upper() if word in _CAPITALS else _PARTS.get(word, word) for word in words)
    return text.replace(" over ", " / ").replace(" plus ", " + ") or "level"


def _unit_ending(column: str) -> str:
    return next((ending for ending in _UNITS if f"_{column}".endswith(f"_{ending}")), "")


def axis_label(column: str, known: Mapping[str, str]) -> str:
    """Return a column's words and unit: from `known`, which a program's rules give, or else from its name."""
    return known.get(column) or with_unit(name_of(column), unit_of(column))


def with_unit(text: str, unit: str) -> str:
    """Return `Text (unit)`."""
    return text[:1].upper() + text[1:] + (f" ({spelt_unit(unit)})" if unit else "")


def spelt_unit(unit: str) -> str:
    """Return a unit, or its abbreviation, as every axis spells it."""
    return _UNITS.get(unit, unit)


def tick_degrees(axes: Axes) -> None:
    """Put the ticks of the x axis on round angles, such as every 15, 30 or 45 degrees."""
    axes.locator_params(axis="x", steps=[1, 1.5, 3, 4.5, 6, 9, 10], nbins=8)
