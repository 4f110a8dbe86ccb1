"""The direct and creeping rays that one source sends out from the bare fuselage.

A ray is named by α, its azimuth in the section from the source's normal, counted on past half a turn. Within ±90° it is
a direct ray. Beyond that it has crept round the fuselage and left it along a tangent. Each direction therefore has two
rays, α and α − 2π, one for each way round.

By reciprocity, their amplitudes are the field at the source under a plane wave from that direction. That is a problem
in two dimensions, with the transverse wavenumber k sin θ. Fock's functions solve it for a section that is large in
transverse wavelengths, and `physics.cylinder` solves it exactly for a small one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ai_zeros

from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.blending import ramp
from deckrun.physics.diffraction import fock
from deckrun.physics.diffraction.cylinder import surface_fields
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.physics.interpolation import bilinear, linear
from deckrun.physics.phases import phasor, wrap
from deckrun.programs.osuap.geometry import Source

HORIZON = np.pi / 2
"""α of the ray that grazes the fuselage at the source: the boundary between direct and creeping rays."""
TURN = 2 * np.pi

_ROUND_BLEND, _FLAT_BLEND = (40, 60), (80, 100)
"""k sin θ times the longer semi-axis, between which the exact solution gives way to Fock's (chosen). Fock's error is
under 0.01 from there on, and the exact solution's cost grows as the cube."""
_FLAT_ASPECT = 1.7
"""A section this flat has ends so sharp that Fock's functions need the larger size (chosen)."""
_WIDEST_AXIS_CONE_DEG, _AXIS_CONE_SIZE = 1, 0.5
"""The endless cylinder's field grows without limit toward its axis. It is followed to within this angle, or to where
k sin θ times the longer semi-axis is this small, whichever is nearer the axis (chosen)."""
_LAST_CREEP = (TURN, 3 * HORIZON)
"""A ray fades out over its last quarter turn before |α| = 2π, where it would otherwise end with a step (chosen)."""
_RESIDUAL_SHARE = (3 * HORIZON, HORIZON)
"""A ray's share of what Fock's functions miss falls from 1 to 0 over half a turn of creeping. The shares of a
direction's two rays then always add up to 1 (chosen)."""
_SHORT_ARC_DEPTH = float(abs(fock.hard(0.0) / 2) ** 2)
_LONG_ARC_DEPTH = float(1 / (4 * np.pi * ai_zeros(1)[2][0] ** 2))
"""(g(0)/2)² and 1 / 4π Ai(−q)², where Ai′(−q) = 0. `_caustic_depth` derives them."""
_LEAST_SINE = 1e-12
_LEAST_FLIGHT_RAD = 1e-6
"""A point on the surface counts as this far from it, in radians of phase, so that its ray has a direction."""

# The steps of the tables, which are interpolated linearly (chosen). Their error is part of the model's measured error.
_LOG_SINE_STEP = np.log(1.05)
_AZIMUTHS = 256
_ALPHA_STEPS = 4096
_FOCK_RANGE, _FOCK_STEP = 12.0, 0.01


class FuselageRays(NamedTuple):
    """Straight rays, at points some way from where they left the fuselage. Each is an astigmatic tube."""

    alpha: Reals
    direction: Reals
    amplitude: Complexes
    """The field, times the geometric mean of the wavefront's two radii, without the phase of `path`."""
    path: Reals
    """The length from the source. It is also the wavefront's radius in the plane of the axis."""
    radius_in_section: Reals
    """The wavefront's other principal radius."""
    phase_centre: Reals


def blend_range(fuselage: Ellipse) -> tuple[float, float]:
    """Return the values of k sin θ between which the exact solution gives way to Fock's."""
    longer = max(fuselage)
    first, last = _ROUND_BLEND if longer < _FLAT_ASPECT * min(fuselage) else _FLAT_BLEND
    return first / longer, last / longer


def axis_cone(fuselage: Ellipse, wavenumber: float) -> float:
    """Return sin θ of the cone round the axis inside which the endless cylinder's field is not followed."""
    widest = float(np.sin(np.radians(_WIDEST_AXIS_CONE_DEG)))
    return min(widest, _AXIS_CONE_SIZE / (wavenumber * max(fuselage)))


