"""Views of the aircraft that a deck describes: three to check its dimensions by eye, and one inside a polar grid."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from deckrun.plots.figures import literal, new_figure
from deckrun.plots.palette import WARNING_INK
from deckrun.plots.polar import PolarGrid, Scale
from deckrun.programs.osuap.airframe.plates import bent_corners
from deckrun.programs.osuap.assumptions import assumed_ends
from deckrun.programs.osuap.deck import METRES_PER_INCH
from deckrun.programs.osuap.geometry import frame_of, pattern_frame, sources_of
from deckrun.programs.osuap.plots.sketch import (
    ANTENNA_COLOUR,
    INK,
    draw_aircraft,
    landmarks,
    side_label,
    surface_points,
    viewpoint,
)

if TYPE_CHECKING:
    from collections.abc import Sequence

    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, FigureBase
    from matplotlib.gridspec import SubplotSpec

    from deckrun.core.errors import Message
    from deckrun.physics.array_types import Reals
    from deckrun.programs.osuap.deck import AircraftDeck

SCALES: dict[int, Scale] = {1: "field", 2: "power", 3: "db"}
"""What each value of IPLOT draws."""

_X, _Y, _Z = range(3)
_MOST_LABELS = 24
_NOTE_COLUMNS = 170
_OUTLINE_RADIUS = 0.22
_LABEL_BOX = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}


def three_views(deck: AircraftDeck, warnings: Sequence[Message] = ()) -> Figure:
    """Draw a checked deck in plan, from the side and from the tail, with its antennas and corners numbered."""
    from matplotlib.text import Annotation

    figure = new_figure(12, 7.6)
    figure.suptitle(literal(deck.title or deck.origin.name), size=15, weight="bold", color=INK, wrap=True)
    panels = figure.subplot_mosaic([["plan", "side"], ["plan", "rear"]], width_ratios=[1.15, 1])
    _view(panels["plan"], deck, _Z, _Y, "Plan")
    _view(panels["side"], deck, _Z, _X, "Side", is_inverted=deck.up == "-x")
    _view(panels["rear"], deck, _Y, _X, "Section", is_inverted=deck.up == "-x")
    if sum(len(wing.corners) for wing in deck.wings) <= 2 * _MOST_LABELS:
        for number, wing in enumerate(deck.wings, 1):
            corners = bent_corners(wing, deck.is_bent(wing))
            # A fin is edge on in the plan, and is numbered in the side view.
            view, up = ("side", _X) if np.ptp(corners[:, _X]) > np.ptp(corners[:, _Y]) else ("plan", _Y)
            _number_corners(panels[view], wing.name or f"wing {number}", corners[:, [_Z, up]])
    for number, nacelle in enumerate(deck.nacelles, 1):
        name, tip = literal(nacelle.name or f"nacelle {number}"), (nacelle.front_z_in, nacelle.y_in)
        panels["plan"].annotate(name, tip, (-4, 0), textcoords="offset points", ha="right", va="center", size="small")
    notes = ["Red: antennas (dot, monopole; square, slot; hollow, on the far side)."]
    if silent := [str(number) for number, source in enumerate(deck.sources, 1) if not source.amplitude]:
        which = ", ".join(silent) if len(silent) <= _MOST_LABELS else f"{silent[0]} and {len(silent) - 1} more"
        notes.append(f"Not drawn, since the amplitude is 0: source {which}.")
    if deck.nacelles:
        notes.append("The legacy model ignores the nacelles.")
    notes.append("Neither model has these ends." if deck.endless else "Only the corrected model has a nose and a tail.")
    notes += [f"The drawing assumes {phrase}." for phrase in assumed_ends(deck)]
    lines = [line for warning in warnings for line in textwrap.wrap(f"Warning: {warning.text}", _NOTE_COLUMNS)]
    # The layout leaves room for one label only, so the warnings stand in blank lines at its foot.
    label = figure.supxlabel(textwrap.fill(" ".join(notes), _NOTE_COLUMNS) + "\n" * len(lines), size="small", c="0.35")
    if lines:
        style: dict[str, Any] = {"ha": "center", "va": "bottom", "size": "small", "color": WARNING_INK}
        figure.add_artist(
            Annotation("\n".join(map(literal, lines)), (0.5, 0), xycoords=label, in_layout=False, **style)
        )
    return figure


def cut_grid(figure: FigureBase, place: SubplotSpec | int, deck: AircraftDeck) -> PolarGrid:
    """Return a polar grid of PHI with the aircraft at its centre, as it looks from the pattern's axis.

    The side that UP names is at the top. Where the cut does not show it, the nose is. The scale is that of IPLOT.
    """
    from matplotlib.transforms import Affine2D

    x_axis, y_axis, toward_viewer = pattern_frame(deck)
    top = frame_of(deck).up if abs(toward_viewer[0]) < 0.9 else frame_of(deck).front
    up = top - (top @ toward_viewer) * toward_viewer
    up /= np.linalg.norm(up)
    screen = np.array([np.cross(up, toward_viewer), up, toward_viewer])
    scale = SCALES[deck.plot_scale]
    grid = PolarGrid(figure, place, scale=scale, clockwise=False, hole=_OUTLINE_RADIUS + 0.02 if scale == "db" else 0)
    grid.turn(90 - np.degrees(np.arctan2(up @ y_axis, up @ x_axis)))

    flat = surface_points(deck) @ screen[:2].T
    middle = (flat.min(axis=0) + flat.max(axis=0)) / 2
    # A bare cross-section would fill the centre and look like part of the grid.
    reach = max(np.hypot(*(flat - middle).T).max(), 2 * deck.semi_axis_x_in, 2 * deck.semi_axis_y_in)
    placing = Affine2D().translate(*-middle).scale(_OUTLINE_RADIUS / 2 / reach).translate(0.5, 0.5)
    draw_aircraft(grid.axes, deck, screen, 3.5, transform=placing + grid.axes.transAxes, zorder=1.8, clip_on=False)

    for name, direction in landmarks(deck).items():
        outward = screen[:2] @ direction
        if (length := np.hypot(*outward)) > (0.4 if direction[_Z] else 0.85):
            outward /= length
            grid.axes.annotate(
                side_label(name, direction).replace(" ", "\n" if abs(outward[0]) > 0.7 else " "),
                0.5 + outward / 2,
                outward * (48, 30),
                xycoords="axes fraction",
                textcoords="offset points",
                annotation_clip=False,
                ha="center",
                va="center",
                weight="bold",
                color=INK,
            )
    return grid


def _view(axes: Axes, deck: AircraftDeck, across: int, up: int, name: str, *, is_inverted: bool = False) -> None:
    """Draw one view, whose axes are the coordinates `across` and `up`. An inverted one has X downward."""
    right, top = np.eye(3)[[across, up]]
    # Y runs backward on the page, so that the plan shows the antenna's side and no view is a mirror image.
    toward_viewer = np.cross(right, top) * (-1 if _Y in (across, up) else 1)
    # Turned over about Z, the aircraft shows its other side, and still its tail.
    toward_viewer *= -1 if is_inverted and across == _Z else 1
    draw_aircraft(axes, deck, np.array([right, top, toward_viewer]), 6.5, zorder=2)
    points = surface_points(deck)[:, [across, up]]
    axes.update_datalim(points)
    axes.margins(0.09)
    axes.set_aspect("equal", adjustable="datalim")
    axes.autoscale_view()
    axes.xaxis.set_inverted(across == _Y and not is_inverted)
    axes.yaxis.set_inverted(up == _Y or is_inverted)
    axes.set(xlabel=f"{'XYZ'[across]}, inches", ylabel=f"{'XYZ'[up]}, inches", axisbelow=True)
    in_metres = (lambda inches: inches * METRES_PER_INCH), (lambda metres: metres / METRES_PER_INCH)
    axes.secondary_xaxis("top", in_metres).set_xlabel("metres", size="small")
    axes.secondary_yaxis("right", in_metres).set_ylabel("metres", size="small")
    axes.set_title(f"{name}, {viewpoint(deck, toward_viewer)}", color=INK, weight="bold", size="medium")
    axes.grid(color="0.92")
    if across == _Z:
        for word, z, side in (("NOSE", points[:, 0].min(), "left"), ("TAIL", points[:, 0].max(), "right")):
            beside = (z, -deck.semi_axis_y_in if up == _Y else deck.semi_axis_x_in * (1 if is_inverted else -1))
            rise_pt = 5 if up == _Y else -14
            axes.annotate(word, beside, (0, rise_pt), textcoords="offset points", ha=side, weight="bold", color=INK)
    if 1 < len(deck.sources) <= _MOST_LABELS:
        for number, source in enumerate(sources_of(deck), 1):
            if source.weight:
                place = (source.position[across], source.position[up])
                axes.annotate(str(number), place, (0, 6), textcoords="offset points", ha="center", color=ANTENNA_COLOUR)


def _number_corners(axes: Axes, name: str, corners: Reals) -> None:
    middle = corners.mean(axis=0)
    axes.annotate(literal(name), tuple(middle), ha="center", va="center", size="small", color=INK, bbox=_LABEL_BOX)
    for number, corner in enumerate(corners, 1):
        outward = (corner - middle) / max(np.hypot(*(corner - middle)), 1e-9)
        axes.plot(*corner, ".", color=INK, markersize=4, zorder=3)
        shift = outward * (9, -9 if axes.yaxis_inverted() else 9)
        axes.annotate(str(number), corner, shift, textcoords="offset points", ha="center", va="center", size="small")
