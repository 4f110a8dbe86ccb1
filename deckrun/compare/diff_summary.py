"""The outcome of `diff` as text for a terminal, and as JSON for other programs."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from tabulate import tabulate

from deckrun.compare.diff_outcome import Comparison, TableDiff
from deckrun.compare.matching import shown
from deckrun.core.errors import printable
from deckrun.printouts.sheet import FIGURES

_SCHEMA = 1
_COUNT_HEADS = ("table", "compared", "matched", "different", "unreadable", "only in A", "only in B")


class Block(NamedTuple):
    """One table of a summary, for a terminal or a page."""

    caption: str
    heads: Sequence[str]
    rows: Sequence[Sequence[str | float]]


def as_text(outcome: Comparison, worst: int) -> str:
    """Return the counts of rows, the `worst` rows of each table, the statistics of any patterns, and the verdict."""
    parts = [outcome.disagreement] if outcome.disagreement else []
    parts.append(f"A: {outcome.first}\nB: {outcome.second}")
    for caption, heads, rows in blocks(outcome, worst):
        # Cells that are already text keep their digits.
        is_text = all(isinstance(cell, str) for row in rows for cell in row)
        table = tabulate(rows, heads, floatfmt=".3f", disable_numparse=is_text)
        parts.append(f"{caption}:\n{table}" if caption else table)
    parts.append("\n".join([*(note for note in outcome.notes if note != outcome.disagreement), outcome.conclusion]))
    return "".join(f"{printable(line).rstrip()}\n" for line in "\n\n".join(parts).split("\n"))


def blocks(outcome: Comparison, worst: int) -> Iterator[Block]:
    """Yield the tables of the summary."""
    counts = [
        (t.name, t.compared, t.matched, t.different, t.unreadable, t.only_first, t.only_second) for t in outcome.tables
    ]
    yield Block("", _COUNT_HEADS, counts)
    figures = list(changed_figures(outcome))
    differing = [table for table in outcome.tables if table.different and not (figures and table.name == FIGURES)]
    yield from (_worst_rows(table, worst) for table in differing if worst)
    if levels := [level for table in outcome.tables for level in table.levels()]:
        rows = [(level.pattern, level.points, level.mean_db, level.deviation_db, level.largest_db) for level in levels]
        heads = ("pattern", "points", "mean", "standard deviation", "largest")
        yield Block("Absolute difference in dB, down to 40 dB under the peak", heads, rows)
    if figures:
        yield Block("Scalar results that differ", ("name", "A", "B", "B - A"), figures)


def as_json(outcome: Comparison) -> str:
    """Return the counts, every row that differs and the statistics, as strict JSON."""
    sides = {
        key: {"name": s.name, "kind": s.description}
        for key, s in (("first", outcome.first), ("second", outcome.second))
    }
    tables = [_table_record(table) for table in outcome.tables]
    record = {
        "schema": _SCHEMA,
        "ok": outcome.ok,
        "verdict": outcome.verdict,
        **sides,
        "tables": tables,
        "notes": list(outcome.notes),
    }
    return json.dumps(record, indent=1, allow_nan=False) + "\n"


def _table_record(table: TableDiff) -> dict[str, Any]:
    counts = ("compared", "matched", "different", "unreadable", "unreadable_cells", "only_first", "only_second")
    return {
        "name": table.name,
        **{count: getattr(table, count) for count in counts},
        "differences": [asdict(cell) for cell in table.differences()],
        "patterns": [asdict(level) for level in table.levels()],
    }


def _worst_rows(table: TableDiff, worst: int) -> Block:
    cells = table.differences(worst)
    rows = [
        (
            str(cell.line),
            cell.row,
            cell.column,
            shown(cell.first),
            shown(cell.second),
            shown(cell.size, 3),
            shown(cell.allowed, 2),
        )
        for cell in cells
    ]
    heads = ("line", "row", "column", "A", "B", "difference", "allowed")
    start = 0 if any(cell.line for cell in cells) else 1
    some = f"The worst {len(cells)} of {table.different:,} rows" if table.different > len(cells) else "The rows"
    return Block(f"{some} of {table.name} that differ", heads[start:], [row[start:] for row in rows])


def changed_figures(outcome: Comparison) -> Iterator[tuple[str, str, str, str]]:
    """Yield the scalar results of two computed sides that differ in their first six digits.

    One that only one side has does not differ: a note says that it was not compared.
    """
    if len(outcome.first.results) != len(outcome.second.results):
        return
    several = len(outcome.first.results) > 1
    for job, (one, other) in enumerate(zip(outcome.first.results, outcome.second.results, strict=True), 1):
        for name, ours in one.figures.items():
            theirs = other.figures.get(name)
            if ours is not None and theirs is not None and not math.isclose(ours, theirs, rel_tol=1e-6, abs_tol=1e-12):
                change = f"{theirs - ours:+.3g}"
                yield f"job {job}: {name}" if several else name, shown(ours, 6), shown(theirs, 6), change
