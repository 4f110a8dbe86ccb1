"""Rays that come back from a wing to the fuselage, and are reflected by it or creep round it.

They come from a wing tip, or from the source's image in a panel. In the section either is a line source beside an
ellipse, which is solved by the uniform theory for a smooth convex surface (Pathak's). Near the shadow boundary, the
scattered field over the incident one is

    ± K(b) exp(jb²) − e^(−jπ/4) p(ξ) · m / √(kL/2),    b = |ξ| √(kL/2) / m,

with the knife-edge function K, Pekeris's soft or hard function p, and the source's distance L. The incident ray has
taken K's penumbra term, so only its remainder is used here: see `physics.fresnel`.

A ray's *deflection* is the angle by which it leaves the tangent from the source. It is positive for a ray that creeps,
and negative for one that is reflected. Points of the section are complex numbers, X + jY.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from deckrun.physics.array_types import Complexes, Indices, Reals
from deckrun.physics.blending import ramp
from deckrun.physics.diffraction.ellipse import Ellipse
from deckrun.physics.diffraction.fresnel import edge_remainder, lit_fraction
from deckrun.physics.diffraction.pekeris import DEEP_LIGHT, pekeris
from deckrun.physics.interpolation import linear
from deckrun.physics.phases import phasor, wrap
from deckrun.programs.osuap.corrected.edges.wing_edges import Wedge
from deckrun.programs.osuap.corrected.junction import Junction

_NODES = 2049
"""Enough deflections for the phase of a fuselage hundreds of wavelengths across to be interpolated (chosen)."""
_LONGEST_CREEP = np.radians(100)
"""These rays are weak already, and are followed no farther round than this (chosen)."""
_PAST_NEXT_WING = 0.3
"""Nor are they followed more than this many radians past the root of a wing, which shades them there (chosen)."""
_FADE_FROM = 0.6
"""A creeping ray fades out from this share of its longest way on, so that it does not end with a step (chosen)."""
_PAST_LAST_REFLECTION = np.radians(60)
"""The penumbra of the last reflection is followed this far, and faded out over the outer half of that (chosen)."""
_OBTUSE_ROOT_DISTANCE = 0.2
"""An obtuse root ends the reflections gradually, as an edge would that was this share of ρ from the source (chosen)."""
_THIN_FUSELAGE = (0.2, 1.5)
"""A ramp in k sin θ × the mean radius. A fuselage much thinner than a wavelength scatters no rays (chosen)."""
_TIP_SWEEP = 0.4
"""An edge is a point of the section if its length there is under this share of its distance from the skin (chosen)."""
_LEAST_ARC, _ROUNDING = 1e-3, 1e-6
_SOFT_AND_HARD_REFLECTION = [-1, 1]


class ScatteredRays(NamedTuple):
    """The rays that leave the fuselage toward the directions `rows`."""

    rows: Indices
    incoming: Reals
    """Their directions on the way to the fuselage."""
    factors: Complexes
    """The rows soft (θ) and hard (φ) of the far field sent on, over the line source's far field along `incoming`."""
    leaving_point: Reals
    """X and Y where they leave, and how far along Z they have gone since the line source."""

    def only(self, rows: Indices) -> ScatteredRays:
        return ScatteredRays(
            self.rows[rows], self.incoming[:, rows], self.factors[:, rows], self.leaving_point[:, rows]
        )

    def far_field(self, incident: Complexes, direction: Reals) -> Complexes:
        """Return the field that leaves along `direction`, given the field that arrives along `incoming`."""
        (x, y, cos_theta), (from_x, from_y, _) = direction, self.incoming
        sine_squared = x * x + y * y
        # Each is the component times sin θ, so dividing by sin²θ leaves it over sin θ, as X and Y below require.
        soft_and_hard = np.array([-incident[2], from_x * incident[1] - from_y * incident[0]])
        e_theta, e_phi = self.factors * soft_and_hard / sine_squared
        return np.array(
            [e_theta * cos_theta * x - e_phi * y, e_theta * cos_theta * y + e_phi * x, -e_theta * sine_squared]
        )


