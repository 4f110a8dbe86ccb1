"""How the two sides are drawn, and the points that are out of tolerance."""

from typing import Any

FIRST: dict[str, Any] = {"color": "#1f5fa8", "linestyle": "-", "linewidth": 1.3}
SECOND: dict[str, Any] = {"color": "#e07b00", "linestyle": (0, (3, 2)), "linewidth": 1.3}
FLAGGED: dict[str, Any] = {"color": "#c1121f", "linestyle": "", "marker": "o", "markersize": 5, "fillstyle": "none"}
