"""The exact currents that a small antenna drives on an endless circular cylinder."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import special

from deckrun.physics.array_types import Complexes, Reals
from deckrun.physics.revolution.rings import MOMENTS, SkinElement, axial_phase, radiate_ring


def current_spectrum(
    radius: float, elements: Sequence[SkinElement], orders: int, kz: Complexes, kt: Complexes
) -> Complexes:
    """Return the currents round the cylinder and along it, as [which, order, kz, element].

    They go as exp(jnφ − j kz z), with z counted from the element, and kt² = 1 − kz². An element's magnetic moment M
    fixes the field on the skin: E_z = M_φ and E_φ = −M_z. A monopole is the loop M = j ∇ × ρ̂. With
    Q = Hₙ′(kt ρ) / Hₙ(kt ρ) and the coupling c = n kz / (kt² ρ), an outgoing wave then has

        H_z = kt (E_φ − c E_z) / jQ        H_φ = c H_z − jQ E_z / kt

    and the current is ρ̂ × H.
    """
    n, kz, kt = np.arange(orders)[:, None, None], kz[:, None], kt[:, None]
    monopole, round_slot, axial_slot = np.array([MOMENTS[element.kind] for element in elements]).T
    e_z, e_phi = round_slot + monopole * kz, -axial_slot - monopole * n / radius
    log_slope, coupling = _hankel_log_slopes(orders, kt * radius), n * kz / (kt**2 * radius)
    h_z = kt * (e_phi - coupling * e_z) / (1j * log_slope)
    return np.array([-h_z, coupling * h_z - 1j * log_slope * e_z / kt])


def current_patterns(radius: float, elements: Sequence[SkinElement], orders: int, theta: Reals) -> Complexes:
    """Return the pattern of the cylinder's currents, without that of the element itself. It is infinite on the axis."""
    round_ring, axial = current_spectrum(radius, elements, orders, np.cos(theta) + 0j, np.sin(theta) + 0j)
    return radiate_ring(radius, (np.zeros_like(axial), round_ring, axial), theta) * axial_phase(elements, theta)


def _hankel_log_slopes(orders: int, x: Complexes) -> Complexes:
    """Return Hₙ′(x) / Hₙ(x) of the second kind. The ratios Hₙ₊₁ / Hₙ are stable upward, and cannot overflow."""
    slopes = np.empty((orders, *x.shape), dtype=complex)
    ratio = special.hankel2e(1, x) / special.hankel2e(0, x)
    for n in range(orders):
        slopes[n] = n / x - ratio
        ratio = 2 * (n + 1) / x - 1 / ratio
    return slopes
