"""Element patterns of a planar array, and the power that a grid of such elements radiates.

The array lies in the x-y plane. u, v and w are the direction cosines along x, y and z; lengths are in wavelengths.

These are standard results; see docs/references.md.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import hyp0f1

from deckrun.physics.antenna_arrays.coupling import IMPEDANCE_UNIT_OHM, mutual_impedance_ohm
from deckrun.physics.antenna_arrays.dipole import dipole_field
from deckrun.physics.array_types import Complexes, Reals


class Element(Protocol):
    def field(self, u: Reals, v: Reals, w: Reals) -> Reals:
        """Return the pattern f, whose magnitude is at most 1."""

    def overlap(self, x: Reals, y: Reals) -> Reals:
        """Return the mean over the sphere of f² exp(2πi (xu + yv)): what two elements (x, y) apart radiate jointly."""


class Isotropic:
    """Radiates equally on both sides of the array."""

    def field(self, u: Reals, v: Reals, w: Reals) -> Reals:
        return np.ones_like(w)

    def overlap(self, x: Reals, y: Reals) -> Reals:
        return np.sinc(2 * np.hypot(x, y))


@dataclass(frozen=True)
class Cosine:
    """f = cos^exponent θ in front of the array, and nothing behind."""

    exponent: float

    def field(self, u: Reals, v: Reals, w: Reals) -> Reals:
        return np.where(w >= 0, np.abs(w) ** self.exponent, 0.0)

    def overlap(self, x: Reals, y: Reals) -> Reals:
        # Sonine's first finite integral.
        return hyp0f1(self.exponent + 1.5, -(np.pi**2) * (x**2 + y**2)) / (4 * self.exponent + 2)


@dataclass(frozen=True)
class Dipole:
    """A half-wave dipole along x or y, in free space or `height` in front of a perfect ground plane."""

    along_x: bool
    height: float | None = None

    def field(self, u: Reals, v: Reals, w: Reals) -> Reals:
        pattern = dipole_field(0.5, np.arccos(np.clip(u if self.along_x else v, -1, 1)))
        return pattern if self.height is None else pattern * np.sin(2 * np.pi * self.height * np.maximum(w, 0))

    def impedance_ohm(self, x: Reals, y: Reals) -> Complexes:
        """Return the mutual impedance of two such dipoles (x, y) apart."""
        return mutual_impedance_ohm(y, x, self.height) if self.along_x else mutual_impedance_ohm(x, y, self.height)

    def overlap(self, x: Reals, y: Reals) -> Reals:
        # The image doubles the field, which `field` leaves out.
        return self.impedance_ohm(x, y).real / (4 * IMPEDANCE_UNIT_OHM * (1 if self.height is None else 4))


def lags(shape: tuple[int, ...], spacings: tuple[float, float]) -> tuple[Reals, Reals]:
    """Return x and y, as a row and a column, from the first element of a grid to each of the others."""
    return spacings[0] * np.arange(shape[1], dtype=float), spacings[1] * np.arange(shape[0], dtype=float)[:, None]


def mean_intensity(currents: Complexes, spacings: tuple[float, float], element: Element) -> float:
    """Return the mean of |E|² over the sphere, exactly: the currents' autocorrelation weighted by the overlaps."""
    rows, columns = currents.shape
    power = np.abs(np.fft.fft2(currents, (2 * rows, 2 * columns))) ** 2
    correlation = np.fft.rfft2(power).real[:, :columns] / power.size
    # Fold the lags of all four signs onto one quadrant.
    folded = correlation[:rows]
    folded[1:] += correlation[:rows:-1]
    folded[:, 1:] *= 2
    return float(np.sum(folded * element.overlap(*lags(currents.shape, spacings))))


def sphere_rule(diameter: float) -> tuple[Reals, Reals, Reals, Reals]:
    """Return u, v, w and weights that average over the sphere the intensity of sources within `diameter`."""
    from scipy.special import roots_legendre

    bandwidth = 2 * np.pi * diameter
    azimuths = int(bandwidth + 6 * bandwidth ** (1 / 3)) + 24
    nodes, weights = roots_legendre(azimuths // 2)
    # Each side has its own rule, because an element pattern may have a kink in the plane of the array.
    theta, weights = np.pi / 4 * (nodes + 1), np.tile(weights, 2)
    theta = np.append(theta, np.pi - theta)[:, None]
    phi = 2 * np.pi * np.arange(azimuths) / azimuths
    shares = weights[:, None] * np.sin(theta) * np.pi / (8 * azimuths)
    u, v, w, shares = np.broadcast_arrays(
        np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta), shares
    )
    return u.ravel(), v.ravel(), w.ravel(), shares.ravel()
