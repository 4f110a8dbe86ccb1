"""The rays that one source sends out from the bare fuselage.

A ray is named by α, its azimuth from the source's normal, counted on past half a turn: within ±90° it is direct, and
beyond that it has crept round the fuselage. Each direction therefore has two rays, at α and at α − 2π. By reciprocity
their amplitudes are the field at the source under a plane wave, a problem in two dimensions with the wavenumber
k sin θ. Fock's functions solve it for a large section, and `physics.cylinder` for a small one.

Vectors in this package are columns: arrays of shape (3, N).
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from deckrun.physics import fock
from deckrun.physics.cylinder import surface_fields
from deckrun.physics.lookup import bilinear, linear, phasor, ramp, wrap

if TYPE_CHECKING:
    from collections.abc import Sequence

    from numpy.typing import NDArray

    from deckrun.physics.ellipse import Ellipse
    from deckrun.programs.osuap.geometry import Source

HORIZON = np.pi / 2
TURN = 2 * np.pi

_SIZE_STEP = np.log(1.05)
_AZIMUTHS = 256
_TRACK_POINTS = 4096
_FOCK_RANGE, _FOCK_STEP = 12.0, 0.01
_SURFACE_DEPTHS = (0.49, 0.277)
"""A line source this far back gives a ray the field that Fock's theory has on the surface: as a part of the arc for a
short arc, and of ρ/m for a long one."""


class Rays(NamedTuple):
    """Straight rays, some way from where they left the fuselage."""

    alpha: NDArray[np.float64]
    direction: NDArray[np.float64]
    amplitude: NDArray[np.complex128]
    """The field, times the geometric mean of the two radii, less the phase of `path`."""
    path: NDArray[np.float64]
    radius_across: NDArray[np.float64]
    """The wavefront's radius in the plane of the section. In the plane of the axis it is `path`."""
    origin: NDArray[np.float64]


def hand_over(fuselage: Ellipse) -> tuple[float, float]:
    """Return the range of k sin θ over which the exact solution gives way to Fock's. A flat section needs it longer."""
    longer = max(fuselage)
    return (40 / longer, 60 / longer) if longer < 1.7 * min(fuselage) else (80 / longer, 100 / longer)


def axis_cone(fuselage: Ellipse, wavenumber: float) -> float:
    """Return sin θ of the cone round the axis inside which the infinite cylinder's singular field is not followed."""
    return min(float(np.sin(np.radians(1))), 0.5 / (wavenumber * max(fuselage)))


def exact_solutions(fuselage: Ellipse, wavenumber: float, sources: Sequence[Source]) -> NDArray[np.complex128]:
    """Return `surface_fields` as [source, which, sin θ, α], for every sin θ at which the section is small."""
    psi = np.array([source.normal_angle for source in sources])
    azimuths = TURN * np.arange(_AZIMUTHS) / _AZIMUTHS
    fields = [surface_fields(fuselage, wavenumber * sine, psi, azimuths) for sine in _sines(fuselage, wavenumber)]
    return np.array(fields).transpose(2, 1, 0, 3)


def _sines(fuselage: Ellipse, wavenumber: float) -> NDArray[np.float64]:
    least, most = axis_cone(fuselage, wavenumber), min(1, hand_over(fuselage)[1] / wavenumber)
    return least * np.exp(_SIZE_STEP * np.arange(np.ceil(np.log(most / least) / _SIZE_STEP) + 1))


def _track_position(alpha: NDArray[np.float64]) -> NDArray[np.float64]:
    return (alpha + TURN) * (_TRACK_POINTS / (2 * TURN))


def _fock_table() -> NDArray[np.complex128]:
    """Return on an even grid g/2, g̃/2j less its growth in the light, then g′/2, g″/2 and g̃″/2j."""
    xi = np.arange(-_FOCK_RANGE, _FOCK_RANGE + _FOCK_STEP / 2, _FOCK_STEP)
    values = np.array([fock.hard(xi) / 2, fock.soft(xi) / 2j])
    slopes = np.gradient(values, xi, axis=1)
    return np.array([values[0], values[1] + np.minimum(xi, 0), slopes[0], *np.gradient(slopes, xi, axis=1)])


_FOCK = _fock_table()


