"""The closed surface of a fuselage or a nacelle: an ellipse that is scaled along Z by a profile.

A point is named by its *station*, the distance from the nose along the skin of a round fuselage of the same girth, and
by its *turn*, the share of the girth from +X toward +Y.
"""

from __future__ import annotations

import numpy as np
import shapely

from deckrun.meshes.spacing import CLEAR_CELLS, lengths_along, spread
from deckrun.physics.array_types import Reals
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.physics.revolution.profile import Profile

_POINTS_ROUND, _POINTS_PER_END = 720, 91
"""Curves are followed by polygons with a corner every degree or less, which stray by 4e-5 of the radius at most."""
_QUARTERS = (0.0, 0.5, 1.0, 0.25, 0.75)
"""Each ring has a node at the ends of both axes if it can, so that a symmetric aircraft has a symmetric mesh."""
_MOST_MERCATOR = 10.0
"""Beyond this, the nodes round a tip would lie too close on the sphere for double precision to order them."""


class Skin:
    """`axis_at` holds X and Y of the body's axis."""

    def __init__(
        self, section: Ellipse, profile: Profile, name: str = "fuselage", axis_at: tuple[float, float] = (0, 0)
    ) -> None:
        self.section, self.profile, self.name = section, profile, name
        self._shift = np.array([*axis_at, 0.0])
        self._angles = np.linspace(0, 2 * np.pi, _POINTS_ROUND + 1)
        self._rim = np.column_stack([np.cos(self._angles), np.sin(self._angles)]) * section
        self._rim[-1] = self._rim[0]
        round_the_rim = lengths_along(self._rim)
        self.girth = float(round_the_rim[-1])
        self._turns = round_the_rim / self.girth
        self._z, self._scales = profile.outline(_POINTS_PER_END)
        self._meridian = np.column_stack([self._z, self._scales * self.girth / (2 * np.pi)])
        self._stations = lengths_along(self._meridian)
        self.length = float(self._stations[-1])
        """From tip to tip, along the skin."""

    @property
    def area(self) -> float:
        """That of the round fuselage of the same girth, which is near enough to count cells by."""
        return self.girth * float(np.trapezoid(self._scales, self._stations))

    @property
    def tips(self) -> Reals:
        return np.array([(0, 0, self.profile.nose_z), (0, 0, self.profile.tail_z)]) + self._shift

    def scale_through(self, points: Reals) -> Reals:
        """Return the scale of the section that would pass through each point."""
        points = points - self._shift
        return np.asarray(np.hypot(points[..., 0] / self.section.a, points[..., 1] / self.section.b))

    def onto(self, points: Reals) -> Reals:
        """Return points moved on to the skin, straight toward the axis or away from it."""
        factor = self.profile.scale_at(points[..., 2]) / self.scale_through(points)
        return self._shift + (points - self._shift) * np.stack([factor, factor, np.ones_like(factor)], axis=-1)

    def normal_at(self, point: Reals) -> Reals:
        """Return the outward unit normal: the gradient of (x/a)² + (y/b)² − scale(z)², by a central difference in z."""
        x, y, z = point - self._shift
        step = 1e-6 * min(z - self.profile.nose_z, self.profile.tail_z - z)
        before, after = self.profile.scale_at(np.array([z - step, z + step])) ** 2
        gradient = np.array([x / self.section.a**2, y / self.section.b**2, (before - after) / (4 * step)])
        return gradient / np.linalg.norm(gradient)

    def convex_parts(self) -> list[Reals]:
        """Return the skin up to the end of its cone, and the cap, as points indexed [ring, turn]."""
        heights = np.broadcast_to(self._z[:, None, None], (len(self._z), len(self._rim), 1))
        points = self._shift + np.concatenate([self._scales[:, None, None] * self._rim, heights], axis=-1)
        joint = int(np.abs(self._z - self.profile.cone_end_z).argmin())
        return [points[: joint + 1], points[joint:]]

    def coordinates(self, points: Reals) -> tuple[Reals, Reals]:
        """Return the station and the turn of points on the skin."""
        beside = shapely.points(points[:, 2], self.scale_through(points) * self.girth / (2 * np.pi))
        stations = shapely.line_locate_point(shapely.LineString(self._meridian), beside)
        x, y, _ = (points - self._shift).T
        angles = np.arctan2(y / self.section.b, x / self.section.a) % (2 * np.pi)
        return stations, np.interp(angles, self._angles, self._turns)

    def ring_stations(self, wished: Reals, cell: float) -> Reals:
        """Return the stations of both tips and of the rings between them, with a ring at each crease if it fits."""
        profile = self.profile
        creases = np.interp(
            [profile.parallel_end_z, profile.cone_end_z, profile.parallel_start_z], self._z, self._stations
        )
        return spread((0.0, self.length), [*creases[:1], *wished, *creases[1:]], cell)

    def ring(self, station: float, wished_turns: Reals, cell: float) -> tuple[Reals, float]:
        """Return the nodes of a ring, and how far apart they are meant to be. A ring has four at least."""
        z, scale = (np.interp(station, self._stations, values) for values in (self._z, self._scales))
        step = min(cell / (scale * self.girth), 1 / 4)
        is_top_taken = (np.minimum(wished_turns, 1 - wished_turns) < CLEAR_CELLS * step).any()
        start = wished_turns[np.abs(wished_turns - 0.5).argmax()] if is_top_taken else 0.0
        wishes = (np.append(wished_turns, _QUARTERS) - start) % 1
        turns = (start + spread((0.0, 1.0), wishes, step)[:-1]) % 1
        angles = np.interp(turns, self._turns, self._angles)
        across = np.column_stack([np.cos(angles), np.sin(angles)]) * self.section
        return self.onto(self._shift + np.column_stack([across, np.full(len(turns), z)])), step * scale * self.girth

    def on_sphere(self, points: Reals, ring_stations: Reals) -> Reals:
        """Return the image of each point on the unit sphere, in a map that nearly keeps angles.

        Mercator's coordinate is u = ∫ ds / r along the meridian. The image has the latitude asin(tanh u).
        """
        radii = np.interp(ring_stations, self._stations, self._meridian[:, 1])
        at_rings = np.append(0.0, np.cumsum(2 * np.diff(ring_stations) / (radii[1:] + radii[:-1])))
        at_rings = (2 * at_rings / at_rings[-1] - 1) * min(at_rings[-1] / 2, _MOST_MERCATOR)
        stations, turns = self.coordinates(points)
        mercator = np.interp(stations, ring_stations, at_rings)
        across = np.where(self.scale_through(points) > 0, 1 / np.cosh(mercator), 0)
        longitude = 2 * np.pi * turns
        height = np.copysign(np.sqrt(1 - across**2), mercator)
        return np.column_stack([across * np.cos(longitude), across * np.sin(longitude), height])
