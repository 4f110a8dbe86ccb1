"""Sharing out a report, or a stack of printouts, among the decks that each gave a part of it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.compare.account import Verdict
from deckrun.compare.diff.diffing import Diff, NoCommonRowsError, OnlyNullsError, diff_sides
from deckrun.compare.selection import EVERYTHING
from deckrun.compare.sides import Side
from deckrun.core.overviews import counted
from deckrun.workflows.survey.origins import choosing
from deckrun.workflows.survey.origins.shortlist import SURE_DIGITS, Candidate

Lines = Mapping[str, NDArray[np.int64]]
"""Some lines of a printout, by the table that has rows on them."""

_LEAST_SHARE_OF_A_NEAR_MISS = 0.25


class PrintoutPart(NamedTuple):
    """The lines of a printout that one deck accounts for, and their comparison with it."""

    deck: str
    evidence: str
    lines: Lines
    outcome: Diff

    @property
    def first_line(self) -> int:
        return min(int(lines.min()) for lines in self.lines.values())

    @property
    def place(self) -> str:
        first, last = self.first_line, max(int(lines.max()) for lines in self.lines.values())
        return f"line {first}" if first == last else f"lines {first} to {last}"


@dataclass
class Parts:
    """The parts that have a deck, in the order of the file, and what is to be said about the rest."""

    found: list[PrintoutPart] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    rows_left: int = 0

    @property
    def verdict(self) -> Verdict:
        verdicts = {part.outcome.verdict for part in self.found}
        if "different" in verdicts:
            return "different"
        return "partial" if "partial" in verdicts or self.rows_left else "match"

    @property
    def messages(self) -> list[str]:
        """The conclusion, then the doubts, then each part, with those that differ first."""
        compared = sum(part.outcome.compared for part in self.found)
        different = sum(part.outcome.different for part in self.found)
        words = {"match": "Match", "partial": "Partial match", "different": "DIFFERENT"}[self.verdict]
        rows = f"{different:,} of {compared:,} rows" if different else f"{compared:,} of {compared:,} rows agree"
        rest = f"; {self.rows_left:,} more have no deck here, or could not be placed" if self.rows_left else ""
        each = (
            f"Paired with {part.deck} at {part.place}, by {part.evidence}. {part.outcome.conclusion}"
            for part in sorted(self.found, key=lambda part: part.outcome.ok)
        )
        return [f"{words}: {rows}, in the tables of {counted(len(self.found), 'deck')}{rest}.", *self.doubts, *each]


def parts_of(printout: Side, runs: Iterable[tuple[Candidate, Side]]) -> Parts:
    """Let each deck in turn take the rows that are left, if it has their title or reproduces them."""
    parts, left = Parts(), printout
    misses: list[tuple[Candidate, Side]] = []
    for candidate, run in runs:
        part = _part_of(candidate, run, left)
        if part and (candidate.has_title or _is_shown_by_numbers(part, left)):
            parts.found.append(part)
            left = _without_lines(left, part.lines)
        else:
            misses.append((candidate, run))
    if len(parts.found) == 1 and not _is_sure_alone(parts.found[0]):
        return Parts()
    if parts.found:
        parts.doubts = _doubts(printout, left, parts.found, misses)
    parts.found.sort(key=lambda part: part.first_line)
    parts.rows_left = sum(len(sheet) + sheet.unplaced for sheet in left.sheets)
    return parts


def only_lines(printout: Side, lines: Lines) -> Side:
    """Return a printout with only the rows on some of its lines."""
    kept = (sheet.take(np.isin(sheet.lines, lines[sheet.name])) for sheet in printout.sheets if sheet.name in lines)
    return replace(printout, sheets=tuple(replace(sheet, unplaced=0) for sheet in kept), ends_in_mid_line=False)


def _without_lines(printout: Side, lines: Lines) -> Side:
    sheets = (sheet.take(~np.isin(sheet.lines, lines.get(sheet.name, []))) for sheet in printout.sheets)
    return replace(printout, sheets=tuple(sheets))


def _part_of(candidate: Candidate, run: Side, printout: Side) -> PrintoutPart | None:
    """Return the rows that pair with a deck's, whether or not they agree."""
    try:
        tables = diff_sides(run, printout, EVERYTHING).tables
        lines = {table.name: table.verdicts.second.lines for table in tables if table.compared}
        outcome = diff_sides(run, only_lines(printout, lines), EVERYTHING)
    except (NoCommonRowsError, OnlyNullsError):
        return None
    return PrintoutPart(candidate.path, "its title" if candidate.has_title else "its numbers", lines, outcome)


def _rows_reproduced(part: PrintoutPart) -> tuple[int, int]:
    """Return how many of a part's telling rows agree, and how many were compared."""
    compared = (table.verdicts.second.take(table.verdicts.compared.sum(axis=1) > 0) for table in part.outcome.tables)
    return int(choosing.reproduced_digits(part.outcome).astype(bool).sum()), choosing.count_telling(compared)


def _is_shown_by_numbers(part: PrintoutPart, printout: Side) -> bool:
    """The test is that of a loose page. Under a title, the rows are another job's unless nearly all agree."""
    reproduced, rows = _rows_reproduced(part)
    is_titled = any((printout.title_places(sheet) >= 0).any() for sheet in part.outcome.second.sheets)
    share = choosing.SHARE_AGAINST_A_HEADING if is_titled else choosing.SHARE_OF_A_LOOSE_PAGE
    return reproduced >= share * rows and choosing.reproduced_digits(part.outcome).sum() >= SURE_DIGITS


def _is_sure_alone(part: PrintoutPart) -> bool:
    """A deck may cross another's printout in a row or two. That is no sign of a report."""
    digits = choosing.reproduced_digits(part.outcome).sum()
    return part.evidence == "its title" or bool(digits >= choosing.DIGITS_AGAINST_A_HEADING)


def _doubts(printout: Side, left: Side, found: list[PrintoutPart], misses: list[tuple[Candidate, Side]]) -> list[str]:
    """Name the decks that fit a part as well as its own does, and those that nearly fit the rows left over."""
    equals, near = [], []
    for candidate, run in misses:
        if part := _part_of(candidate, run, left):
            reproduced, rows = _rows_reproduced(part)
            if reproduced and reproduced >= _LEAST_SHARE_OF_A_NEAR_MISS * rows:
                near.append(f"{choosing.near_miss(part.deck, reproduced, rows).removesuffix('.')}, at {part.place}.")
                continue
        if rival := _part_of(candidate, run, printout):
            equals += [
                f"{rival.deck} fits {part.place} just as well as {part.deck}."
                for part in found
                if part.evidence == "its numbers"
                and rival.place == part.place
                and _rows_reproduced(rival) == _rows_reproduced(part)
            ]
    return [*near[: choosing.MOST_NEAR_MISSES], *equals[: choosing.MOST_NEAR_MISSES]]