class _RayGeometry(NamedTuple):
    """The path of the ray with each deflection, in the section."""

    incoming_x: Reals
    incoming_y: Reals
    leaving_x: Reals
    leaving_y: Reals
    path: Reals
    """From the source to where the ray leaves the fuselage."""
    distance: Reals
    """L, from the source to where the ray meets the fuselage."""
    path_lead: Reals
    """How much shorter its way to the far field is than that of the incident ray, had that gone straight on."""
    radius: Reals
    """ρ: the geometric mean of the radii of curvature where the ray meets and leaves the fuselage."""
    reduced_arc: Reals
    """ξ / (k/2)^(1/3): ∫ ρ^(−2/3) dt for a creeping ray, and −2 ρ^(1/3) cos θᵢ for a reflected one."""
    cos_incidence: Reals


def is_tip(wedge: Wedge, fuselage: Ellipse) -> bool:
    """Say whether an edge is free, and runs so nearly along the fuselage that in the section it is a point."""
    middle = (wedge.start + wedge.end)[:2] / 2
    clearance = (np.hypot(*middle / fuselage) - 1) * min(fuselage)
    extent = wedge.end - wedge.start
    return wedge.is_free and np.hypot(*extent[:2]) < min(_TIP_SWEEP * clearance, abs(extent[2]))


class FuselageScattering:
    """The rays from one line source that pass the fuselage one way round.

    `root` is where the source's own wing ends the reflections, and any of `junctions` may end the creeping.
    """

    def __init__(
        self, fuselage: Ellipse, position: Reals, way: int, root: Junction | None, junctions: Iterable[Junction]
    ) -> None:
        x, y, _ = position
        self._fuselage, self._way, self._source = fuselage, way, complex(x, y)
        horizon_psi, other_horizon_psi = (float(fuselage.tangent_from(x, y, turn)) for turn in (-way, way))
        self._tangent_azimuth = horizon_psi + way * np.pi / 2
        to_wings = [way * (junction.psi - horizon_psi) % (2 * np.pi) for junction in junctions if junction.way == way]
        self._last_deflection = min([_LONGEST_CREEP, *(creep + _PAST_NEXT_WING for creep in to_wings)])

        # The reflection points run from the wing, or else from the middle of the lit side, up to the horizon.
        lit_arc = way * (horizon_psi - other_horizon_psi) % (2 * np.pi)
        reflecting_arc = np.clip(way * wrap(horizon_psi - root.psi), _LEAST_ARC, lit_arc) if root else lit_arc / 2
        psi = horizon_psi - way * reflecting_arc * np.linspace(1, 0, _NODES)
        deflections = self._deflections(self._on_skin(psi), psi)

        # Any wall carries the reflections on, from the last point of the ellipse down to the wing.
        wall_height = root.wall_height if root else 0
        foot_of_wall = self._down_wall(psi[0], wall_height)
        self._wall_deflection = deflections[0]
        self._root_deflection = float(self._deflections(foot_of_wall, psi[0]))
        self._root_distance = float(abs(foot_of_wall - self._source))
        if root and root.obtuseness:
            radius = float(fuselage.curvature_radius(psi[0]))
            self._root_distance = min(self._root_distance, _OBTUSE_ROOT_DISTANCE * radius)

        self._first_deflection = max(self._root_deflection - _PAST_LAST_REFLECTION, self._last_deflection - 2 * np.pi)
        deflection = np.linspace(self._first_deflection, self._last_deflection, _NODES)
        below_ellipse = np.interp(
            deflection, [self._root_deflection, self._wall_deflection + _ROUNDING**2], [wall_height, 0]
        )
        self._table = np.array(self._geometry(deflection, np.interp(deflection, deflections, psi), below_ellipse))

    def toward(self, direction: Reals, wavenumber: float) -> ScatteredRays:
        """Return the rays that leave toward `direction`."""
        first, last = self._first_deflection, self._last_deflection
        from_tangent = self._way * (np.arctan2(direction[1], direction[0]) - self._tangent_azimuth)
        deflection = last - (last - from_tangent) % (2 * np.pi)
        sin_theta = np.hypot(direction[0], direction[1])
        k = wavenumber * sin_theta

        weight = ramp(deflection, last, _FADE_FROM * last) * ramp(
            deflection, first, (first + self._root_deflection) / 2
        )
        weight *= ramp(k * np.sqrt(self._fuselage.a * self._fuselage.b), *_THIN_FUSELAGE)
        fresnel_scale = np.sqrt(self._root_distance * k / 2)
        before_root = lit_fraction(fresnel_scale * (deflection - self._root_deflection))
        rows = np.flatnonzero(weight * before_root)
        deflection, k, sin_theta, cos_theta = deflection[rows], k[rows], sin_theta[rows], direction[2, rows]
        ray = _RayGeometry(*linear(self._table, (deflection - first) * ((_NODES - 1) / (last - first))))

        on_ellipse = lit_fraction(fresnel_scale[rows] * (deflection - self._wall_deflection))
        coefficients, spreading = _convex_surface_coefficients(ray, k)
        off_wall = np.outer(_SOFT_AND_HARD_REFLECTION, before_root[rows] - on_ellipse)
        factors = coefficients * (spreading * on_ellipse) + off_wall
        return ScatteredRays(
            rows,
            incoming=np.array([ray.incoming_x * sin_theta, ray.incoming_y * sin_theta, cos_theta]),
            factors=factors * (weight[rows] * phasor(k * ray.path_lead)),
            leaving_point=np.array([ray.leaving_x, ray.leaving_y, ray.path * cos_theta / sin_theta]),
        )

    def _geometry(self, deflection: Reals, arrival_psi: Reals, below_ellipse: Reals) -> _RayGeometry:
        fuselage, source = self._fuselage, self._source
        departure_psi = arrival_psi + self._way * np.maximum(deflection, 0)
        arrival, departure = (self._down_wall(psi, below_ellipse) for psi in (arrival_psi, departure_psi))
        distance = np.abs(arrival - source)
        incoming = (arrival - source) / distance
        cos_incidence = np.maximum(-(incoming * phasor(-arrival_psi)).real, 0)
        path = distance + np.abs(fuselage.arc_length(departure_psi) - fuselage.arc_length(arrival_psi))
        departure_lead = (departure * phasor(-self._tangent_azimuth - self._way * deflection)).real
        source_lead = (source * incoming.conj()).real
        radius = np.sqrt(fuselage.curvature_radius(arrival_psi) * fuselage.curvature_radius(departure_psi))
        crept = np.abs(fuselage.fock_integral(departure_psi) - fuselage.fock_integral(arrival_psi))
        return _RayGeometry(
            incoming_x=incoming.real,
            incoming_y=incoming.imag,
            leaving_x=departure.real,
            leaving_y=departure.imag,
            path=path,
            distance=distance,
            path_lead=departure_lead - path - source_lead,
            radius=radius,
            reduced_arc=crept - 2 * np.cbrt(radius) * cos_incidence,
            cos_incidence=cos_incidence,
        )

    def _deflections(self, points: Complexes, psi: Reals) -> Reals:
        """Return the deflection of the ray reflected at each point, where the normal's angle is ψ."""
        outgoing_azimuth = 2 * psi - np.angle(self._source - points)
        # Rounding must not turn the grazing ray's 0 into −2π.
        return -((self._way * (self._tangent_azimuth - outgoing_azimuth) + _ROUNDING) % (2 * np.pi) - _ROUNDING)

    def _on_skin(self, psi: Reals) -> Complexes:
        x, y = self._fuselage.point(psi)
        return x + 1j * y

    def _down_wall(self, psi: Reals, depth: Reals | float) -> Complexes:
        """Return the point that lies `depth` along the tangent at ψ, toward the wing."""
        return self._on_skin(psi) - 1j * self._way * depth * phasor(psi)


