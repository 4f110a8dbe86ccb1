"""An airframe as a grid of wires, with a quarter wave for each monopole."""

from __future__ import annotations

import math
from typing import NamedTuple, NoReturn

import numpy as np

from deckrun.core.errors import InputError, Message
from deckrun.meshes.conductors import AircraftMetal, SkinAntenna
from deckrun.meshes.spacing import steps_in
from deckrun.meshes.topology import are_among, sides_of
from deckrun.meshes.triangle_mesh import DEFAULT_CELLS, largest_cell_m, loose_plates, rounded_down
from deckrun.meshes.triangle_surface import Surface, grazed, rough_area_m2, skin_cells_m, surface_of
from deckrun.meshes.wires import (
    MAX_SEGMENTS,
    SHORTEST_SEGMENT_WAVELENGTHS,
    Wires,
    close_pairs,
    distances_to,
    forcing,
    size_in_words,
    too_many_feeds,
)
from deckrun.physics.array_types import Flags, Indices, Reals
from deckrun.physics.constants import LIGHT_SPEED_M_S

_LEAST_CELLS_ROUND = 12
"""However long the wave, the fuselage has this many wires along it (chosen)."""
_WIDEST_CORNER_DEG = 150.0
"""Two triangles make one cell if no corner of it is wider (chosen)."""
_RADIUS_OF_LENGTH, _RADIUS_OF_GAP = 1 / 3, 0.45
"""NEC-2's thin-wire kernel fails on a stubby segment, and on wires that touch. There, a wire is made thinner."""
_THINNEST_OF_USUAL = 0.01
"""Wires that would have to be thinner than this to miss each other are taken to cross."""
_SURELY_TOO_MANY = 1.3 * MAX_SEGMENTS
"""A grid whose area alone promises this many segments is refused without being made."""


def wire_grid(airframe: AircraftMetal, wavelength_m: float, cells: float | None) -> Wires:
    """Return the grid with `cells` in a wavelength, or more where the fuselage's shape needs them.

    The radius follows the equal-area rule: the wires of each of the two directions have the area of the metal, so
    r = area / (π × length of all wires).
    """
    cells = cells or DEFAULT_CELLS
    _require_monopoles(airframe)
    cell_m = _cell_m(airframe, wavelength_m, cells)
    if (finest_m := min(skin_cells_m(airframe, cell_m))) < SHORTEST_SEGMENT_WAVELENGTHS * wavelength_m:
        _refuse_as_too_small(airframe, finest_m, wavelength_m)
    if (count := round(2 * rough_area_m2(airframe) / cell_m**2)) > _SURELY_TOO_MANY:
        _refuse_as_too_large(airframe, wavelength_m, cells, count)
    surface, edges, steps, count = _grid(airframe, wavelength_m, cells)
    if count > MAX_SEGMENTS:
        _refuse_as_too_large(airframe, wavelength_m, cells, count)

    grid = surface.nodes_m[edges]
    usual_m = float(surface.areas_m2.sum() / (np.pi * np.linalg.norm(grid[:, 1] - grid[:, 0], axis=1).sum()))
    feet, axes = surface.nodes_m[surface.antenna_nodes], np.array([antenna.axis for antenna in airframe.antennas])
    # Indexed [monopole, point, axis].
    joints = feet[:, None] + np.linspace(0, wavelength_m / 4, steps + 1)[:, None] * axes[:, None]
    _require_clear_of_metal(airframe, joints, usual_m)
    pieces = np.stack([joints[:, :-1], joints[:, 1:]], axis=2).reshape(-1, 2, 3)
    safe_m = np.minimum(_largest_radii(np.concatenate([pieces, grid]), usual_m), usual_m)
    radii_m = np.append(safe_m[: len(pieces)].reshape(len(feet), steps).min(axis=1), safe_m[len(pieces) :])
    _require_no_crossing(airframe, radii_m < _THINNEST_OF_USUAL * usual_m)

    volts = np.array([antenna.weight for antenna in airframe.antennas])
    generator_ohm, feed_note = forcing(len(volts))
    thinner = np.count_nonzero(radii_m < usual_m)
    notes = (
        f"The cells are about {cell_m:.3g} m square, {wavelength_m / cell_m:.3g} to a wavelength. Points within"
        f" {surface.weld_m:.2g} m of each other were made one.",
        f"The wires' radius is {usual_m:.3g} m, by the equal-area rule."
        + (f" Where they are short or would touch, {thinner} are thinner." if thinner else ""),
        f"Each monopole is a quarter wave, normal to the skin and fed at its foot. {_tags(airframe)} {feed_note}",
        "On a wire grid NEC-2's average gain is not 1. Divide the gains by it, as deckrun diff does, and do not trust"
        " the impedance.",
    )
    ends_m, segments = np.concatenate([joints[:, [0, -1]], grid]), np.repeat([steps, 1], [len(feet), len(grid)])
    warnings = (*loose_plates(airframe, surface), *_long_monopoles(airframe, wavelength_m))
    warnings += too_many_feeds(volts, generator_ohm, airframe.place)
    return Wires(ends_m, segments, radii_m, volts, generator_ohm, notes=airframe.notes + notes, warnings=warnings)


