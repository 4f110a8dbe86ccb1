"""The incident field along an edge. It is the same for every direction, so it is worked out once, at a row of nodes.

Angles are those of UTD's edge-fixed frame: β′ from the edge's tangent to the incident ray, and φ′ round the edge from
its 0-face to the source. The soft part of a field lies along the unit vector of β, and the hard part along that of φ.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.blending import ramp
from deckrun.physics.diffraction.strip import shadow_in_plane
from deckrun.programs.osuap.airframe.plates import cross
from deckrun.programs.osuap.corrected.edges.incident_field import IncidentField
from deckrun.programs.osuap.corrected.edges.wing_edges import Wedge
from deckrun.programs.osuap.corrected.fuselage_rays import FuselageRays
from deckrun.programs.osuap.corrected.panel import HALF_WAVELENGTH, PARALLEL
from deckrun.programs.osuap.corrected.shadows import Silhouette, silhouette

_NODES = 129
"""The field is interpolated linearly between this many nodes, which are spaced by the turning of the ray (chosen)."""
_PROBES = 17
"""Enough points to tell whether an edge is lit at all (chosen)."""
_LENGTH_AS_TURN = 0.3
"""In spacing the nodes, the edge's whole length counts as this many radians, so that no stretch is left bare
(chosen)."""
_MOST_RESPACINGS, _UNEVEN_STEP = 4, 4
"""The nodes are respaced this often, or until no step is this many times the mean (chosen)."""
_SLOPE_STEP_RAD = 0.02
"""The step of the central difference for slope diffraction: small beside any lobe, large beside the tables' steps."""
_ROUND_THE_BEND = np.tan(np.radians(15))
"""A ray that seems to come from within 15° behind an outer panel has really come along its front (chosen)."""
_COMING_IN = (np.pi / 4, 3 * np.pi / 4)
"""Values of φ′ between which a ray goes from having crossed the panel to coming in over this edge (chosen)."""
_FIRST_ZONE = (np.pi, 0)
"""A ramp in the phase of a detour, which is π at the rim of the first Fresnel zone."""
_LEAST_SKEW = 0.05
"""sin β′ is held above this, so that a ray along the edge has a finite distance across the face (chosen)."""
_LEAST_SINE, _LEAST_ANGLE, _NO_LENGTH = 1e-24, 1e-12, 1e-30


class Incidence(NamedTuple):
    """The incident ray at each node of an edge, and what its diffracted rays will meet."""

    cos_beta: Reals
    """cos β′. It rises along the edge, so each Keller cone belongs to one point."""
    distance: Reals
    """From the start of the edge."""
    delay: Reals
    """The path from the source, less distance × cos β′."""
    phi: Reals
    """φ′."""
    side: Reals
    """−1 where the source has passed to the back of a free edge's panel, and otherwise 1."""
    two_k_l: Reals
    """2k sin β′ times the wavefront's radius across the edge. Times sin β, it is 2kL of UTD's distance parameter."""
    two_k_rho_edge: Reals
    """2k times the wavefront's radius in the plane of ray and edge."""
    grazing_factor: Reals
    """`Panel.grazing_factor` of the ray."""
    crossing_factor: Reals
    """The same where the ray has crossed the panel to get here, and 1 where it comes in over this edge."""
    chord_ratio: Reals
    """The chord that a ray crosses from a free edge, over the wavefront's radius there. See `_chord_ratio`."""
    zero_face_width: Reals
    """2k times the distance that a diffracted ray goes along the 0-face."""
    zero_face_diffracts: Reals
    """1 where that ray then meets a parallel free edge, and is diffracted again."""
    n_face_width: Reals
    n_face_diffracts: Reals
    fuselage_azimuth: Reals
    fuselage_half_width: Reals
    fuselage_distance: Reals
    fock_xi: Reals
    """Fock's ξ and m where the ray left the fuselage."""
    fock_m: Reals

    @property
    def fuselage(self) -> Silhouette:
        return Silhouette(self.fuselage_azimuth, self.fuselage_half_width, self.fuselage_distance)


class EdgeAmplitudes(NamedTuple):
    """The incident field's amplitude at each node, and its rate of change with φ′."""

    soft: Complexes
    hard: Complexes
    soft_slope: Complexes
    hard_slope: Complexes


def strongest_amplitude(incident: IncidentField, wedge: Wedge) -> float:
    """Return, from a few points, the largest amplitude that reaches the edge."""
    points = _points(wedge, np.linspace(0, 1, _PROBES))
    rays = incident.rays_to(points)
    return float(np.abs(rays.amplitude * incident.arriving(rays, points, wedge.panels)).max())


