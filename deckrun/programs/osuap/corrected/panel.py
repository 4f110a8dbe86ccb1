"""A flat piece of wing, and how much of a ray it intercepts.

A ray near the panel's outline is intercepted in part. It takes the penumbra term of `physics.fresnel` from each side,
and the edges then diffract only the remainder.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.physics.array_types import Complexes, Flags, Indices, Reals
from deckrun.physics.blending import ramp
from deckrun.physics.diffraction.fresnel import PENUMBRA_WIDTH, corner_penumbra
from deckrun.physics.diffraction.strip import shadow_in_plane
from deckrun.physics.phases import phasor
from deckrun.programs.osuap.airframe.outline import Outline, SideKind

TINY = 1e-300
"""Added to a length before dividing by it, so that zero over zero is zero."""
ONE_RADIAN, HALF_WAVELENGTH = (0, 1), (0, np.pi)
"""Ramps in k × distance. Rays cannot tell on which side of a surface they are until they are this far from it
(chosen)."""

EDGE_ON = (1, 0)
"""A plate is seen edge on as the Fresnel parameter of the source's way from its plane falls through these (chosen)."""
PARALLEL = (0.9, 0.98)
"""Two edges, or two plates, count as parallel as their cosine rises through these (chosen)."""

_BEND_MARGIN = 0.3
"""A reflection point is kept this share of the panel's width from a bend, clear of the other panel's penumbra
(chosen)."""
_FORWARD_HALF = (-1, 0)
"""The penumbra belongs to the shadow boundary. It fades out as the angle from there goes from 90° to 180° (chosen)."""
_ROUNDING = 1e-6


class _SideFrames(NamedTuple):
    """Rays in the frame of each side, as [side, ray]. The axes run along the side, and from it into the panel."""

    origin_along: Reals
    """From the side's first corner."""
    origin_inward: Reals
    direction_along: Reals
    direction_inward: Reals


class _Penumbrae(NamedTuple):
    """The penumbra term of each pair of a side and a ray that passes near it."""

    side: Indices
    ray: Indices
    size: Reals


