"""One wing as one source's rays meet it, coming one way round the fuselage."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from deckrun.physics.fresnel import step
from deckrun.physics.lookup import phasor, ramp, wrap
from deckrun.programs.osuap.corrected.fuselage import HORIZON, TURN

if TYPE_CHECKING:
    from collections.abc import Iterator

    from numpy.typing import NDArray

    from deckrun.programs.osuap.corrected.airframe import Wing
    from deckrun.programs.osuap.corrected.fuselage import Radiator
    from deckrun.programs.osuap.corrected.panel import Panel

_LONGEST_CREEP = np.radians(200)
"""A wing farther round than this still stops rays, but they are too weak to be worth reflecting or diffracting."""

_NEAR_ROOT = np.radians([30, 5])


class Aim(NamedTuple):
    """Rays aimed at a wing. One that would creep past the root is taken as it is when it gets there."""

    alpha: NDArray[np.float64]
    direction: NDArray[np.float64]
    sin_theta: NDArray[np.float64]
    origin: NDArray[np.float64]

    def only(self, rows: NDArray[np.intp]) -> Aim:
        return Aim(*(values[..., rows] for values in self))


class Approach:
    """A wing, with the bearing at which a source's rays find it."""

    def __init__(self, radiator: Radiator, wing: Wing, bearing: float) -> None:
        self.radiator, self.wing, self.bearing = radiator, wing, bearing
        junction = wing.junction
        self.way = junction.way if junction else 1 if bearing >= 0 else -1
        corners = np.concatenate([panel.corners for panel in wing.panels])
        turns = self.way * radiator.rays_to(corners.T, bearing).alpha
        # Here and below, a turn is α counted in this approach's own way.
        self._least, self._most = float(turns.min()), float(turns.max())
        self.root_turn = self._stub_turn = np.inf
        if junction:
            creep = self.way * (junction.psi - radiator.source.normal_angle) + junction.overhang
            self.root_turn = creep % TURN - junction.overhang + HORIZON
            to_root = self.way * radiator.rays_to(np.array([junction.start, junction.end]).T, bearing).alpha
            self._stub_turn = min(self.root_turn, to_root.min()) - junction.psi_spread
            self._most = TURN
        self._lit_faces = {
            panel: -np.sign(panel.normal @ radiator.rays_to(panel.corners.mean(axis=0)[:, None], bearing).direction)
            for panel in wing.panels
        }
        self.is_lit = self._least < HORIZON + _LONGEST_CREEP

    def reach(self, alpha: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return 1 for rays that could meet the wing, falling to 0 for those that come to it another way."""
        turn = self.way * alpha
        return ramp(np.maximum(self._least - turn, turn - self._most), 1.5 * HORIZON, HORIZON)

    def aim(self, alpha: NDArray[np.float64], cos_theta: NDArray[np.float64], sin_theta: NDArray[np.float64]) -> Aim:
        """Return the rays `alpha`, stopped at the root."""
        alpha = self.way * np.minimum(self.way * alpha, self.root_turn)
        azimuth = alpha + self.radiator.source.normal_angle
        direction = np.array([np.cos(azimuth) * sin_theta, np.sin(azimuth) * sin_theta, cos_theta])
        return Aim(alpha, direction, sin_theta, self.radiator.origin(alpha, direction, sin_theta))

    def cover(self, panel: Panel, aim: Aim) -> NDArray[np.float64]:
        """Return the part of each ray that strikes one of the wing's panels."""
        wavenumber, junction = self.radiator.wavenumber, self.wing.junction
        cover, height = panel.cover(aim.origin, aim.direction, wavenumber), panel.height(aim.origin)
        if junction and self.is_joined(panel):
            height *= junction.facing @ panel.normal
            weight = ramp(self._stub_turn - self.way * aim.alpha, *_NEAR_ROOT)
            rows = np.flatnonzero(weight)
            cover[rows] += weight[rows] * junction.stub.cover(aim.origin[:, rows], aim.direction[:, rows], wavenumber)
        else:
            height = np.abs(height)
        # A creeping ray's origin moves with its direction, and the shadow turns inside out if that crosses the plane.
        return cover * self.reach(aim.alpha) * ramp(height, 0, 0.02 * self.radiator.launch(aim.alpha)[2] + 1e-30)

    def is_joined(self, panel: Panel) -> bool:
        """Say whether `panel` is the one that meets the fuselage."""
        return self.wing.junction is not None and panel is self.wing.panels[0]

    def is_before(self, panel: Panel, points: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return 1 for points well in front of the lit face of one of the wing's panels, and 0 for those behind it."""
        return ramp(self.radiator.wavenumber * self._lit_faces[panel] * panel.height(points), 0.01, 1)

    def is_past_root(self, alpha: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return 1 for rays that have crept well past the root, and 0 for those that left before it."""
        return ramp(self.way * alpha - min(self.root_turn, 2 * TURN), 0.01, 0.1)

    def at_junction(self, alpha: NDArray[np.float64], sin_theta: NDArray[np.float64]) -> NDArray:
        """Return what the junction makes of the image of each ray in the first panel.

        A square junction sends the creeping wave back round the fuselage, after a journey down any wall and up again.
        At an obtuse one the reflected rays end, and the junction diffracts.
        """
        junction, wavenumber = self.wing.junction, self.radiator.wavenumber * sin_theta
        assert junction
        beyond = np.clip(self.way * alpha - self.root_turn, -np.pi, np.pi)
        if junction.obtuseness:
            _, m = self.radiator.fock_parameters(np.array([self.way * self.root_turn]), sin_theta)
            return step(-2 * m * np.sin(beyond / 2))
        return phasor(2 * wavenumber * junction.wall * (np.cos(np.maximum(beyond, 0)) - 1))


def approaches(radiator: Radiator, ways: tuple[Wing, ...]) -> Iterator[Approach]:
    """Yield the approaches to a wing, given as `wings_of` gives it."""
    start = radiator.parameter_of(radiator.source.position)
    for wing in ways:
        if junction := wing.junction:
            crossing = junction.psi + junction.way * junction.overhang
            creep = junction.way * (junction.way * (crossing - radiator.source.normal_angle) % TURN)
            to_root = radiator.parameter_of((junction.start + junction.end) / 2) - start
            yield Approach(radiator, wing, creep + float(wrap(to_root - creep)))
        else:
            bearing = float(wrap(radiator.parameter_of(wing.panels[0].corners.mean(axis=0)) - start))
            yield Approach(radiator, wing, bearing)
            yield Approach(radiator, wing, bearing - np.copysign(TURN, bearing))
