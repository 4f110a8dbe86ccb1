"""Diffraction by one straight edge and its two corners, in the uniform theory (UTD).

The edge's ray is that of Kouyoumjian and Pathak, with slope diffraction. The corners' rays take the generalised Fresnel
integral, so that they make up for the edge's ray wherever that slides off an end. See `physics.fresnel` for the split
that leaves each of them continuous.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from deckrun.physics import fresnel
from deckrun.physics.lookup import between, cell, phasor, ramp, wrap
from deckrun.programs.osuap.corrected.illumination import Light
from deckrun.programs.osuap.corrected.panel import backward_fade
from deckrun.programs.osuap.corrected.shadows import clear_of_fuselage

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from deckrun.programs.osuap.corrected.wedges import Wedge

_SLOPE_ON_BOUNDARY = np.exp(-0.25j * np.pi) / (2 * np.sqrt(np.pi))


class _Look(NamedTuple):
    """Directions, in the edge's angles and in the fuselage's."""

    sin_beta: NDArray[np.float64]
    phi: NDArray[np.float64]
    azimuth: NDArray[np.float64]
    section_wavenumber: NDArray[np.float64]


class LitEdge:
    """A wedge with the light on it."""

    def __init__(self, wedge: Wedge, light: Light, amplitudes: NDArray[np.complex128], wavenumber: float) -> None:
        self.wedge, self.wavenumber, self._frame = wedge, wavenumber, wedge.frame
        self._nodes, self._amplitudes = np.array(light), amplitudes
        self._cos_beta, self._distance = light.cos_beta, light.distance
        self.strength = float(np.abs(amplitudes[:2]).max())

    def diffract(self, direction: NDArray[np.float64], face: int = 0) -> tuple[NDArray[np.complex128], NDArray]:
        """Return the far field and the point that most of it comes from.

        The fuselage shades it, unless `face` is +1 or −1. That marks rays on their way to the fuselage, along the side
        of the panel that the wedge's normal points to, or along the other; 2 marks those that are on neither.
        """
        wedge, k = self.wedge, self.wavenumber
        to_face, to_normal, cos_beta = self._frame @ direction
        sin_beta = np.sqrt(to_face**2 + to_normal**2) + 1e-30
        phi = np.arctan2(np.abs(to_normal) * face if abs(face) == 1 else to_normal, to_face)
        phi += 2 * np.pi * (np.signbit(phi) if wedge.is_free else phi < (wedge.n / 2 - 1) * np.pi)
        look = _Look(sin_beta, phi, np.arctan2(direction[1], direction[0]), k * np.hypot(direction[0], direction[1]))
        lead = wedge.start @ direction

        parts = np.zeros((2, len(phi)), dtype=complex)
        for end, sign in ((0, 1), (-1, -1)):
            light = Light(*self._nodes[:, end])
            # 2 sin((β − β′)/2), from the chord between the two cones.
            chord = np.hypot(light.cos_beta - cos_beta, np.sqrt(max(1 - light.cos_beta**2, 0)) - sin_beta)
            phase = k * (lead - light.delay + light.distance * (cos_beta - light.cos_beta))
            corner = self._ray(light, self._amplitudes[:, end], look, np.sqrt(light.along) / 2 * chord, face)
            parts += corner * (phasor(phase) * np.where(light.cos_beta >= cos_beta, sign, -sign))

        position = np.interp(cos_beta, self._cos_beta, np.arange(len(self._cos_beta)))
        index, fraction = cell(position, len(self._cos_beta))
        origin = wedge.start[:, None] + np.outer(self._frame[2], between(self._distance, index, fraction))
        rows = np.flatnonzero((self._cos_beta[0] < cos_beta) & (cos_beta <= self._cos_beta[-1]))
        index, fraction = index[rows], fraction[rows]
        light = Light(*between(self._nodes, index, fraction))
        # The delay's derivative with cos β is minus the distance, which gives its bow between two nodes.
        bow = fraction * (1 - fraction) / 2 * (np.diff(self._cos_beta) * np.diff(self._distance))[index]
        ray = self._ray(light, between(self._amplitudes, index, fraction), _Look(*(x[rows] for x in look)), None, face)
        parts[:, rows] += ray * phasor(k * (lead[rows] - light.delay - bow))

        soft, hard = parts
        cos_phi, sin_phi, radial = to_face / sin_beta, to_normal / sin_beta, soft * cos_beta
        local = np.array([radial * cos_phi - hard * sin_phi, radial * sin_phi + hard * cos_phi, -soft * sin_beta])
        return (self._frame.T @ local.view(float)).view(complex), origin

    def _ray(self, light: Light, amplitudes: NDArray, look: _Look, t: NDArray | None, face: int) -> NDArray:
        """Return the soft and hard fields of a corner at `t`, or of the whole edge, less the phase of the path."""
        wedge = self.wedge
        scale = np.sqrt(light.across * look.sin_beta)
        phi = np.clip(look.phi, 0, wedge.n * np.pi)
        soft, hard = np.zeros((2, len(phi)), dtype=complex)
        truncation = 1 if t is None else fresnel.knife_edge(t)
        for term in wedge.terms:
            angle = np.pi + term.phi_sign * phi + term.incident_sign * light.phi
            if not wedge.is_free:
                angle = wedge.n * wrap(angle / wedge.n)
            half_sine = np.sin(angle / 2)
            b, sign = scale * np.abs(half_sine), np.copysign(1, half_sine)
            whole = fresnel.edge_remainder(b)
            remainder = -sign * (whole if t is None else fresnel.corner_remainder(b, t))
            half_cosine = np.cos(angle / 2)

            # What the table took off as blur, less what the ray that this term makes up for really took.
            rows = np.flatnonzero((b if t is None else np.hypot(b, t)) < fresnel.REACH)
            near = np.zeros(len(rows)) if t is None else t[rows]
            taken = term.is_blurred * (np.copysign(sign, sign * half_cosine) * light.side)[rows]
            excess = (taken * backward_fade(1 - 2 * half_sine[rows] ** 2) - sign[rows]) * (2 if t is None else 1)
            blur = np.zeros(len(phi), dtype=complex)
            blur[rows] = excess * fresnel.corner_blur(b[rows], near) * phasor(b[rows] ** 2 + near**2)

            if wedge.is_free:
                slope = (_SLOPE_ON_BOUNDARY - b * whole) * truncation * (half_cosine / np.sqrt(1 + scale**2))
                slope *= -2 * term.incident_sign
                soft_term = amplitudes[0] * (remainder + blur) + amplitudes[2] * slope
                hard += light.beyond_entry * (amplitudes[1] * remainder + amplitudes[3] * slope)
                hard += light.broadside * amplitudes[1] * blur
            else:
                # cot(ε/2n) sin(ε/2) / n, which is 1 on the boundary.
                shape = (
                    np.cos(angle / (2 * wedge.n))
                    * np.sinc(angle / (2 * np.pi))
                    / np.sinc(angle / (2 * np.pi * wedge.n))
                )
                soft_term = amplitudes[0] * shape * (remainder + blur)
                hard += amplitudes[1] * shape * (remainder + blur)
            soft += -soft_term if term.is_reflection else soft_term

        if not wedge.is_free:
            self._confine_to_faces(soft, hard, light, look)
        elif abs(face) != 1:
            # The hard field changes sign through the panel's plane; the edge that it skims to smooths that out.
            hard *= 2 * _past_edge(light.first_run, light.first_is_free, look.sin_beta * np.sin(phi / 2)) - 1
        if face or wedge.is_junction:
            return np.array([soft, hard])
        return np.array([soft, hard]) * clear_of_fuselage(*light[-3:], look.azimuth, look.section_wavenumber)

    def _confine_to_faces(self, soft: NDArray, hard: NDArray, light: Light, look: _Look) -> None:
        """Cut the field off at each face of a wedge, by the diffraction that it meets at the end of that face."""
        opening = self.wedge.n * np.pi
        behind = min(np.pi - opening / 2, 2.0)
        faces = (
            (look.phi, light.first_run, light.first_is_free),
            (opening - look.phi, light.last_run, light.last_is_free),
        )
        for angle, run, is_free in faces:
            offset, fade = look.sin_beta * np.sin(angle / 2), ramp(angle, -behind, -behind / 2)
            soft *= fade * fresnel.step(np.sqrt(run) * offset)
            hard *= fade * _past_edge(run, is_free, offset)


def _past_edge(run: NDArray, is_free: NDArray, offset: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Return the knife-edge factor of a ray that skims a face to its far side; where that is no edge, just a blur."""
    b = np.sqrt(run) * offset
    return fresnel.step(b) - np.copysign(is_free, b) * fresnel.edge_remainder(np.abs(b)) * phasor(-b * b)
