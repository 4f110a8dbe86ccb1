"""The wings joined to the fuselage.

A deck's roots seldom lie on the ellipse: the 747's are eight feet out from it. Each root is therefore slid along the
leading and trailing edges until it meets the fuselage (chosen). On the face of a wing that the fuselage overhangs, a
flat wall runs from the widest point of the section to the wing (stated for low wings; chosen for the rest). So a wing
has a different root on each face, and is built once for each way round the fuselage that a ray can come.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from deckrun.physics.lookup import wrap
from deckrun.programs.osuap.corrected.panel import Kind, Panel
from deckrun.programs.osuap.plates import cross, upper_normal

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from deckrun.physics.ellipse import Ellipse
    from deckrun.programs.osuap.geometry import Aircraft
    from deckrun.programs.osuap.plates import Edge, Plate

STEEPEST = 0.3
"""A plate whose normal has more than this along Z stands across the fuselage, and is not joined to it."""

_LEVEL, _WALL_SLACK = 0.7, 1.02
_SQUARE_RAD = np.radians(3)
_ROUNDING = 1e-9


class Junction(NamedTuple):
    """Where a wave that creeps one way round the fuselage meets a wing."""

    way: int
    """+1 for the wave that travels from +X toward +Y."""
    psi: float
    """The normal angle at which the wave leaves the ellipse."""
    psi_spread: float
    """How far that varies along the root of a wing set at an angle of attack."""
    obtuseness: float
    """The angle between fuselage and wing, less 90°. A square junction is a mirror, and diffracts nothing."""
    wall: float
    """The height of the flat wall."""
    overhang: float
    """The turn of the ellipse's normal behind the wall, from its top to the wing."""
    start: NDArray[np.float64]
    end: NDArray[np.float64]
    facing: NDArray[np.float64]
    """The wing's normal on the face that the wave meets."""
    stub: Panel
    """The root carried on into the fuselage, to stop the rays that reach it along the surface."""


class Wing(NamedTuple):
    """A wing, as the rays from one way round meet it. If it has a junction, that is on its first panel."""

    panels: tuple[Panel, ...]
    bends: tuple[Edge, ...]
    junction: Junction | None


def wings_of(aircraft: Aircraft, wavelength: float) -> list[tuple[Wing, ...]]:
    """Return each wing: twice, for the ways +1 and −1, if it meets the fuselage, and otherwise once."""
    wings: list[tuple[Wing, ...]] = []
    for index in sorted({plate.wing for plate in aircraft.plates}):
        edges = [edge for edge in aircraft.edges if edge.wing == index]
        panels = [_panel(plate, edges, aircraft.fuselage) for plate in aircraft.plates if plate.wing == index]
        bends = tuple(edge for edge in edges if edge.kind == "bend")
        inner, *outer = sorted(panels, key=lambda panel: "root" not in panel.kinds)
        inner = _clear_of_sources(inner, aircraft, wavelength)
        outer = [panel.unrooted() for panel in outer]
        halves = _halves(inner, aircraft.fuselage)
        for span, half in halves:
            # A plate that passes through the fuselage keeps its bend on the half where that lies.
            is_bent = "bend" in half.kinds
            faces = [_joined(half, span, way, aircraft.fuselage) for way in (1, -1)]
            ways = [Wing((panel, *outer * is_bent), bends * is_bent, junction) for panel, junction in faces]
            wings.append(tuple([wing for wing in ways if not wing.junction][:1] or ways))
        if not halves:
            wings.append((Wing((inner.unrooted(), *outer), bends, None),))
    return wings


def _panel(plate: Plate, edges: list[Edge], fuselage: Ellipse) -> Panel:
    """Return a plate with the kind of each side."""
    kinds: list[Kind] = []
    for ends in zip(plate.corners, np.roll(plate.corners, -1, axis=0), strict=True):
        kind = min(edges, key=lambda edge: np.abs(edge.start + edge.end - sum(ends)).max()).kind
        # The wall reaches a low wing even if that lies below the ellipse.
        is_low = abs(plate.normal[0]) > _LEVEL and all(x < 0 and abs(y) <= _WALL_SLACK * fuselage.b for x, y, _ in ends)
        kinds.append("root" if is_low and kind == "free" else kind)
    return _tidy(list(plate.corners), plate.normal, kinds)


