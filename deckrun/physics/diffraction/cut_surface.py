"""What a creeping wave radiates where its surface is cut short: incomplete Fock functions. Time goes as exp(+jωt).

By Green's theorem Fock's radiation function f(x) is an integral over the surface field, which is a sum of creeping
modes exp(−jτξ). The surface beyond ξ₀ gives the part

    T(ξ₀, y) = Σ A exp(−jτξ₀) ∫ (s + y)^p exp(−jτs − j ((s + y)³ − y³) / 3) ds / (the same over the whole line)

with s from 0 to ∞, y = ξ₀ − x, and p = 1 for the hard function and 0 for the soft. Phases refer to the cut. Rays with
y > 0 left before it. Taking the surface away leaves f − T, which is split here as `physics.fresnel` splits an edge:
into the ray f times its lit fraction, and a remainder. The split is chosen; Fock's functions and Green's theorem are
standard results (see docs/references.md).
"""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from deckrun.physics.diffraction import fock
from deckrun.physics.diffraction.fresnel import lit_fraction
from deckrun.physics.interpolation import bilinear
from deckrun.physics.phases import phasor

_CUTS = np.geomspace(0.15, 4, 40)
_FARTHEST, _STEP = 4.0, 0.05
_MODES = 80


def cut_remainder(xi: NDArray[np.float64], y: NDArray[np.float64], with_penumbra: bool) -> NDArray[np.complex128]:
    """Return the rows soft and hard of the remainder, (f (1 − lit fraction) − T) / f(ξ₀).

    Without the penumbra term it is −T / f(ξ₀), which holds for y ≥ 0.
    """
    row = np.log(np.maximum(xi, _CUTS[0]) / _CUTS[0]) / np.log(_CUTS[1] / _CUTS[0])
    values = bilinear(_tables()[int(with_penumbra)], np.broadcast_to(row, y.shape), (y + _FARTHEST) / _STEP)
    # Far from the boundary the integral is its end point's term.
    fall = _FARTHEST / np.maximum(np.abs(y), _FARTHEST)
    return values * np.array([fall * fall, fall])


@cache
def _tables() -> NDArray[np.complex128]:
    """Return the remainders as [with penumbra, soft or hard, cut, y]."""
    y = np.arange(-_FARTHEST, _FARTHEST + _STEP / 2, _STEP)
    nodes, weights = np.polynomial.legendre.leggauss(100)
    # Down this line the integrand dies fastest. Squaring crowds the nodes where the high modes need them.
    turn, root = 12 * np.exp(-1j * np.pi / 6), (nodes[:, None] + 1) / 2
    s = turn * root**2
    kernel = turn * root * weights[:, None] * np.exp(-1j * ((s + y) ** 3 - y**3) / 3)
    x = _CUTS[:, None] - y
    tables = np.empty((2, 2, *x.shape), dtype=complex)
    for is_hard, function in enumerate((fock.soft, fock.hard)):
        zeros, amplitudes = fock.creeping_modes(_MODES, bool(is_hard))
        tau = zeros * np.exp(-1j * np.pi / 3)
        airy, airy_slope, _, _ = special.airy(tau)
        modes = amplitudes / (2 * np.pi * (1j * airy_slope if is_hard else airy)) * np.exp(-1j * np.outer(_CUTS, tau))
        tail = modes @ np.exp(-1j * tau * s).T @ (kernel * (s + y) ** is_hard)
        ray = function(x) * phasor((np.minimum(x, 0) ** 3 + y**3) / 3)
        tables[:, is_hard] = np.array([-tail, ray * (1 - lit_fraction(y)) - tail]) / function(_CUTS)[:, None]
    return tables
