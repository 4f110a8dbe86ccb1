"""The paths of rays from a source: straight into the light, or along a helix round the fuselage and then straight."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from deckrun.programs.osuap.legacy.aircraft import distances_to
from deckrun.programs.osuap.legacy.faults import KELLER_FROM_XI, creeps_into_light, in_void

if TYPE_CHECKING:
    from collections.abc import Iterator

    from deckrun.physics.array_types import Flags, Indices, Reals
    from deckrun.physics.diffraction.ellipse import Ellipse
    from deckrun.programs.osuap.geometry import Source
    from deckrun.programs.osuap.legacy.aircraft import Aircraft

_ROUNDING = 1e-12
_ON_LINE_RAD = 1e-6
_SAME_DISTANCE = 1e-6


class LegacyRays(NamedTuple):
    """A bundle of rays of one source, all direct or all creeping the same way round."""

    way: int
    """0 for direct rays, +1 for those that creep from +X toward +Y, and −1 for the others."""
    rows: Indices
    """Which of the caller's directions or points each ray serves."""
    directions: Reals
    origins: Reals
    """Where each ray leaves the fuselage."""
    turns: Reals
    """How far the normal turns between the source and there, in radians."""
    arcs: Reals
    """The length of the creeping part, projected on the cross-section."""

    def only(self, chosen: Flags) -> LegacyRays:
        """Return the chosen rays."""
        rows = np.flatnonzero(chosen)
        directions, origins = self.directions.take(rows, axis=0), self.origins.take(rows, axis=0)
        return LegacyRays(self.way, self.rows[rows], directions, origins, self.turns[rows], self.arcs[rows])


def launch(aircraft: Aircraft, source: Source, wavenumber: float, directions: Reals) -> Iterator[LegacyRays]:
    """Yield the rays that leave along `directions`, but for those that a wall ends."""
    for rays in _round_bare_fuselage(aircraft.fuselage, source, wavenumber, directions):
        yield rays.only(~meets_wall(aircraft, source, rays)) if aircraft.walls else rays


def _round_bare_fuselage(
    fuselage: Ellipse, source: Source, wavenumber: float, directions: Reals
) -> Iterator[LegacyRays]:
    """Yield a direct ray for each lit direction, and a creeping ray each way round for a dark one, with two oddities.

    The far ray is left out while the near one has ξ < 0.6, and one creeping ray goes on into the light. Both are
    recovered for a monopole at POSITION 0, and chosen for other sources.
    """
    # Table A-3 has a grazing direction, PHI = 90, in the shadow.
    is_lit, is_computed = directions @ source.normal > _ROUNDING, ~in_void(directions)
    rows = np.flatnonzero(is_lit & is_computed)
    if len(rows):
        yield _direct(source, rows, directions[rows])

    sideways = directions @ source.tangent
    for way in (1, -1):
        rows = np.flatnonzero(is_computed & (~is_lit | creeps_into_light(sideways, way)))
        turns = way * np.arctan2(sideways[rows], directions[rows] @ source.normal) % (2 * np.pi) - np.pi / 2
        sin_theta = np.hypot(directions[rows, 0], directions[rows, 1])
        # In the dark the two rays turn through half a circle between them.
        other_end = source.normal_angle - way * (np.pi - turns)
        other_span = np.abs(fuselage.fock_integral(other_end) - fuselage.fock_integral(source.normal_angle))
        is_far = ~is_lit[rows] & (turns > np.pi / 2 + _ROUNDING)
        is_kept = ~(is_far & (np.cbrt(wavenumber * sin_theta / 2) * other_span < KELLER_FROM_XI))
        rows, turns, sin_theta = rows[is_kept], turns[is_kept], sin_theta[is_kept]
        if len(rows):
            x, y, arcs = _creep(fuselage, source, way, turns)
            origins = np.column_stack([x, y, source.position[2] + arcs * directions[rows, 2] / sin_theta])
            yield LegacyRays(way, rows, directions[rows], origins, turns, arcs)


