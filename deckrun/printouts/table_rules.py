"""What a program says about its tables, so that they can be compared and drawn without knowing the program."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from deckrun.core.result import Result, Table
from deckrun.physics.array_types import Reals
from deckrun.printouts.job_heading import JobHeading, labelled_heading
from deckrun.printouts.tolerance import Criteria


@dataclass(frozen=True)
class Cuts:
    """A table that holds an antenna pattern as cuts round an angle, with its level in the column `db`."""

    angle: str
    """The key that runs round a cut, in degrees."""
    cone: str | None = None
    """The other angle of a direction, where the table may hold cuts on several cones."""
    component: str | None = None
    """The key that tells the polarisations of one cut apart. Its values end in THETA or PHI."""
    mirror_deg: float | None = None
    """An angle about which every cut is symmetric, where the table holds only one side of it."""
    level_at: Callable[[Result, Mapping[str, Any], Reals], Reals] | None = None
    """Computes the level in dB at any angles of the cut that has the given keys."""
    axis: str | None = None
    """The name under which the program's `labels` have this angle, if that is not its key."""


@dataclass(frozen=True)
class Bins:
    """A table that holds a complex far field, in the columns `re` and `im`, on a grid of transform bins."""

    keys: tuple[str, str]
    sines: tuple[str, str] | None = None
    """The columns that give each bin's direction cosines, in a job that knows its spacing."""


@dataclass(frozen=True)
class TableRules:
    """How one table is compared and drawn."""

    criteria: Criteria = field(default_factory=Criteria)
    """When its cells match. A column without a tolerance must agree to half its last printed digit."""
    pattern: Cuts | Bins | None = None
    field_columns: tuple[str, ...] = ()
    """The columns that `--tolerance field=...` covers, besides `re` and `im`."""
    print_only: tuple[str, ...] = ()
    """Columns that only repeat others. They are compared only where one side is a printout."""
    is_restated: bool = False
    """Whether another table states the same numbers as they are printed. `diff` then compares that one alone."""
    is_derived: bool = False
    """Whether it only shows the same field in another way. `diff` compares it with a file that holds it, but not
    between two runs."""
    is_swept: bool = False
    """Whether the plot of a sweep prefers this table to the main one."""
    swept_column: str | None = None
    """The column that the plot of a sweep draws, unless the user names one."""
    swept_cut: Callable[[Result], Table] | None = None
    """Computes a fine cut for that plot to draw instead. Its columns are any keys held still, the angle and a level."""


@dataclass(frozen=True)
class SavedTable:
    """The headings by which a table is known in a CSV file, which says nothing else. Blanks part the names."""

    keys: str
    columns: str
    fewest: int = 1
    """How many of the columns must be left, beside the keys. It is more where a measurement might have the same."""


@dataclass(frozen=True)
class Rules:
    """The rules of all of one program's tables."""

    tables: Mapping[str, TableRules] = field(default_factory=dict)
    saved: Mapping[str, SavedTable] = field(default_factory=dict)
    """Every table that a run may give, that of the scalar results included."""
    as_printed: Callable[[Result], Iterable[Table]] | None = None
    """Derives from a result the tables, or the columns, that exist only in print."""
    from_csv: Callable[[Table], Table | None] | None = None
    """Turns a table of a CSV file into the table that restates it, or returns None if it is not of this program."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """Words and unit for each column or scalar result whose name does not say them, as an axis shows it."""
    unread: Mapping[str, str] = field(default_factory=dict)
    """The parts of a printout that its reader passes over, each with some words of its heading."""
    unread_row: str = ""
    """A regular expression for the rows of numbers in those parts. Any other such row is left over."""
    heading: Callable[[Sequence[str]], JobHeading] = labelled_heading
    """Reads what a printout says about its job."""
    caveat_of_saved: Callable[[Result], str] | None = None
    """Says why a result that an earlier release saved may differ from today's run of its deck, if it may."""

    def __getitem__(self, table: str) -> TableRules:
        return self.tables.get(table, TableRules())