def exact_solutions(fuselage: Ellipse, wavenumber: float, sines: Reals, sources: Sequence[Source]) -> Complexes:
    """Return `surface_fields` as [source, which, sin θ, azimuth], for each of the `tabulated_sines`."""
    psi = np.array([source.normal_angle for source in sources])
    azimuths = TURN * np.arange(_AZIMUTHS) / _AZIMUTHS
    fields = [surface_fields(fuselage, wavenumber * sine, psi, azimuths) for sine in sines]
    return np.array(fields).transpose(2, 1, 0, 3)


def tabulated_sines(fuselage: Ellipse, wavenumber: float, least: float) -> Reals:
    """Return the values of sin θ at which the exact solution is kept, evenly spaced in the logarithm.

    They reach as far as the section is small. Nearer the axis than the first, a ray keeps the amplitude that it has
    there.
    """
    most = min(1, blend_range(fuselage)[1] / wavenumber)
    least = min(least, most / 2)
    count = np.ceil(np.log(most / least) / _LOG_SINE_STEP) + 1
    return least * np.exp(_LOG_SINE_STEP * np.arange(count))


def _alpha_index(alpha: Reals) -> Reals:
    """Return the fractional index of each ray in the tables that run from α = −2π to 2π."""
    return (alpha + TURN) * (_ALPHA_STEPS / (2 * TURN))


def _fock_table() -> Complexes:
    """Return the rows g/2, g̃/2j + min(ξ, 0), g′/2, g″/2 and g̃″/2j, on an even grid of ξ.

    The soft function grows as −ξ in the light. With that taken out, the table may be held at its ends.
    """
    xi = np.arange(-_FOCK_RANGE, _FOCK_RANGE + _FOCK_STEP / 2, _FOCK_STEP)
    values = np.array([fock.hard(xi) / 2, fock.soft(xi) / 2j])
    slopes = np.gradient(values, xi, axis=1)
    return np.array([values[0], values[1] + np.minimum(xi, 0), slopes[0], *np.gradient(slopes, xi, axis=1)])


_FOCK = _fock_table()


class _FockGeometry(NamedTuple):
    """What Fock's functions need of each ray's path, whatever its wavenumber. ρ is the radius of curvature."""

    reduced_arc: Reals
    """∫ ρ^(−2/3) dt along a creeping ray, and −ρ^(1/3) cos α for a direct one. ξ is (k sin θ / 2)^(1/3) times this."""
    curvature_gain: Reals
    """(ρ where the ray leaves / ρ at the source)^(1/6), the factor of a creeping ray on a surface of changing ρ."""
    sin_launch: Reals
    """sin α of a direct ray, and ±1 for a creeping one."""
    curvature_change: Reals
    """sin_launch (d ln ρ / dψ) / 12, where the ray leaves."""
    cube_root_radius: Reals
    """ρ^(1/3) where the ray leaves."""