def _tags(airframe: AircraftMetal) -> str:
    if all(antenna.number == tag for tag, antenna in enumerate(airframe.antennas, 1)):
        return "Its tag is its number."
    return f"The tags from 1 on are those of {', '.join(antenna.name for antenna in airframe.antennas)}."


def _cell_m(airframe: AircraftMetal, wavelength_m: float, cells: float) -> float:
    return min(wavelength_m / cells, largest_cell_m(airframe, _LEAST_CELLS_ROUND))


class _WireGrid(NamedTuple):
    surface: Surface
    wire_edges: Indices
    monopole_segments: int
    all_segments: int


def _grid(airframe: AircraftMetal, wavelength_m: float, cells: float) -> _WireGrid:
    cell_m = _cell_m(airframe, wavelength_m, cells)
    surface = surface_of(airframe, cell_m)
    edges, steps = _without_diagonals(surface), max(3, steps_in(wavelength_m / 4, cell_m))
    return _WireGrid(surface, edges, steps, len(edges) + steps * len(airframe.antennas))


def _without_diagonals(surface: Surface) -> Indices:
    """Pair the triangles into quadrangles, the squarest first, and return the edges that are left."""
    edges, sides = sides_of(surface.triangles)
    order = np.argsort(sides.ravel(), kind="stable")
    uses = np.bincount(sides.ravel())
    inner = np.flatnonzero((uses == 2) & ~are_among(edges, surface.seam_edges))
    triangles, corners = np.divmod(order[(np.cumsum(uses) - uses)[inner, None] + [0, 1]], 3)
    points = surface.nodes_m[surface.triangles]
    ahead = np.roll(points, -1, axis=1) - points
    ahead /= np.linalg.norm(ahead, axis=-1, keepdims=True)
    angles_deg = np.degrees(np.arccos(np.clip(-np.vecdot(ahead, np.roll(ahead, 1, axis=1)), -1, 1)))
    start, end, facing = (angles_deg[triangles, (corners + shift) % 3] for shift in range(3))
    # The two triangles run along their shared edge in opposite ways.
    quadrangles_deg = np.hstack([start + end[:, ::-1], facing])
    skew_deg = np.abs(quadrangles_deg - 90).max(axis=1).round(6)
    paired: set[int] = set()
    diagonals = []
    for index in np.argsort(skew_deg, kind="stable")[: np.count_nonzero(skew_deg <= _WIDEST_CORNER_DEG - 90)]:
        if paired.isdisjoint(pair := triangles[index].tolist()):
            paired.update(pair)
            diagonals.append(inner[index])
    return np.delete(edges, diagonals, axis=0)


def _largest_radii(ends: Reals, usual_m: float) -> Reals:
    """Return the largest radius that each segment may have.

    Segments that share no node must not touch. Of two that share one, neither may hold the middle of the other, where
    NEC-2 matches the field.
    """
    pairs, gaps = close_pairs(ends, usual_m / _RADIUS_OF_GAP)
    one, other = ends[pairs.T]
    shared = (one[:, :, None] == other[:, None]).all(axis=-1).any(axis=(1, 2))
    to_middles = np.minimum(distances_to(one.mean(axis=1), other), distances_to(other.mean(axis=1), one))
    radii = _RADIUS_OF_LENGTH * np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    np.minimum.at(radii, pairs, _RADIUS_OF_GAP * np.where(shared, 2 * to_middles, gaps)[:, None])
    return np.asarray(radii)


