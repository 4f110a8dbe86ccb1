"""The transition functions of edge and corner diffraction, each split into a penumbra term and a remainder.

A ray passes an edge at b, and a corner of that edge at t. Both are Fresnel parameters: the detour by way of the edge is
b² radians longer than the ray, and the detour by way of the corner b² + t². With time as exp(+jωt), the part of the
edge beyond the corner contributes the generalised Fresnel integral

    G(b, t) = (b / 2π) ∫ exp(−j (b² + τ²)) / (b² + τ²) dτ,  from τ = t to ∞.

A whole edge contributes K(b) = 2 G(b, 0) = ½ erfc(b e^(jπ/4)), the knife-edge function, which is the transition
function of UTD in another form (standard results; see docs/references.md). Both change sign on a shadow boundary, and
so make up for the ray of geometrical optics that ends there.

The sum of ray and edge is continuous only if both are traced exactly. So the jump is moved out of both (chosen). The
*penumbra term* W is the integral G with (1 − (b² + τ²)/w²)² in place of the exponential, out to b² + τ² = w², where w
is PENUMBRA_WIDTH. The ray takes W, and then fades smoothly through its boundary. The edge keeps the *remainder* G − W,
which is zero on the boundary. The sum is still that of UTD, but now each part is continuous by itself.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import NDArray

from deckrun.physics.interpolation import bilinear, linear
from deckrun.physics.phases import phasor

PENUMBRA_WIDTH = 1.5
"""Chosen so that W leaves the shadow boundary as steeply as K does: 8/(3π w) ≈ 1/√π."""

_CELLS = 128
"""The tables are even in x / (1 + x). This many cells hold them to about 1e-4."""


def corner_penumbra(b: NDArray[np.float64], t: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return W(b, t), for b ≥ 0 and any t."""
    b = np.minimum(b / PENUMBRA_WIDTH, 1)
    end = np.sqrt(1 - b * b)
    t = np.clip(t / PENUMBRA_WIDTH, -end, end)
    angle = np.arctan2(end, b) - np.arctan2(t, b)
    return (angle + b * (end - t) * (b * b - 2 + (end * end + end * t + t * t) / 3)) / (2 * np.pi)


def edge_penumbra(b: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return 2 W(|b|, 0): ½ on the boundary, and 0 from PENUMBRA_WIDTH on."""
    return linear(_edge_penumbras(), np.abs(b) * (4 * _CELLS / PENUMBRA_WIDTH))


def lit_fraction(b: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the unit step with its penumbra term: 0 deep in the shadow (b < 0), ½ on the boundary, 1 in the light."""
    return 0.5 + np.copysign(0.5 - edge_penumbra(b), b)


def corner_remainder(b: NDArray[np.float64], t: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Return (G − W) exp(j (b² + t²)) for b, t ≥ 0, to about 1e-4."""
    return bilinear(_remainders(), _position(b), _position(t))


def corner_integral(b: NDArray[np.float64], t: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Return G(b, t) exp(j (b² + t²)) for t ≥ 0. It is odd in b."""
    size = np.abs(b)
    return np.sign(b) * (corner_remainder(size, t) + corner_penumbra(size, t) * phasor(b * b + t * t))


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
def _edge_penumbras() -> NDArray[np.float64]:
    b = np.linspace(0, PENUMBRA_WIDTH, 4 * _CELLS + 1)
    return 2 * corner_penumbra(b, np.zeros_like(b))


@cache
def _knife_edges() -> NDArray[np.complex128]:
    return 2 * _remainders()[:, 0] + np.append(edge_penumbra(_nodes()) * phasor(_nodes() ** 2), 0)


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
    return np.pad(whole - corner_penumbra(b, t) * phasor(squares), ((1, 1), (0, 1)))
