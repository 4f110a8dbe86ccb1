"""The words and ticks of an axis."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DEGREES = "degrees"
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
}
_ANGLES = ("theta", "phi", "azimuth", "elevation")
_CAPITALS = ("j", "k", "p", "q", "rhcp", "lhcp")
_PARTS = {"re": "real part", "im": "imaginary part"}


def axis_label(name: str, known: Mapping[str, str]) -> str:
    """Return a column's or a figure's name in words, with its unit: from `known`, or else from its ending."""
    if name in known:
        return known[name]
    *words, ending = name.split("_")
    unit = _UNITS.get(ending) or (DEGREES if ending in _ANGLES else "")
    if ending not in _UNITS:
        words.append(ending)
    text = " ".join(word.upper() if word in _CAPITALS else _PARTS.get(word, word) for word in words) or "level"
    return with_unit(text, unit)


def with_unit(text: str, unit: str) -> str:
    """Return `Text (unit)`. A unit's abbreviation is spelt as on every other axis."""
    return text[:1].upper() + text[1:] + (f" ({_UNITS.get(unit, unit)})" if unit else "")


def tick_degrees(axes: Axes) -> None:
    """Put the ticks of the x axis on round angles, such as every 15, 30 or 45 degrees."""
    axes.locator_params(axis="x", steps=[1, 1.5, 3, 4.5, 6, 9, 10], nbins=8)
