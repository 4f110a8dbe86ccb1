"""The ramp that joins two formulas without a step."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray


def ramp(x: ArrayLike, zero: ArrayLike, one: ArrayLike) -> NDArray[np.float64]:
    """Return a weight that is 0 up to `zero` and 1 from `one` on, with no kink at either. They may be in any order."""
    u = np.minimum(np.maximum(np.subtract(x, zero) / np.subtract(one, zero), 0), 1)
    return u * u * (3 - 2 * u)
