"""Diffraction at the edges of a wing, by Kouyoumjian and Pathak's coefficients with no factor of ½ at grazing."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from deckrun.physics.diffraction import wedge
from deckrun.programs.osuap.airframe.plates import cross
from deckrun.programs.osuap.legacy.faults import edge_weights, in_void
from deckrun.programs.osuap.legacy.fuselage import field_of
from deckrun.programs.osuap.legacy.paths import aim, escapes, is_unblocked, meets_wall

if TYPE_CHECKING:
    from collections.abc import Iterator

    from deckrun.physics.array_types import Complexes, Flags, Indices, Reals
    from deckrun.physics.diffraction.ellipse import Ellipse
    from deckrun.programs.osuap.airframe.plates import PlateEdge
    from deckrun.programs.osuap.geometry import Source
    from deckrun.programs.osuap.legacy.aircraft import Aircraft

_SAMPLES = 129
_NEWTON_STEPS = 3
_ROUNDING = 1e-9


def diffracted_field(
    aircraft: Aircraft, source: Source, edge: PlateEdge, wavenumber: float, directions: Reals
) -> Iterator[tuple[Indices, Complexes]]:
    """Yield rows of `directions` and their fields, for each way in which rays reach `edge`.

        E = F exp(jk (r − d)·Q) · D · √(ρe / ρ₁ρ₂)

    F is the far field of the ray that arrives at Q along d. ρ₁ and ρ₂ are the principal radii of its wavefront there,
    and ρe is the radius in the plane of the edge. The corners add nothing, so the field stops where Q leaves the edge.
    """
    weights, cones = edge_weights(edge, directions), directions @ edge.tangent
    wanted = np.flatnonzero((weights > 0) & (np.abs(cones) < 1 - _ROUNDING))
    if not len(wanted):
        return
    for way, span in _spans(edge, source):
        found, points = _keller_points(aircraft.fuselage, source, edge, way, span, cones[wanted])
        if not len(found):
            continue
        rows = wanted[found]
        rays, straight, whole = aim(aircraft.fuselage, source, way, points)
        arrives = (rays.turns < np.pi) & ~in_void(rays.directions) & _in_open_angle(edge, -rays.directions, _ROUNDING)
        rays = rays.only(arrives & _in_open_angle(edge, directions[rows], -_ROUNDING))
        if not len(rays.rows):
            continue
        unblocked = is_unblocked(aircraft, rays, straight[rays.rows]) & ~meets_wall(aircraft, source, rays)
        rays = rays.only(unblocked & escapes(aircraft, points[rays.rows], directions[rows[rays.rows]]))
        rows, points, straight, whole = rows[rays.rows], points[rays.rows], straight[rays.rows], whole[rays.rows]
        if not len(rows):
            continue

        onward, sin_squared = directions[rows], 1 - cones[rows] ** 2
        # L = ρ₁ρ₂ sin²β₀ / ρe, the distance parameter of an astigmatic ray seen from far away.
        distance = straight * whole * _cone_slope(edge, rays.directions, straight, whole)
        incident = field_of(rays, aircraft.fuselage, source, wavenumber)
        field = _scatter(edge, incident, rays.directions, onward, wavenumber, distance)
        phase = np.exp(1j * wavenumber * np.einsum("ij,ij->i", onward - rays.directions, points))
        yield rows, field * (weights[rows] * phase * np.sqrt(sin_squared / distance))[:, np.newaxis]


def _spans(edge: PlateEdge, source: Source) -> Iterator[tuple[int, tuple[float, float]]]:
    """Yield each way of reaching the edge, with the stretch that it can reach, as distances from the edge's start."""
    length = float(np.linalg.norm(edge.end - edge.start))
    first, last = (float((end - source.position) @ source.normal) for end in (edge.start, edge.end))
    slack = -_ROUNDING * length
    if (first >= slack) == (last >= slack):
        stretches = [(first >= slack, (0.0, length))]
    else:
        crossing = min(max(length * first / (first - last), 0.0), length)
        stretches = [(first >= slack, (0.0, crossing)), (last >= slack, (crossing, length))]
    for is_lit, span in stretches:
        if span[1] - span[0] > -slack:
            yield from ((way, span) for way in ((0,) if is_lit else (1, -1)))


