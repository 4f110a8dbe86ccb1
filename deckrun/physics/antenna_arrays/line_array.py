"""The factor of a line of equal elements, from which those of triangular lines are built.

These are standard results; see docs/references.md.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray


def uniform_factor(count: int, phase_step_rad: ArrayLike) -> NDArray[np.float64]:
    """Return sin(Nψ/2) / (N sin(ψ/2)), the mean field of N elements that differ in phase by ψ, with its sign.

    Phase is referred to the middle of the line. Whole turns are taken out of ψ, so no grating lobe gives 0/0.
    """
    turns = np.asarray(phase_step_rad, float) / (2 * np.pi)
    whole = np.round(turns)
    sign = 1 - 2 * (whole * (count - 1) % 2)
    return sign * np.sinc(count * (turns - whole)) / np.sinc(turns - whole)
