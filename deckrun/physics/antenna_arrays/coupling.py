"""Mutual coupling between parallel, infinitely thin half-wave dipoles, by the induced-EMF method.

Each dipole carries a sinusoidal current. Lengths are in wavelengths, and time goes as exp(+jωt).

These are standard results; see docs/references.md.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import sici

from deckrun.physics.array_types import Complexes

IMPEDANCE_UNIT_OHM = 29.9792458
"""The impedance of free space over 4π."""
_THINNEST = 1e-10  # stands in for no distance at all, where the logarithms below cancel
_RESIDUAL = 1e-10
_RESTART = 40
_MAX_RESTARTS = 25


def mutual_impedance_ohm(across: ArrayLike, along: ArrayLike, height: float | None = None) -> Complexes:
    """Return the impedance between two dipoles whose centres are `across` apart sideways and `along` lengthways.

        Z = j (η/4π) ∫ (exp(−jkR1)/R1 + exp(−jkR2)/R2) cos k(z − along) dz

    along the second dipole, with R1 and R2 the distances to the tips of the first. At no distance this is the self
    impedance, 73.1 + 42.5j. If both lie `height` above a perfect ground plane, the image's share is subtracted.
    """
    across, along = np.maximum(np.abs(across), _THINNEST), np.abs(along)
    if height is not None:
        return mutual_impedance_ohm(across, along) - mutual_impedance_ohm(np.hypot(across, 2 * height), along)
    total = np.zeros((), complex)
    for sign in (1, -1):
        # Each half of the cosine integrates to an exponential integral. The two tips share the middle limit.
        low, middle, high = (_tip_integral(across, sign * (along + shift)) for shift in (-0.5, 0, 0.5))
        total = total + np.exp(2j * np.pi * sign * along) * (low - 2 * middle + high)
    return np.asarray(IMPEDANCE_UNIT_OHM / 2 * total)


def _tip_integral(across: NDArray[np.float64], offset: NDArray[np.float64]) -> Complexes:
    """Return E1(jk(R + s)) but for a constant, where s is `offset` and R = √(across² + s²)."""
    far = np.hypot(across, offset) + np.abs(offset)
    sine, cosine = sici(2 * np.pi * np.where(offset < 0, across**2 / far, far))
    return 1j * sine - cosine


def solve_currents(impedances: Complexes, voltages: Complexes, present: NDArray[np.bool_]) -> Complexes | None:
    """Return the currents I of Z I = V on a grid, or None if the iteration does not converge.

    `impedances[a, b]` is that between elements a rows and b columns apart, with the generator's in [0, 0]. Z is
    block Toeplitz, so a product with it is one FFT convolution. GMRES is preconditioned with the nearest circulant
    matrix (T. Chan's). Only the `present` elements carry current.
    """
    from scipy import fft
    from scipy.sparse.linalg import LinearOperator, gmres

    rows, columns = voltages.shape
    padded = fft.next_fast_len(2 * rows - 1), fft.next_fast_len(2 * columns - 1)
    lag_k, lag_j = np.arange(1 - rows, rows, dtype=int), np.arange(1 - columns, columns, dtype=int)
    kernel = np.zeros(padded, complex)
    kernel[np.ix_(lag_k, lag_j)] = impedances[np.ix_(np.abs(lag_k), np.abs(lag_j))]
    spectrum = fft.fft2(kernel)
    circulant = impedances * np.outer(1 - np.arange(rows) / rows, 1 - np.arange(columns) / columns)
    circulant[1:] += circulant[:0:-1].copy()
    circulant[:, 1:] += circulant[:, :0:-1].copy()
    count = int(present.sum())

    def convolution(transform: Complexes) -> LinearOperator:
        def apply(values: Complexes) -> Complexes:
            grid = np.zeros(voltages.shape, complex)
            grid[present] = values.ravel()
            return fft.ifft2(fft.fft2(grid, transform.shape) * transform)[:rows, :columns][present]

        return LinearOperator((count, count), apply, dtype=complex)

    # Preconditioning on the right leaves GMRES to minimise the true residual.
    inverse = convolution(1 / fft.fft2(circulant))
    solution, failure = gmres(
        convolution(spectrum) @ inverse, voltages[present], rtol=_RESIDUAL, restart=_RESTART, maxiter=_MAX_RESTARTS
    )
    currents = np.zeros(voltages.shape, complex)
    currents[present] = inverse @ solution
    return None if failure else currents