class FuselageSource:
    """One source of unit weight on the fuselage. `exact` is its part of `exact_solutions` for `sines`."""

    def __init__(self, fuselage: Ellipse, wavenumber: float, source: Source, sines: Reals, exact: Complexes) -> None:
        self.fuselage, self.wavenumber, self._antenna = fuselage, wavenumber, source
        self.position, self.normal_angle = source.position, source.normal_angle
        self._least_sine = sines[0]
        psi = source.normal_angle
        self._radius_at_source = float(fuselage.curvature_radius(psi))

        alpha = np.linspace(-TURN, TURN, _ALPHA_STEPS + 1)
        launch_angle = np.clip(alpha, -HORIZON, HORIZON)
        leaving_psi = psi + alpha - launch_angle
        arc = np.abs(fuselage.arc_length(leaving_psi) - fuselage.arc_length(psi))
        self._leaving = np.array([*fuselage.point(leaving_psi), arc])

        radius = fuselage.curvature_radius(leaving_psi)
        crept = np.abs(fuselage.fock_integral(leaving_psi) - fuselage.fock_integral(psi))
        log_slope = 1.5 * (fuselage.a**2 - fuselage.b**2) * np.sin(2 * leaving_psi) / fuselage.support(leaving_psi) ** 2
        geometry = _FockGeometry(
            reduced_arc=crept - np.cbrt(radius) * np.cos(launch_angle),
            curvature_gain=(radius / self._radius_at_source) ** (1 / 6) * ramp(np.abs(alpha), *_LAST_CREEP),
            sin_launch=np.sin(launch_angle),
            curvature_change=np.sin(launch_angle) * log_slope / 12,
            cube_root_radius=np.cbrt(radius),
        )
        self._fock_geometry = np.array(geometry)
        self._exact = self._shared_between_rays(sines, exact)

    def leaving_point(self, alpha: Reals) -> Reals:
        """Return the rows X and Y of the points where rays leave, and the arc that they have crept in the section."""
        return linear(self._leaving, _alpha_index(alpha))

    def far_field(self, alpha: Reals, direction: Reals, sin_theta: Reals) -> Complexes:
        """Return the field of the rays `alpha`, which must point along `direction`.

        Its phase is k (r̂ · the leaving point − arc sin θ), with the source's Z for that point's.
        """
        x, y, arc = self.leaving_point(alpha)
        path_lead = x * direction[0] + y * direction[1] + self.position[2] * direction[2] - arc * sin_theta
        return self._amplitude(alpha, direction, sin_theta, phasor(self.wavenumber * path_lead))

    def two_rays(self, direction: Reals) -> list[tuple[Reals, Reals]]:
        """Return α and sin θ of each of the two rays in every direction."""
        alpha = (np.arctan2(direction[1], direction[0]) - self.normal_angle) % TURN
        sin_theta = np.maximum(np.hypot(direction[0], direction[1]), _LEAST_SINE)
        return [(alpha, sin_theta), (alpha - TURN, sin_theta)]

    def bare_field(self, direction: Reals) -> Complexes:
        """Return the field of both rays, with no wing in their way."""
        first, second = (self.far_field(alpha, direction, sin_theta) for alpha, sin_theta in self.two_rays(direction))
        return first + second

    def phase_centre(self, alpha: Reals, direction: Reals, sin_theta: Reals) -> Reals:
        """Return the point on each ray's line that its wave seems to come from.

        A ray that has crept an arc t in the section has gone s = t / sin θ. Its caustics are the point where it leaves,
        and the point s behind that on its line, which is level with the source. A penumbra needs one centre for both.
        It is put (t/2) sin θ ahead of the second, which is half the arc as projected on the ray (chosen). Broadside
        that is midway. Toward the axis s grows without limit, and the centre stays beside the source.
        """
        x, y, arc = self.leaving_point(alpha)
        ahead_of_caustic = arc / 2 * sin_theta
        behind_leaving = arc / sin_theta - ahead_of_caustic
        z = self.position[2] + ahead_of_caustic * direction[2]
        return np.array([x - behind_leaving * direction[0], y - behind_leaving * direction[1], z])

    def rays_to(self, points: Reals, bearing: float) -> FuselageRays:
        """Return the rays that reach `points`, which lie within half a turn of `bearing`.

        A bearing is an eccentric angle counted from the source, on past half a turn, so it picks the way round. The
        ray is a geodesic: with the fuselage unrolled, its arc and its flight through the air make one straight line.
        """
        x, y, z = points
        alpha = self._alpha_toward(x, y, bearing)
        from_x, from_y, arc = self.leaving_point(alpha)
        cosine, sine = np.cos(alpha + self.normal_angle), np.sin(alpha + self.normal_angle)
        flight = np.maximum((x - from_x) * cosine + (y - from_y) * sine, _LEAST_FLIGHT_RAD / self.wavenumber)
        along_axis = z - self.position[2]
        path = np.hypot(arc + flight, along_axis)
        sin_theta = (arc + flight) / path
        direction = np.array([cosine * sin_theta, sine * sin_theta, along_axis / path])
        radius = np.hypot(flight, self._caustic_depth(alpha, sin_theta)) / sin_theta
        amplitude = self._amplitude(alpha, direction, sin_theta, 1)
        return FuselageRays(alpha, direction, amplitude, path, radius, self.phase_centre(alpha, direction, sin_theta))

    def eccentric_angle(self, point: Reals) -> float:
        """Return the angle of `point` in the section, once the ellipse has been scaled to a circle."""
        return float(np.arctan2(point[1] / self.fuselage.b, point[0] / self.fuselage.a))

    def fock_parameters(self, alpha: Reals, sin_theta: Reals) -> tuple[Reals, Reals]:
        """Return each ray's ξ, and m = (kρ sin θ / 2)^(1/3) where it leaves."""
        geometry = _FockGeometry(*linear(self._fock_geometry, _alpha_index(alpha)))
        scale = np.cbrt(self.wavenumber * sin_theta / 2)
        return scale * geometry.reduced_arc, scale * geometry.cube_root_radius

    def _alpha_toward(self, x: Reals, y: Reals, bearing: float) -> Reals:
        """Return α of the ray to each point of the section. The tangent is found where the ellipse is a circle."""
        a, b = self.fuselage
        start = self.eccentric_angle(self.position)
        round_from_source = bearing + wrap(np.arctan2(y / b, x / a) - start - bearing)
        way = np.copysign(1, round_from_source)
        back_to_tangent = np.arccos(1 / np.maximum(np.hypot(x / a, y / b), 1))
        crept = np.abs(round_from_source) - back_to_tangent
        tangent = start + way * crept
        normal_turn = np.arctan2(a * np.sin(tangent), b * np.cos(tangent)) - self.normal_angle
        creeping = way * (crept + HORIZON) + wrap(normal_turn - way * crept)
        direct = np.arctan2(y - self.position[1], x - self.position[0]) - self.normal_angle
        return np.where(crept > 0, creeping, wrap(direct))

    def _caustic_depth(self, alpha: Reals, sin_theta: Reals) -> Reals:
        """Return the wavefront's radius d where a ray leaves, in place of the caustic at which ray optics fails.

        A line source d behind that point gives the field (g/2)/√d. After an arc t, Fock's field on the skin is v/√t.
        They are equal if d = t |g/2v|². On a short arc v is 1, so d = t (g(0)/2)². On a long one the first creeping
        mode is all of both g and v, which leaves d = (ρ/m) / 4π Ai(−q)², with ρ/m = 2m² / k sin θ.

        The smooth join of these limits is chosen, and so is their use for the soft field.
        """
        _, m = self.fock_parameters(alpha, sin_theta)
        short_arc = _SHORT_ARC_DEPTH * self.leaving_point(alpha)[2]
        long_arc = _LONG_ARC_DEPTH * 2 * m * m / (self.wavenumber * sin_theta)
        return short_arc * long_arc / np.hypot(short_arc, long_arc)

    def _amplitude(self, alpha: Reals, direction: Reals, sin_theta: Reals, factor: Complexes | float) -> Complexes:
        """Return the vector amplitude times `factor`, without the phase of the path.

        With the hard field H, its slope H′ round the section, and the soft field S of `surface_fields`:

            monopole                Eθ = S cos θ       Eφ = −H′
            slot along Z            Eθ = 0             Eφ = H sin θ
            slot round the section  Eθ = S             Eφ = −H′ cos θ

        On a plane these are n − r̂ (r̂·n) and slot × r̂.
        """
        hard, hard_slope, soft = self._surface_fields(alpha, np.maximum(sin_theta, self._least_sine))
        x, y, cos_theta = direction
        if self._antenna.is_slot:
            round_section, along_axis = self._antenna.axis @ self._antenna.tangent, self._antenna.axis[2]
            e_theta = round_section * soft
            e_phi = along_axis * sin_theta * hard - round_section * cos_theta * hard_slope
        else:
            e_theta, e_phi = cos_theta * soft, -hard_slope
        e_theta, e_phi = e_theta * factor, e_phi * factor
        e_radial, cos_phi, sin_phi = e_theta * cos_theta, x / sin_theta, y / sin_theta
        return np.array(
            [e_radial * cos_phi - e_phi * sin_phi, e_radial * sin_phi + e_phi * cos_phi, -e_theta * sin_theta]
        )

    def _surface_fields(self, alpha: Reals, sin_theta: Reals) -> Complexes:
        """Return each ray's share of H, H′ and S, without the phase of its path: exact, Fock's, or a blend."""
        transverse_wavenumber = self.wavenumber * sin_theta
        all_exact, all_fock = blend_range(self.fuselage)
        large = np.flatnonzero(transverse_wavenumber > all_exact)
        small = np.flatnonzero(transverse_wavenumber < all_fock)
        fields = np.zeros((3, len(alpha)), dtype=complex)
        fields[:, large] = self._fock_fields(alpha[large], sin_theta[large])
        row = np.log(sin_theta[small] / self._least_sine) / _LOG_SINE_STEP
        column = (alpha[small] / TURN + 1) * _AZIMUTHS
        exact_share = ramp(transverse_wavenumber[small], all_fock, all_exact)
        fields[:, small] += exact_share * (bilinear(self._exact, row, column) - fields[:, small])
        return fields

    def _fock_fields(self, alpha: Reals, sin_theta: Reals) -> Complexes:
        """Return H = g/2, H′ = sin α (g/2 + j g′/4m²) and S = g̃/2jm, with m³ = kρ sin θ / 2 at the source.

        Each of g and g̃ gains its second derivative times j (d ln ρ / dψ) / 12m, taken where the ray leaves. That is
        the first effect of a changing curvature: a change of variables makes the curvature constant, and brings the
        far field in to a finite distance.
        """
        geometry = _FockGeometry(*linear(self._fock_geometry, _alpha_index(alpha)))
        scale = np.cbrt(self.wavenumber * sin_theta / 2)
        xi = scale * geometry.reduced_arc
        hard, soft, hard_derivative, hard_second, soft_second = linear(_FOCK, (xi + _FOCK_RANGE) / _FOCK_STEP)
        # Below m = 1 these fields only guide the sharing of the exact one, and must not outgrow it.
        m_at_source = np.maximum(scale * np.cbrt(self._radius_at_source), 1)
        m_at_leaving = np.maximum(scale * geometry.cube_root_radius, 1)
        correction = _curvature_correction(geometry, m_at_leaving)
        hard += correction * hard_second
        soft += correction * soft_second - np.minimum(xi, 0)
        hard_slope = geometry.sin_launch * (hard + 0.5j * hard_derivative / m_at_source**2)
        return geometry.curvature_gain * np.array([hard, hard_slope, soft / m_at_source])

    def _shared_between_rays(self, sines: Reals, exact: Complexes) -> Complexes:
        """Split the exact field between each direction's two rays, so that the wings can treat them apart (chosen).

        Each ray takes Fock's value, and a share of the residual that falls as the ray creeps.
        """
        # The solution's azimuths count from +X. A shift of its Fourier series counts them from the source's normal.
        harmonics = np.fft.fftfreq(_AZIMUTHS, 1 / _AZIMUTHS)
        exact = np.fft.ifft(np.fft.fft(exact) * phasor(harmonics * self.normal_angle))

        alpha = np.linspace(-TURN, TURN, 2 * _AZIMUTHS + 1)
        x, y, arc = self.leaving_point(alpha)
        azimuth = alpha + self.normal_angle
        path_lead = x * np.cos(azimuth) + y * np.sin(azimuth) - arc
        phase = phasor(np.outer(self.wavenumber * sines, path_lead))
        rays = self._fock_fields(np.tile(alpha, len(sines)), np.repeat(sines, len(alpha))).reshape(3, *phase.shape)

        both_rays = (rays * phase)[..., :-1].reshape(3, len(sines), 2, -1).sum(axis=2)
        residual = (exact - both_rays)[..., np.arange(len(alpha)) % _AZIMUTHS]
        return rays + ramp(np.abs(alpha), *_RESIDUAL_SHARE) * residual * phase.conj()


def _curvature_correction(geometry: _FockGeometry, m: Reals) -> Complexes:
    """Return the factor of g″ and g̃″ that allows for a changing curvature: j (d ln ρ / dψ) / 12m."""
    return 1j * geometry.curvature_change / m
