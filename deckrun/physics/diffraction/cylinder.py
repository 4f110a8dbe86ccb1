"""The exact field on a conducting elliptic cylinder under a plane wave. Time goes as exp(+jωt).

The scattered field is that of line sources on a confocal ellipse just inside the surface, with the strengths that
meet the boundary condition at as many points (the method of fundamental solutions). The error falls geometrically
with their number, which is chosen for 1e-3 or better.

These are standard results; see docs/references.md.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from scipy import special

from deckrun.physics.phases import phasor

if TYPE_CHECKING:
    from deckrun.physics.diffraction.ellipse import Ellipse

MAX_ASPECT = 16.0
"""A flatter ellipse would need too many sources: it is solved as if its axes were in this ratio."""

_DEPTH = 13.0
"""Count × depth, in the elliptic radial coordinate. The ripple between the sources is about exp(−_DEPTH)."""


def surface_fields(
    ellipse: Ellipse, wavenumber: float, psi: NDArray[np.float64], azimuths: NDArray[np.float64]
) -> NDArray[np.complex128]:
    """Return u/2 and (∂u/∂t)/2jk of the hard problem and (∂u/∂n)/2jk of the soft, as [which, point, azimuth].

    The wave exp(jk (x cos φ + y sin φ)) comes from each azimuth φ; the points are at the normal angles `psi`; t runs
    toward larger ψ. On a plane at the origin, with α = φ − ψ, the three would be 1, sin α and cos α.
    """
    longer = max(ellipse)
    ellipse = ellipse._replace(a=max(ellipse.a, longer / MAX_ASPECT), b=max(ellipse.b, longer / MAX_ASPECT))
    a, b = ellipse
    to_foci = math.atanh(min(min(a, b) / longer, 0.95))
    count = 4 * math.ceil((3 * wavenumber * longer + 12 + _DEPTH / to_foci) / 4)
    depth = min(_DEPTH / count, 0.85 * to_foci)
    angle = 2 * np.pi * (np.arange(count) + 0.5) / count
    cosine, sine = np.cos(angle), np.sin(angle)
    # Points and vectors in the plane are complex numbers, in radians of phase.
    surface = wavenumber * (a * cosine + 1j * b * sine)
    inside = surface * math.cosh(depth) - wavenumber * (b * cosine + 1j * a * sine) * math.sinh(depth)
    normals = (b * cosine + 1j * a * sine) / np.hypot(b * cosine, a * sine)

    aims = normals * min(wavenumber * min(a, b), 1) ** 2

    quarter = slice(count // 4)
    value, slope = _line_sources(surface[quarter], inside, aims, normals[quarter])
    x, y = ellipse.point(psi)
    points, outward, arrivals = wavenumber * (x + 1j * y), phasor(psi), phasor(azimuths)
    at_points, normal_slope = _line_sources(points, inside, aims, outward)
    _, tangent_slope = _line_sources(points, inside, aims, 1j * outward)

    # Solving for the few points, rather than the many azimuths, gives weights on the incident wave's boundary values.
    hard = np.linalg.solve(_mirrored(slope).T, np.concatenate([at_points, tangent_slope]).T).T
    soft = np.linalg.solve(_mirrored(value).T, normal_slope.T).T
    on_surface, wave = phasor(_dot(surface, arrivals)), phasor(_dot(points, arrivals))
    scattered, scattered_slope = np.split(-1j * hard @ (on_surface * _dot(normals, arrivals)), 2)
    return 0.5 * np.array(
        [
            wave + scattered,
            wave * _dot(1j * outward, arrivals) - 1j * scattered_slope,
            wave * _dot(outward, arrivals) + 1j * soft @ on_surface,
        ]
    )


def _dot(rows: NDArray, columns: NDArray) -> NDArray[np.float64]:
    return np.outer(rows.real, columns.real) + np.outer(rows.imag, columns.imag)


def _line_sources(points: NDArray, sources: NDArray, aims: NDArray, along: NDArray) -> tuple[NDArray, NDArray]:
    """Return the field of each source at each point, and its derivative along that point's unit vector.

    A source is H₀⁽²⁾ − j H₁⁽²⁾ (aim · direction). Plain ones would fail wherever their ring resonates.
    """
    offset = points[:, None] - sources
    distance = np.abs(offset)
    forward, cosine = (offset * aims.conj()).real / distance, (offset * along.conj()[:, None]).real / distance
    h0, h1 = special.j0(distance) - 1j * special.y0(distance), special.j1(distance) - 1j * special.y1(distance)
    dipole_slope = h0 * forward * cosine + h1 * (_dot(along, aims) - 2 * forward * cosine) / distance
    return h0 - 1j * h1 * forward, -h1 * cosine - 1j * dipole_slope


def _mirrored(quarter: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """Complete a matrix from the rows of the first quadrant, by the ellipse's two symmetries."""
    half = np.concatenate([quarter, np.roll(quarter[::-1, ::-1], 2 * len(quarter), axis=1)])
    return np.concatenate([half, half[::-1, ::-1]])
