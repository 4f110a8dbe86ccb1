"""The far field that a conducting cylinder with hemispherical ends scatters, by physical optics.

The skin carries twice the incident tangential magnetic field where it faces the wave, and no current elsewhere. With E
the incident field, ŝ its direction and n the outward normal,

    ηJ = 2 n × (ŝ × E)        F(r̂) = (−jk / 4π) ∫ (ηJ − r̂ (r̂·ηJ)) exp(jk r̂·r) dS

where the scattered field is F exp(−jkr) / r, and time goes as exp(+jωt). Behind the body F cancels the incident wave,
so the integral holds the shadow as well as the reflection. Vectors are the first axis of an array.
"""

from __future__ import annotations

import math

import numpy as np

from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.phases import phasor

_POINTS_PER_WAVELENGTH = 4
"""The integrand's phase turns at most twice in a wavelength of skin, so this is two points to a turn (chosen)."""
_LEAST_POINTS_ROUND = 48
"""A small body needs this many round it to follow its shape (chosen)."""
_OVERSAMPLING, _SPARE_HARMONICS = 2, 8
"""A body within R of a point has a pattern with harmonics up to a little over kR. The table has this many times the
samples that those need, which keeps a cubic spline within about 1% of the peak (chosen)."""
_TINY = 1e-300


class RoundEndedCylinder:
    """Points on the skin of such a body, as [ring, turn]. Its centre is the origin, and its axis is Z."""

    def __init__(self, radius: float, length: float, wavenumber: float) -> None:
        self.radius, self.length, self.wavenumber = radius, length, wavenumber
        count = 4 * math.ceil(max(_POINTS_PER_WAVELENGTH * wavenumber * radius, _LEAST_POINTS_ROUND) / 4)
        self._turns = 2 * np.pi * np.arange(count) / count
        half_parallel = length / 2 - radius
        meridian = np.pi * radius + 2 * half_parallel
        rings = math.ceil(meridian * count / (2 * np.pi * radius))
        from_middle = (np.arange(rings) - (rings - 1) / 2) * meridian / rings
        on_axis = np.clip(from_middle, -half_parallel, half_parallel)
        latitude = (from_middle - on_axis) / radius
        self._ring_radii, self._ring_z = radius * np.cos(latitude), on_axis + radius * np.sin(latitude)
        self._areas = (self._ring_radii * 2 * np.pi / count * meridian / rings)[:, None]
        outward = np.outer(np.cos(latitude), phasor(self._turns))
        self.normals = np.array([outward.real, outward.imag, np.sin(latitude)[:, None] * np.ones(count)])
        self.points = radius * self.normals
        self.points[2] += on_axis[:, None]

    def currents(self, field: Complexes, direction: Reals) -> Complexes:
        """Return ηJ dS at each point, for a wave that has this field and direction there.

        The cell round a point on the shadow's boundary counts by the share of it that is lit.
        """
        facing = -(self.normals * direction).sum(axis=0)
        change_round = (np.roll(facing, 1, axis=1) - np.roll(facing, -1, axis=1)) / 2
        change_over_cell = np.hypot(np.gradient(facing, axis=0), change_round)
        lit_share = np.clip(0.5 + facing / (change_over_cell + _TINY), 0, 1)
        return np.asarray(
            2 * lit_share * self._areas * (direction * (self.normals * field).sum(axis=0) + field * facing)
        )

    def radiation(self, currents: Complexes) -> Complexes:
        """Return (−jk / 4π) ∫ ηJ exp(jk r̂·r) dS as [axis, θ, φ], in even steps of θ from 0 to π and of φ round.

        Round a ring the integral is a convolution with exp(jkρ sin θ cos φ), and so a product of Fourier series.
        """
        k, count = self.wavenumber, len(self._turns)
        steps = _OVERSAMPLING * (math.ceil(k * self.length / 2) + _SPARE_HARMONICS)
        highest = min(math.ceil(k * self.radius + np.cbrt(k * self.radius)) + _SPARE_HARMONICS, count // 2 - 1)
        orders = np.arange(-highest, highest + 1)
        of_current = np.fft.fft(currents)[..., orders]
        # The rings of the parallel part have one radius, and so have those at like places on the two ends.
        radii, of_ring = np.unique(self._ring_radii, return_inverse=True)
        across = k * np.outer(radii, np.cos(self._turns))
        series = np.zeros((3, steps + 1, 2 * _OVERSAMPLING * highest), dtype=complex)
        for row, theta in enumerate(np.linspace(0, np.pi, steps + 1)):
            of_kernel = np.fft.fft(phasor(np.sin(theta) * across))[:, orders][of_ring]
            of_kernel *= phasor(k * np.cos(theta) * self._ring_z)[:, None]
            series[:, row, orders] = np.einsum("arm,rm->am", of_current, of_kernel)
        return np.asarray(np.fft.ifft(series, norm="forward") * (-1j * k / (4 * np.pi * count)))


class ScatteredPattern:
    """What `RoundEndedCylinder.radiation` tabulates, in any direction."""

    def __init__(self, table: Complexes) -> None:
        from scipy.ndimage import spline_filter

        # Past a pole lies the opposite meridian. With those rows added, the table repeats in both angles.
        past_pole = np.roll(table[:, -2:0:-1], table.shape[2] // 2, axis=2)
        self._splines = [
            spline_filter(np.vstack(halves), output=np.complex64, mode="grid-wrap")
            for halves in zip(table, past_pole, strict=True)
        ]

    def field(self, direction: Reals) -> Complexes:
        """Return F toward each column of `direction`, with its phase referred to the body's centre."""
        from scipy.ndimage import map_coordinates

        x, y, z = direction
        turns = np.array([np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)]) / (2 * np.pi)
        places = turns * np.array(self._splines[0].shape)[:, None]
        vector = np.array(
            [map_coordinates(spline, places, complex, mode="grid-wrap", prefilter=False) for spline in self._splines]
        )
        return np.asarray(vector - direction * (direction * vector).sum(axis=0))
