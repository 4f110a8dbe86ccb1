"""The soft and hard fields that an edge or its corner diffracts, without the phase of the path.

UTD's wedge coefficient is a sum of four terms, one for each shadow or reflection boundary. A term depends on the angle
ε from its boundary, which is positive where the ray of geometrical optics exists. For an observer at infinity, and a
ray of amplitude A, the term is

    −sgn(ε) A K(|b|) cot(ε/2n) sin(ε/2) / n,    b = √(2kL) sin(ε/2),

where K is the knife-edge function and L the distance parameter. This is the coefficient of `physics.wedge` in another
form. A corner has the generalised Fresnel integral G(|b|, t) in place of K. The rays of geometrical optics have taken
the penumbra terms of both, so only the remainders are used here: see `physics.fresnel`.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.blending import ramp
from deckrun.physics.diffraction import fresnel
from deckrun.physics.diffraction.cut_surface import cut_remainder
from deckrun.physics.diffraction.strip import soft_double_diffraction
from deckrun.physics.phases import phasor, wrap
from deckrun.programs.osuap.corrected.edges.edge_illumination import EdgeAmplitudes, Incidence
from deckrun.programs.osuap.corrected.edges.wing_edges import Wedge
from deckrun.programs.osuap.corrected.panel import EDGE_ON, forward_weight

_SOFT, _HARD = 0, 1
_LEAST_SINE = 1e-24
_SLOPE_ON_BOUNDARY = np.exp(-0.25j * np.pi) / (2 * np.sqrt(np.pi))
"""The limit of b K(b) exp(jb²) for large b. The derivative of the edge's term is b K exp(jb²) less this."""
_SECOND_REFLECTION = (0, -0.05)
"""Inside a bend, a second reflection begins where the source is this near a face, in radians from the limit
(chosen)."""
_ALONG_THE_EDGE = (0, 0.01)
"""A junction's ray fades out as sin β falls through these, where its soft and hard parts lose their meaning
(chosen)."""
_FAR_EDGE_IN_PENUMBRA = (2 * fresnel.PENUMBRA_WIDTH, fresnel.PENUMBRA_WIDTH)
"""Soft double diffraction fades in as the far edge's Fresnel parameter, from the near edge's shadow boundary, falls
through these. At the first it is under 0.02 of the incident field (chosen)."""
_OVER_THE_EDGE = (0, -0.7)
"""A wave comes in over an edge, and not across the plate, as cos φ′ falls through these (chosen)."""
_DEEPEST_BEHIND_FACE = 2.0
"""A wedge's field is followed at most this many radians behind a face, or to the middle of the metal (chosen)."""


class Observation(NamedTuple):
    """The directions of the diffracted rays, in the edge-fixed frame."""

    cos_beta: Reals
    sin_beta: Reals
    phi: Reals
    t: Reals | None
    """For a corner's rays, the Fresnel parameter of their angle from its Keller cone. None for the edge's own ray."""
    stays_on_face: bool
    """Whether the rays keep to one side of a free edge's panel, on their way along it to the fuselage."""


def free_edge_ray(wedge: Wedge, incidence: Incidence, amplitudes: EdgeAmplitudes, seen: Observation) -> Complexes:
    """Return the soft and hard fields of a half-plane, with slope diffraction.

    With n = 2 the four terms pair off into two, at ε = π − φ ± φ′, and cot(ε/2n) sin(ε/2)/n adds up to 1.
    """
    root_two_k_l = np.sqrt(incidence.two_k_l * seen.sin_beta)
    fields = np.zeros((2, len(root_two_k_l)), dtype=complex)
    # The shadow boundary's term, then the reflection boundary's. The soft field is reflected with a change of sign.
    for sign in (1, -1):
        half_epsilon = (np.pi - seen.phi + sign * incidence.phi) / 2
        half_sine, half_cosine = np.sin(half_epsilon), np.cos(half_epsilon)
        b = root_two_k_l * np.abs(half_sine)
        edge_remainder = fresnel.edge_remainder(b)
        remainder = -np.copysign(1, half_sine) * (
            edge_remainder if seen.t is None else fresnel.corner_remainder(b, seen.t)
        )
        ray_sign = np.copysign(1, half_sine * half_cosine) * incidence.side
        penumbra = _penumbra_correction(b, seen.t, half_sine, ray_sign)
        slope = _slope_term(b, edge_remainder, sign * half_cosine, root_two_k_l) * _corner_share(b, seen.t)
        fields[_SOFT] += sign * (amplitudes.soft * (remainder + penumbra) + amplitudes.soft_slope * slope)
        fields[_HARD] += incidence.crossing_factor * (amplitudes.hard * remainder + amplitudes.hard_slope * slope)
        fields[_HARD] += incidence.grazing_factor * amplitudes.hard * penumbra
    if not seen.stays_on_face:
        # The hard field changes sign through the panel's plane. Beyond the far edge, that edge makes it continuous.
        b = np.sqrt(incidence.zero_face_width) * seen.sin_beta * np.sin(seen.phi / 2)
        fields[_HARD] *= 2 * (fresnel.lit_fraction(b) + incidence.zero_face_diffracts * _second_diffraction(b)) - 1
        fields += amplitudes.soft * _end_of_chord(incidence, seen, root_two_k_l)
    if seen.t is not None:
        fields += amplitudes.soft * _edge_on_corner(incidence, seen, root_two_k_l, seen.t)
    return fields