def _require_monopoles(airframe: AircraftMetal) -> None:
    if slots := [antenna for antenna in airframe.antennas if antenna.is_slot]:
        text = (
            f"{slots[0].name} is a slot, which NEC-2 cannot feed: it has no magnetic current, and a grid has no skin"
            " to cut. Export a mesh (.stl, .nas or .msh), which has a node there, and cut the slot in a surface solver"
        )
        raise InputError(Message(text, slots[0].place))
    if not airframe.antennas:
        raise InputError(Message("every amplitude is 0, so NEC-2 would have nothing to solve", airframe.place))


def _require_clear_of_metal(airframe: AircraftMetal, joints: Reals, radius_m: float) -> None:
    """A monopole might pass through a cell of a plate or a nacelle without touching its wires."""
    for antenna, (foot, *_, top) in zip(airframe.antennas, joints, strict=True):
        points = np.linspace(foot, top, math.ceil(math.dist(foot, top) / radius_m) + 1)[2:]
        for plate in airframe.plates:
            if (plate.distances(points) < radius_m).any():
                _refuse_monopole(antenna, plate.names[0])
        for nacelle in airframe.nacelles:
            if (nacelle.scale_through(points) < nacelle.profile.scale_at(points[:, 2])).any():
                _refuse_monopole(antenna, nacelle.name)


def _require_no_crossing(airframe: AircraftMetal, crosses: Flags) -> None:
    for antenna, is_crossed in zip(airframe.antennas, crosses, strict=False):
        if is_crossed:
            _refuse_monopole(antenna, "another wire")
    if crosses.any():
        text = f"the plates graze {grazed(airframe)} so closely that wires cross; part them, or change --cells"
        raise InputError(Message(text, airframe.place))


def _refuse_monopole(antenna: SkinAntenna, obstacle: str) -> NoReturn:
    raise InputError(Message(f"a quarter wave at {antenna.name} would run into {obstacle}; move it", antenna.place))


def _long_monopoles(airframe: AircraftMetal, wavelength_m: float) -> list[Message]:
    profile = airframe.skin.profile
    if wavelength_m / 4 <= (profile.tail_z - profile.nose_z) / 2:
        return []
    text = f"a quarter wave is {wavelength_m / 4:.3g} m, over half the fuselage; put the real length on its GW card"
    return [Message(text, airframe.place, "long-monopole")]


def _refuse_as_too_small(airframe: AircraftMetal, cell_m: float, wavelength_m: float) -> NoReturn:
    lowest_mhz = 1.01 * SHORTEST_SEGMENT_WAVELENGTHS * LIGHT_SPEED_M_S / cell_m / 1e6
    text = (
        f"the cells would be {cell_m / wavelength_m:.2g} wavelengths, and NEC-2 loses its precision under"
        f" {SHORTEST_SEGMENT_WAVELENGTHS:g}; the lowest frequency that it could solve is {lowest_mhz:.3g} MHz"
    )
    raise InputError(Message(text, airframe.place))


def _refuse_as_too_large(airframe: AircraftMetal, wavelength_m: float, cells: float, count: int) -> NoReturn:
    text = f"the grid would have about {size_in_words(count)}; the limit is {MAX_SEGMENTS:,} segments"
    if highest_mhz := _highest_mhz(airframe, wavelength_m, cells, count):
        text += (
            f". At {cells:g} cells a wavelength, the highest frequency that NEC-2 could solve is {highest_mhz:g} MHz"
        )
    else:
        text += ". No frequency is low enough"
    raise InputError(Message(f"{text}. A mesh (.stl, .nas or .msh) can go to a faster solver", airframe.place))


def _highest_mhz(airframe: AircraftMetal, wavelength_m: float, cells: float, count: int) -> float | None:
    """Return a frequency just under the limit, at which the grid has been made and counted."""
    while True:
        # The count goes as the square of the frequency.
        wanted_m = cells * _cell_m(airframe, wavelength_m, cells) * math.sqrt(count / MAX_SEGMENTS)
        if wanted_m > cells * largest_cell_m(airframe, _LEAST_CELLS_ROUND):
            return None
        frequency_mhz = rounded_down(0.995 * LIGHT_SPEED_M_S / wanted_m / 1e6, 3)
        wavelength_m = LIGHT_SPEED_M_S / (1e6 * frequency_mhz)
        if (count := _grid(airframe, wavelength_m, cells).all_segments) <= MAX_SEGMENTS:
            return frequency_mhz
