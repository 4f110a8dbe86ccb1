"""Diffraction by a conducting wedge in the uniform theory (UTD) of Kouyoumjian and Pathak. Time goes as exp(+jωt).

These are standard results; see docs/references.md.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

ON_BOUNDARY_RAD = 1e-10
"""A ray this near a boundary counts as striking the wedge: the incident ray is blocked, the reflected one present."""

_EIGHTH_TURN = np.exp(0.25j * np.pi)


def transition(x: ArrayLike) -> NDArray[np.complex128]:
    """Return F(x) = 2j √x exp(jx) ∫ exp(−jτ²) dτ, from √x to ∞, for x ≥ 0. It rises from 0 to 1."""
    root = np.sqrt(x) * _EIGHTH_TURN
    return np.sqrt(np.pi) * root * special.erfcx(root)


def coefficients(
    phi: ArrayLike, phi_incident: ArrayLike, wavenumber: float, distance: ArrayLike, n: float = 2.0
) -> tuple[NDArray[np.complex128], NDArray[np.complex128]]:
    """Return the soft and hard coefficients at normal incidence. Divide them by sin β₀ for a skew ray.

        D = −exp(−jπ/4) / (2n √(2πk)) · [T(π + φ − φ′) + T(π − φ + φ′) ∓ (T(π + φ + φ′) + T(π − φ − φ′))]
        T(ε) = cot(ε / 2n) F(2kL sin²(ε/2)),  with ε brought within nπ of zero

    The open angle of the wedge is nπ, so n = 2 is a half-plane. φ (toward the observer) and φ′ (toward the source) are
    in radians from one face. `distance` is the parameter L. The result is finite on every boundary, and has no factor
    of ½ at grazing incidence.
    """
    difference, total = np.subtract(phi, phi_incident), np.add(phi, phi_incident)
    two_k_l = 2 * wavenumber * np.asarray(distance)
    incident = _term(np.pi + difference, two_k_l, n, -1) + _term(np.pi - difference, two_k_l, n, -1)
    reflected = _term(np.pi + total, two_k_l, n, +1) + _term(np.pi - total, two_k_l, n, +1)
    scale = -1 / (_EIGHTH_TURN * 2 * n * np.sqrt(2 * np.pi * wavenumber))
    return scale * (incident - reflected), scale * (incident + reflected)


def _term(
    angle: NDArray[np.float64], two_k_l: NDArray[np.float64], n: float, side_on_boundary: int
) -> NDArray[np.complex128]:
    """Return T(angle). The angle is positive where the ray that this term makes up for is present."""
    angle = angle - 2 * np.pi * n * np.round(angle / (2 * np.pi * n))
    angle = np.where(np.abs(angle) < ON_BOUNDARY_RAD, side_on_boundary * ON_BOUNDARY_RAD, angle)
    return transition(two_k_l * np.sin(angle / 2) ** 2) / np.tan(angle / (2 * n))