def bend_ray(wedge: Wedge, incidence: Incidence, amplitudes: EdgeAmplitudes, seen: Observation) -> Complexes:
    """Return the soft and hard fields of one side of a bend: all four terms, at ε = π ± (φ ∓ φ′)."""
    root_two_k_l, phi = np.sqrt(incidence.two_k_l * seen.sin_beta), np.clip(seen.phi, 0, wedge.n * np.pi)
    fields = np.zeros((2, len(root_two_k_l)), dtype=complex)
    # Inside a bend there is no shadow boundary. Its two terms belong to rays reflected twice, if there are any.
    source_from_face = {1: incidence.phi, -1: wedge.n * np.pi - incidence.phi}
    reflects_twice = {
        face: ramp(angle - (1 - wedge.n) * np.pi, *_SECOND_REFLECTION) for face, angle in source_from_face.items()
    }
    for face, sign in ((1, 1), (-1, 1), (1, -1), (-1, -1)):
        half_sine, half_cosine, cotangent = _wedge_angles(np.pi + face * (phi - sign * incidence.phi), wedge.n)
        b = root_two_k_l * np.abs(half_sine)
        remainder = fresnel.edge_remainder(b) if seen.t is None else fresnel.corner_remainder(b, seen.t)
        ray_exists = 1 if sign < 0 or wedge.n > 1 else reflects_twice[face]
        penumbra = _penumbra_correction(b, seen.t, half_sine, np.copysign(ray_exists, half_sine * half_cosine))
        term = cotangent * (penumbra - np.copysign(1, half_sine) * remainder)
        fields += [sign * amplitudes.soft * term, amplitudes.hard * term]
    return _ended_at_faces(fields, fields[_HARD], wedge, incidence, seen)


def junction_ray(wedge: Wedge, incidence: Incidence, amplitudes: EdgeAmplitudes, seen: Observation) -> Complexes:
    """Return the soft and hard fields of an obtuse junction.

    The wave arrives along the fuselage, at φ′ = 0, so it is its own reflection in that face and there are two terms, at
    ε = π ± φ. It is a creeping wave and not yet a ray, so the incomplete Fock function of y = 2m sin(ε/2) takes the
    place of K: see `physics.cut_surface`.
    """
    root_two_k_l, phi = np.sqrt(incidence.two_k_l * seen.sin_beta), np.clip(seen.phi, 0, wedge.n * np.pi)
    fields = np.zeros((2, len(root_two_k_l)), dtype=complex)
    for is_reflection in (False, True):
        half_sine, _, cotangent = _wedge_angles(np.pi + phi if is_reflection else np.pi - phi, wedge.n)
        y = 2 * incidence.fock_m * half_sine
        soft, hard = cut_remainder(incidence.fock_xi, y if is_reflection else np.abs(y), is_reflection)
        size = cotangent * _corner_share(root_two_k_l * half_sine, seen.t)
        fields += [-soft * size, hard * size] if is_reflection else [soft * size, hard * size * np.copysign(1, y)]
    # Along the wing the two terms are equal. The rays that light the tip have no penumbra term, so these have none.
    half_sine, _, cotangent = _wedge_angles(np.full_like(phi, np.pi * (1 - wedge.n)), wedge.n)
    _, along_wing = cut_remainder(incidence.fock_xi, 2 * incidence.fock_m * half_sine, False)
    along_wing *= 2 * cotangent * _corner_share(root_two_k_l * half_sine, seen.t)
    fields = _ended_at_faces(fields, along_wing, wedge, incidence, seen)
    fields *= np.array([amplitudes.soft, amplitudes.hard]).reshape(2, -1)
    return fields * ramp(seen.sin_beta, *_ALONG_THE_EDGE)


