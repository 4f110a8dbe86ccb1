"""A far field that is kept on a grid of θ and φ, and read in any direction by cubic interpolation."""

from __future__ import annotations

from copy import copy

import numpy as np

from deckrun.physics.array_types import Complexes, Indices, Reals
from deckrun.physics.phases import phasor

_PHASE_PER_STEP = 0.6
"""The fastest fringe advances this many radians from one sample to the next. A cubic then follows it to 0.3%."""
_LEAST_STEPS = 48
_STENCIL = np.arange(-1, 3)


class PatternTable:
    """The field within `cone` of one end of the axis, of sources that lie within a cylinder round that axis.

    θ is counted from the end of Z that has the sign of `toward`. The grid is fine enough for any such sources.
    """

    def __init__(self, toward: int, cone: float, z_range: tuple[float, float], radius: float, orders: int) -> None:
        self._toward, self.cone, self._centre_z = toward, cone, sum(z_range) / 2
        widest_sine = np.sin(min(cone, np.pi / 2))
        fastest_fringe = (z_range[1] - z_range[0]) / 2 * widest_sine + radius
        rows = int(cone * fastest_fringe / _PHASE_PER_STEP) + _LEAST_STEPS
        # The columns are a multiple of a small number, which suits the FFT and puts one opposite each.
        columns = _LEAST_STEPS * (int(2 * np.pi * orders / _PHASE_PER_STEP) // _LEAST_STEPS + 1)
        self.theta = cone * (np.arange(rows) + 0.5) / rows
        self.phi = 2 * np.pi * np.arange(columns) / columns
        # Two more rows at each end carry the field across the pole.
        self._field = np.zeros((2, rows + 4, columns), dtype=np.complex64)

    def blank(self) -> PatternTable:
        """Return a table with the same grid, and no field."""
        table = copy(self)
        table._field = np.zeros_like(self._field)
        return table

    def add(self, field: Complexes) -> None:
        """Add Eθ and Eφ, given as [which, θ, φ] with their phase referred to the origin."""
        self._field[:, 2:-2] += field * phasor(-self._centre_z * self._toward * np.cos(self.theta))[:, None]
        for outside, inside in ((slice(None, 2), slice(3, 1, -1)), (slice(-2, None), slice(-3, -5, -1))):
            self._field[:, outside] = -np.roll(self._field[:, inside], len(self.phi) // 2, axis=2)

    def field(self, direction: Reals) -> Complexes:
        """Return the field's X, Y and Z toward the unit vectors that are the columns of `direction`."""
        x, y, z = direction
        theta = np.arctan2(np.hypot(x, y), self._toward * z)
        chosen = np.flatnonzero(theta <= self.cone)
        theta, phi = theta[chosen], np.arctan2(y[chosen], x[chosen])
        rows, row_weights = _cubic_weights(theta / self.cone * len(self.theta) + 1.5)
        columns, column_weights = _cubic_weights(phi / (2 * np.pi) * len(self.phi))
        samples = self._field[:, rows[:, None], columns % len(self.phi)]
        e_theta, e_phi = (samples * (row_weights[:, None] * column_weights)).sum(axis=(1, 2))
        e_radial, cos_phi, sin_phi = e_theta * np.cos(theta), np.cos(phi), np.sin(phi)
        e_z = -self._toward * e_theta * np.sin(theta)
        field = np.zeros(direction.shape, dtype=complex)
        field[:, chosen] = e_radial * cos_phi - e_phi * sin_phi, e_radial * sin_phi + e_phi * cos_phi, e_z
        return field * phasor(self._centre_z * z)


def _cubic_weights(position: Reals) -> tuple[Indices, Reals]:
    """Return the four entries round each fractional index, and Lagrange's weight of each, as [entry, position]."""
    index = np.floor(position).astype(np.intp)
    t = position - index
    inner, outer = t * (t - 1) / 6, (t + 1) * (t - 2) / 2
    return index + _STENCIL[:, None], np.array([-inner * (t - 2), outer * (t - 1), -outer * t, inner * (t + 1)])
