"""What one side gives at the directions of a pattern file."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from deckrun.core.errors import Message
from deckrun.patterns.frames import Directions
from deckrun.physics.array_types import Reals

COMPONENT = "component"


@dataclass(frozen=True, eq=False)
class Prediction:
    """One side's levels at each direction of the other, by polarisation. They are NaN where it has none."""

    levels_db: Mapping[str, Reals]
    label: str
    """What the levels are of, such as `E-PHI, theta 89`."""
    phases_deg: Mapping[str, Reals] = field(default_factory=dict)
    is_dbi: bool = False
    unpaired: int = 0
    """How many of its own directions the other side lacks."""
    elsewhere: Callable[[Directions], Mapping[str, Reals]] | None = None
    """Gives its levels at further directions."""
    notes: tuple[str, ...] = ()
    warnings: tuple[Message, ...] = ()

    def take(self, rows: NDArray[np.bool_]) -> Prediction:
        """Return the directions that a mask picks."""
        levels_db, phases_deg = (
            {name: group[name][rows] for name in group} for group in (self.levels_db, self.phases_deg)
        )
        return replace(self, levels_db=levels_db, phases_deg=phases_deg)
