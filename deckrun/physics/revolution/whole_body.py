"""The exact pattern of an antenna on a body of revolution, by the method of fundamental solutions.

The field that the body scatters is that of rings of dipoles just inside its skin, with the strengths that cancel the
tangential electric field on as many rings of the skin. Each order is solved apart. By reciprocity, the pattern is the
field at the antenna under a plane wave, so the antenna's own singular field is never needed.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.phases import phasor
from deckrun.physics.revolution.profile import Profile
from deckrun.physics.revolution.rings import Rings, SkinElement, element_patterns, order_count, radiate

RINGS_PER_WAVELENGTH = 5.0
"""Nine move a pattern by under 0.01 in field (chosen)."""

_DEPTH = 1.4
"""The dipoles lie this many spacings under the skin. The ripple between them is about exp(−2π × this) (chosen)."""
_MOST_TURN = 0.33
"""The skin turns by at most this many radians from ring to ring, so that the dipoles' rings cannot cross (chosen)."""
_MOST_GROWTH = 0.15
"""The spacing changes by at most this share from ring to ring (chosen)."""
_ROUNDING_OF_RADIUS, _MOST_ROUNDING = 0.12, 0.4
"""Smooth sources cannot make a corner. So corners are rounded over this share of the radius, or over this many radians
of phase if that is less (chosen)."""
_LEAST_TAIL_SCALE = 0.05
"""A pointed tail would need endlessly many rings, and is blunted to this (chosen)."""
_OUTLINE_POINTS = 200
_MOST_SAMPLES = 20_000
_PAIRS_AT_ONCE = 20_000


class Body:
    """A body with rings on its skin, spaced by the wavelength and by the skin's curvature."""

    def __init__(self, profile: Profile, radius: float, rings_per_wavelength: float = RINGS_PER_WAVELENGTH) -> None:
        self.radius = radius
        self._arc, self._meridian = _rounded_meridian(profile, radius)
        self._spacing = _spacing(self._arc, self._meridian, 2 * np.pi / rings_per_wavelength)

    def patterns(self, elements: Sequence[SkinElement], theta: Reals) -> Complexes:
        """Return each element's pattern on the body."""
        orders = order_count(self.radius)
        skin, inside = self._rings()
        depth = np.hypot(skin.radius - inside.radius, skin.z - inside.z)
        # The dipoles of a ring are about as far apart as the rings are, or closer.
        azimuth_count = int(np.max(np.pi * inside.radius * _DEPTH / depth)) + orders // 2 + 2
        coupling = _Coupling(inside, orders, azimuth_count)
        at_elements = coupling.at_elements(self.radius, elements)
        weights = np.linalg.solve(coupling.on_skin(skin), at_elements)
        along_meridian, round_ring = np.split(-weights, 2, axis=1)
        scattered = radiate(skin, along_meridian, round_ring, theta)
        return element_patterns(self.radius, elements, orders, theta) + scattered

    def _rings(self) -> tuple[Rings, Rings]:
        """Return the rings on the skin, and those of the dipoles under them."""
        rings_before = np.append(0, np.cumsum(np.diff(self._arc) * 2 / (self._spacing[1:] + self._spacing[:-1])))
        count = int(np.ceil(rings_before[-1]))
        arc = np.interp((np.arange(count) + 0.5) * rings_before[-1] / count, rings_before, self._arc)
        point = np.interp(arc, self._arc, self._meridian)
        tangent = np.interp(arc, self._arc, np.gradient(self._meridian, self._arc))
        tangent /= np.abs(tangent)
        depth = _DEPTH * np.interp(arc, self._arc, self._spacing)
        under = point - 1j * tangent * depth
        skin = Rings(point.imag, point.real, tangent.imag, tangent.real)
        return skin, skin._replace(radius=under.imag, z=under.real)


def _rounded_meridian(profile: Profile, radius: float) -> tuple[Reals, Complexes]:
    """Return the arc length and z + jρ of many points from nose to tail, with the corners rounded."""
    z, scale = profile._replace(tail_scale=max(profile.tail_scale, _LEAST_TAIL_SCALE)).outline(_OUTLINE_POINTS)
    corners = z + 1j * radius * scale
    arc = _arc_lengths(corners)
    rounding = min(_ROUNDING_OF_RADIUS * radius, _MOST_ROUNDING)
    even, step = np.linspace(0, arc[-1], min(int(8 * arc[-1] / rounding), _MOST_SAMPLES), retstep=True)
    points = np.interp(even, arc, corners)
    window = np.hanning(2 * int(np.ceil(2 * rounding / step)) + 3)
    reach = len(window) // 2
    # Past a tip the meridian goes on as its own mirror image in the axis.
    continued = np.concatenate([points[reach:0:-1].conj(), points, points[-2 : -reach - 2 : -1].conj()])
    rounded = np.convolve(continued, window / window.sum(), mode="valid").astype(complex)
    return _arc_lengths(rounded), rounded


def _arc_lengths(points: Complexes) -> Reals:
    return np.append(0, np.cumsum(np.abs(np.diff(points))))