class Radiator:
    """One source of unit weight on the fuselage."""

    def __init__(self, fuselage: Ellipse, wavenumber: float, source: Source, exact: NDArray[np.complex128]) -> None:
        self.fuselage, self.wavenumber, self.source = fuselage, wavenumber, source
        self._cone = axis_cone(fuselage, wavenumber)
        psi = source.normal_angle
        self._curvature_radius = float(fuselage.curvature_radius(psi))

        alpha = np.linspace(-TURN, TURN, _TRACK_POINTS + 1)
        lit = np.clip(alpha, -HORIZON, HORIZON)
        launch = psi + alpha - lit
        arc, radius = np.abs(fuselage.arc_length(launch) - fuselage.arc_length(psi)), fuselage.curvature_radius(launch)
        self._track = np.array([*fuselage.point(launch), arc])
        reach = np.abs(fuselage.fock_integral(launch) - fuselage.fock_integral(psi)) - np.cbrt(radius) * np.cos(lit)
        # The second ray is dropped gradually over its last quarter turn.
        gain = (radius / self._curvature_radius) ** (1 / 6) * ramp(np.abs(alpha), TURN, 3 * HORIZON)
        flattening = 1.5 * (fuselage.a**2 - fuselage.b**2) * np.sin(2 * launch) / fuselage.support(launch) ** 2
        self._fock_track = np.array([reach, gain, np.sin(lit), np.sin(lit) * flattening / 12, np.cbrt(radius)])
        self._exact = self._shared_between_rays(exact)

    def launch(self, alpha: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the rows X and Y of the points where rays leave, and the arc that they have crept in the section."""
        return linear(self._track, _track_position(alpha))

    def far_field(
        self, alpha: NDArray[np.float64], direction: NDArray[np.float64], sin_theta: NDArray[np.float64]
    ) -> NDArray[np.complex128]:
        """Return the field of the rays `alpha`, which must point along `direction`."""
        x, y, arc = self.launch(alpha)
        lead = x * direction[0] + y * direction[1] + self.source.position[2] * direction[2] - arc * sin_theta
        return self._amplitude(alpha, direction, sin_theta, phasor(self.wavenumber * lead))

    def origin(
        self, alpha: NDArray[np.float64], direction: NDArray[np.float64], sin_theta: NDArray[np.float64]
    ) -> NDArray[np.float64]:
        """Return the point on each ray's line that its wave seems to come from.

        A creeping ray has one caustic where it leaves the surface, and one level with the source. Broadside, the point
        is midway between them; toward the axis only the second matters.
        """
        x, y, arc = self.launch(alpha)
        back = arc * (1 / sin_theta - sin_theta / 2)
        z = self.source.position[2] + arc * sin_theta * direction[2] / 2
        return np.array([x - back * direction[0], y - back * direction[1], z])

    def rays_to(self, points: NDArray[np.float64], bearing: float) -> Rays:
        """Return the rays that reach `points`, which lie within half a turn of `bearing`.

        A bearing is the ellipse's parameter counted from the source, on past half a turn: it picks the way round.
        """
        a, b = self.fuselage
        x, y, z = points
        start = self.parameter_of(self.source.position)
        turned = bearing + wrap(np.arctan2(y / b, x / a) - start - bearing)
        way = np.copysign(1, turned)
        crept = np.abs(turned) - np.arccos(1 / np.maximum(np.hypot(x / a, y / b), 1))
        tangent = start + way * crept
        psi = np.arctan2(a * np.sin(tangent), b * np.cos(tangent)) - self.source.normal_angle
        direct = np.arctan2(y - self.source.position[1], x - self.source.position[0]) - self.source.normal_angle
        alpha = np.where(crept > 0, way * (crept + HORIZON) + wrap(psi - way * crept), wrap(direct))

        from_x, from_y, arc = self.launch(alpha)
        cosine, sine = np.cos(alpha + self.source.normal_angle), np.sin(alpha + self.source.normal_angle)
        flight = np.maximum((x - from_x) * cosine + (y - from_y) * sine, 1e-6 / self.wavenumber)
        along = z - self.source.position[2]
        path = np.hypot(arc + flight, along)
        sin_theta = (arc + flight) / path
        direction = np.array([cosine * sin_theta, sine * sin_theta, along / path])
        radius = np.hypot(flight, self._surface_depth(alpha, sin_theta)) / sin_theta
        amplitude = self._amplitude(alpha, direction, sin_theta, 1)
        return Rays(alpha, direction, amplitude, path, radius, self.origin(alpha, direction, sin_theta))

    def parameter_of(self, point: NDArray[np.float64]) -> float:
        """Return the ellipse's parameter in the direction of `point`."""
        return float(np.arctan2(point[1] / self.fuselage.b, point[0] / self.fuselage.a))

    def fock_parameters(self, alpha: NDArray[np.float64], sin_theta: NDArray[np.float64]) -> tuple[NDArray, NDArray]:
        """Return each ray's ξ, and m = (kρ sin θ / 2)^(1/3) where it leaves."""
        reach, *_, root = linear(self._fock_track, _track_position(alpha))
        scale = np.cbrt(self.wavenumber * sin_theta / 2)
        return scale * reach, scale * root

    def _surface_depth(self, alpha: NDArray[np.float64], sin_theta: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the radius that stands for a ray's caustic, where it leaves the surface."""
        _, m = self.fock_parameters(alpha, sin_theta)
        short = _SURFACE_DEPTHS[0] * self.launch(alpha)[2]
        long = _SURFACE_DEPTHS[1] * 2 * m * m / (self.wavenumber * sin_theta)
        return short * long / np.hypot(short, long)

    def _amplitude(
        self,
        alpha: NDArray[np.float64],
        direction: NDArray[np.float64],
        sin_theta: NDArray[np.float64],
        factor: NDArray[np.complex128] | float,
    ) -> NDArray[np.complex128]:
        """Return the vector amplitude, less the phase of the path. On a plane it is n − r (r·n), or slot × r."""
        hard, hard_slope, soft = self._surface_fields(alpha, np.maximum(sin_theta, self._cone))
        x, y, cos_theta = direction
        if self.source.is_slot:
            across = self.source.axis @ self.source.tangent
            e_theta, e_phi = across * soft, self.source.axis[2] * sin_theta * hard - across * cos_theta * hard_slope
        else:
            e_theta, e_phi = cos_theta * soft, -hard_slope
        e_theta, e_phi = e_theta * factor, e_phi * factor
        radial, x, y = e_theta * cos_theta, x / sin_theta, y / sin_theta
        return np.array([radial * x - e_phi * y, radial * y + e_phi * x, -e_theta * sin_theta])

    def _surface_fields(self, alpha: NDArray[np.float64], sin_theta: NDArray[np.float64]) -> NDArray[np.complex128]:
        """Return each ray's share of `surface_fields`, less the phase of its path."""
        size, (first, last) = self.wavenumber * sin_theta, hand_over(self.fuselage)
        fields = np.zeros((3, len(alpha)), dtype=complex)
        large, small = np.flatnonzero(size > first), np.flatnonzero(size < last)
        fields[:, large] = self._fock_fields(alpha[large], sin_theta[large])
        row, column = np.log(sin_theta[small] / self._cone) / _SIZE_STEP, (alpha[small] / TURN + 1) * _AZIMUTHS
        weight = ramp(size[small], last, first)
        fields[:, small] += weight * (bilinear(self._exact, row, column) - fields[:, small])
        return fields

    def _fock_fields(self, alpha: NDArray[np.float64], sin_theta: NDArray[np.float64]) -> NDArray[np.complex128]:
        """Return g/2, sin α (g/2 + j g′/4m²) and g̃/2jm, with m³ = kρ sin θ / 2.

        Each of g and g̃ gains its second derivative times j (d ln ρ / dψ) / 12m, taken where the ray leaves. That is
        the first effect of a changing curvature: a change of variables makes it constant, and brings the far field in
        to a finite distance.
        """
        reach, gain, sine, flattening, root = linear(self._fock_track, _track_position(alpha))
        scale = np.cbrt(self.wavenumber * sin_theta / 2)
        xi = scale * reach
        hard, soft, slope, hard_bow, soft_bow = linear(_FOCK, (xi + _FOCK_RANGE) / _FOCK_STEP)
        # Below m = 1 these only guide the sharing of the exact field, and must not outgrow it.
        m, change = (
            np.maximum(scale * np.cbrt(self._curvature_radius), 1),
            1j * flattening / np.maximum(scale * root, 1),
        )
        hard += change * hard_bow
        soft += change * soft_bow - np.minimum(xi, 0)
        return gain * np.array([hard, sine * (hard + 0.5j * slope / m**2), soft / m])

    def _shared_between_rays(self, exact: NDArray[np.complex128]) -> NDArray[np.complex128]:
        """Split the exact field between each direction's two rays, so that the wings can treat them apart.

        Each ray takes Fock's value, and a part of what is then left over that falls as it creeps.
        """
        sines = _sines(self.fuselage, self.wavenumber)
        # The table's azimuths are even about the source; the solution's were even about +X.
        harmonics = np.fft.fftfreq(_AZIMUTHS, 1 / _AZIMUTHS)
        exact = np.fft.ifft(np.fft.fft(exact) * phasor(harmonics * self.source.normal_angle))
        alpha = np.linspace(-TURN, TURN, 2 * _AZIMUTHS + 1)
        x, y, arc = self.launch(alpha)
        azimuth = alpha + self.source.normal_angle
        phase = phasor(np.outer(self.wavenumber * sines, x * np.cos(azimuth) + y * np.sin(azimuth) - arc))
        rays = self._fock_fields(np.tile(alpha, len(sines)), np.repeat(sines, len(alpha))).reshape(3, *phase.shape)
        rest = exact - (rays * phase)[..., :-1].reshape(3, len(sines), 2, -1).sum(axis=2)
        share = ramp(np.abs(alpha), 3 * HORIZON, HORIZON)
        return rays + share * rest[..., np.arange(len(alpha)) % _AZIMUTHS] * phase.conj()