def aim(fuselage: Ellipse, source: Source, way: int, points: Reals) -> tuple[LegacyRays, Reals, Reals]:
    """Return the rays that reach `points`, the lengths of their straight parts, and their whole lengths.

    The points must be in the light if `way` is 0, and in the shadow otherwise.
    """
    rows = np.arange(len(points))
    if not way:
        offsets = points - source.position
        lengths = np.maximum(np.linalg.norm(offsets, axis=1), _ROUNDING)
        return _direct(source, rows, offsets / lengths[:, np.newaxis]), lengths, lengths

    psi = fuselage.tangent_from(points[:, 0], points[:, 1], way)
    turns = np.maximum((way * (psi - source.normal_angle) + _ON_LINE_RAD) % (2 * np.pi) - _ON_LINE_RAD, 0)
    x, y, arcs = _creep(fuselage, source, way, turns)
    # Unrolled, the helix and its tangent are one straight line.
    across = arcs + np.maximum(np.hypot(points[:, 0] - x, points[:, 1] - y), _ROUNDING * fuselage.a)
    along = points[:, 2] - source.position[2]
    lengths = np.hypot(across, along)
    directions = np.column_stack([-way * np.sin(psi) * across, way * np.cos(psi) * across, along])
    origins = np.column_stack([x, y, source.position[2] + along * arcs / across])
    rays = LegacyRays(way, rows, directions / lengths[:, np.newaxis], origins, turns, arcs)
    return rays, lengths * np.maximum(1 - arcs / across, _ROUNDING), lengths


def meets_wall(aircraft: Aircraft, source: Source, rays: LegacyRays) -> Flags:
    """Say which creeping rays pass from the ellipse onto the flat wall above a low wing, which ends them (chosen)."""
    stopped = np.zeros(len(rays.rows), dtype=bool)
    for wall in aircraft.walls:
        if np.sign(wall.corners[0, 1]) != rays.way:
            continue
        turn = (np.pi / 2 - rays.way * source.normal_angle + _ON_LINE_RAD) % (2 * np.pi) - _ON_LINE_RAD
        _, _, arc = _creep(aircraft.fuselage, source, rays.way, np.array([turn]))
        z = source.position[2] + arc * rays.directions[:, 2] / np.hypot(rays.directions[:, 0], rays.directions[:, 1])
        slack = _SAME_DISTANCE * aircraft.fuselage.b
        fore, aft = wall.corners[:, 2].min() - slack, wall.corners[:, 2].max() + slack
        stopped |= (rays.turns > turn - _ON_LINE_RAD) & (fore < z) & (z < aft)
    return stopped


def _distance_to_obstacle(aircraft: Aircraft, origins: Reals, directions: Reals) -> Reals:
    """Return how far each ray goes before it strikes a wing or a wall: inf if it never does."""
    nearest = np.full(len(origins), np.inf)
    for plate in aircraft.plates + aircraft.walls if len(origins) else ():
        np.minimum(nearest, distances_to(plate, origins, directions), out=nearest)
    return nearest


def is_unblocked(aircraft: Aircraft, rays: LegacyRays, reach: Reals | float = np.inf) -> Flags:
    """Say which rays go as far as `reach` without striking anything. What they strike there does not count."""
    return _distance_to_obstacle(aircraft, rays.origins, rays.directions) >= reach * (1 - _SAME_DISTANCE)


def escapes(aircraft: Aircraft, points: Reals, directions: Reals) -> Flags:
    """Say which rays from points on a wing meet nothing more. The model has no second bounce."""
    return np.isinf(_distance_to_obstacle(aircraft, points, directions)) & ~aircraft.fuselage.blocks(points, directions)


def in_wing_shadow(aircraft: Aircraft, wavenumber: float, directions: Reals) -> Flags:
    """Say toward which directions a wing or its wall stops a ray that turns less than half way round."""
    is_shaded = np.zeros(len(directions), dtype=bool)
    for source in aircraft.sources if aircraft.plates else ():
        for rays in _round_bare_fuselage(aircraft.fuselage, source, wavenumber, directions):
            is_stopped = meets_wall(aircraft, source, rays) | ~is_unblocked(aircraft, rays)
            is_shaded[rays.rows] |= is_stopped & (rays.turns < np.pi)
    return is_shaded


def _direct(source: Source, rows: Indices, directions: Reals) -> LegacyRays:
    none = np.zeros(len(rows))
    return LegacyRays(0, rows, directions, np.broadcast_to(source.position, directions.shape), none, none)


def _creep(fuselage: Ellipse, source: Source, way: int, turns: Reals) -> tuple[Reals, Reals, Reals]:
    """Return X, Y and the arc length from the source, after each turn."""
    psi = source.normal_angle + way * turns
    return *fuselage.point(psi), way * (fuselage.arc_length(psi) - fuselage.arc_length(source.normal_angle))