def _spacing(arc: Reals, meridian: Complexes, widest: float) -> Reals:
    """Return the spacing of the rings at each point: within the limits on turning, both ways round, and on growth."""
    slope = np.unwrap(np.angle(np.gradient(meridian, arc)))
    curvature = np.abs(np.gradient(slope, arc))
    curvature[1:-1] = np.maximum(curvature[1:-1], np.cos(slope[1:-1]) / meridian.imag[1:-1])
    spacing = _MOST_TURN / np.maximum(curvature, _MOST_TURN / widest)
    allowance = _MOST_GROWTH * arc
    from_nose = np.minimum.accumulate(spacing - allowance) + allowance
    from_tail = np.minimum.accumulate((spacing + allowance)[::-1])[::-1] - allowance
    return np.asarray(np.minimum(from_nose, from_tail))


class _Coupling:
    """The fields of the rings of dipoles, order by order, at points of the plane φ = 0.

    Each ring has two sets of dipoles, along the meridian and round the ring. A dipole is an electric moment p with a
    magnetic one n × p, so that it radiates outward; plain ones would fail wherever the inside of the body resonates.
    At the distance D along the unit vector u, with G = exp(−jD) / D,

        E = G (a p − b u (u·p) + c m × u)        H = G (a m − b u (u·m) + c u × p)

    where c = 1 − j/D, a = c − 1/D² and b = 3a − 2.
    """

    def __init__(self, inside: Rings, orders: int, azimuth_count: int) -> None:
        # Each field is even or odd in the dipole's azimuth, so half a ring is enough.
        azimuth = np.pi * (np.arange(azimuth_count) + 0.5) / azimuth_count
        cosine, sine = np.cos(azimuth), np.sin(azimuth)
        radius, z, tangent_radial, tangent_z = (values[:, None] for values in inside)
        self._position = np.array(np.broadcast_arrays(radius * cosine, radius * sine, z))
        self._along = np.array(np.broadcast_arrays(tangent_radial * cosine, tangent_radial * sine, tangent_z))
        self._round = np.array(np.broadcast_arrays(-sine, cosine, np.zeros_like(z)))
        turns = np.outer(azimuth, np.arange(orders))
        self._even, self._odd = np.cos(turns) + 0j, -1j * np.sin(turns)

    def on_skin(self, skin: Rings) -> Complexes:
        """Return the electric field along the meridian and round the ring, as [order, dipoles, point]."""
        count, zeros = len(skin.z), np.zeros_like(skin.z)
        points = np.array([skin.radius, zeros, skin.z])
        meridian, ring = (
            np.array([skin.tangent_radial, zeros, skin.tangent_z]),
            np.array([zeros, np.ones_like(zeros), zeros]),
        )
        fields = np.empty((self._even.shape[1], 2, count, 2, count), dtype=complex)
        for rows in np.array_split(np.arange(count), count * self._position[0].size // _PAIRS_AT_ONCE + 1):
            if len(rows):
                fields[..., rows] = self._fields(points[:, rows], (meridian[:, rows], ring[:, rows]), is_electric=True)
        return fields.reshape(len(fields), 2 * count, 2 * count)

    def at_elements(self, radius: float, elements: Sequence[SkinElement]) -> Complexes:
        """Return the reaction with each element, as [order, dipoles, element]: E·p of a monopole, −H·m of a slot."""
        outward, round_ring, axial = np.eye(3)[:, :, None]
        reactions = []
        for kind, z in elements:
            point = np.array([[radius], [0], [z]])
            if kind == "monopole":
                reaction = self._fields(point, (outward,), is_electric=True)[..., 0, 0]
            else:
                reaction = -self._fields(point, (round_ring, axial), is_electric=False)[
                    ..., int(kind == "axial slot"), 0
                ]
            reactions.append(reaction.reshape(len(reaction), -1))
        return np.stack(reactions, axis=-1)

    def _fields(self, points: Reals, components: Sequence[Reals], *, is_electric: bool) -> Complexes:
        """Return E or H as [order, set of dipoles, ring, component, point].

        The first component must be one that the dipoles along the meridian give evenly, and the second one that they
        give oddly.
        """
        offset = points[:, :, None, None] - self._position[:, None]
        distance = np.sqrt((offset * offset).sum(axis=0))
        inverse = 1 / distance
        unit, green = offset * inverse, phasor(-distance) * inverse
        c = green * (1 - 1j * inverse)
        a = c - green * inverse**2
        b = 3 * a - 2 * green
        along, round_ring = self._along[:, None], self._round[:, None]
        # n × (along the meridian) is minus (round the ring), and n × (round the ring) is along the meridian.
        moments = [(along, -round_ring), (round_ring, along)]
        fields = np.empty((self._even.shape[1], 2, green.shape[1], len(components), len(green)), dtype=complex)
        for dipoles, (electric, magnetic) in enumerate(moments):
            own, dual = (electric, magnetic) if is_electric else (magnetic, -electric)
            toward, crossed = _dot(unit, own), _cross(dual, unit)
            for index, vectors in enumerate(components):
                vector = vectors[:, :, None, None]
                field = a * _dot(own, vector) - b * (toward * _dot(unit, vector)) + c * _dot(crossed, vector)
                fields[:, dipoles, :, index] = (field @ (self._even if dipoles == index else self._odd)).T
        return fields


def _dot(first: Sequence[Reals] | Reals, second: Reals) -> Reals:
    return np.asarray(first[0] * second[0] + first[1] * second[1] + first[2] * second[2])


def _cross(first: Reals, second: Reals) -> list[Reals]:
    return [first[i - 2] * second[i - 1] - first[i - 1] * second[i - 2] for i in range(3)]
