"""The uniform aperture's sidelobes and the envelope that stands in for them (section 2.5)."""

from __future__ import annotations

import numpy as np
from scipy.special import j1, jn_zeros

from deckrun.physics.array_types import Reals
from deckrun.programs.sims.reflector.distribution import uniform_pattern


def power(x: Reals) -> Reals:
    """Return (2 J1(x)/x)²."""
    return uniform_pattern(x) ** 2


def half_power_field(x: Reals) -> Reals:
    """Return 2/(x√(πx)), whose square is half the envelope 8/(πx³) of the sidelobes' power."""
    return 2 / (x * np.sqrt(np.pi * x))


def excess(x: Reals) -> Reals:
    """Return J1(x) − 1/√(πx), which is zero where the pattern meets the half-power envelope."""
    return j1(x) - 1 / np.sqrt(np.pi * x)


def lobe_limits(lobe: Reals) -> tuple[Reals, Reals]:
    """Return the zeros of J1 on either side of each sidelobe, counted from 1."""
    number = lobe.astype(int)
    zeros = jn_zeros(1, int(number.max()) + 1)
    return zeros[number - 1], zeros[number]
