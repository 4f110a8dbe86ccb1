"""Rays from a wing tip that go on to the fuselage, and are reflected by it or creep round it.

A tip runs along the fuselage, so in the section it is a line source beside an ellipse. That is solved by Pathak's
uniform theory, with the knife-edge part split as in `physics.fresnel`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from deckrun.physics.fresnel import edge_remainder, step
from deckrun.physics.lookup import linear, phasor, ramp, wrap
from deckrun.physics.pekeris import DEEP_LIGHT, pekeris

if TYPE_CHECKING:
    from collections.abc import Iterable

    from numpy.typing import NDArray

    from deckrun.physics.ellipse import Ellipse
    from deckrun.programs.osuap.corrected.airframe import Junction
    from deckrun.programs.osuap.corrected.wedges import Wedge

_NODES = 2049
_LONGEST_CREEP = np.radians(100)
_PAST_END = np.radians(60)
_LENGTHWISE = 0.4


class Bounce(NamedTuple):
    """The rays that leave the fuselage toward the directions `rows`."""

    rows: NDArray[np.intp]
    incoming: NDArray[np.float64]
    factors: NDArray[np.complex128]
    """Rows for the parts along θ and φ: the far field sent on, over the tip's far field along `incoming`."""
    exit: NDArray[np.float64]
    """X and Y where they leave, and how far along Z they have gone since the tip."""

    def only(self, rows: NDArray[np.intp]) -> Bounce:
        return Bounce(self.rows[rows], self.incoming[:, rows], self.factors[:, rows], self.exit[:, rows])


def is_tip(wedge: Wedge, fuselage: Ellipse) -> bool:
    """Say whether an edge is free, and runs so nearly along the fuselage that in the section it is a point."""
    clearance = (np.hypot(*(wedge.start + wedge.end)[:2] / 2 / fuselage) - 1) * min(fuselage)
    sweep = wedge.end - wedge.start
    return wedge.is_free and np.hypot(*sweep[:2]) < min(_LENGTHWISE * clearance, abs(sweep[2]))


