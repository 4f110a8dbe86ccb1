"""How one source's rays come to one wing: directly, or after creeping one way round the fuselage.

A ray that creeps the other way also passes the wing's position, a turn later. So each route knows which rays are its
own. Here a ray's *turn* is its α, counted in the route's own way round.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.physics.array_types import Indices, Reals
from deckrun.physics.blending import ramp
from deckrun.physics.diffraction.fresnel import lit_fraction
from deckrun.physics.phases import phasor, wrap
from deckrun.programs.osuap.corrected.fuselage_rays import HORIZON, TURN, FuselageSource
from deckrun.programs.osuap.corrected.panel import Panel
from deckrun.programs.osuap.corrected.wings import WingFaces, WingInPath

IN_FRONT = (0.01, 1)
"""A ramp in k × height above a panel. It starts above 0, so that rounding puts no point of the plane in front
(chosen)."""

_LONGEST_CREEP = np.radians(200)
"""A wing farther round than this still stops rays, but they are too weak to be worth reflecting or diffracting
(chosen)."""
_BESIDE_WING = (1.5 * HORIZON, HORIZON)
"""A ray within a quarter turn of those that strike the wing may be in its penumbra. By three eighths of a turn it
belongs to another route (chosen)."""
_NEAR_ROOT = np.radians([30, 5])
"""The buried part of the wing counts only for rays that leave the fuselage this near the root (chosen)."""
_PAST_ROOT = (0.01, 0.1)
"""How far past the root a creeping ray has surely met the wing, in radians. It is small, but leaves no step
(chosen)."""
_CENTRE_NEAR_PLANE = 0.02
"""A creeping ray's phase centre moves with its direction. If it crossed a panel's plane, the shadow would turn inside
out. So the shadow fades while the centre is within this share of the ray's arc from the plane (chosen)."""
_NO_ARC = 1e-30


class LaunchedRays(NamedTuple):
    """Rays from the source toward a wing. One that would creep past the root is taken as it is when it gets there."""

    alpha: Reals
    direction: Reals
    sin_theta: Reals
    phase_centre: Reals

    def only(self, rows: Indices) -> LaunchedRays:
        return LaunchedRays(*(values[..., rows] for values in self))


