"""How far apart two numbers may be and still match."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from deckrun.core.errors import DeckrunError

# What double precision may lose in a model. It also lets a decimal tie pass whichever way it was rounded.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Tolerance:
    """The largest of an absolute allowance, a share of the reference value, and units of the last printed digit."""

    absolute: float = 0.0
    relative: float = 0.0
    digits: float = 0.0
    stray_db: float = -math.inf
    """For a level in dB: a stray signal of this level may add to it, which matters most in the low lobes."""

    def __post_init__(self) -> None:
        for amount in (self.absolute, self.relative, self.digits):
            if not 0 <= amount < math.inf:
                raise DeckrunError(f"a tolerance must be a finite number, zero or more, not {amount}")

    def allowance(self, reference: NDArray[np.float64], last_digit: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the largest difference that matches, for each value and the worth of its last printed digit."""
        size = np.abs(reference)
        stated = np.maximum(np.maximum(self.absolute, self.relative * size), self.digits * last_digit)
        if self.stray_db > -math.inf:
            stated = stated + 20 * np.log10(1 + 10 ** ((self.stray_db - reference) / 20))
        return stated + _ROUNDING * size

    def __str__(self) -> str:
        digits = "half a printed digit" if self.digits == 0.5 else f"{self.digits:g} in the last printed digit"
        parts = (
            (self.absolute, f"{self.absolute:g}"),
            (
                self.relative,
                f"{100 * self.relative:g}%" if self.relative >= 1e-3 else f"{self.relative:g} of the value",
            ),
            (self.digits, digits),
        )
        stated = [text for amount, text in parts if amount]
        return f"the larger of {' and '.join(stated)}" if len(stated) > 1 else "".join(stated) or "exact"


HALF_A_DIGIT = Tolerance(digits=0.5)


@dataclass(frozen=True)
class Null:
    """Where the level in `column` is under `below` on both sides, the columns in `ignore` are rounding noise."""

    column: str
    below: float
    ignore: tuple[str, ...]


@dataclass(frozen=True)
class Criteria:
    """When the cells of a table match."""

    tolerances: Mapping[str, Tolerance] = field(default_factory=dict)
    periods: Mapping[str, float] = field(default_factory=dict)
    """The columns that wrap, as a phase does."""
    null: Null | None = None
    only: tuple[str, ...] | None = None
    """The columns to compare, if not all."""

    def tolerance(self, column: str) -> Tolerance:
        return self.tolerances.get(column, HALF_A_DIGIT)
