"""A flat piece of wing, and how much of a ray it stops or reflects.

Its shadow is blurred by `physics.fresnel`, and its edges send only the remainder.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from deckrun.physics.fresnel import REACH, corner_blur
from deckrun.physics.lookup import phasor, ramp

if TYPE_CHECKING:
    from collections.abc import Iterator

    from numpy.typing import NDArray

Kind = Literal["free", "bend", "root"]

_COPLANAR = 1e-6


class _Side(NamedTuple):
    """One side of the polygon as rays see it. `along` and `inward` are their origins' offsets from its first corner."""

    kind: Kind
    length: float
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
        self.faces = np.cross(normal, self.tangents)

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
        """Return where each ray meets the plane. One that passes over is brought down beyond the farthest corner."""
        height = self.height(origin)
        farthest = np.sqrt(np.max([((origin - corner[:, None]) ** 2).sum(axis=0) for corner in self.corners], axis=0))
        descent = -np.sign(height) * (self.normal @ direction)
        reach = np.abs(height) / np.maximum(descent, np.abs(height) / farthest + 1e-300)
        point = origin + reach * direction
        return point - self.normal[:, None] * self.height(point)

    def cover(self, origin: NDArray[np.float64], direction: NDArray[np.float64], wavenumber: float) -> NDArray:
        """Return the part of each ray that strikes the panel: 1 well inside its outline and 0 well outside.

        A root has no blur, for no ray passes it.
        """
        height = self.height(origin)
        descent, height = -np.copysign(1, height) * (self.normal @ direction), np.abs(height)
        toward = np.flatnonzero(descent > 0)
        cover = np.zeros(len(descent))
        for side in self._sides(origin, direction):
            # The offsets of the point struck, times the descent; the outline winds once round a point inside.
            inward = side.inward * descent + side.heading_inward * height
            along, width = (side.along * descent + side.heading_along * height)[toward], side.length * descent[toward]
            cover[toward] += np.arctan2(width * inward[toward], along * (along - width) + inward[toward] ** 2) / (
                2 * np.pi
            )
            if side.kind != "root":
                rows, blur = _blur(side, height, descent, wavenumber)
                cover[rows] -= np.copysign(1, inward[rows]) * blur
        cover[np.abs(cover) < 1e-9] = 0
        return cover

    def broadside(self, origin: NDArray[np.float64], direction: NDArray[np.float64], wavenumber: float) -> NDArray:
        """Return the part of a field normal to the panel that the panel disturbs.

        It is 1 unless the wave comes in over an edge at grazing incidence: seen edge on, a thin plate leaves that field
        alone. This is the leading term of double diffraction across the panel.
        """
        level = direction - self.normal[:, None] * (self.normal @ direction)
        level /= np.sqrt((level * level).sum(axis=0)) + 1e-300
        height = np.abs(self.height(origin))
        part = np.ones(level.shape[1])
        for side in self._sides(origin, level):
            if side.kind == "free" and (side.inward < 0).any():
                rows, blur = _blur(side, height, np.zeros_like(part), wavenumber)
                part[rows] -= 2 * blur * ramp(-wavenumber * side.inward[rows], 0, np.pi)
        return np.maximum(part, 0)

    def run(self, origin: NDArray[np.float64], direction: NDArray[np.float64]) -> tuple[NDArray, NDArray]:
        """Return how far rays from the rim travel across the panel, and as rows the tangents of the free edges they leave by."""
        run, exit_edge = np.full(direction.shape[1], np.inf), np.zeros(direction.shape[::-1])
        for side, tangent in zip(self._sides(origin, direction), self.tangents, strict=True):
            reach = side.inward / np.maximum(-side.heading_inward, 1e-12)
            along = (side.along + reach * side.heading_along) / side.length
            leaves = (side.heading_inward < 0) & (reach > -1e-6) & (np.abs(along - 0.5) < 0.5 + 1e-6) & (reach < run)
            run[leaves], exit_edge[leaves] = reach[leaves], tangent * (side.kind == "free")
        return np.where(run < np.inf, np.maximum(run, 0), 0), exit_edge

    def _sides(self, origin: NDArray[np.float64], direction: NDArray[np.float64]) -> Iterator[_Side]:
        for kind, length, corner, *axes in zip(
            self.kinds, self.lengths, self.corners, self.tangents, self.faces, strict=True
        ):
            frame = np.array(axes)
            yield _Side(kind, length, *(frame @ origin - (frame @ corner)[:, None]), *(frame @ direction))


def backward_fade(cosine: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the weight of an edge's blur, from the cosine of the angle round the edge from the shadow boundary."""
    return ramp(cosine, -1, 0)


def _blur(side: _Side, height: NDArray, descent: NDArray, wavenumber: float) -> tuple[NDArray[np.intp], NDArray]:
    """Return the rays that pass within the blur of a side, and the size of that blur."""
    across = np.sqrt((side.inward**2 + height**2) * (side.heading_inward**2 + descent**2))
    ahead = height * descent - side.inward * side.heading_inward
    rows = np.flatnonzero(wavenumber * (across - ahead) < REACH**2)
    across, ahead, heading = across[rows], ahead[rows], side.heading_along[rows]
    b = np.sqrt(wavenumber * np.maximum(across - ahead, 0))
    ends = np.array([[0], [side.length]]) - side.along[rows]
    distance = np.sqrt(ends**2 + side.inward[rows] ** 2 + height[rows] ** 2)
    t = np.sqrt(wavenumber * np.maximum(distance - across - ends * heading, 0))
    first, second = corner_blur(b, np.copysign(t, ends - distance * heading))
    return rows, (first - second) * backward_fade(ahead / (across + 1e-300))