class Route:
    """One way from a source to a wing. `bearing` is that of `FuselageSource.rays_to`."""

    def __init__(self, source: FuselageSource, wing: WingInPath, bearing: float) -> None:
        self.source, self.wing, self.bearing = source, wing, bearing
        junction = wing.junction
        self.way = junction.way if junction else 1 if bearing >= 0 else -1
        corners = np.concatenate([panel.corners for panel in wing.panels])
        turns = self._turns_to(corners.T)
        self._first_turn, self._last_turn = float(turns.min()), float(turns.max())
        self._root_turn = self._buried_turn = np.inf
        if junction:
            creep = self.way * (junction.psi - source.normal_angle) + junction.overhang
            self._root_turn = creep % TURN - junction.overhang + HORIZON
            to_root = self._turns_to(np.array([junction.start, junction.end]).T)
            self._buried_turn = min(self._root_turn, to_root.min()) - junction.psi_spread
            self._last_turn = TURN
        self._lit_sides = {panel: self._lit_side(panel) for panel in wing.panels}
        self.is_lit = self._first_turn < HORIZON + _LONGEST_CREEP

    def own_share(self, alpha: Reals) -> Reals:
        """Return 1 for rays that could meet the wing by this route, falling to 0 for those that come another way."""
        turn = self.way * alpha
        return ramp(np.maximum(self._first_turn - turn, turn - self._last_turn), *_BESIDE_WING)

    def launch(self, alpha: Reals, cos_theta: Reals, sin_theta: Reals) -> LaunchedRays:
        """Return the rays `alpha`, of which none creeps past the root."""
        alpha = self.way * np.minimum(self.way * alpha, self._root_turn)
        azimuth = alpha + self.source.normal_angle
        direction = np.array([np.cos(azimuth) * sin_theta, np.sin(azimuth) * sin_theta, cos_theta])
        return LaunchedRays(alpha, direction, sin_theta, self.source.phase_centre(alpha, direction, sin_theta))

    def intercepted(self, panel: Panel, rays: LaunchedRays) -> Reals:
        """Return the part of each ray that strikes one of the wing's panels."""
        junction = self.wing.junction
        part = panel.intercepted(rays.phase_centre, rays.direction, self.source.wavenumber)
        height = panel.height(rays.phase_centre)
        if junction and self.is_joined(panel):
            height *= junction.lit_normal @ panel.normal
            self._add_buried_part(junction.buried_panel, rays, part)
        else:
            height = np.abs(height)
        arc = self.source.leaving_point(rays.alpha)[2]
        return part * self.own_share(rays.alpha) * ramp(height, 0, _CENTRE_NEAR_PLANE * arc + _NO_ARC)

    def is_joined(self, panel: Panel) -> bool:
        """Say whether `panel` is the one that meets the fuselage."""
        return self.wing.junction is not None and panel is self.wing.panels[0]

    def in_front(self, panel: Panel, points: Reals) -> Reals:
        """Return 1 for points well in front of the lit face of one of the wing's panels, and 0 for those behind it."""
        return ramp(self.source.wavenumber * self._lit_sides[panel] * panel.height(points), *IN_FRONT)

    def past_root(self, alpha: Reals) -> Reals:
        """Return 1 for rays that have crept well past the root, and 0 for those that left before it."""
        return ramp(self.way * alpha - min(self._root_turn, 2 * TURN), *_PAST_ROOT)

    def junction_factor(self, alpha: Reals, sin_theta: Reals) -> NDArray:
        """Return the factor that the junction puts on the image of each ray in the first panel.

        δ is how far past the root the ray would have crept. At an obtuse junction the reflected rays end at δ = 0,
        with the lit fraction of b = −2m sin(δ/2), and the junction diffracts. A square junction sends the creeping wave
        back round the fuselage, as the image of the ray that would have gone on. If it first runs down a wall of
        height h and up again, that image is late by 2h (1 − cos δ).
        """
        junction = self.wing.junction
        assert junction
        beyond = np.clip(self.way * alpha - self._root_turn, -np.pi, np.pi)
        if junction.obtuseness:
            _, m = self.source.fock_parameters(np.array([self.way * self._root_turn]), sin_theta)
            return lit_fraction(-2 * m * np.sin(beyond / 2))
        transverse_wavenumber = self.source.wavenumber * sin_theta
        return phasor(2 * transverse_wavenumber * junction.wall_height * (np.cos(np.maximum(beyond, 0)) - 1))

    def _add_buried_part(self, buried: Panel, rays: LaunchedRays, part: Reals) -> None:
        weight = ramp(self._buried_turn - self.way * rays.alpha, *_NEAR_ROOT)
        rows = np.flatnonzero(weight)
        near = rays.only(rows)
        part[rows] += weight[rows] * buried.intercepted(near.phase_centre, near.direction, self.source.wavenumber)

    def _turns_to(self, points: Reals) -> Reals:
        return self.way * self.source.rays_to(points, self.bearing).alpha

    def _lit_side(self, panel: Panel) -> Reals:
        """Return +1 if the ray to the panel's centre strikes the face that its normal leaves, and else −1."""
        centre = panel.corners.mean(axis=0)[:, None]
        return -np.sign(panel.normal @ self.source.rays_to(centre, self.bearing).direction)


def routes_to(source: FuselageSource, faces: WingFaces) -> Iterator[Route]:
    """Yield the routes to a wing: one for each way round the fuselage, and for a plate overhead also a third."""
    start = source.eccentric_angle(source.position)
    for wing in faces:
        if junction := wing.junction:
            wing_psi = junction.psi + junction.way * junction.overhang
            creep = junction.way * (junction.way * (wing_psi - source.normal_angle) % TURN)
            # The turn of the normal tells how many half turns there are, and the eccentric angle gives the rest.
            to_root = source.eccentric_angle((junction.start + junction.end) / 2) - start
            yield Route(source, wing, creep + float(wrap(to_root - creep)))
        else:
            bearing = float(wrap(source.eccentric_angle(wing.panels[0].corners.mean(axis=0)) - start))
            yield Route(source, wing, bearing)
            yield Route(source, wing, bearing - np.copysign(TURN, bearing))
            if abs(bearing) < HORIZON:
                # A whole turn either way is then about as long, and leaving one out would spoil a T-tail's symmetry.
                yield Route(source, wing, bearing + np.copysign(TURN, bearing))
