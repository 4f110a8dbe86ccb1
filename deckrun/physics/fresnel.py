"""The transition functions of edge and corner diffraction, each split into a blur and a continuous remainder.

A ray passes an edge at b and a corner of it at t, both in Fresnel units: the detour by way of the edge costs b² radians
and that by way of the corner b² + t². With time as exp(+jωt), the edge beyond the corner sends the generalised Fresnel
integral

    G(b, t) = (b / 2π) ∫ exp(−j (b² + τ²)) / (b² + τ²) dτ,  from τ = t to ∞,

and a whole edge sends K(b) = 2 G(b, 0) = ½ erfc(b e^(jπ/4)), which is the transition function of UTD in another form.
Their signs flip on a shadow boundary, to make up for the ray that ends there.

The *blur* W is the same integral with (1 − (b² + τ²)/REACH²)² in place of the exponential, out to REACH. A ray that
takes W fades smoothly across its boundary, and the edge then sends G − W, which vanishes on it. The sum is unchanged,
but it stays continuous where the two rays are traced only approximately, or one of them is left out.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from deckrun.physics.lookup import bilinear, linear, phasor

if TYPE_CHECKING:
    from numpy.typing import NDArray

REACH = 1.5
"""With this reach the blur leaves its boundary as steeply as K does: 8/(3π REACH) ≈ 1/√π."""

_CELLS = 128


def corner_blur(b: NDArray[np.float64], t: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return W(b, t), for b ≥ 0 and any t."""
    b = np.minimum(b / REACH, 1)
    end = np.sqrt(1 - b * b)
    t = np.clip(t / REACH, -end, end)
    angle = np.arctan2(end, b) - np.arctan2(t, b)
    return (angle + b * (end - t) * (b * b - 2 + (end * end + end * t + t * t) / 3)) / (2 * np.pi)


def edge_blur(b: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return 2 W(|b|, 0): ½ on the boundary, and 0 from REACH on."""
    return linear(_edge_blurs(), np.abs(b) * (4 * _CELLS / REACH))


def step(b: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the blurred unit step: 0 deep in the shadow (b < 0), and 1 in the light."""
    return 0.5 + np.copysign(0.5 - edge_blur(b), b)


def corner_remainder(b: NDArray[np.float64], t: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Return (G − W) exp(j (b² + t²)) for b, t ≥ 0, to about 1e-4."""
    return bilinear(_remainders(), _position(b), _position(t))


def edge_remainder(b: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Return (K − 2W) exp(j b²) for b ≥ 0."""
    return 2 * linear(_remainders()[:, 0], _position(b))


def knife_edge(b: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Return K(b) exp(j b²) for b ≥ 0: ½ on the boundary, and e^(−jπ/4) / (2√π b) far from it."""
    return linear(_knife_edges(), _position(b))


def _position(x: NDArray[np.float64]) -> NDArray[np.float64]:
    return _CELLS * x / (1 + x)


def _nodes() -> NDArray[np.float64]:
    index = np.arange(_CELLS)
    return index / (_CELLS - index)


@cache
def _edge_blurs() -> NDArray[np.float64]:
    b = np.linspace(0, REACH, 4 * _CELLS + 1)
    return 2 * corner_blur(b, np.zeros_like(b))


@cache
def _knife_edges() -> NDArray[np.complex128]:
    return 2 * _remainders()[:, 0] + np.append(edge_blur(_nodes()) * phasor(_nodes() ** 2), 0)


@cache
def _remainders() -> NDArray[np.complex128]:
    """Tabulate the remainder. The first row (b = 0) and the last row and column (infinity) are zero."""
    # Along τ² = t² − j e^y the integrand neither oscillates nor has a singularity nearby: the trapezoid rule suffices.
    spacing = 0.8
    s = np.exp(np.arange(-30, 3.5, spacing))
    b, t = _nodes()[1:, None], _nodes()
    squares = b * b + t * t
    weights = -1j * spacing * s * np.exp(-s) / (2 * np.sqrt(t[:, None] ** 2 - 1j * s))
    whole = b / (2 * np.pi) * (weights / (squares[..., None] - 1j * s)).sum(axis=-1)
    return np.pad(whole - corner_blur(b, t) * phasor(squares), ((1, 1), (0, 1)))
