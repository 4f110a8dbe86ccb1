"""Random numbers that are the same on every machine and in every version of numpy.

numpy promises that PCG64 turns a seed into the same raw 64-bit words for ever. It makes no such promise for the
methods of `Generator`, so the words are turned into distributions here.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.special import ndtri

from deckrun.physics.array_types import Reals

Shape = tuple[int, int]

_CORRELATION_REACH = 4.5  # radii, beyond which exp(−r²/c²) is below 2e-9
_ALIASES = 25


def uniform(key: tuple[int, ...], shape: Shape) -> Reals:
    """Return numbers uniform on the open interval (0, 1), row by row. Each `key` of 64-bit integers has its own."""
    seed = sum(part << (64 * place) for place, part in enumerate(key))
    words = np.random.PCG64(seed).random_raw(math.prod(shape))
    return (((words >> np.uint64(12)) + 0.5) * 2.0**-52).reshape(shape)


def gaussian(key: tuple[int, ...], shape: Shape) -> Reals:
    """Return independent Gaussian numbers of mean 0 and variance 1, by inverting the distribution."""
    return ndtri(uniform(key, shape))


def correlated_gaussian(key: tuple[int, ...], shape: Shape, radius: float) -> Reals:
    """Return a Gaussian field of mean 0 and variance 1 whose correlation is exp(−r²/radius²), as in Ruze's theory.

    White noise is filtered on a grid wide enough for opposite edges not to feel each other. `radius` is in grid
    steps, and at least 0.1.
    """
    margin = math.ceil(_CORRELATION_REACH * radius)
    field = gaussian(key, (max(shape[0], margin) + margin, max(shape[1], margin) + margin))
    for kept in reversed(shape):
        length = field.shape[1]
        cycles = np.add.outer(np.fft.rfftfreq(length), np.arange(-_ALIASES, _ALIASES + 1))
        spectrum = radius * math.sqrt(math.pi) * np.exp(-((np.pi * radius * cycles) ** 2)).sum(axis=1)
        field = np.fft.irfft(np.fft.rfft(field) * np.sqrt(spectrum), length)[:, :kept].T
    return field
