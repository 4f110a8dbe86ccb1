"""Fields in decibels."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

FLOOR_DB = -40.0
"""How far below its peak a pattern is drawn, as in the polar plots of FAA-RD-77-121."""


def level_db(magnitude: ArrayLike, floor_db: float = FLOOR_DB) -> NDArray[np.float64]:
    """Return 20 log₁₀ of a field's magnitude, and `floor_db` wherever that is lower."""
    return 20 * np.log10(np.maximum(np.abs(magnitude), 10 ** (floor_db / 20)))
