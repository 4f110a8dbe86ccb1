"""RTI4: the symbol that stands for each level of a far field or an aperture."""

from __future__ import annotations

import string
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.physics.array_types import Reals
from deckrun.programs.paas.modules import Rti4

SYMBOLS = f"*{string.ascii_uppercase}{string.digits} "
"""From the highest level down. Figure 9 fixes `A` to `N`; the rest of the order is chosen."""
BLANK = len(SYMBOLS) - 1
_STEP_SLACK = 1e-9  # a level that lies on the border of two symbols must not change sides by rounding


class Letters(NamedTuple):
    indices: NDArray[np.int64]
    """Each point's place in SYMBOLS."""
    reference_db: float
    """The top level of `A`."""


def letters_of(magnitude: Reals, module: Rti4) -> Letters:
    """Return the symbol of each magnitude. Without REF, `A` starts at the peak."""
    level_db = 20 * np.log10(np.where(magnitude > 0, magnitude, np.nan))
    reference_db = module.reference_db
    if reference_db is None:
        reference_db = float(np.nanmax(level_db)) if magnitude.any() else 0.0
    steps = np.floor(np.nan_to_num((reference_db - level_db) / module.step_db + _STEP_SLACK, nan=BLANK))
    return Letters(np.clip(steps + 1, 0, BLANK).astype(np.int64), reference_db)
