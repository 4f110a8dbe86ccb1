"""How the two sides are drawn, and the points that are out of tolerance. Each differs in more than its colour."""

from typing import Any

from deckrun.plots.palette import BLACK, BLUE, GREEN, ORANGE

FIRST: dict[str, Any] = {"color": BLUE, "linestyle": "-", "linewidth": 1.3}
SECOND: dict[str, Any] = {"color": ORANGE, "linestyle": (0, (3, 2)), "linewidth": 1.4}
GAP: dict[str, Any] = {"color": GREEN, "linewidth": 1.0}
FLAGGED: dict[str, Any] = {"color": BLACK, "linestyle": "", "marker": "o", "markersize": 5, "fillstyle": "none"}
