"""Diffraction by one straight edge and its two corners, in the uniform theory (UTD).

The edge's ray leaves from the one point whose Keller cone holds the direction. The corners' rays make up for it
wherever that point slides off an end. `coefficients` gives the size of each.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from deckrun.physics.lookup import between, cell, phasor
from deckrun.programs.osuap.corrected.coefficients import Look, bend_ray, free_edge_ray, junction_ray
from deckrun.programs.osuap.corrected.illumination import Light
from deckrun.programs.osuap.corrected.shadows import clear_of_fuselage

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from deckrun.programs.osuap.corrected.wedges import Wedge


class LitEdge:
    """A wedge with the light on it, as `illuminate` gives it."""

    def __init__(self, wedge: Wedge, light: Light, amplitudes: NDArray[np.complex128], wavenumber: float) -> None:
        self.wedge, self._wavenumber, self._frame = wedge, wavenumber, wedge.frame
        self._nodes, self._amplitudes = np.array(light), amplitudes
        self._cos_beta, self._distance = light.cos_beta, light.distance
        self._ray = free_edge_ray if wedge.is_free else junction_ray if wedge.is_junction else bend_ray

    def diffract(
        self, direction: NDArray[np.float64], *, inward: bool = False, face: int = 0
    ) -> tuple[NDArray[np.complex128], NDArray[np.float64]]:
        """Return the far field, and the point that most of it comes from.

        The fuselage shades the rays, unless they are `inward`: on their way to it. A `face` of +1 or −1 keeps them on
        that side of the panel, as counted along the wedge's normal.
        """
        wedge, k = self.wedge, self._wavenumber
        to_face, to_normal, cos_beta = self._frame @ direction
        sin_beta = np.sqrt(to_face**2 + to_normal**2) + 1e-30
        phi = np.arctan2(np.abs(to_normal) * face if face else to_normal, to_face)
        phi += 2 * np.pi * (np.signbit(phi) if wedge.is_free else phi < (wedge.n / 2 - 1) * np.pi)
        section = np.array([np.arctan2(direction[1], direction[0]), k * np.hypot(direction[0], direction[1])])
        lead = wedge.start @ direction

        def ray(light: Light, amplitudes: NDArray, rows: NDArray | slice, t: NDArray | None) -> NDArray:
            parts = self._ray(wedge, light, amplitudes, Look(sin_beta[rows], phi[rows], t, bool(face)))
            if inward or wedge.is_junction:
                return parts
            silhouette = light.fuselage_azimuth, light.fuselage_half_width, light.fuselage_distance
            return parts * clear_of_fuselage(silhouette, *section[:, rows])

        parts = np.zeros((2, len(phi)), dtype=complex)
        for end, sign in ((0, 1), (-1, -1)):
            light = Light(*self._nodes[:, end])
            # 2 sin((β − β′)/2), from the chord between the two cones.
            chord = np.hypot(light.cos_beta - cos_beta, np.sqrt(np.maximum(1 - light.cos_beta**2, 0)) - sin_beta)
            phase = k * (lead - light.delay + light.distance * (cos_beta - light.cos_beta))
            corner = ray(light, self._amplitudes[:, end], slice(None), np.sqrt(light.along) / 2 * chord)
            parts += corner * (phasor(phase) * np.where(light.cos_beta >= cos_beta, sign, -sign))

        count = len(self._cos_beta)
        index, fraction = cell(np.interp(cos_beta, self._cos_beta, np.arange(count)), count)
        origin = wedge.start[:, None] + np.outer(self._frame[2], between(self._distance, index, fraction))
        rows = np.flatnonzero((self._cos_beta[0] < cos_beta) & (cos_beta <= self._cos_beta[-1]))
        index, fraction = index[rows], fraction[rows]
        light = Light(*between(self._nodes, index, fraction))
        # The delay's derivative with cos β is minus the distance, which gives its bow between two nodes.
        bow = fraction * (1 - fraction) / 2 * (np.diff(self._cos_beta) * np.diff(self._distance))[index]
        whole = ray(light, between(self._amplitudes, index, fraction), rows, None)
        parts[:, rows] += whole * phasor(k * (lead[rows] - light.delay - bow))

        soft, hard = parts
        cos_phi, sin_phi, radial = to_face / sin_beta, to_normal / sin_beta, soft * cos_beta
        local = np.array([radial * cos_phi - hard * sin_phi, radial * sin_phi + hard * cos_phi, -soft * sin_beta])
        return (self._frame.T @ local.view(float)).view(complex), origin
