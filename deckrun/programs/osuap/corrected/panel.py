"""A flat piece of wing, and how much of a ray it stops or reflects.

Its shadow is blurred by `physics.fresnel`, and its edges send only the remainder.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from deckrun.physics.fresnel import REACH, corner_blur
from deckrun.physics.lookup import phasor, ramp
from deckrun.programs.osuap.plates import cross

if TYPE_CHECKING:
    from numpy.typing import NDArray

Kind = Literal["free", "bend", "root"]

_COPLANAR = 1e-6
_BEND_MARGIN = 0.3


class _Sides(NamedTuple):
    """Rays in the frame of each side, as [side, ray]: their origins from its first corner, and their directions."""

    along: NDArray[np.float64]
    inward: NDArray[np.float64]
    heading_along: NDArray[np.float64]
    heading_inward: NDArray[np.float64]


class Panel:
    """A polygon whose corners, one to a row, run anticlockwise about `normal`. Side i starts at corner i."""

    def __init__(self, corners: NDArray[np.float64], normal: NDArray[np.float64], kinds: tuple[Kind, ...]) -> None:
        self.corners, self.normal, self.kinds = corners, normal, kinds
        sides = np.roll(corners, -1, axis=0) - corners
        self.lengths = np.linalg.norm(sides, axis=1)
        self.tangents = sides / self.lengths[:, None]
        self.faces = cross(normal, self.tangents)
        self._axes = np.concatenate([self.tangents, self.faces])
        self._offsets = (self._axes * np.tile(corners, (2, 1))).sum(axis=1, keepdims=True)
        self._centre, self._kinds = corners.mean(axis=0)[:, None], np.array(kinds)[:, None]

    def unrooted(self) -> Panel:
        """Return the same polygon with its roots taken as free edges."""
        return Panel(self.corners, self.normal, tuple("free" if kind == "root" else kind for kind in self.kinds))

    def height(self, points: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the distance of each point from the plane, positive along the normal."""
        return self.normal @ points - self.normal @ self.corners[0]

    def holds(self, points: NDArray[np.float64]) -> bool:
        """Say whether all of `points` lie in the plane."""
        return bool(np.abs(self.height(points)).max() <= _COPLANAR * self.lengths.max())

    def mirror(self, vectors: NDArray) -> NDArray:
        """Return `vectors` with their parts along the normal reversed."""
        return vectors - 2 * self.normal[:, None] * (self.normal @ vectors)

    def image(self, points: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the mirror images of `points`."""
        return points - 2 * self.normal[:, None] * self.height(points)

    def mirror_field(self, field: NDArray[np.complex128], direction: NDArray[np.float64], wavenumber: float) -> NDArray:
        """Return the far field that the plane reflects toward `direction`, given the far field that strikes it."""
        offset = 2 * wavenumber * (self.normal @ self.corners[0])
        return -self.mirror(field) * phasor(offset * (self.normal @ direction))

    def strike(self, origin: NDArray[np.float64], direction: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return where each ray meets the plane. One that passes over is brought down beyond the farthest corner.

        A point near a bend, or beyond it in its blur, is drawn in, or the other panel would seem to be in the way.
        """
        height = self.height(origin)
        farthest = np.sqrt(np.max([((origin - corner[:, None]) ** 2).sum(axis=0) for corner in self.corners], axis=0))
        descent = -np.sign(height) * (self.normal @ direction)
        reach = np.abs(height) / np.maximum(descent, np.abs(height) / farthest + 1e-300)
        point = origin + reach * direction
        point -= self.normal[:, None] * self.height(point)
        for kind, corner, face in zip(self.kinds, self.corners, self.faces, strict=True):
            if kind == "bend":
                least = face @ corner + _BEND_MARGIN * ((self.corners - corner) @ face).max()
                point += face[:, None] * np.maximum(least - face @ point, 0)
        return point

    def cover(self, origin: NDArray[np.float64], direction: NDArray[np.float64], wavenumber: float) -> NDArray:
        """Return the part of each ray that strikes the panel: 1 well inside its outline and 0 well outside.

        A root has no blur, for no ray passes it.
        """
        # The detour by way of a point is convex, so its tangent plane at the centre bounds it below on the panel.
        to_centre = self._centre - origin
        slope = to_centre / (np.sqrt((to_centre * to_centre).sum(axis=0)) + 1e-300) - direction
        near = np.flatnonzero(
            wavenumber * ((self.corners @ slope).min(axis=0) - (origin * slope).sum(axis=0)) < REACH**2
        )
        cover = np.zeros(direction.shape[1])
        if not len(near):
            return cover
        origin, direction = origin.take(near, axis=1), direction.take(near, axis=1)
        sides, height = self._sides(origin, direction), self.height(origin)
        descent, height = -np.copysign(1, height) * (self.normal @ direction), np.abs(height)

        # The offsets of the point struck, times the descent; the outline winds once round a point inside.
        inward = sides.inward * descent + sides.heading_inward * height
        along, width = sides.along * descent + sides.heading_along * height, self.lengths[:, None] * descent
        angles = np.arctan2(width * inward, along * (along - width) + inward * inward)
        inside = np.rint(angles.sum(axis=0) / (2 * np.pi)) * (descent > 0)
        side, ray, blur = self._blurs(sides, self._kinds != "root", height, descent, wavenumber)
        cover[near] = inside - np.bincount(ray, np.copysign(1, inward[side, ray]) * blur, len(near))
        return cover

    def broadside(self, origin: NDArray[np.float64], direction: NDArray[np.float64], wavenumber: float) -> NDArray:
        """Return the part of a field normal to the panel that the panel disturbs.

        It is 1 unless the wave comes in over an edge at grazing incidence: seen edge on, a thin plate leaves that field
        alone. This is the leading term of double diffraction across the panel.
        """
        level = direction - self.normal[:, None] * (self.normal @ direction)
        sides = self._sides(origin, level / (np.sqrt((level * level).sum(axis=0)) + 1e-300))
        height, is_entry = np.abs(self.height(origin)), (self._kinds == "free") & (sides.inward < 0)
        side, ray, blur = self._blurs(sides, is_entry, height, np.zeros_like(height), wavenumber)
        blur *= ramp(-wavenumber * sides.inward[side, ray], 0, np.pi)
        return np.maximum(1 - 2 * np.bincount(ray, blur, len(height)), 0)

    def run(self, origin: NDArray[np.float64], direction: NDArray[np.float64]) -> tuple[NDArray, NDArray]:
        """Return how far rays from the rim go across the panel, and as rows the free edges that they leave by."""
        sides = self._sides(origin, direction)
        reach = sides.inward / np.maximum(-sides.heading_inward, 1e-12)
        along = (sides.along + reach * sides.heading_along) / self.lengths[:, None]
        leaves = (sides.heading_inward < 0) & (reach > -1e-6) & (np.abs(along - 0.5) < 0.5 + 1e-6)
        reach, does = np.where(leaves, np.maximum(reach, 0), np.inf), leaves.any(axis=0)
        exit_edge = (self.tangents * (self._kinds == "free"))[reach.argmin(axis=0)]
        return np.where(does, reach.min(axis=0), 0), exit_edge * does[:, None]

    def _sides(self, origin: NDArray[np.float64], direction: NDArray[np.float64]) -> _Sides:
        shape = 2, len(self.corners), direction.shape[1]
        return _Sides(*(self._axes @ origin - self._offsets).reshape(shape), *(self._axes @ direction).reshape(shape))

    def _blurs(
        self, sides: _Sides, counts: NDArray[np.bool_], height: NDArray, descent: NDArray, wavenumber: float
    ) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.float64]]:
        """Return the side, the ray and the size of every blur that `counts` allows."""
        across = np.sqrt((sides.inward**2 + height**2) * (sides.heading_inward**2 + descent**2))
        ahead = height * descent - sides.inward * sides.heading_inward
        side, ray = pairs = np.nonzero((wavenumber * (across - ahead) < REACH**2) & counts)
        across, ahead, heading = across[pairs], ahead[pairs], sides.heading_along[pairs]
        b = np.sqrt(wavenumber * np.maximum(across - ahead, 0))
        ends = np.outer([0, 1], self.lengths[side]) - sides.along[pairs]
        distance = np.sqrt(ends**2 + sides.inward[pairs] ** 2 + height[ray] ** 2)
        t = np.sqrt(wavenumber * np.maximum(distance - across - ends * heading, 0))
        first, second = corner_blur(b, np.copysign(t, ends - distance * heading))
        return side, ray, (first - second) * backward_fade(ahead / (across + 1e-300))


def backward_fade(cosine: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the weight of an edge's blur, from the cosine of the angle round the edge from the shadow boundary."""
    return ramp(cosine, -1, 0)
