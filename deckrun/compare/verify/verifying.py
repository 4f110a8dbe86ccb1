"""Replaying the published tables, and holding the outcome to what their manifests promise."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun import api
from deckrun.compare.manifest import ColumnRule, KnownCell, Part, PublishedTable, read_manifest
from deckrun.compare.matching import Difference, Verdicts, judge, shown
from deckrun.compare.pairing import partners
from deckrun.compare.program_tables import comparable_tables
from deckrun.compare.verify.verify_outcome import CheckedTables, KnownDifference, PartCheck, TableCheck
from deckrun.core.arguments import checks_arguments
from deckrun.core.bundled import bundled_decks
from deckrun.core.errors import DeckrunError, nearest_hint
from deckrun.core.overviews import HasOverview, Overview, by_attribute
from deckrun.core.result import Table
from deckrun.core.schema import Deck
from deckrun.printouts.sheet import Column, Sheet, computed_sheets
from deckrun.programs.registry import PROGRAMS

# Sizes are listed to two digits, so their rounding alone reaches 5%.
_GROWTH = 1.1


class ReplayedJob(NamedTuple):
    deck: Deck
    tables: list[Table]


@dataclass(frozen=True, eq=False, repr=False)
class Verification(HasOverview, CheckedTables):
    """The outcome of `verify`."""

    def _overview(self) -> Overview:
        failed = [table for table in self.tables if not table.ok]
        heading = f"Verification: {len(self.tables) - len(failed)} of {len(self.tables)} published tables pass"
        counts = by_attribute(self.tables, "name", "ok", "cells_compared", "cells_matched")
        return Overview(heading, counts, [f"{table.name} fails: {table.problems[0]}" for table in failed])

    @checks_arguments
    def summary(self, with_cells: bool = False) -> str:
        """Return what the command prints. `with_cells` adds each cell that differs, under its reason."""
        from deckrun.compare.verify.verify_summary import as_text

        return as_text(self, with_cells)

    def to_json(self) -> str:
        """Return everything that was measured, as strict JSON."""
        from deckrun.compare.verify.verify_summary import as_json

        return as_json(self)

    def to_html(self) -> str:
        """Return the report: one page that needs no other file."""
        from deckrun.compare.verify.verify_page import verify_page

        return verify_page(self)


@checks_arguments
def verify(*names: str) -> Verification:
    """Replay the published tables: all of them, or those of the programs (`paas`) or names (`osuap/a2`) given.

    A table passes only if its differences are those that its manifest lists, and no larger.
    """
    wanted = [name.lower().rstrip("/") for name in names]
    programs = {name.partition("/")[0] for name in wanted}
    narrowed = bool(programs) and programs <= PROGRAMS.keys()
    manifests = [read_manifest(program) for program in PROGRAMS if not narrowed or program in programs]
    tables = [table for manifest in manifests for table in manifest.tables]
    valid = [*dict.fromkeys(table.program for table in tables), *(table.full_name for table in tables)]
    for name in wanted:
        if name not in valid:
            hint = nearest_hint(name, valid) or f"; choose from {', '.join(valid)}"
            raise DeckrunError(f"there is no program or published table {name!r}{hint}")
    if not tables:
        raise DeckrunError("the published tables are missing from this installation")
    replay = cache(partial(_replay, bundled_decks()))
    chosen = [table for table in tables if not wanted or table.program in wanted or table.full_name in wanted]
    return Verification(tuple(manifests), tuple(_check_table(table, replay) for table in chosen))


def _replay(decks: Mapping[str, Path], deck_name: str, model: str) -> list[ReplayedJob]:
    """Run a bundled deck. Every table gains the columns `deck` and `job`, which a manifest may use as keys."""
    if deck_name not in decks:
        raise DeckrunError(f"there is no bundled deck {deck_name!r}")
    jobs = []
    for number, deck in enumerate(api.read_all(decks[deck_name], deck_name.partition("/")[0]), 1):
        tables = []
        for table in comparable_tables(api.run(deck, model)):
            labels = {"deck": np.full(len(table), deck_name), "job": np.full(len(table), number)}
            tables.append(replace(table, columns={**labels, **table.columns}))
        jobs.append(ReplayedJob(deck, tables))
    return jobs


def _check_table(table: PublishedTable, replay: Callable[[str, str], list[ReplayedJob]]) -> TableCheck:
    parts, failures = [], []
    for part in table.parts:
        published = part.published()
        decks = part.decks or tuple(dict.fromkeys(published.keys["deck"].values.tolist()))
        try:
            parts.append(_check_part(part, published, {deck: replay(deck, part.model) for deck in decks}))
        except DeckrunError as error:
            failures.append(f"{part.file.name} cannot be replayed: {error}")
    return TableCheck(table, tuple(parts), tuple(failures))


def _check_part(part: Part, published: Sheet, jobs: dict[str, list[ReplayedJob]]) -> PartCheck:
    tables = [table for stack in jobs.values() for job in stack for table in job.tables if table.name == part.result]
    computed = computed_sheets(tables).get(part.result)
    if computed is None:
        raise DeckrunError(f"the result has no table {part.result!r}")
    columns = {name: _computed_column(computed, published, rule) for name, rule in part.columns.items()}
    as_computed = replace(published, columns=columns)
    verdicts = judge(as_computed, published, part.criteria())
    fine = judge(as_computed, published, part.criteria(fine=True))
    cells = [verdicts.cell(row, position) for row, position in np.argwhere(verdicts.differs)]
    listed = {_address(known.keys, known.column): known for known in part.known}
    found = [(cell, listed.get(_address(cell.keys.values(), cell.column))) for cell in cells]
    return PartCheck(
        part,
        jobs={deck: [job.deck for job in stack] for deck, stack in jobs.items()},
        verdicts=verdicts,
        fine_rows=fine.rows_compared - fine.rows_different,
        known=tuple(KnownDifference(cell, known.reason) for cell, known in found if known),
        problems=tuple(_problems(found, part.known)),
        cells_fitted=int((_fitted_cells(part, verdicts) & verdicts.compared & ~verdicts.differs).sum()),
        unexplained_reasons=frozenset(known.reason for known in part.known if not known.is_explained),
    )


def _fitted_cells(part: Part, verdicts: Verdicts) -> NDArray[np.bool_]:
    is_fitted = np.zeros(verdicts.compared.shape, bool)
    for fit in part.fitted:
        keys = verdicts.second.keys.values()
        addresses = [_address((key.item(row) for key in keys), "") for row in range(len(is_fitted))]
        wanted = {_address(row, "") for row in fit.rows}
        if not wanted <= set(addresses) or not set(fit.columns) <= set(verdicts.columns):
            raise DeckrunError("a fit names a row or a column that the table lacks")
        rows = np.array([address in wanted or not wanted for address in addresses])
        is_fitted |= np.outer(rows, np.isin(verdicts.columns, fit.columns or verdicts.columns))
    return is_fitted


def _computed_column(computed: Sheet, published: Sheet, rule: ColumnRule) -> Column:
    """Return the computed value for each published row, or NaN where the model gives none."""
    further = {name: Column.computed([value] * len(published)) for name, value in rule.at.items()}
    wanted = replace(published, keys={**published.keys, **further}, columns={})
    for name in (*wanted.keys, rule.computed):
        if name not in computed.all_columns:
            raise DeckrunError(f"table {computed.name} has no column {name!r}")
    rows = partners(wanted, computed, list(wanted.keys), share=True)
    return Column.computed(np.where(rows >= 0, computed.all_columns[rule.computed].values[rows], np.nan))


def _address(keys: Iterable[str | float | None], column: str) -> tuple[str, ...]:
    return (*(f"{key:.9g}" if isinstance(key, int | float) else str(key) for key in keys), column)


def _problems(found: list[tuple[Difference, KnownCell | None]], listed: Iterable[KnownCell]) -> Iterator[str]:
    for cell, known in found:
        entry = _entry(cell.keys.values(), cell.column, cell.size)
        if known is None:
            yield f"new difference: {entry} (printed {shown(cell.second, 10)}, computed {shown(cell.first, 10)})"
        elif (cell.size is None) != (known.size is None) or (cell.size or 0) > _GROWTH * (known.size or 0):
            yield f"known difference has grown from {known.size or 'missing'}: {entry}"
    seen = {known for _, known in found}
    for known in listed:
        if known not in seen:
            yield f"known difference has gone: {_entry(known.keys, known.column, known.size)}"


def _entry(keys: Iterable[str | float | None], column: str, size: float | None) -> str:
    """Return a cell in the notation of a manifest's list of known differences."""
    return json.dumps([*keys, column, "missing" if size is None else float(f"{size:.2g}")], ensure_ascii=False)