def _wedge_angles(angle: Reals, n: float) -> tuple[Reals, Reals, Reals]:
    """Return sin(ε/2), cos(ε/2) and cot(ε/2n) sin(ε/2) / n, where ε is the angle brought within nπ of zero."""
    half = n * wrap(angle / n) / 2
    return np.sin(half), np.cos(half), np.cos(half / n) * np.sinc(half / np.pi) / np.sinc(half / (np.pi * n))


def _slope_term(b: Reals, edge_remainder: Complexes, half_cosine: Reals, root_two_k_l: Reals) -> Complexes:
    """Return slope diffraction: the derivative of a half-plane's term with φ′, over jkL.

    That is 2 cos(ε/2) (b K exp(jb²) − its limit) / s, with s = √(2kL). It is the second term of a series in 1/s, so
    it is dropped where s is not large: s³/(1 + s²)² stands for 1/s (chosen).
    """
    two_over_s = 2 * root_two_k_l**3 / (1 + root_two_k_l**2) ** 2
    return (b * edge_remainder - _SLOPE_ON_BOUNDARY) * (half_cosine * two_over_s)


def _corner_share(b: Reals, t: Reals | None) -> Complexes | float:
    """Return a corner's share of a term that has no jump at b = 0. For the edge's own ray it is 1.

    It is K(t) (1 + b²) / (1 + b² + t²), which is ½ on the corner's Keller cone and tends to G/K far from it (chosen).
    """
    return 1.0 if t is None else fresnel.knife_edge(t) * ((1 + b * b) / (1 + b * b + t * t))


def _sheet_polarisation(incidence: Incidence, seen: Observation, soft_on_cone: Reals | float) -> Reals:
    """Return the soft and hard parts of a unit field from the current on a plate that is seen edge on.

    On the Keller cone that field is soft. But the unit vector of β turns right round the line of the edge, and a sheet
    of current, unlike the edge's own, radiates along that line. There its field lies in the plate's plane, as it does
    at φ = 0, whatever φ is. One form gives way to the other as sin β falls from sin β′ to 0 (chosen).
    """
    on_cone = ramp(seen.sin_beta / _incident_sine(incidence), 0, 1)
    soft = on_cone * soft_on_cone + (1 - on_cone) * np.cos(seen.phi)
    return np.array([soft, (on_cone - 1) * seen.cos_beta * np.sin(seen.phi)])


def _incident_sine(incidence: Incidence) -> Reals:
    return np.sqrt(np.maximum(1 - incidence.cos_beta**2, _LEAST_SINE))


def _edge_on_corner(incidence: Incidence, seen: Observation, root_two_k_l: Reals, t: Reals) -> Complexes | float:
    """Return what a corner's fields need where a soft wave comes in edge on, as from an antenna ahead of a fin.

    The two boundaries then close up. The plate has no shadow of geometrical optics, and the edge's two terms alone
    darken its plane. G(b, t) is made to meet such a shadow, and without one it would end that darkness abruptly at the
    corner. So it gives way to K(t) K(√(b² + t²)), which takes a Fresnel zone to do so (chosen). That is the
    half-plane's current, ended along the ray through the corner: K(t) sums it across the rays, and the other factor
    along them. b is the root mean square of the two terms' own.
    """
    between_boundaries = np.sqrt(incidence.two_k_l) * np.abs(np.cos(incidence.phi / 2))
    weight = ramp(between_boundaries, *EDGE_ON) * ramp(np.cos(incidence.phi), *_OVER_THE_EDGE)
    if not weight:
        return 0.0
    b = root_two_k_l * np.sqrt((1 + np.cos(seen.phi) * np.cos(incidence.phi)) / 2)
    fields = -fresnel.knife_edge(t) * fresnel.knife_edge(np.hypot(b, t)) * _sheet_polarisation(incidence, seen, 1)
    fields[_SOFT] += fresnel.corner_remainder(b, t) + fresnel.corner_penumbra(b, t) * phasor(b * b + t * t)
    return 2 * weight * fields


