"""The soft and hard fields that an edge or its corner diffracts, less the phase of the path.

Each is a sum of terms, one for each ray that the edge cuts off. A term depends on the angle ε from that ray's boundary,
positive where the ray exists, through b = √(2kL) sin(ε/2). With the ray's own amplitude A it is

    −sgn(ε) A K(|b|) cot(ε/2n) sin(ε/2) / n,

which is the wedge coefficient of Kouyoumjian and Pathak for an observer at infinity. A corner has G(|b|, t) for K. Both
are taken less their blur: see `physics.fresnel`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from deckrun.physics import fresnel
from deckrun.physics.cut_surface import cut_remainder
from deckrun.physics.lookup import phasor, ramp, wrap
from deckrun.programs.osuap.corrected.panel import backward_fade

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from deckrun.programs.osuap.corrected.illumination import Light
    from deckrun.programs.osuap.corrected.wedges import Wedge

_SLOPE_ON_BOUNDARY = np.exp(-0.25j * np.pi) / (2 * np.sqrt(np.pi))


class Look(NamedTuple):
    """Directions, in the edge's own angles."""

    sin_beta: NDArray[np.float64]
    phi: NDArray[np.float64]
    t: NDArray[np.float64] | None
    """How far they are from a corner's Keller cone, in Fresnel units; None for the ray of the whole edge."""
    keeps_to_face: bool


def free_edge_ray(wedge: Wedge, light: Light, amplitudes: NDArray, look: Look) -> NDArray[np.complex128]:
    """Return the fields of a half-plane, whose four terms pair off into two, with slope diffraction."""
    scale = np.sqrt(light.across * look.sin_beta)
    # Slope diffraction is a term in 1/scale, and is dropped where that is no longer small.
    slope_size = 2 * scale**3 / (1 + scale**2) ** 2
    parts = np.zeros((2, len(scale)), dtype=complex)
    # The incident ray's term, then the reflected ray's.
    for sign in (1, -1):
        half = (np.pi - look.phi + sign * light.phi) / 2
        half_sine, half_cosine = np.sin(half), np.cos(half)
        b = scale * np.abs(half_sine)
        whole = fresnel.edge_remainder(b)
        remainder = -np.copysign(1, half_sine) * (whole if look.t is None else fresnel.corner_remainder(b, look.t))
        blur = _unmatched_blur(b, look.t, half_sine, np.copysign(1, half_sine * half_cosine) * light.side)
        slope = (b * whole - _SLOPE_ON_BOUNDARY) * (sign * half_cosine * slope_size) * _truncation(b, look.t)
        parts[0] += sign * (amplitudes[0] * (remainder + blur) + amplitudes[2] * slope)
        parts[1] += light.beyond_entry * (amplitudes[1] * remainder + amplitudes[3] * slope)
        parts[1] += light.broadside * amplitudes[1] * blur
    if not look.keeps_to_face:
        # The hard field changes sign through the panel's plane; the edge that it skims to smooths that out.
        b = np.sqrt(light.first_run) * look.sin_beta * np.sin(look.phi / 2)
        parts[1] *= 2 * (fresnel.step(b) + light.first_diffracts * _second_edge(b)) - 1
    return parts


def bend_ray(wedge: Wedge, light: Light, amplitudes: NDArray, look: Look) -> NDArray[np.complex128]:
    """Return the fields of one side of a bend."""
    scale, phi = np.sqrt(light.across * look.sin_beta), np.clip(look.phi, 0, wedge.n * np.pi)
    parts = np.zeros((2, len(scale)), dtype=complex)
    # Inside a bend the incident ray is never cut off. Its terms stand for rays reflected twice, if there are any.
    gaps = {1: light.phi, -1: wedge.n * np.pi - light.phi}
    is_trapped = {way: ramp(gap - (1 - wedge.n) * np.pi, 0, -0.05) for way, gap in gaps.items()}
    for way, sign in ((1, 1), (-1, 1), (1, -1), (-1, -1)):
        half_sine, half_cosine, shape = _wedge_term(np.pi + way * (phi - sign * light.phi), wedge.n)
        b = scale * np.abs(half_sine)
        term = fresnel.edge_remainder(b) if look.t is None else fresnel.corner_remainder(b, look.t)
        taken = np.copysign(1 if sign < 0 or wedge.n > 1 else is_trapped[way], half_sine * half_cosine)
        term = shape * (_unmatched_blur(b, look.t, half_sine, taken) - np.copysign(1, half_sine) * term)
        parts += [sign * amplitudes[0] * term, amplitudes[1] * term]
    return _between_faces(parts, parts[1], wedge, light, look)