def _convex_surface_coefficients(ray: _RayGeometry, k: Reals) -> tuple[Complexes, Reals]:
    """Return the rows soft and hard of the formula above times √(kL/2) / m, and the real factor that completes it.

    That factor also has the spreading of a reflected ray, 1/√(1 + ρ cos θᵢ / 2L). Beyond the lit end of the table of
    Pekeris's functions they grow as √(−ξ), which gives the reflection of geometrical optics.
    """
    xi = np.cbrt(k / 2) * ray.reduced_arc
    tabulated_xi = np.maximum(xi, DEEP_LIGHT)
    b_over_xi = np.sqrt(k * ray.distance / 2) / np.cbrt(k * ray.radius / 2)
    lit_phase = phasor(-(np.minimum(tabulated_xi, 0) ** 3) / 12)
    knife_edge = np.copysign(b_over_xi, xi) * edge_remainder(b_over_xi * np.abs(tabulated_xi)) * lit_phase
    # Deep in the shadow the knife edge cancels the pole of Pekeris's function, and only the creeping ray is left.
    coefficients = knife_edge - np.exp(-0.25j * np.pi) * pekeris(xi)
    growth, divergence = np.maximum(xi / DEEP_LIGHT, 1), 1 + ray.radius * ray.cos_incidence / (2 * ray.distance)
    return coefficients, np.sqrt(growth / divergence) / b_over_xi
