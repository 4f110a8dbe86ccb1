"""The aircraft drawn flat, as it looks from any direction.

The model's fuselage has no ends. The drawing gives it a blunt nose and a long tail, so that the two can be told apart,
but no fin: a deck does not say whether +X is up or down.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

    from deckrun.programs.osuap.geometry import Aircraft

LANDMARKS = {
    "NOSE": (0, 0, -1),
    "TAIL": (0, 0, 1),
    "+X": (1, 0, 0),
    "−X": (-1, 0, 0),
    "+Y": (0, 1, 0),
    "−Y": (0, -1, 0),
}
INK = "#33404d"
ANTENNA_COLOUR = "#d62839"
_FUSELAGE_COLOUR, _WING_COLOUR = "#d5dbe1", "#9fb0c0"


def viewpoint(toward_viewer: NDArray[np.float64]) -> str:
    """Return words such as `seen from the tail`, or nothing if the view is along no axis."""
    for name, direction in LANDMARKS.items():
        if toward_viewer @ direction > 0.999:
            return f"seen from {'the ' + name.lower() if name.isalpha() else name}"
    return ""


def surface_points(aircraft: Aircraft) -> NDArray[np.float64]:
    """Return points that between them reach every extremity of the drawing."""
    return np.concatenate([_fuselage_points(aircraft), *(plate.corners for plate in aircraft.plates)])


def draw_aircraft(axes: Axes, aircraft: Aircraft, screen: NDArray[np.float64], size: float, **style: Any) -> None:
    """Draw the aircraft with its antennas, which are dots `size` points across.

    `screen` has three rows: the vectors along the two axes of `axes`, and the one toward the viewer. `style` goes to
    every part.
    """
    from matplotlib.lines import Line2D
    from matplotlib.patches import Polygon

    body = _fuselage_points(aircraft) @ screen.T
    parts = [(0.0, _hull(body[:, :2]), _FUSELAGE_COLOUR)]
    for plates, colour in ((aircraft.walls, _FUSELAGE_COLOUR), (aircraft.plates, _WING_COLOUR)):
        for plate in plates:
            corners = plate.corners @ screen.T
            # Along the axis nothing is in front: the fuselage's middle is as good as any other depth.
            parts.append((float(plate.corners[:, :2].mean(axis=0) @ screen[2, :2]), corners[:, :2], colour))
    for _, polygon, colour in sorted(parts, key=lambda part: part[0]):
        width = size / 7 * (2 if colour == _WING_COLOUR and _is_edge_on(polygon) else 1)
        axes.add_artist(Polygon(polygon, facecolor=colour, edgecolor=INK, linewidth=width, joinstyle="round", **style))
    for source in aircraft.sources:
        x, y, _ = screen @ source.position
        is_hidden = source.normal @ screen[2] < -1e-9
        face = "white" if is_hidden else ANTENNA_COLOUR
        marker = "s" if source.is_slot else "o"
        axes.add_artist(Line2D([x], [y], marker=marker, ms=size, mfc=face, mec=ANTENNA_COLOUR, **style))


def _fuselage_points(aircraft: Aircraft) -> NDArray[np.float64]:
    a, b = aircraft.fuselage
    fittings = np.vstack([*(source.position for source in aircraft.sources), *(p.corners for p in aircraft.plates)])
    overhang = max(0.6 * np.abs(fittings[:, 1]).max(), (4 if aircraft.plates else 7) * max(a, b))
    nose, tail = fittings[:, 2].min() - 0.9 * overhang, fittings[:, 2].max() + 1.1 * overhang
    sweep = np.linspace(0, 1, 13)
    z = np.concatenate([nose + 1.5 * max(a, b) * (1 - np.cos(sweep * np.pi / 2)), tail - overhang * sweep])
    girth = np.concatenate([np.sin(sweep * np.pi / 2), 1 - 0.94 * (1 - sweep) ** 1.6])
    around = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    x, y = a * np.outer(girth, np.cos(around)), b * np.outer(girth, np.sin(around))
    return np.column_stack([x.ravel(), y.ravel(), np.repeat(z, len(around))])


def _hull(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the convex outline of `points`: the farthest one in each of many directions."""
    angles = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    squared_up = points / np.ptp(points, axis=0)
    return points[(squared_up @ [np.cos(angles), np.sin(angles)]).argmax(axis=0)]


def _is_edge_on(polygon: NDArray[np.float64]) -> bool:
    long, short = np.linalg.svd(polygon - polygon.mean(axis=0), compute_uv=False)
    return bool(short < 0.02 * long)