def junction_ray(wedge: Wedge, light: Light, amplitudes: NDArray, look: Look) -> NDArray[np.complex128]:
    """Return the fields of an obtuse junction.

    The wave runs along the fuselage, so it is its own reflection in that face, and there are two terms. It is a
    creeping wave and not yet a ray, so `cut_remainder` takes the place of K.
    """
    scale, phi = np.sqrt(light.across * look.sin_beta), np.clip(look.phi, 0, wedge.n * np.pi)
    parts = np.zeros((2, len(scale)), dtype=complex)
    for is_reflection in (False, True):
        half_sine, _, shape = _wedge_term(np.pi + phi if is_reflection else np.pi - phi, wedge.n)
        y = 2 * light.fock_m * half_sine
        soft, hard = cut_remainder(light.fock_xi, y if is_reflection else np.abs(y), is_reflection)
        size = shape * _truncation(scale * half_sine, look.t)
        parts += [-soft * size, hard * size] if is_reflection else [soft * size, hard * size * np.copysign(1, y)]
    # Along the wing the two terms are equal. The tip is lit by unblurred rays, and so must be lit by unblurred terms.
    half_sine, _, shape = _wedge_term(np.full_like(phi, np.pi * (1 - wedge.n)), wedge.n)
    _, skimming = cut_remainder(light.fock_xi, 2 * light.fock_m * half_sine, False)
    skimming *= 2 * shape * _truncation(scale * half_sine, look.t)
    parts = _between_faces(parts, skimming, wedge, light, look)
    return parts * amplitudes[:2].reshape(2, -1) * ramp(look.sin_beta, 0, 0.01)


def _wedge_term(angle: NDArray[np.float64], n: float) -> tuple[NDArray, NDArray, NDArray]:
    """Return sin(ε/2), cos(ε/2) and cot(ε/2n) sin(ε/2) / n, where ε is the angle brought within nπ of zero."""
    half = n * wrap(angle / n) / 2
    return np.sin(half), np.cos(half), np.cos(half / n) * np.sinc(half / np.pi) / np.sinc(half / (np.pi * n))


def _truncation(b: NDArray[np.float64], t: NDArray[np.float64] | None) -> NDArray[np.complex128] | float:
    """Return the part of a whole edge's term that a corner sends, for a term that does not jump at b = 0."""
    return 1.0 if t is None else fresnel.knife_edge(t) * ((1 + b * b) / (1 + b * b + t * t))


def _unmatched_blur(b: NDArray, t: NDArray | None, half_sine: NDArray, taken: NDArray) -> NDArray[np.complex128]:
    """Return the blur that the remainder leaves out, less what the ray really took, whose sign is `taken`.

    Near a boundary the two are equal. They differ where a ray skims a panel, and looking back toward the source.
    """
    rows = np.flatnonzero((b if t is None else b * b + t * t) < (fresnel.REACH if t is None else fresnel.REACH**2))
    b, near, half_sine = b[rows], np.zeros(len(rows)) if t is None else t[rows], half_sine[rows]
    excess = (taken[rows] * backward_fade(1 - 2 * half_sine**2) - np.copysign(1, half_sine)) * (2 if t is None else 1)
    blur = np.zeros(len(taken), dtype=complex)
    blur[rows] = excess * fresnel.corner_blur(b, near) * phasor(b * b + near * near)
    return blur


def _between_faces(parts: NDArray, skimming: NDArray, wedge: Wedge, light: Light, look: Look) -> NDArray[np.complex128]:
    """Cut the fields off at each face of a wedge, and add what its far edge makes of the hard field `skimming` it."""
    opening = wedge.n * np.pi
    behind = min(np.pi - opening / 2, 2.0)
    passed, again = np.ones(len(look.phi)), np.zeros_like(skimming)
    for angle, run, diffracts in (
        (look.phi, light.first_run, light.first_diffracts),
        (opening - look.phi, light.last_run, light.last_diffracts),
    ):
        b = np.sqrt(run) * look.sin_beta * np.sin(angle / 2)
        passed *= fresnel.step(b)
        again += _second_edge(b) * diffracts * ramp(angle, opening, opening / 2)
    parts = parts * passed
    parts[1] += skimming * again
    return parts * ramp(np.minimum(look.phi, opening - look.phi), -behind, -behind / 2)


def _second_edge(b: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Return what a knife edge adds to the blurred step of a ray that skims a face to reach it."""
    return -np.copysign(1, b) * fresnel.edge_remainder(np.abs(b)) * phasor(-b * b)