def _tidy(corners: list[NDArray[np.float64]], normal: NDArray[np.float64], kinds: list[Kind]) -> Panel:
    """Return a panel that has no side of zero length, and no two sides in line unless one is a bend."""
    points = np.array(corners)
    kept = np.linalg.norm(np.roll(points, -1, axis=0) - points, axis=1) > _ROUNDING * np.ptp(points, axis=0).max()
    panel = Panel(points[kept], normal, tuple(kind for kind, keep in zip(kinds, kept, strict=True) if keep))
    turns = np.linalg.norm(panel.tangents - np.roll(panel.tangents, 1, axis=0), axis=1) > 1e-6
    starts = [i for i, kind in enumerate(panel.kinds) if turns[i] or "bend" in (kind, panel.kinds[i - 1])]
    # Part of a leading edge can lie beside the fuselage, and so pass for a root.
    merged = [
        "free" if any(panel.kinds[i % len(turns)] == "free" for i in range(first, last)) else panel.kinds[first]
        for first, last in zip(starts, [*starts[1:], starts[0] + len(turns)], strict=True)
    ]
    return Panel(panel.corners[starts], normal, tuple(merged))


def _clear_of_sources(panel: Panel, aircraft: Aircraft, wavelength: float) -> Panel:
    """Move a panel by a hair toward −X if a source lies in its plane, so that the source is on one side of it."""
    hair = 1e-5 * min(wavelength, *aircraft.fuselage)
    heights = panel.height(np.array([source.position for source in aircraft.sources]).T)
    if np.abs(heights).min() > hair:
        return panel
    upward = upper_normal(panel.normal)
    if (offset := upward @ panel.corners[0]) < -hair:
        upward = upward * np.sign(offset)
    return Panel(panel.corners - 2 * hair * upward, panel.normal, panel.kinds)


def _chord(point: NDArray[np.float64], along: NDArray[np.float64], fuselage: Ellipse) -> tuple[float, float]:
    """Return the middle of the fuselage's chord on the line point + s·along, and the square of its half length."""
    p, d = point[:2] / fuselage, along[:2] / fuselage
    middle = -(p @ d) / (d @ d)
    return float(middle), float(middle**2 - (p @ p - 1) / (d @ d))


def _halves(panel: Panel, fuselage: Ellipse) -> list[tuple[NDArray[np.float64], Panel]]:
    """Return each outward direction in which the panel leaves the fuselage, with the part of it on that side."""
    if abs(panel.normal[2]) > STEEPEST:
        return []
    span = cross(panel.normal, np.array([0, 0, 1.0]))
    span /= np.linalg.norm(span)
    centre = panel.corners.mean(axis=0)
    middle, half_squared = _chord(centre, span, fuselage)
    is_below = centre[0] < 0 and "root" in panel.kinds
    if half_squared <= 0 and not is_below:
        return []
    offsets, half = (panel.corners - centre) @ span - middle, np.sqrt(max(half_squared, 0))
    is_root = np.array([kind == "root" for kind in panel.kinds])
    is_root |= np.roll(is_root, 1)
    reached = [side for side in (1, -1) if (side * offsets[~is_root] > half).any()]
    if len(reached) == 2:
        cuts = [(side * span, _clipped(panel.unrooted(), side * offsets)) for side in reached]
        return [(outward, part) for outward, part in cuts if part]
    return [(side * span, panel) for side in reached if is_root.any() or (side * offsets).min() < half]


def _clipped(panel: Panel, beyond: NDArray[np.float64]) -> Panel | None:
    """Return the part of the panel where `beyond`, linear and given at the corners, is positive; the cut is a root."""
    corners: list[NDArray[np.float64]] = []
    kinds: list[Kind] = []
    for here, kind in enumerate(panel.kinds):
        after = (here + 1) % len(beyond)
        if beyond[here] > 0:
            corners.append(panel.corners[here])
            kinds.append(kind)
        if (beyond[here] > 0) != (beyond[after] > 0):
            fraction = beyond[here] / (beyond[here] - beyond[after])
            corners.append(panel.corners[here] + fraction * (panel.corners[after] - panel.corners[here]))
            kinds.append("root" if beyond[here] > 0 else kind)
    return _tidy(corners, panel.normal, kinds) if len(corners) > 2 else None


