"""The colours of every plot: Okabe and Ito's set, which the colour-blind can tell apart, less its pale yellow."""

from __future__ import annotations

from typing import Any

BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"
BLACK = "#000000"
COLOURS = (BLUE, VERMILION, GREEN, BLACK, ORANGE, SKY, PURPLE)
"""In the order in which curves take them."""

QUIET_INK = "#505a64"
WARNING_INK = "#9c3d00"
GRID = "#e3e3e3"
OUT_OF_RANGE: dict[str, Any] = {"facecolor": "#eeeeee", "edgecolor": "#b4b4b4", "hatch": "///", "linewidth": 0}
"""The shading of directions that a model does not cover. It is hatched, so it needs no colour to be seen."""
LEVELS_MAP = "viridis"
"""The colour map of a level, or of a long series of curves. Its lightness rises steadily."""

_DASHES = ("-", "--", ":", "-.")


def curve_style(index: int) -> dict[str, Any]:
    """Return the colour and dashes of a plot's curve, counted from 0. Dashes change when the colours run out."""
    turn, place = divmod(index, len(COLOURS))
    return {"color": COLOURS[place], "linestyle": _DASHES[turn % len(_DASHES)]}