class Panel(Outline):
    """An outline, as rays meet it."""

    def __init__(self, corners: Reals, normal: Reals, kinds: tuple[SideKind, ...]) -> None:
        super().__init__(corners, normal, kinds)
        self._axes = np.concatenate([self.tangents, self.inwards])
        self._offsets = (self._axes * np.tile(corners, (2, 1))).sum(axis=1, keepdims=True)
        self._centre, self._kinds = corners.mean(axis=0)[:, None], np.array(kinds)[:, None]

    @classmethod
    def of(cls, outline: Outline) -> Panel:
        return cls(outline.corners, outline.normal, outline.kinds)

    def mirror(self, vectors: NDArray) -> NDArray:
        """Return `vectors` with their parts along the normal reversed."""
        return vectors - 2 * self.normal[:, None] * (self.normal @ vectors)

    def image(self, points: Reals) -> Reals:
        """Return the mirror images of `points`."""
        return points - 2 * self.normal[:, None] * self.height(points)

    def reflected_field(self, field: Complexes, direction: Reals, wavenumber: float) -> Complexes:
        """Return the far field that the plane reflects toward `direction`, given the far field that strikes it.

        By image theory it is −(mirrored field) exp(2jk d n·r̂), where d is the plane's distance from the origin.
        """
        offset = 2 * wavenumber * (self.normal @ self.corners[0])
        return -self.mirror(field) * phasor(offset * (self.normal @ direction))

    def reflection_point(self, origin: Reals, direction: Reals) -> Reals:
        """Return where each ray meets the plane, for finding what else lies in its way.

        A ray in the penumbra may miss the plane. It is then brought down at the distance of the farthest corner.
        """
        height = self.height(origin)
        squares = [((origin - corner[:, None]) ** 2).sum(axis=0) for corner in self.corners]
        farthest = np.sqrt(np.max(squares, axis=0))
        descent = -np.sign(height) * (self.normal @ direction)
        distance = np.abs(height) / np.maximum(descent, np.abs(height) / farthest + TINY)
        point = origin + distance * direction
        point -= self.normal[:, None] * self.height(point)
        for kind, corner, inward in zip(self.kinds, self.corners, self.inwards, strict=True):
            if kind == "bend":
                width = ((self.corners - corner) @ inward).max()
                nearest_allowed = inward @ corner + _BEND_MARGIN * width
                point += inward[:, None] * np.maximum(nearest_allowed - inward @ point, 0)
        return point

    def intercepted(self, origin: Reals, direction: Reals, wavenumber: float) -> Reals:
        """Return the part of each ray that strikes the panel: 1 well inside its outline and 0 well outside.

        It is the unit step of geometrical optics, less the penumbra term of each side that the ray passes on the
        inside, plus that of each side that it passes on the outside. A root has none, since no ray passes it.
        """
        part = np.zeros(direction.shape[1])
        near = self._rays_within_penumbra(origin, direction, wavenumber)
        if not len(near):
            return part
        origin, direction = origin.take(near, axis=1), direction.take(near, axis=1)
        frames, height = self._side_frames(origin, direction), self.height(origin)
        descent, height = -np.copysign(1, height) * (self.normal @ direction), np.abs(height)

        # Where the ray meets the plane, in each side's frame. All lengths are times the descent, to avoid dividing.
        inward = frames.origin_inward * descent + frames.direction_inward * height
        along = frames.origin_along * descent + frames.direction_along * height
        length = self.lengths[:, None] * descent
        # The sides subtend a whole turn at a point inside the outline, and none at a point outside.
        subtended = np.arctan2(length * inward, along * (along - length) + inward * inward)
        is_inside = np.rint(subtended.sum(axis=0) / (2 * np.pi)) * (descent > 0)

        side, ray, size = self._penumbrae(frames, self._kinds != "root", height, descent, wavenumber)
        part[near] = is_inside - np.bincount(ray, np.copysign(1, inward[side, ray]) * size, len(near))
        return part

    def grazing_factor(self, origin: Reals, direction: Reals, wavenumber: float) -> Reals:
        """Return the part of a field normal to the panel that the panel disturbs.

        It is 1 unless the wave comes in over an edge at grazing incidence, since a thin plate seen edge on leaves that
        field alone. The factor is 1 − 2W, where W is the penumbra term of the near edge for a ray along the plane. That
        is the leading term of double diffraction across the panel.
        """
        in_plane = direction - self.normal[:, None] * (self.normal @ direction)
        frames = self._side_frames(origin, in_plane / (np.sqrt((in_plane * in_plane).sum(axis=0)) + TINY))
        height = np.abs(self.height(origin))
        is_near_edge = (self._kinds == "free") & (frames.origin_inward < 0)
        side, ray, size = self._penumbrae(frames, is_near_edge, height, np.zeros_like(height), wavenumber)
        size *= ramp(-wavenumber * frames.origin_inward[side, ray], *HALF_WAVELENGTH)
        return np.maximum(1 - 2 * np.bincount(ray, size, len(height)), 0)

    def edge_on_shadow(self, origin: Reals, targets: Reals, wavenumber: float) -> Reals:
        """Return the part of a field along the panel that it takes from rays that skim it on their way to `targets`.

        It is `shadow_in_plane` for the chord that each ray crosses. It fades as either end of a ray leaves the plane.
        """
        path = targets - origin
        path -= self.normal[:, None] * (self.normal @ path)
        length = np.linalg.norm(path, axis=0)
        frames = self._side_frames(origin, path / (length + TINY))
        way_in = np.sign(frames.direction_inward)
        distance = -frames.origin_inward * way_in / np.maximum(np.abs(frames.direction_inward), _ROUNDING**2)
        along = (frames.origin_along + distance * frames.direction_along) / self.lengths[:, None]
        way_in *= (along >= 0) & (along < 1) & (distance > 0)
        distance = np.minimum(distance, length)
        to_edge, chord = np.where(way_in != 0, distance, length).min(axis=0), -(way_in * distance).sum(axis=0)
        # A ray that starts over the panel leaves it once more than it enters, and has no near edge.
        chord = np.maximum(chord, 0) * (way_in.sum(axis=0) == 0)
        detour = np.hypot(self.height(origin), to_edge) + np.hypot(self.height(targets), length - to_edge) - length
        return shadow_in_plane(to_edge, chord) * ramp(np.sqrt(wavenumber * np.abs(detour)), *EDGE_ON)

    def crossing(self, origin: Reals, direction: Reals) -> tuple[Reals, Reals]:
        """Return how far rays in the plane go from the outline across the panel, and the edges that they leave by.

        Each edge is a row that holds its tangent, or zeros if it is not a free edge.
        """
        frames = self._side_frames(origin, direction)
        distance = frames.origin_inward / np.maximum(-frames.direction_inward, _ROUNDING**2)
        along = (frames.origin_along + distance * frames.direction_along) / self.lengths[:, None]
        is_on_side = np.abs(along - 0.5) < 0.5 + _ROUNDING
        leaves_by = (frames.direction_inward < 0) & (distance > -_ROUNDING) & is_on_side
        distance, leaves = np.where(leaves_by, np.maximum(distance, 0), np.inf), leaves_by.any(axis=0)
        far_edge = (self.tangents * (self._kinds == "free"))[distance.argmin(axis=0)]
        return np.where(leaves, distance.min(axis=0), 0), far_edge * leaves[:, None]

    def _rays_within_penumbra(self, origin: Reals, direction: Reals, wavenumber: float) -> Indices:
        """Return the rays that may strike the panel or its penumbra. The rest need no further work.

        The detour by way of a point is a convex function of that point. So its tangent plane at the panel's centre is
        a lower bound for it, and that bound is least at a corner.
        """
        to_centre = self._centre - origin
        gradient = to_centre / (np.sqrt((to_centre * to_centre).sum(axis=0)) + TINY) - direction
        least_detour = (self.corners @ gradient).min(axis=0) - (origin * gradient).sum(axis=0)
        return np.flatnonzero(wavenumber * least_detour < PENUMBRA_WIDTH**2)

    def _side_frames(self, origin: Reals, direction: Reals) -> _SideFrames:
        shape = 2, len(self.corners), direction.shape[1]
        origins, directions = self._axes @ origin - self._offsets, self._axes @ direction
        return _SideFrames(*origins.reshape(shape), *directions.reshape(shape))

    def _penumbrae(
        self, frames: _SideFrames, counted: Flags, height: Reals, descent: Reals, wavenumber: float
    ) -> _Penumbrae:
        """Return W(b, t₁) − W(b, t₂) of each `counted` side, where t₁ and t₂ belong to its two corners.

        Seen along the side, the origin is ρ from it and the ray has the length sin β. With γ the angle between the ray
        and the way to the side, b² = kρ sin β (1 − cos γ). t² is k times the further detour by way of a corner.
        """
        rho_sin_beta = np.sqrt((frames.origin_inward**2 + height**2) * (frames.direction_inward**2 + descent**2))
        toward_side = height * descent - frames.origin_inward * frames.direction_inward
        side, ray = pairs = np.nonzero((wavenumber * (rho_sin_beta - toward_side) < PENUMBRA_WIDTH**2) & counted)
        rho_sin_beta, toward_side, cos_beta = rho_sin_beta[pairs], toward_side[pairs], frames.direction_along[pairs]
        b = np.sqrt(wavenumber * np.maximum(rho_sin_beta - toward_side, 0))

        corners_along = np.outer([0, 1], self.lengths[side]) - frames.origin_along[pairs]
        corner_distance = np.sqrt(corners_along**2 + frames.origin_inward[pairs] ** 2 + height[ray] ** 2)
        t = np.sqrt(wavenumber * np.maximum(corner_distance - rho_sin_beta - corners_along * cos_beta, 0))
        first, second = corner_penumbra(b, np.copysign(t, corners_along - corner_distance * cos_beta))
        return _Penumbrae(side, ray, (first - second) * forward_weight(toward_side / (rho_sin_beta + TINY)))


def forward_weight(cosine: Reals) -> Reals:
    """Return the weight of an edge's penumbra term, from the cosine of the angle round the edge from its boundary."""
    return ramp(cosine, *_FORWARD_HALF)
