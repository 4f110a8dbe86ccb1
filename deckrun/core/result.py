"""What a run returns: scalar results by name, and tables of numpy columns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NoReturn

from deckrun.core.errors import DeckrunError, Message
from deckrun.core.overviews import HasOverview, Overview, counted, warned
from deckrun.core.plotter import PLOTTER
from deckrun.core.schema import Deck

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.typing import NDArray
    from pandas import DataFrame

LEVEL = "db"
"""The name of a column that holds a level in decibels."""
_MOST_SCALARS = 40


class NoSuchNameError(DeckrunError, KeyError):
    """A table or a column that is not there."""


class _KeyColumns(tuple[str, ...]):
    """The names of a table's key columns. Called, as a mapping's `keys` is, it gives the names of all its columns."""

    columns: Mapping[str, object]

    def __call__(self) -> Any:
        return self.columns.keys()


@dataclass(frozen=True, eq=False, repr=False)
class Table(HasOverview, dict[str, "NDArray[Any]"]):
    """Columns of one length, each a one-dimensional array of reals, integers or text. NaN means no value.

    In every program a complex quantity is two columns whose names end in `re` and `im`, and `db` is a level in dB.
    A table is a read-only dict of its columns, since pandas takes no other mapping; but its length is that of a column.
    """

    name: str
    columns: Mapping[str, NDArray[Any]]
    keys: tuple[str, ...] = ()  # type: ignore[assignment]
    """The columns that together tell one row from every other."""

    def __post_init__(self) -> None:
        keys = _KeyColumns(self.keys)
        keys.columns = self.columns
        object.__setattr__(self, "keys", keys)
        dict.update(self, self.columns)

    def to_pandas(self) -> DataFrame:
        """Return a copy of the columns as a data frame. pandas is not installed with deckrun."""
        try:
            from pandas import DataFrame
        except ImportError as error:
            raise DeckrunError("to_pandas needs pandas; install it with `pip install pandas`") from error
        return DataFrame(dict(self.columns))

    def __getitem__(self, column: str) -> NDArray[Any]:
        if column not in self.columns:
            raise NoSuchNameError(f"table {self.name} has no column {column!r}; it has {', '.join(self.columns)}")
        return self.columns[column]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, (self.name, self.columns, tuple(self.keys))

    def _refuse_change(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("a Table cannot be changed; dict(table) is a copy that can")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse_change
    # A dict's own would compare arrays, which have no one truth.
    __eq__, __ne__, __hash__ = object.__eq__, object.__ne__, object.__hash__  # type: ignore[assignment]

    def _overview(self) -> Overview:
        keys = f"; keys {', '.join(self.keys)}" if self.keys else ""
        return Overview(f"Table {self.name}: {counted(len(self), 'row')}{keys}", self.columns)


@dataclass(frozen=True, eq=False, repr=False)
class Result(HasOverview):
    """All that one job computed. Its listing and its plot are made from this alone.

    One that an earlier release stored lacks the tables, columns and scalar results that were added since. Its listing
    and its plot leave those out.
    """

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

    def plot(self) -> Figure:
        """Return the result's plot as a matplotlib figure, as `deckrun.plot` does."""
        return PLOTTER.draw(self)

    def __getitem__(self, name: str) -> Table:
        for table in self.tables:
            if table.name == name:
                return table
        names = ", ".join(table.name for table in self.tables) or "none"
        raise NoSuchNameError(f"this result has no table {name!r}; it has {names}")

    def __contains__(self, name: object) -> bool:
        return any(table.name == name for table in self.tables)

    def __iter__(self) -> Iterator[str]:
        return (table.name for table in self.tables)

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    def _overview(self) -> Overview:
        heading = f"Result of {self.program}, {self.model} model" + (f": {self.title}" if self.title else "")
        tables = ", ".join(f"{table.name} ({counted(len(table), 'row')})" for table in self.tables) or "none"
        figures = {"scalar result": list(self.figures), "value": list(self.figures.values())}
        return Overview(heading, figures, [f"tables: {tables}", *warned(self.warnings)], _MOST_SCALARS)


def is_complex_part(column: str) -> bool:
    """Say whether a column is the real or the imaginary part of a complex quantity."""
    return column.rpartition("_")[2] in ("re", "im")
