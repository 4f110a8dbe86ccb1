"""What a run returns: named figures, and tables of numpy columns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from deckrun.errors import DeckrunError, Message
from deckrun.schema import Deck

if TYPE_CHECKING:
    from numpy.typing import NDArray

LEVEL = "db"
"""The name of a column that holds a level in decibels."""


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of one length, each a one-dimensional array of reals, integers or text. NaN means no value.

    In every program a complex quantity is two columns whose names end in `re` and `im`, and `db` is a level in dB.
    """

    name: str
    columns: Mapping[str, NDArray[Any]]
    keys: tuple[str, ...] = ()
    """The columns that together tell one row from every other."""

    def __getitem__(self, column: str) -> NDArray[Any]:
        if column not in self.columns:
            raise DeckrunError(f"table {self.name} has no column {column!r}; it has {', '.join(self.columns)}")
        return self.columns[column]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))


@dataclass(frozen=True, eq=False)
class Result:
    """All that one job computed. Its listing and its plot are made from this alone."""

    deck: Deck
    model: str
    figures: Mapping[str, float | int | None] = field(default_factory=dict)
    tables: tuple[Table, ...] = ()
    """The main table comes first. Names are unique."""
    warnings: tuple[Message, ...] = ()

    @property
    def program(self) -> str:
        return self.deck.program

    @property
    def title(self) -> str:
        return self.deck.title

    def __getitem__(self, name: str) -> Table:
        for table in self.tables:
            if table.name == name:
                return table
        names = ", ".join(table.name for table in self.tables) or "none"
        raise DeckrunError(f"this result has no table {name!r}; it has {names}")

    def __contains__(self, name: object) -> bool:
        return any(table.name == name for table in self.tables)


def is_complex_part(column: str) -> bool:
    """Say whether a column is the real or the imaginary part of a complex quantity."""
    return column.rpartition("_")[2] in ("re", "im")
