"""What one side gives at the directions of a pattern file."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from deckrun.core.errors import Message
from deckrun.patterns.frames import Directions
from deckrun.patterns.samples import LHCP, PHI, RHCP, THETA, TOTAL
from deckrun.physics.array_types import Reals

COMPONENT = "component"


def polarisation_words(name: str) -> str:
    """Return a polarisation as a sentence names it."""
    if name in (THETA, PHI, RHCP, LHCP):
        return f"E-{name.upper()}" if name in (THETA, PHI) else name.upper()
    return "the total field" if name == TOTAL else f"the {name} component"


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
    cone_deg: float | None = None
    """The theta of the side's own cut, where that was compared and is a cone."""
    is_of_revolution: bool = False
    """Whether the cut is the same at every phi."""

    def take(self, rows: NDArray[np.bool_]) -> Prediction:
        """Return the directions that a mask picks."""
        levels_db, phases_deg = (
            {name: group[name][rows] for name in group} for group in (self.levels_db, self.phases_deg)
        )
        return replace(self, levels_db=levels_db, phases_deg=phases_deg)