def illuminate(incident: IncidentField, wedge: Wedge) -> tuple[Incidence, EdgeAmplitudes]:
    """Return the incident field at the wedge's nodes. A free edge must have its 0-face on the lit side."""
    source, k = incident.source, incident.source.wavenumber
    points = _points(wedge, _node_fractions(incident, wedge))
    rays, distance = incident.rays_to(points), wedge.frame[2] @ (points - wedge.start[:, None])
    along_face, along_normal, cos_beta = wedge.frame @ rays.direction
    cos_beta = np.maximum.accumulate(cos_beta)
    sin_beta, sin_theta = np.sqrt(np.maximum(1 - cos_beta**2, _LEAST_SINE)), np.hypot(*rays.direction[:2])
    radius_along_edge = _radius_along_edge(wedge, rays, sin_theta, sin_beta)
    # The product of the radii in any two planes at right angles is taken as that of the principal radii.
    distance_to_edge = rays.radius_in_section * rays.path / radius_along_edge * sin_beta

    arriving = incident.arriving(rays, points, wedge.panels)
    phi = np.arctan2(-along_normal, -along_face)
    grazing_factor, chord_ratio, slopes = np.ones(_NODES), np.zeros(_NODES), np.zeros((2, _NODES), dtype=complex)
    soft_and_hard = _soft_and_hard(wedge, rays)
    if wedge.is_free:
        phi = np.maximum(np.where(phi < -np.pi / 2, phi + 2 * np.pi, phi), _LEAST_ANGLE)
        grazing_factor = wedge.panels[1].grazing_factor(rays.phase_centre, rays.direction, k)
        zone_mean = _first_zone_mean(cos_beta, k * radius_along_edge)
        chord_ratio = _chord_ratio(wedge, points, sin_beta, cos_beta, distance_to_edge, zone_mean)
        soft_and_hard[0] *= zone_mean @ incident.past_plates_in_line(rays, points, wedge.normal)
        slopes = _slopes(incident, wedge, points, phi, distance_to_edge)
    elif not wedge.is_junction:
        # A ray from inside the metal of a bend lights its other side. Here it is moved to the nearer face.
        phi %= 2 * np.pi
        arriving = arriving * (phi <= wedge.n * np.pi)
        phi = np.where(phi > (1 + wedge.n / 2) * np.pi, 0, np.minimum(phi, wedge.n * np.pi))

    zero_face, n_face = _face_crossings(wedge, points, sin_beta, cos_beta, rays)
    fuselage = silhouette(source.fuselage, points)
    fock_xi, fock_m = source.fock_parameters(rays.alpha, sin_theta)
    incidence = Incidence(
        cos_beta=cos_beta,
        distance=distance,
        delay=rays.path - distance * cos_beta,
        phi=phi,
        side=np.where(phi > np.pi, -1.0, 1.0),
        two_k_l=2 * k * distance_to_edge,
        two_k_rho_edge=2 * k * radius_along_edge,
        grazing_factor=grazing_factor,
        crossing_factor=grazing_factor + (1 - grazing_factor) * ramp(phi, *_COMING_IN),
        chord_ratio=chord_ratio,
        zero_face_width=2 * k * zero_face.width,
        zero_face_diffracts=zero_face.diffracts,
        n_face_width=2 * k * n_face.width,
        n_face_diffracts=n_face.diffracts,
        fuselage_azimuth=fuselage.azimuth,
        fuselage_half_width=fuselage.half_width,
        fuselage_distance=fuselage.distance,
        fock_xi=fock_xi,
        fock_m=fock_m,
    )
    return incidence, EdgeAmplitudes(*(np.concatenate([soft_and_hard, slopes]) * arriving))


def _radius_along_edge(wedge: Wedge, rays: FuselageRays, sin_theta: Reals, sin_beta: Reals) -> Reals:
    """Return the wavefront's radius in the plane of ray and edge, by Euler's formula 1/ρ = cos²Ω/ρ₁ + sin²Ω/ρ₂.

    Ω is the angle of that plane from the plane of ray and axis, in which the radius is the ray's whole path.
    """
    sin_omega = cross(rays.direction.T, wedge.frame[2])[:, 2] / (sin_theta * sin_beta)
    return 1 / (1 / rays.path + np.minimum(sin_omega**2, 1) * (1 / rays.radius_in_section - 1 / rays.path))


def with_lit_zero_face(incident: IncidentField, wedge: Wedge) -> Wedge:
    """Return a free edge with its normal on the lit side."""
    direction, wing = incident.rays_to(_points(wedge, np.array([0.5]))).direction[:, 0], incident.route.wing
    from_behind = float(wedge.normal @ direction)
    is_outer_panel = wedge.panels[0] in wing.panels[1:]
    grazes_panel = abs(from_behind) < _ROUND_THE_BEND * -(wedge.face @ direction)
    if wing.junction and is_outer_panel and grazes_panel:
        from_behind = -float(wing.junction.lit_normal @ wing.panels[0].normal)
    return wedge.reversed() if from_behind > 0 else wedge


def _points(wedge: Wedge, fractions: Reals) -> Reals:
    return wedge.start[:, None] + np.outer(wedge.end - wedge.start, fractions)