def _end_of_chord(incidence: Incidence, seen: Observation, root_two_k_l: Reals) -> Complexes | float:
    """Return the fields that the far edge diffracts again, where a soft wave comes in over this edge near grazing.

    Without it the plate would cast a half-plane's shadow. It is the term of `diffraction.strip`, for the chord that
    the ray crosses. The factors sin(φ′/2) and |cos(φ/2)| are 1 at grazing, and make it UTD's slope diffraction at wide
    angles. A corner takes it in the form of `_edge_on_corner`.
    """
    ratio = incidence.chord_ratio
    incoming = np.sqrt(incidence.two_k_l * _incident_sine(incidence)) * np.abs(np.cos(incidence.phi / 2))
    weight = ramp(incoming * np.sqrt(ratio / (1 + ratio)), *_FAR_EDGE_IN_PENUMBRA)
    weight *= ramp(np.cos(incidence.phi), *_OVER_THE_EDGE)
    if not weight.any():
        return 0.0
    weight = weight * np.sin(incidence.phi / 2) * _sheet_polarisation(incidence, seen, np.abs(np.cos(seen.phi / 2)))
    outgoing = root_two_k_l * np.sin(seen.phi / 2)
    if seen.t is None:
        return weight * soft_double_diffraction(incoming, outgoing, ratio)
    return weight * fresnel.knife_edge(seen.t) * soft_double_diffraction(incoming, np.hypot(outgoing, seen.t), ratio)


def _penumbra_correction(b: Reals, t: Reals | None, half_sine: Reals, ray_sign: Reals) -> Complexes:
    """Return what must be added to the remainder so that ray and edge together give UTD's field.

    The remainder lacks the penumbra term sgn(ε) W, on the understanding that the ray of geometrical optics has it. What
    that ray really has is `ray_sign` × `forward_weight` × W. The two are equal near the boundary. They differ where the
    ray grazes the panel, and in directions back toward the source. This returns the difference.
    """
    width = fresnel.PENUMBRA_WIDTH
    rows = np.flatnonzero(b < width if t is None else b * b + t * t < width**2)
    b, half_sine = b[rows], half_sine[rows]
    # A whole edge is two corners with t = 0.
    t_near, corners = (np.zeros(len(rows)), 2) if t is None else (t[rows], 1)
    cos_epsilon = 1 - 2 * half_sine**2
    difference = (ray_sign[rows] * forward_weight(cos_epsilon) - np.copysign(1, half_sine)) * corners
    correction = np.zeros(len(ray_sign), dtype=complex)
    correction[rows] = difference * fresnel.corner_penumbra(b, t_near) * phasor(b * b + t_near * t_near)
    return correction


def _ended_at_faces(
    fields: Complexes, hard_along_face: Complexes, wedge: Wedge, incidence: Incidence, seen: Observation
) -> Complexes:
    """Return a wedge's fields with the shadow of each face, and with what the far edge of each face diffracts.

    A face of width w ends in a knife edge, whose Fresnel parameter is b = √(2kw) sin β sin(angle from the face / 2).
    Only the hard field runs along a face, so only that is diffracted again.
    """
    open_angle = wedge.n * np.pi
    lit, again = np.ones(len(seen.phi)), np.zeros_like(hard_along_face)
    for from_face, width, diffracts in (
        (seen.phi, incidence.zero_face_width, incidence.zero_face_diffracts),
        (open_angle - seen.phi, incidence.n_face_width, incidence.n_face_diffracts),
    ):
        b = np.sqrt(width) * seen.sin_beta * np.sin(from_face / 2)
        lit *= fresnel.lit_fraction(b)
        is_own_half = ramp(from_face, open_angle, open_angle / 2)
        again += _second_diffraction(b) * diffracts * is_own_half
    fields = fields * lit
    fields[_HARD] += hard_along_face * again
    deepest = min(np.pi - open_angle / 2, _DEEPEST_BEHIND_FACE)
    return fields * ramp(np.minimum(seen.phi, open_angle - seen.phi), -deepest, -deepest / 2)


def _second_diffraction(b: Reals) -> Complexes:
    """Return a knife edge's remainder, −sgn(b) (K − 2W), for a ray that has run along a face to reach it."""
    return -np.copysign(1, b) * fresnel.edge_remainder(np.abs(b)) * phasor(-b * b)
