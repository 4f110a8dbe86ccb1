"""The field that a ray carries from a monopole or a slot on the elliptic cylinder.

θ is a ray's angle from the fuselage's axis, kt = k sin θ, t is arc length round the cross-section and ρ its radius of
curvature. Fock's variable is ξ = ∫ (kt ρ / 2)^(1/3) dt / ρ, from the source to where the ray is tangent.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from deckrun.physics.diffraction import fock
from deckrun.programs.osuap.legacy.faults import KELLER_FROM_XI
from deckrun.programs.osuap.legacy.fock_table import lit_magnitude, near_shadow

if TYPE_CHECKING:
    from deckrun.physics.array_types import Complexes, Reals
    from deckrun.physics.diffraction.ellipse import Ellipse
    from deckrun.programs.osuap.geometry import Source
    from deckrun.programs.osuap.legacy.paths import LegacyRays

_KELLER_MODES = 2
_TORSION_CAP = 0.25
_GRAZING_XI = 1e-6


def field_of(rays: LegacyRays, fuselage: Ellipse, source: Source, wavenumber: float) -> Complexes:
    """Return the far field of each ray as X, Y and Z, with its phase referred to the origin."""
    if not len(rays.rows):
        return np.zeros((0, 3), dtype=complex)
    return (_creeping if rays.way else _direct)(rays, fuselage, source, wavenumber)


def _direct(rays: LegacyRays, fuselage: Ellipse, source: Source, wavenumber: float) -> Complexes:
    """Return the lit side's field. With n the normal and p the position, a monopole gives (recovered)

        E = (n − r (r·n)) |g(ξ)| / 2 · exp(jk r·p)

    where ξ < 0 runs back to the nearer tangent point. A slot along s gives s × r, with its hard part times g(ξ) / 2
    and its soft part times g̃(ξ) / (−2jξ) (chosen).
    """
    r = rays.directions
    outward, sideways = r @ source.normal, r @ source.tangent
    sin_theta = np.hypot(outward, sideways)
    tangent_point = source.normal_angle + np.arctan2(sideways, outward) - np.pi / 2
    one_way = fuselage.fock_integral(source.normal_angle) - fuselage.fock_integral(tangent_point)
    nearer = np.minimum(one_way, fuselage.fock_integral(np.pi) - one_way)
    xi = -np.cbrt(wavenumber * sin_theta / 2) * np.maximum(nearer, 0)
    phase = np.exp(1j * wavenumber * (r @ source.position))
    if not source.is_slot:
        return (source.normal - r * outward[:, np.newaxis]) * (lit_magnitude(xi) / 2 * phase)[:, np.newaxis]

    # The cosine of incidence and ξ vanish together at grazing, in the ratio 1/m.
    m = np.cbrt(wavenumber * sin_theta * fuselage.curvature_radius(source.normal_angle) / 2)
    ratio = np.where(xi < -_GRAZING_XI, outward / sin_theta / np.maximum(-xi, _GRAZING_XI), 1 / m)
    return _slot(source, r, sideways / sin_theta, fock.hard(xi) * phase, fock.soft(xi) * ratio * phase)


def _creeping(rays: LegacyRays, fuselage: Ellipse, source: Source, wavenumber: float) -> Complexes:
    """Return the shadow side's field. A monopole's ray that leaves at P, with normal m, gives (recovered)

        E = m f / 2 · (ρ(P) / ρ(source))^(1/6) · exp(−j kt t) · exp(jk r·P),   P taken at the source's Z

    where f is the original's g(ξ) near the boundary and Keller's modes beyond. A slot's hard part has the exact g and
    the same modes, and its soft part has g̃(ξ) (chosen).
    """
    r, start = rays.directions, source.normal_angle
    psi = start + rays.way * rays.turns
    sin_theta = np.hypot(r[:, 0], r[:, 1])
    scale = np.cbrt(wavenumber * sin_theta / 2)
    xi = scale * rays.way * (fuselage.fock_integral(psi) - fuselage.fock_integral(start))
    radius, start_radius = fuselage.curvature_radius(psi), fuselage.curvature_radius(start)
    path_gain = np.einsum("ij,ij->i", r[:, :2], rays.origins[:, :2]) + r[:, 2] * source.position[2]
    carried = (radius / start_radius) ** (1 / 6) * np.exp(1j * wavenumber * (path_gain - sin_theta * rays.arcs))
    f = np.empty(len(xi), dtype=complex)
    deep = xi >= KELLER_FROM_XI
    f[~deep] = (fock.hard if source.is_slot else near_shadow)(xi[~deep])
    f[deep] = _keller_modes(fuselage, wavenumber, start, psi[deep], sin_theta[deep], xi[deep])
    if source.is_slot:
        soft = fock.soft(xi) / (scale * np.cbrt(start_radius))
        return _slot(source, r, rays.way, f * carried, soft * carried)
    normals = np.column_stack([np.cos(psi), np.sin(psi), np.zeros(len(psi))])
    return normals * (f * carried / 2)[:, np.newaxis]


def _keller_modes(
    fuselage: Ellipse,
    wavenumber: float,
    start: float,
    psi: Reals,
    sin_theta: Reals,
    xi: Reals,
) -> Complexes:
    """Return two of Keller's modes, with Voltmer's second-order terms but not those in dρ/dt (recovered).

    f  = Σ D(source) D(P) / (q Ai(−q)) · exp(−q e^(jπ/6) ∫ [1 + c (q/60 + (1/10 − T)/q²)] dξ),   Ai′(−q) = 0
    D² = 1 + c (q (1/30 + T′) − (1/10 − T′)/q²)
    c  = e^(−jπ/3) (kρ / (2 sin²θ))^(−2/3),   T = cot²θ / 4,   T′ = min(T, 1/4)
    """
    torsion = (1 / sin_theta**2 - 1) / 4
    capped = np.minimum(torsion, _TORSION_CAP)
    c_at_unit_radius = np.exp(-1j * np.pi / 3) * (wavenumber / (2 * sin_theta**2)) ** (-2 / 3)
    c_start, c_end = (c_at_unit_radius * fuselage.curvature_radius(angle) ** (-2 / 3) for angle in (start, psi))
    second_order = np.abs(fuselage.second_order_integral(psi) - fuselage.second_order_integral(start))
    c_integral = c_at_unit_radius * np.cbrt(wavenumber * sin_theta / 2) * second_order

    total = np.zeros(len(xi), dtype=complex)
    for q, amplitude in zip(*fock.creeping_modes(_KELLER_MODES, True), strict=True):
        launching = q * (1 / 30 + capped) - (1 / 10 - capped) / q**2
        exponent = -q * np.exp(1j * np.pi / 6) * (xi + c_integral * (q / 60 + (1 / 10 - torsion) / q**2))
        # Round a section far sharper than a wavelength the second-order term would make the wave grow without bound.
        np.minimum(exponent.real, 0, out=exponent.real)
        total += amplitude * np.sqrt(1 + c_start * launching) * np.sqrt(1 + c_end * launching) * np.exp(exponent)
    return total


def _slot(
    source: Source,
    r: Reals,
    sine: Reals | int,
    hard: Complexes,
    soft: Complexes,
) -> Complexes:
    """Return a slot's field from its two Fock factors. `sine` is of the angle from the normal in the cross-section."""
    sin_theta, cos_theta = np.hypot(r[:, 0], r[:, 1]), r[:, 2]
    x, y = r[:, 0] / sin_theta, r[:, 1] / sin_theta
    circumferential, axial = source.axis @ source.tangent, source.axis[2]
    e_phi = (axial * sin_theta - circumferential * cos_theta * sine) * hard / 2
    e_theta = circumferential * soft / 2j
    return np.column_stack(
        [e_theta * cos_theta * x - e_phi * y, e_theta * cos_theta * y + e_phi * x, -e_theta * sin_theta]
    )
