"""What a user may say about a table, where the table does not say it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from deckrun.core.errors import DeckrunError

DB, LOSS, FIELD, POWER = LEVELS = ("db", "loss", "field", "power")
DEGREES, RADIANS = ANGLE_UNITS = ("degrees", "radians")


@dataclass(frozen=True)
class TableOptions:
    """Each of these overrules the headings. A column is named by its heading, or by its number from 1."""

    level: str | None = None
    angle_unit: str | None = None
    angle_column: str | int | Sequence[str | int] | None = None
    """One column, or the two of theta and phi: as a pair, or with a comma between them."""
    level_column: str | int | None = None

    def __post_init__(self) -> None:
        for name, value, valid in (("level", self.level, LEVELS), ("angle unit", self.angle_unit, ANGLE_UNITS)):
            if value not in (None, *valid):
                raise DeckrunError(f"there is no {name} {value!r}; choose from {', '.join(valid)}")
