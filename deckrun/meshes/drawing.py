"""Pictures of a triangle mesh and of wires, from above and from below."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from deckrun.plots.figures import literal, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from deckrun.meshes.conductors import AircraftMetal
    from deckrun.meshes.triangle_surface import Surface
    from deckrun.meshes.wires import Wires
    from deckrun.patterns.frames import Frame
    from deckrun.physics.array_types import Reals

_VIEWS = {"From ahead and above": (-40.0, 30.0), "From behind and below": (-130.0, -30.0)}
"""The azimuth and elevation of the viewer, in degrees."""
_INK, _FEED_COLOUR = "#33404d", "#d62839"
_FUSELAGE_RGB, _PLATE_RGB = (0.88, 0.90, 0.92), (0.66, 0.78, 0.90)
_FAR_RGB, _NEAR_RGB = (0.72, 0.77, 0.82), (0.08, 0.12, 0.18)
_MARK_OF_SIZE = 0.04
_MOST_VECTOR_SHAPES = 20_000
"""More than this are drawn as pixels, also in an SVG or PDF file."""


def mesh_picture(airframe: AircraftMetal, surface: Surface, frame: Frame, title: str, caption: str) -> Figure:
    """Draw the triangles from back to front, with a red mark at each antenna's node."""
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import to_rgb

    figure = _figure(title, f"{caption} Red: antennas.")
    corners = surface.nodes_m[surface.triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / (2 * surface.areas_m2[:, None])
    mark_m = _MARK_OF_SIZE * np.ptp(surface.nodes_m, axis=0).max()
    feet = surface.nodes_m[surface.antenna_nodes]
    tops = feet + mark_m * np.array([airframe.skin.normal_at(foot) for foot in feet]).reshape(-1, 3)
    # A mark is a triangle with no area, so that it is hidden like any other.
    shapes = np.concatenate([corners, np.stack([feet, tops, tops], axis=1)])
    is_plate = surface.faces >= len(airframe.skins)
    is_mark = np.arange(len(shapes)) >= len(corners)
    inks = np.where(is_mark[:, None], to_rgb(_FEED_COLOUR), to_rgb(_INK))
    widths = np.where(is_mark, 2.5, min(0.4, 20 / np.sqrt(len(corners))))
    for axes, screen in _panels(figure, frame, shapes.reshape(-1, 3)):
        shade = 0.7 + 0.3 * np.abs(normals @ screen[2])[:, None]
        colours = np.vstack([shade * np.where(is_plate[:, None], _PLATE_RGB, _FUSELAGE_RGB), inks[is_mark]])
        seen = shapes @ screen.T
        order = seen[..., 2].mean(axis=1).argsort()
        style = {"facecolors": colours[order], "edgecolors": inks[order], "linewidths": widths[order]}
        axes.add_collection(PolyCollection(seen[order, :, :2], rasterized=len(shapes) > _MOST_VECTOR_SHAPES, **style))
    return figure


def wire_picture(wires: Wires, frame: Frame, title: str, caption: str) -> Figure:
    """Draw the wires, paler with distance, and the fed ones in red."""
    from matplotlib.collections import LineCollection

    figure = _figure(title, f"{caption} Red: fed wires.")
    for axes, screen in _panels(figure, frame, wires.ends_m.reshape(-1, 3)):
        fed, grid = np.split(wires.ends_m @ screen.T, [len(wires.volts)])
        if len(grid):
            grid = grid[grid[..., 2].mean(axis=1).argsort()]
            colours = np.linspace(_FAR_RGB, _NEAR_RGB, len(grid))
            width = min(0.6, 25 / np.sqrt(len(grid)))
            axes.add_collection(LineCollection(list(grid[..., :2]), colors=colours, linewidths=width))
        axes.add_collection(LineCollection(list(fed[..., :2]), colors=_FEED_COLOUR, linewidths=1.8))
        if not len(grid):
            axes.plot(*fed[..., :2].mean(axis=1).T, ".", color=_INK, markersize=3)
    return figure


def _figure(title: str, caption: str) -> Figure:
    figure = new_figure(12, 4.8)
    figure.suptitle(literal(title), size=15, weight="bold", color=_INK, wrap=True)
    figure.supxlabel(literal(caption), size="medium", color="0.35", wrap=True)
    return figure


def _panels(figure: Figure, frame: Frame, points: Reals) -> Iterator[tuple[Axes, Reals]]:
    """Yield axes that hold the points, with the rows that point right, up and at the viewer."""
    for axes, (name, (azimuth, elevation)) in zip(figure.subplots(1, 2), _VIEWS.items(), strict=True):
        (toward,) = frame.unit_vectors({"azimuth": np.array([azimuth]), "elevation": np.array([elevation])})
        right = np.cross(frame.up, toward)
        right /= np.linalg.norm(right)
        screen = np.array([right, np.cross(toward, right), toward])
        axes.update_datalim(points @ screen[:2].T)
        axes.margins(0.02)
        axes.set_aspect("equal", adjustable="datalim")
        axes.set_axis_off()
        axes.set_title(name, color=_INK, size="medium")
        yield axes, screen
        axes.autoscale_view()