class Rebound:
    """The rays from one tip that pass the fuselage one way round.

    A ray's *bend* is the angle by which it leaves the tangent from the tip: positive if it creeps, negative if it is
    reflected. `root` is where the tip's own wing ends the reflections, and `junctions` may end the creeping.
    """

    def __init__(
        self,
        fuselage: Ellipse,
        tip: NDArray[np.float64],
        way: int,
        root: Junction | None,
        junctions: Iterable[Junction],
    ) -> None:
        self.way, self._size = way, np.sqrt(fuselage.a * fuselage.b)
        source = complex(*tip[:2])
        grazing, other = (float(fuselage.tangent_from(tip[0], tip[1], turn)) for turn in (-way, way))
        self._tangent = grazing + way * np.pi / 2
        ahead = [way * (junction.psi - grazing) % (2 * np.pi) for junction in junctions if junction.way == way]
        self._last = min([_LONGEST_CREEP, *(creep + 0.3 for creep in ahead)])

        # Reflection points, from the wing (or the middle of the lit face) up to the horizon.
        lit = way * (grazing - other) % (2 * np.pi)
        back = np.clip(way * wrap(grazing - root.psi), 1e-3, lit) if root else lit / 2
        psi = grazing - way * back * np.linspace(1, 0, _NODES)
        bends = self._bends(source, _points(fuselage, psi), psi)
        self._wall_top, wall = bends[0], root.wall if root else 0
        foot = _points(fuselage, psi[0]) - 1j * way * wall * phasor(psi[0])
        self._first = float(self._bends(source, foot, psi[0]))
        self._first_distance = float(abs(foot - source))
        if root and root.obtuseness:
            self._first_distance = min(self._first_distance, 0.2 * float(fuselage.curvature_radius(psi[0])))

        self._start = max(self._first - _PAST_END, self._last - 2 * np.pi)
        bend = np.linspace(self._start, self._last, _NODES)
        arrival, creep = np.interp(bend, bends, psi), np.maximum(bend, 0)
        departure = arrival + way * creep
        down = np.interp(bend, [self._first, self._wall_top + 1e-12], [wall, 0])
        onto, off = (_points(fuselage, angle) - 1j * way * down * phasor(angle) for angle in (arrival, departure))
        distance = np.abs(onto - source)
        incoming = (onto - source) / distance
        cosine = np.maximum(-(incoming * phasor(-arrival)).real, 0)
        path = distance + np.abs(fuselage.arc_length(departure) - fuselage.arc_length(arrival))
        lead = (off * phasor(-self._tangent - way * bend)).real - path - (source * incoming.conj()).real
        radius = np.sqrt(fuselage.curvature_radius(arrival) * fuselage.curvature_radius(departure))
        reach = (
            np.abs(fuselage.fock_integral(departure) - fuselage.fock_integral(arrival)) - 2 * np.cbrt(radius) * cosine
        )
        self._table = np.array(
            [incoming.real, incoming.imag, off.real, off.imag, path, distance, lead, radius, reach, cosine]
        )

    def _bends(self, source: complex, points: NDArray[np.complex128], psi: NDArray[np.float64]) -> NDArray[np.float64]:
        outgoing = 2 * psi - np.angle(source - points)
        return -((self.way * (self._tangent - outgoing) + 1e-6) % (2 * np.pi) - 1e-6)

    def bounce(self, direction: NDArray[np.float64], wavenumber: float) -> Bounce:
        """Return the rays that leave toward `direction`."""
        bend = self._last - (self._last - self.way * (np.arctan2(direction[1], direction[0]) - self._tangent)) % (
            2 * np.pi
        )
        sin_theta = np.hypot(direction[0], direction[1])
        k = wavenumber * sin_theta
        scale = np.sqrt(self._first_distance * k / 2)
        weight = ramp(bend, self._last, 0.6 * self._last) * ramp(bend, self._start, (self._start + self._first) / 2)
        # A fuselage far thinner than the wavelength turns nothing aside.
        weight *= ramp(k * self._size, 0.2, 1.5)
        past_root = step(scale * (bend - self._first))
        rows = np.flatnonzero(weight * past_root)
        bend, k, sin_theta, cos_theta = bend[rows], k[rows], sin_theta[rows], direction[2, rows]
        position = (bend - self._start) * ((_NODES - 1) / (self._last - self._start))
        along_x, along_y, x, y, path, distance, lead, radius, reach, cosine = linear(self._table, position)

        xi = np.cbrt(k / 2) * reach
        held = np.maximum(xi, DEEP_LIGHT)
        ratio = np.sqrt(k * distance / 2) / np.cbrt(k * radius / 2)
        knife = np.copysign(ratio, xi) * edge_remainder(ratio * np.abs(held)) * phasor(-(np.minimum(held, 0) ** 3) / 12)
        # The knife edge and the pole of Pekeris's function cancel in the deep shadow, and the blur has gone by then.
        factors = knife - np.exp(-0.25j * np.pi) * pekeris(xi)
        spreading = np.sqrt(np.maximum(xi / DEEP_LIGHT, 1) / (1 + radius * cosine / (2 * distance))) / ratio
        past_wall = step(scale[rows] * (bend - self._wall_top))
        factors = factors * (spreading * past_wall) + np.outer([-1, 1], past_root[rows] - past_wall)
        incoming = np.array([along_x * sin_theta, along_y * sin_theta, cos_theta])
        leaving = np.array([x, y, path * cos_theta / sin_theta])
        return Bounce(rows, incoming, factors * (weight[rows] * phasor(k * lead)), leaving)


def _points(fuselage: Ellipse, psi: NDArray[np.float64]) -> NDArray[np.complex128]:
    x, y = fuselage.point(psi)
    return x + 1j * y


def turned(field: NDArray[np.complex128], bounce: Bounce, direction: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Return the field that leaves the fuselage along `direction`, given that which arrives along `bounce.incoming`."""
    (x, y, cos_theta), (from_x, from_y, _) = direction, bounce.incoming
    sine_squared = x * x + y * y
    e_theta, e_phi = bounce.factors * np.array([-field[2], from_x * field[1] - from_y * field[0]]) / sine_squared
    return np.array([e_theta * cos_theta * x - e_phi * y, e_theta * cos_theta * y + e_phi * x, -e_theta * sine_squared])
