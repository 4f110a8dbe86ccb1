"""The deck's wings as panels joined to the fuselage.

A wing has a different root on each face (see `junction`), so it is built once for each way round the fuselage.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Reals
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.programs.osuap.airframe.junction import Junction, fuselage_chord, joined
from deckrun.programs.osuap.airframe.panel import Panel, SideKind
from deckrun.programs.osuap.airframe.plates import Plate, PlateEdge, cross, upper_normal
from deckrun.programs.osuap.airframe.trimming import clipped, tidy_panel, united
from deckrun.programs.osuap.deck import ROOT_SLACK
from deckrun.programs.osuap.geometry import Aircraft

MOST_NORMAL_ALONG_AXIS = 0.3
"""A plate whose normal has more than this along Z, about 17°, stands across the fuselage. It is not joined to it,
because its root is then no straight line along the cylinder (chosen)."""

_LEVEL_NORMAL = 0.7
"""A plate whose normal has more than this along X is within 45° of level: a wing rather than a fin (chosen)."""
_OFF_PLANE = 1e-5
"""How far a source must be from a panel's plane, as a share of the wavelength or of the fuselage (chosen)."""


class WingInPath(NamedTuple):
    """A wing, as the rays from one way round meet it. If it has a junction, that is on its first panel."""

    panels: tuple[Panel, ...]
    bends: tuple[PlateEdge, ...]
    junction: Junction | None


WingFaces = tuple[WingInPath, ...]
"""One wing: twice, for the ways +1 and −1, if it meets the fuselage, and otherwise once."""


def wings_of(aircraft: Aircraft, wavelength: float, side: int = 1) -> list[WingFaces]:
    """Return the aircraft's wings. One plate that passes through the fuselage gives two.

    `side` is +1 or −1, and matters only if `is_plane_in_doubt`.
    """
    wings: list[WingFaces] = []
    for (inner, *outer), bends in _panels_and_bends(aircraft):
        inner = _clear_of_sources(inner, aircraft, wavelength, side)
        outer = [panel.unrooted() for panel in outer]
        halves = _halves(inner, aircraft.fuselage)
        for span, half in halves:
            # A plate that passes through the fuselage keeps its bend on the half where that lies.
            beyond_bend, its_bends = (outer, bends) if "bend" in half.kinds else ([], ())
            roots = [joined(half, span, way, aircraft.fuselage) for way in (1, -1)]
            faces = [WingInPath((panel, *beyond_bend), its_bends, junction) for panel, junction in roots]
            unjoined = [wing for wing in faces if not wing.junction]
            wings.append(tuple(unjoined[:1] or faces))
        if not halves:
            wings.append((WingInPath((inner.unrooted(), *outer), bends, None),))
    return wings


def buried_wings(aircraft: Aircraft) -> set[int]:
    """Return the index of each wing that lies wholly within the full section, where no ray reaches it."""
    a, b = aircraft.fuselage
    outside = (
        plate for plate in aircraft.plates if np.hypot(plate.corners[:, 0] / a, plate.corners[:, 1] / b).max() > 1
    )
    return {plate.wing for plate in aircraft.plates} - {plate.wing for plate in outside}


def _panels_and_bends(aircraft: Aircraft) -> list[tuple[list[Panel], tuple[PlateEdge, ...]]]:
    """Return each wing's panels, the one with the root first, and its bends.

    Flat wings that meet along a free edge, as the halves of a T-tail do, are one plate with no edge there.
    """
    found: list[tuple[list[Panel], tuple[PlateEdge, ...]]] = []
    for index in sorted({plate.wing for plate in aircraft.plates} - buried_wings(aircraft)):
        edges = [edge for edge in aircraft.edges if edge.wing == index]
        panels = [_panel(plate, edges, aircraft.fuselage) for plate in aircraft.plates if plate.wing == index]
        for earlier, _ in found:
            if len(earlier) == len(panels) == 1 and (whole := united(earlier[0], panels[0])):
                earlier[0] = whole
                break
        else:
            bends = tuple(edge for edge in edges if edge.kind == "bend")
            found.append((sorted(panels, key=lambda panel: "root" not in panel.kinds), bends))
    return found


def _panel(plate: Plate, edges: list[PlateEdge], fuselage: Ellipse) -> Panel:
    """Return a plate with the kind of each side."""
    kinds: list[SideKind] = []
    is_level = abs(plate.normal[0]) > _LEVEL_NORMAL
    for ends in zip(plate.corners, np.roll(plate.corners, -1, axis=0), strict=True):
        kind = min(edges, key=lambda edge: np.abs(edge.start + edge.end - sum(ends)).max()).kind
        # The wall reaches a low wing even if that lies below the ellipse.
        is_at_wall = is_level and all(x < 0 and abs(y) <= ROOT_SLACK * fuselage.b for x, y, _ in ends)
        kinds.append("root" if is_at_wall and kind == "free" else kind)
    return tidy_panel(list(plate.corners), plate.normal, kinds)


def is_plane_in_doubt(aircraft: Aircraft, wavelength: float) -> bool:
    """Say whether a source lies in a plane that holds a plate and the axis, as an antenna ahead of a fin does.

    Nothing then tells on which side of that plate the source is.
    """
    least_height = _least_height(aircraft, wavelength)
    return any(
        abs(plate.normal @ plate.corners[0]) <= least_height
        and any(abs(plate.normal @ source.position) <= 2 * least_height for source in aircraft.sources)
        for plate in aircraft.plates
    )


def _least_height(aircraft: Aircraft, wavelength: float) -> float:
    return _OFF_PLANE * min(wavelength, *aircraft.fuselage)


def _clear_of_sources(panel: Panel, aircraft: Aircraft, wavelength: float, side: int) -> Panel:
    """If a source lies in the panel's plane, move the panel a little, so that the source is on one side of it.

    It moves toward the axis. If its plane holds the axis, it moves against its upper normal times `side`.
    """
    least_height = _least_height(aircraft, wavelength)
    heights = panel.height(np.array([source.position for source in aircraft.sources]).T)
    if np.abs(heights).min() > least_height:
        return panel
    upward = upper_normal(panel.normal)
    offset = upward @ panel.corners[0]
    outward = upward * (np.sign(offset) if abs(offset) > least_height else side)
    return Panel(panel.corners - 2 * least_height * outward, panel.normal, panel.kinds)


def _halves(panel: Panel, fuselage: Ellipse) -> list[tuple[Reals, Panel]]:
    """Return each direction in which the panel leaves the fuselage, with the part of it on that side."""
    if abs(panel.normal[2]) > MOST_NORMAL_ALONG_AXIS:
        return []
    span = cross(panel.normal, np.array([0, 0, 1.0]))
    span /= np.linalg.norm(span)
    centre = panel.corners.mean(axis=0)
    middle, half_squared = fuselage_chord(centre, span, fuselage)
    is_below = centre[0] < 0 and "root" in panel.kinds
    if half_squared <= 0 and not is_below:
        return []
    stations, half_width = (panel.corners - centre) @ span - middle, np.sqrt(max(half_squared, 0))
    is_on_root = np.array([kind == "root" for kind in panel.kinds])
    is_on_root |= np.roll(is_on_root, 1)
    sides = [side for side in (1, -1) if (side * stations[~is_on_root] > half_width).any()]
    if len(sides) == 2:
        parts = [(side * span, clipped(panel.unrooted(), side * stations)) for side in sides]
        return [(outward, part) for outward, part in parts if part]
    return [(side * span, panel) for side in sides if is_on_root.any() or (side * stations).min() < half_width]