def _keller_points(
    fuselage: Ellipse, source: Source, edge: PlateEdge, way: int, span: tuple[float, float], cones: Reals
) -> tuple[Indices, Reals]:
    """Find the points of diffraction: where in `span` the incident ray makes each of the cosines with the edge.

    Return which cosines have such a point, and those points.

    The length of a taut path round a convex body is convex along a line, so each cosine has at most one point.
    """
    offset = source.position - edge.start
    foot = float(offset @ edge.tangent)
    height = max(float(np.linalg.norm(offset - foot * edge.tangent)), _ROUNDING * span[1])
    # Even steps of angle, seen from the source, serve an edge that is far longer than it is distant.
    first, last = np.arctan2(np.subtract(span, foot), height)
    samples = foot + height * np.tan(np.linspace(first, last, _SAMPLES))
    rays, _, _ = aim(fuselage, source, way, edge.start + np.outer(samples, edge.tangent))
    if rays.turns.min() >= np.pi:
        return np.zeros(0, dtype=np.intp), np.zeros((0, 3))
    cosines = np.maximum.accumulate(rays.directions @ edge.tangent)
    # A point exactly on a corner belongs to the edge, whichever way the corners run.
    found = np.flatnonzero((cones >= cosines[0] - _ROUNDING**1.5) & (cones <= cosines[-1] + _ROUNDING**1.5))
    cones = cones[found]
    above = np.clip(np.searchsorted(cosines, cones), 1, _SAMPLES - 1)
    along = np.interp(cones, cosines, samples)
    for _ in range(_NEWTON_STEPS if len(found) else 0):
        rays, straight, whole = aim(fuselage, source, way, edge.start + np.outer(along, edge.tangent))
        step = (cones - rays.directions @ edge.tangent) / _cone_slope(edge, rays.directions, straight, whole)
        along = np.clip(along + step, samples[above - 1], samples[above])
    return found, edge.start + np.outer(along, edge.tangent)


def _cone_slope(edge: PlateEdge, arriving: Reals, straight: Reals, whole: Reals) -> Reals:
    """Return sin²β₀ / ρe: how fast the cosine between ray and edge changes along the edge.

    A creeping ray spreads from where it left the fuselage in the cross-section, and from the source along the axis.
    """
    x, y = arriving[:, 0], arriving[:, 1]
    across = (edge.tangent[1] * x - edge.tangent[0] * y) ** 2 / np.maximum(x**2 + y**2, _ROUNDING**2)
    sin_squared = np.maximum(1 - (arriving @ edge.tangent) ** 2, _ROUNDING)
    return sin_squared / whole + across * (1 / straight - 1 / whole)


def _angle_round(edge: PlateEdge, vectors: Reals) -> Reals:
    """Return the angle from the edge's face, from 0 to 2π. A vector along the face has 0, whatever its rounding."""
    return (np.arctan2(vectors @ edge.normal, vectors @ edge.face) + _ROUNDING) % (2 * np.pi) - _ROUNDING


def _in_open_angle(edge: PlateEdge, vectors: Reals, margin_rad: float) -> Flags:
    """Say which vectors point into the open side of the wedge. A ray that arrives within a face's plane passes by."""
    angles = _angle_round(edge, vectors)
    return (angles >= margin_rad) & (angles <= edge.n * np.pi - margin_rad)


def _scatter(
    edge: PlateEdge,
    incident: Complexes,
    arriving: Reals,
    onward: Reals,
    wavenumber: float,
    distance: Reals,
) -> Complexes:
    """Return the incident field times the dyadic coefficient: soft along the edge and hard across it."""
    angles = _angle_round(edge, onward)
    soft, hard = wedge.coefficients(angles, _angle_round(edge, -arriving), wavenumber, distance, edge.n)
    if edge.n == 2:
        # The hard field has opposite signs on the two faces of a plate; in its plane the mean is taken.
        hard[np.abs(angles) < _ROUNDING] = 0
    across_in, across_out = cross(edge.tangent, arriving), cross(edge.tangent, onward)
    along_in, along_out = cross(across_in, arriving), cross(across_out, onward)
    # Each of the four vectors has the length sin β₀, and the coefficients carry one more.
    sin_cubed = np.linalg.norm(across_out, axis=1) ** 3
    soft *= np.einsum("ij,ij->i", incident, along_in) / sin_cubed
    hard *= np.einsum("ij,ij->i", incident, across_in) / sin_cubed
    return soft[:, np.newaxis] * along_out + hard[:, np.newaxis] * across_out