def _slid(panel: Panel, span: NDArray[np.float64], station: float) -> Panel:
    """Return the panel with each root carried inward to `station` along `span`, by producing the sides that meet it."""
    corners: list[NDArray[np.float64]] = []
    kinds: list[Kind] = []
    for here, (corner, kind) in enumerate(zip(panel.corners, panel.kinds, strict=True)):
        if (kind == "root") == (panel.kinds[here - 1] == "root"):
            if kind != "root":
                corners.append(corner)
                kinds.append(kind)
            continue
        inward = panel.tangents[here - 1] if kind == "root" else -panel.tangents[here]
        gap, slope = max(float(corner @ span) - station, 0), -float(inward @ span)
        # A side that would run along the fuselage, or across the chord, gives way to one straight in.
        drift = inward @ (panel.tangents[here] if kind == "root" else -panel.tangents[here - 1])
        if slope > 0.2 and gap * drift / slope < 0.4 * panel.lengths[here if kind == "root" else here - 1]:
            corners.append(corner + gap / slope * inward)
            kinds.append(kind)
        else:
            corners += [corner, corner - gap * span] if kind == "root" else [corner - gap * span, corner]
            kinds += ["free", kind]
    return _tidy(corners, panel.normal, kinds)


def _joined(panel: Panel, span: NDArray[np.float64], way: int, fuselage: Ellipse) -> tuple[Panel, Junction | None]:
    """Return the panel cut off where a wave from one way round meets it, and that junction."""
    widest_psi = float(np.arctan2(span[1], span[0]))
    widest = np.array([*fuselage.point(widest_psi), 0])
    travel = way * np.array([-span[1], span[0], 0])

    def foot(point: NDArray[np.float64]) -> tuple[NDArray[np.float64], float, float]:
        """Return the junction level with `point`, the turn from the widest point to the wing, and the wall."""
        middle, half_squared = _chord(point, span, fuselage)
        point = point + (middle + np.sqrt(max(half_squared, 0))) * span
        turn = way * float(wrap(fuselage.normal_angle(np.arctan2(point[1], point[0])) - widest_psi))
        wall = max(float((point - widest) @ travel), 0)
        return point + (wall > 0) * ((widest - point) @ span) * span, turn, wall

    stations = panel.corners @ span
    roots = [i for i, kind in enumerate(panel.kinds) if "root" in (kind, panel.kinds[i - 1])]
    near = panel.corners[roots] if roots else panel.corners
    first, last = (foot(near[pick(near[:, 2])])[0] for pick in (np.argmin, np.argmax))
    outward = cross(panel.normal, last - first) if last[2] > first[2] else span
    outward = outward * np.sign(outward @ span) / np.linalg.norm(outward)
    slid = _slid(panel, outward, float(first @ outward)) if roots else panel
    cut = _clipped(slid, (slid.corners - first) @ outward - _ROUNDING * np.ptp(stations))
    if cut is None or "root" not in cut.kinds:
        return panel.unrooted(), None

    roots = [i for i, kind in enumerate(cut.kinds) if kind == "root"]
    ends = np.concatenate([cut.corners[roots], np.roll(cut.corners, -1, axis=0)[roots]])
    start, end = (ends[pick(ends @ cut.tangents[roots[0]])] for pick in (np.argmin, np.argmax))
    _, turn, wall = foot((start + end) / 2)
    spread = max(abs(foot(point)[1] - turn) for point in (start, end))
    depth = max(-_chord((start + end) / 2, span, fuselage)[0], 0.1 * min(fuselage))
    stub = Panel(np.array([end, start, start - depth * span, end - depth * span]), cut.normal, ("root", "free") * 2)
    psi, obtuseness = widest_psi + way * min(turn, 0), -turn * (-turn > _SQUARE_RAD)
    facing = -np.sign(cut.normal @ travel) * cut.normal
    return cut, Junction(way, psi, spread, obtuseness, wall, max(turn, 0), start, end, facing, stub)