def _node_fractions(incident: IncidentField, wedge: Wedge) -> Reals:
    """Space the nodes by distance and by the turning of the ray, which a long edge crowds into one place."""
    fractions = even = np.linspace(0, 1, _NODES)
    for _ in range(_MOST_RESPACINGS):
        direction = incident.rays_to(_points(wedge, fractions)).direction
        turning = np.cumsum(np.linalg.norm(np.diff(direction, prepend=direction[:, :1]), axis=0))
        measure = turning + _LENGTH_AS_TURN * fractions
        fractions = np.interp(even * measure[-1], measure, fractions)
        if np.diff(measure).max() < _UNEVEN_STEP * measure[-1] / _NODES:
            break
    return fractions


def _soft_and_hard(wedge: Wedge, rays: FuselageRays) -> Complexes:
    """Return the amplitudes along the unit vectors of β and φ, at each ray's own direction."""
    ray_face, ray_normal, _ = wedge.frame @ rays.direction
    field_face, field_normal, field_edge = wedge.frame @ rays.amplitude
    sin_beta = np.hypot(ray_face, ray_normal) + _NO_LENGTH
    return np.array([-field_edge, ray_face * field_normal - ray_normal * field_face]) / sin_beta


def _slopes(incident: IncidentField, wedge: Wedge, points: Reals, phi: Reals, distance_to_edge: Reals) -> Complexes:
    """Return the rate at which the soft and hard amplitudes change across the ray, for slope diffraction.

    Within half a wavelength of the fuselage or of the source, the field is no ray yet, and the slope is faded out.
    """
    k, fuselage = incident.source.wavenumber, incident.source.fuselage
    across_ray = wedge.frame[:2].T @ np.array([np.sin(phi), -np.cos(phi)])
    step = _SLOPE_STEP_RAD * distance_to_edge * across_ray
    ahead, behind = (_soft_and_hard(wedge, incident.rays_to(points + shift)) for shift in (step, -step))
    slopes = (ahead - behind) / (2 * _SLOPE_STEP_RAD)
    clearance = (np.hypot(points[0] / fuselage.a, points[1] / fuselage.b) - 1) * min(fuselage)
    return slopes * ramp(k * clearance, *HALF_WAVELENGTH) * ramp(k * distance_to_edge, *HALF_WAVELENGTH)


def _first_zone_mean(cos_beta: Reals, k_rho_edge: Reals) -> Reals:
    """Return the matrix that averages over the first Fresnel zone round each node, which is a ray's width (chosen)."""
    beta = np.arccos(np.clip(cos_beta, -1, 1))
    detour_rad = k_rho_edge[:, None] * (1 - np.cos(beta[:, None] - beta))
    weights = ramp(detour_rad, *_FIRST_ZONE) * (np.abs(np.gradient(beta)) + _LEAST_ANGLE)
    return weights / weights.sum(axis=1, keepdims=True)


def _chord_ratio(
    wedge: Wedge, points: Reals, sin_beta: Reals, cos_beta: Reals, distance_to_edge: Reals, zone_mean: Reals
) -> Reals:
    """Return c/d: the chord that a ray from each node crosses, over the source's distance, both square to the edge.

    The ray may leave by any side, so the chord dwindles toward a fin's tip. The ratio is that which gives the mean of
    `shadow_in_plane` over the ray's width.
    """
    length, _ = wedge.panels[1].crossing(points, wedge.frame.T @ np.array([sin_beta, np.zeros(_NODES), cos_beta]))
    return np.tan(np.pi / 2 * zone_mean @ shadow_in_plane(distance_to_edge, length * sin_beta)) ** 2


class _FaceCrossing(NamedTuple):
    width: Reals
    """How far a diffracted ray goes along the face."""
    diffracts: Reals
    """1 where it then meets a parallel free edge."""


def _face_crossings(
    wedge: Wedge, points: Reals, sin_beta: Reals, cos_beta: Reals, rays: FuselageRays
) -> Iterator[_FaceCrossing]:
    """Yield, for the 0-face and the n-face, the way of the diffracted ray that runs along it."""
    for panel, face_angle in zip(wedge.panels, (0, wedge.n * np.pi), strict=True):
        if panel is None:
            yield _FaceCrossing(rays.radius_in_section, np.zeros(_NODES))
            continue
        along_face = wedge.frame.T @ np.array([sin_beta * np.cos(face_angle), sin_beta * np.sin(face_angle), cos_beta])
        length, far_edge = panel.crossing(points, along_face)
        # Beside a corner the face dwindles to nothing, but a ray there is as wide as anywhere else.
        breadth = _smoothed(np.maximum(length * sin_beta, np.median(length * sin_beta) / 2))
        # Double diffraction of the hard field is simple only between parallel edges.
        is_parallel = ramp(np.abs(far_edge @ wedge.frame[2]), *PARALLEL)
        yield _FaceCrossing(breadth / np.maximum(sin_beta, _LEAST_SKEW), _smoothed(is_parallel))


def _smoothed(values: Reals) -> Reals:
    """Average over a quarter of the edge, so that the step from one far edge to the next leaves none in the pattern."""
    window = np.hanning(_NODES // 4 + 1)
    return np.convolve(np.pad(values, len(window) // 2, mode="reflect"), window / window.sum(), mode="valid")
