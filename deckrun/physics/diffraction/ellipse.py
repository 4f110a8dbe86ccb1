"""The ellipse (x/a)² + (y/b)² = 1, and the integrals that a creeping ray gathers along it.

A point is named by its *normal angle* ψ: the angle of its outward normal from +x toward +y, in radians. A ray that
leaves along the azimuth φ does so at ψ = φ ∓ π/2, so nothing needs solving. The integrals run from ψ = 0, hold for any
real ψ and either axis the longer, and are incomplete elliptic integrals with the parameter m = 1 − b²/a².

These are standard results; see docs/references.md.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special


class Ellipse(NamedTuple):
    """Semi-axes along x and y. Every length returned is in their unit."""

    a: float
    b: float

    def normal_angle(self, polar_angle: ArrayLike) -> NDArray[np.float64]:
        """Return ψ, from −π to π, of the point that the centre sees at `polar_angle`."""
        return np.arctan2(self.a**2 * np.sin(polar_angle), self.b**2 * np.cos(polar_angle))

    def support(self, psi: ArrayLike) -> NDArray[np.float64]:
        """Return the distance from the centre to the tangent at ψ."""
        return np.hypot(self.a * np.cos(psi), self.b * np.sin(psi))

    def point(self, psi: ArrayLike) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Return x and y at ψ."""
        x, y = self.a * np.cos(psi), self.b * np.sin(psi)
        support = np.hypot(x, y)
        return self.a * x / support, self.b * y / support

    def curvature_radius(self, psi: ArrayLike) -> NDArray[np.float64]:
        """Return ρ = dt/dψ, where t is arc length."""
        return (self.a * self.b) ** 2 / self.support(psi) ** 3

    def arc_length(self, psi: ArrayLike) -> NDArray[np.float64]:
        """Return t = ∫ ρ dψ."""
        m = self._parameter
        return self.a * (special.ellipeinc(psi, m) - m * self.a * np.sin(psi) * np.cos(psi) / self.support(psi))

    def fock_integral(self, psi: ArrayLike) -> NDArray[np.float64]:
        """Return ∫ ρ^(−2/3) dt. Times (k/2)^(1/3), its change along a ray is Fock's ξ."""
        return (self.a * self.b) ** (2 / 3) / self.a * special.ellipkinc(psi, self._parameter)

    def second_order_integral(self, psi: ArrayLike) -> NDArray[np.float64]:
        """Return ∫ ρ^(−4/3) dt, which the next term of a creeping wave's attenuation needs."""
        return self.a / (self.a * self.b) ** (2 / 3) * special.ellipeinc(psi, self._parameter)

    def tangent_from(self, x: ArrayLike, y: ArrayLike, way: int) -> NDArray[np.float64]:
        """Return ψ, from −π to π, where a ray leaves the ellipse to reach the outside point (x, y).

        `way` is +1 for a ray that creeps toward larger ψ and −1 for the other. A point inside counts as on the ellipse.
        """
        u, v = np.divide(x, self.a), np.divide(y, self.b)
        on_circle = np.arctan2(v, u) - way * np.arccos(1 / np.maximum(np.hypot(u, v), 1))
        return np.arctan2(self.a * np.sin(on_circle), self.b * np.cos(on_circle))

    def blocks(self, origins: NDArray[np.float64], directions: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Say which half-lines, given as rows that begin x, y, pass through the inside. A tangent does not."""
        u, v = origins[:, 0] / self.a, origins[:, 1] / self.b
        du, dv = directions[:, 0] / self.a, directions[:, 1] / self.b
        inside = 1 - 1e-9
        approaches = (u * du + v * dv < 0) & ((u * dv - v * du) ** 2 < inside * (du**2 + dv**2))
        return approaches | (u**2 + v**2 < inside)

    @property
    def _parameter(self) -> float:
        return 1 - (self.b / self.a) ** 2
