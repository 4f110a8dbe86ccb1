"""What replaying the published tables finds, table by table."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from deckrun.compare.manifest import Manifest, Part, PublishedTable
from deckrun.compare.matching import Difference, Verdicts
from deckrun.core.overviews import HasOverview, Overview, by_attribute
from deckrun.core.schema import Deck


class KnownDifference(NamedTuple):
    cell: Difference
    reason: str


@dataclass(frozen=True, eq=False)
class PartCheck:
    """One file of published numbers, replayed. In `verdicts` the first sheet is computed and the second printed."""

    part: Part
    jobs: dict[str, list[Deck]]
    """The jobs in each bundled deck that was run."""
    verdicts: Verdicts
    fine_rows: int
    known: tuple[KnownDifference, ...]
    problems: tuple[str, ...]
    cells_fitted: int
    unexplained_reasons: frozenset[str]
    """The reasons that describe a difference without giving its cause."""


@dataclass(frozen=True, eq=False, repr=False)
class TableCheck(HasOverview):
    """One published table, replayed. It passes if there are no `problems`."""

    table: PublishedTable
    parts: tuple[PartCheck, ...]
    failures: tuple[str, ...] = ()
    """Why some part could not be replayed at all."""

    def _overview(self) -> Overview:
        counts = by_attribute([self], "rows_compared", "rows_matched", "cells_compared", "cells_matched")
        return Overview(f"Published table {self.name}: {'passes' if self.ok else 'FAILS'}", counts, self.problems)

    @property
    def name(self) -> str:
        return self.table.full_name

    @property
    def decks(self) -> dict[tuple[str, str], list[str]]:
        """The titles of the jobs that were run, by deck and model."""
        return {
            (name, check.part.model): [job.title for job in jobs]
            for check in self.parts
            for name, jobs in check.jobs.items()
        }

    @property
    def rows_compared(self) -> int:
        return sum(part.verdicts.rows_compared for part in self.parts)

    @property
    def rows_matched(self) -> int:
        return self.rows_compared - sum(part.verdicts.rows_different for part in self.parts)

    @property
    def rows_fine(self) -> int | None:
        return None if self.table.fine_rows is None else sum(part.fine_rows for part in self.parts)

    @property
    def cells_compared(self) -> int:
        return sum(int(part.verdicts.compared.sum()) for part in self.parts)

    @property
    def cells_matched(self) -> int:
        return self.cells_compared - sum(int(part.verdicts.differs.sum()) for part in self.parts)

    @property
    def cells_fitted(self) -> int:
        """Those of the cells matched that rest on a constant fitted to them, and so are no check."""
        return sum(part.cells_fitted for part in self.parts)

    @property
    def cells_independent(self) -> int:
        return self.cells_matched - self.cells_fitted

    @property
    def cells_explained(self) -> int:
        """The differences whose cause is known."""
        return sum(known.reason not in part.unexplained_reasons for part in self.parts for known in part.known)

    @property
    def cells_unexplained(self) -> int:
        return self.cells_compared - self.cells_matched - self.cells_explained

    @property
    def cells_unreadable(self) -> int:
        return sum(int(part.verdicts.unreadable.sum()) for part in self.parts)

    @property
    def known(self) -> tuple[KnownDifference, ...]:
        return tuple(known for part in self.parts for known in part.known)

    @property
    def known_by_reason(self) -> dict[str, list[Difference]]:
        grouped: dict[str, list[Difference]] = {}
        for cell, reason in self.known:
            grouped.setdefault(reason, []).append(cell)
        return grouped

    def quantity(self, column: str) -> str:
        """Return the name of the computed column that a printed one is compared with, which tells its unit."""
        return next(part.columns[column].computed for part in self.table.parts if column in part.columns)

    @property
    def worst(self) -> Difference | None:
        """The cell that is farthest from its printed value, for its tolerance."""
        cells = []
        for verdicts in (part.verdicts for part in self.parts if part.verdicts.compared.any()):
            excess = np.where(verdicts.compared & np.isfinite(verdicts.error), verdicts.excess, -1)
            cells.append((excess.max(), verdicts.cell(*divmod(int(excess.argmax()), excess.shape[1]))))
        return max(cells, key=lambda cell: cell[0])[1] if cells else None

    @property
    def problems(self) -> tuple[str, ...]:
        problems = [*self.failures, *(problem for part in self.parts for problem in part.problems)]
        if self.cells_compared != self.table.cells or not self.cells_compared:
            problems.append(f"{self.cells_compared} cells were compared; the manifest expects {self.table.cells}")
        if (self.rows_fine or 0) < (self.table.fine_rows or 0):
            problems.append(f"{self.rows_fine} rows lie within the fine tolerances; expected {self.table.fine_rows}")
        return tuple(problems)

    @property
    def ok(self) -> bool:
        return not self.problems


@dataclass(frozen=True, eq=False)
class CheckedTables:
    """The tables that were replayed, and the manifests of their documents."""

    manifests: tuple[Manifest, ...] = field(repr=False)
    tables: tuple[TableCheck, ...]

    @property
    def ok(self) -> bool:
        """Whether every table passes."""
        return all(table.ok for table in self.tables)
