"""The aircraft drawn flat, as it looks from any direction, with the nose and tail that are given or assumed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from deckrun.plots.palette import VERMILION
from deckrun.programs.osuap.airframe.metal import Airframe, airframe_of
from deckrun.programs.osuap.geometry import frame_of, sources_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from deckrun.physics.array_types import Reals
    from deckrun.physics.revolution.profile import Profile
    from deckrun.programs.osuap.airframe.nacelles import NacelleBody
    from deckrun.programs.osuap.deck import AircraftDeck

INK = "#33404d"
ANTENNA_COLOUR = VERMILION
_FUSELAGE_COLOUR, _WING_COLOUR, _NACELLE_COLOUR = "#d5dbe1", "#9fb0c0", "#e3d9c3"
_SKIN_DEPTH_IN = 1e-6
_VIEWPOINTS = {
    "NOSE": "the nose",
    "TAIL": "the tail",
    "UP": "above",
    "DOWN": "below",
    "RIGHT": "the right",
    "LEFT": "the left",
}


def landmarks(deck: AircraftDeck) -> dict[str, Reals]:
    """Return the direction of each of the aircraft's six sides, as its pilot names them."""
    frame = frame_of(deck)
    sides = (frame.front, frame.up, np.cross(frame.front, frame.up))
    return dict(zip(_VIEWPOINTS, (sign * side + 0.0 for side in sides for sign in (1, -1)), strict=True))


def side_label(name: str, direction: Reals) -> str:
    """Return a side's name with the deck's axis that points to it, such as `UP (+X)`."""
    axis = int(np.abs(direction).argmax())
    return name if axis == 2 else f"{name} ({'+' if direction[axis] > 0 else '−'}{'XY'[axis]})"


def viewpoint(deck: AircraftDeck, toward_viewer: Reals) -> str:
    """Return words such as `seen from the tail`, or nothing if the view is along no axis."""
    names = (name for name, direction in landmarks(deck).items() if toward_viewer @ direction > 0.999)
    return next((f"seen from {_VIEWPOINTS[name]}" for name in names), "")


def surface_points(deck: AircraftDeck) -> Reals:
    """Return points that between them reach every extremity of the drawing."""
    airframe = airframe_of(deck)
    return np.concatenate(
        [
            _fuselage_points(airframe),
            *map(_nacelle_points, airframe.nacelles),
            *(sheet.corners for sheet in airframe.sheets()),
        ]
    )


def draw_aircraft(axes: Axes, deck: AircraftDeck, screen: Reals, size: float, **style: Any) -> None:
    """Draw the aircraft with the sources that radiate, which are dots `size` points across.

    `screen` has three rows: the vectors along the two axes of `axes`, and the one toward the viewer. `style` goes to
    every part.
    """
    from matplotlib.lines import Line2D
    from matplotlib.patches import Polygon

    airframe = airframe_of(deck)
    # From the side, the fuselage hides what is level with its middle. Along the axis it hides nothing.
    skin_depth = _SKIN_DEPTH_IN * float(np.hypot(*screen[2, :2]))
    parts = [(skin_depth, _hull((_fuselage_points(airframe) @ screen.T)[:, :2]), _FUSELAGE_COLOUR)]
    for _, corners, is_wall in airframe.sheets():
        depth = float(corners[:, :2].mean(axis=0) @ screen[2, :2])
        parts.append((depth, corners @ screen[:2].T, _FUSELAGE_COLOUR if is_wall else _WING_COLOUR))
    for nacelle in airframe.nacelles:
        depth = float(nacelle.centre[:2] @ screen[2, :2])
        parts.append((depth, _hull(_nacelle_points(nacelle) @ screen[:2].T), _NACELLE_COLOUR))
    for _, polygon, colour in sorted(parts, key=lambda part: part[0]):
        width = size / 7 * (2 if colour == _WING_COLOUR and _is_edge_on(polygon) else 1)
        axes.add_artist(Polygon(polygon, facecolor=colour, edgecolor=INK, linewidth=width, joinstyle="round", **style))
    for source in (source for source in sources_of(deck) if source.weight):
        scale = float(airframe.profile.scale_at(source.position[2]))
        x, y, _ = screen @ (source.position * [scale, scale, 1])
        is_hidden = source.normal @ screen[2] < -1e-9
        face = "white" if is_hidden else ANTENNA_COLOUR
        marker = "s" if source.is_slot else "o"
        axes.add_artist(Line2D([x], [y], marker=marker, ms=size, mfc=face, mec=ANTENNA_COLOUR, **style))


def _fuselage_points(airframe: Airframe) -> Reals:
    return _skin_points(airframe.profile, *airframe.section)


def _nacelle_points(nacelle: NacelleBody) -> Reals:
    return _skin_points(nacelle.profile, nacelle.radius, nacelle.radius) + nacelle.centre * [1, 1, 0]


def _skin_points(profile: Profile, semi_axis_x: float, semi_axis_y: float) -> Reals:
    z, scale = profile.outline(13)
    around = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    x, y = semi_axis_x * np.outer(scale, np.cos(around)), semi_axis_y * np.outer(scale, np.sin(around))
    return np.column_stack([x.ravel(), y.ravel(), np.repeat(z, len(around))])


def _hull(points: Reals) -> Reals:
    """Return the convex outline of `points`: the farthest one in each of many directions."""
    angles = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    squared_up = points / np.ptp(points, axis=0)
    return points[(squared_up @ [np.cos(angles), np.sin(angles)]).argmax(axis=0)]


def _is_edge_on(polygon: Reals) -> bool:
    long, short = np.linalg.svd(polygon - polygon.mean(axis=0), compute_uv=False)
    return bool(short < 0.02 * long)
