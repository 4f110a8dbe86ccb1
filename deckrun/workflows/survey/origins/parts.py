"""Sharing out a report, or a stack of printouts, among the decks that each gave a part of it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.compare.account import VERDICT_WORDS, Verdict, verdict_of_parts
from deckrun.compare.diff.diffing import Diff, NoCommonRowsError, OnlyNullsError, diff_sides
from deckrun.compare.diff.disagreements import plain_title
from deckrun.compare.selection import EVERYTHING
from deckrun.compare.sides import Side, span_of_lines
from deckrun.core.overviews import counted
from deckrun.workflows.survey.origins import choosing
from deckrun.workflows.survey.origins.shortlist import SURE_DIGITS, Candidate

Lines = Mapping[str, NDArray[np.int64]]
"""Some lines of a printout, by the table that has rows on them."""

Run = tuple[Candidate, Side]

_LEAST_SHARE_OF_A_NEAR_MISS = 0.25


class PrintoutPart(NamedTuple):
    """The lines of a printout that one deck accounts for, and their comparison with it."""

    deck: str
    has_title: bool
    """Whether the deck has the title of these lines. If not, only its numbers speak for it."""
    lines: Lines
    outcome: Diff | None
    """There is none if the deck has the title of these lines, but computes none of their rows."""
    conclusion: str

    @property
    def verdict(self) -> Verdict:
        return self.outcome.verdict if self.outcome else "different"

    @property
    def evidence(self) -> str:
        return "its title" if self.has_title else "its numbers"

    @property
    def rows(self) -> int:
        return self.outcome.compared if self.outcome else sum(map(len, self.lines.values()))

    @property
    def rows_different(self) -> int:
        return self.outcome.different if self.outcome else self.rows

    @property
    def first_line(self) -> int:
        return min(int(lines.min()) for lines in self.lines.values())

    @property
    def place(self) -> str:
        return span_of_lines(np.concatenate(list(self.lines.values())))


@dataclass
class Parts:
    """The parts that have a deck, in the order of the file, and what is to be said about the rest."""

    found: list[PrintoutPart] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    rows_left: int = 0

    @property
    def verdict(self) -> Verdict:
        return verdict_of_parts([*(part.verdict for part in self.found), *([None] if self.rows_left else [])])

    @property
    def messages(self) -> list[str]:
        """The conclusion, then the doubts, then each part, with those that differ first."""
        compared = sum(part.rows for part in self.found)
        different = sum(part.rows_different for part in self.found)
        words = VERDICT_WORDS[self.verdict]
        rows = f"{different:,} of {compared:,} rows" if different else f"{compared:,} of {compared:,} rows agree"
        rest = f"; {self.rows_left:,} more have no deck here, or could not be placed" if self.rows_left else ""
        each = (
            f"Paired with {part.deck} at {part.place}, by {part.evidence}. {part.conclusion}"
            for part in sorted(self.found, key=lambda part: part.verdict != "different")
        )
        decks = counted(len({part.deck for part in self.found}), "deck")
        return [f"{words}: {rows}, in the tables of {decks}{rest}.", *self.doubts, *each]


def parts_of(printout: Side, runs: Sequence[Run]) -> Parts:
    """Let each deck in turn take the rows that are left, if it has their title or reproduces them.

    The decks that have a title of the printout go first, and a job under such a title is left to no other deck.
    """
    parts, left = Parts(), printout
    misses: list[Run] = []
    titles = [plain_title(title) for title in printout.heading.titles]
    jobs_of = {candidate.path: _jobs_titled_as(run, titles) for candidate, run in runs}
    owners = {job: (candidate, run) for candidate, run in reversed(runs) for job in jobs_of[candidate.path]}

    def take(part: PrintoutPart) -> None:
        nonlocal left
        parts.found.append(part)
        left = _without_lines(left, part.lines)

    def offer(candidate: Candidate, run: Side, rows: Side) -> None:
        part = _part_of(candidate, run, rows)
        if part and (candidate.has_title or _is_shown_by_numbers(part, rows)):
            take(part)
        else:
            misses.append((candidate, run))

    for candidate, run in runs:
        if own := jobs_of[candidate.path]:
            offer(candidate, run, _without_lines(left, _lines_of_jobs(left, owners.keys() - own)))
    for job in sorted((owners.keys() & _jobs_with_rows(left)) - _jobs_begun(printout, left)):
        if part := _part_by_title(*owners[job], only_lines(left, _lines_of_jobs(left, [job]))):
            take(part)
    for candidate, run in runs:
        if not jobs_of[candidate.path]:
            offer(candidate, run, left)
    if len(parts.found) == 1 and not _is_sure_alone(parts.found[0]):
        return Parts()
    parts.found.sort(key=lambda part: part.first_line)
    if parts.found:
        parts.doubts = [*_better_fits(printout, parts.found, runs), *_doubts(printout, left, parts.found, misses)]
    parts.rows_left = sum(len(sheet) + sheet.unplaced for sheet in left.sheets) + len(printout.passed_over)
    return parts


def only_lines(printout: Side, lines: Lines) -> Side:
    """Return a printout with only the rows on some of its lines."""
    kept = (sheet.take(np.isin(sheet.lines, lines[sheet.name])) for sheet in printout.sheets if sheet.name in lines)
    sheets = tuple(replace(sheet, unplaced=0) for sheet in kept)
    return replace(printout, sheets=sheets, passed_over=(), ends_in_mid_line=False)


def _without_lines(printout: Side, lines: Lines) -> Side:
    sheets = (sheet.take(~np.isin(sheet.lines, lines.get(sheet.name, []))) for sheet in printout.sheets)
    return replace(printout, sheets=tuple(sheets))


def _jobs_titled_as(run: Side, titles: Sequence[str]) -> set[int]:
    """Return the places, among a printout's plain titles, of those that a deck has."""
    own = set(map(plain_title, run.heading.titles))
    return {job for job, title in enumerate(titles) if title in own}


def _lines_of_jobs(printout: Side, jobs: Iterable[int]) -> Lines:
    wanted = list(jobs)
    lines = {sheet.name: sheet.lines[np.isin(printout.title_places(sheet), wanted)] for sheet in printout.sheets}
    return {name: found for name, found in lines.items() if len(found)}


def _jobs_with_rows(printout: Side) -> set[int]:
    return {job for sheet in printout.sheets for job in np.unique(printout.title_places(sheet)).tolist()}


def _jobs_begun(printout: Side, left: Side) -> set[int]:
    """Return the jobs of which a deck has taken some rows. The rest may be those of an untitled job below."""
    pairs = zip(printout.sheets, left.sheets, strict=True)
    taken = tuple(sheet.take(~np.isin(sheet.lines, rest.lines)) for sheet, rest in pairs)
    return _jobs_with_rows(replace(printout, sheets=taken))


def _compared(candidate: Candidate, run: Side, printout: Side) -> PrintoutPart:
    tables = diff_sides(run, printout, EVERYTHING).tables
    lines = {table.name: table.verdicts.second.lines for table in tables if table.compared}
    outcome = diff_sides(run, only_lines(printout, lines), EVERYTHING)
    return PrintoutPart(candidate.path, candidate.has_title, lines, outcome, outcome.conclusion)


def _part_of(candidate: Candidate, run: Side, printout: Side) -> PrintoutPart | None:
    """Return the rows that pair with a deck's, whether or not they agree."""
    try:
        return _compared(candidate, run, printout)
    except (NoCommonRowsError, OnlyNullsError):
        return None


def _part_by_title(candidate: Candidate, run: Side, job: Side) -> PrintoutPart | None:
    """Return a job as that of the deck whose title it has, even if they have no row in common."""
    try:
        return _compared(candidate._replace(has_title=True), run, job)
    except NoCommonRowsError:
        lines = {sheet.name: sheet.lines for sheet in job.sheets}
        return PrintoutPart(
            candidate.path, has_title=True, lines=lines, outcome=None, conclusion=choosing.no_rows_in_common(job)
        )
    except OnlyNullsError:
        return None


def _better_fits(printout: Side, found: Sequence[PrintoutPart], runs: Sequence[Run]) -> Iterator[str]:
    """For the first few parts that differ from the deck of their title, name a deck that has their numbers."""
    differing = [part for part in found if part.has_title and part.verdict == "different"]
    untitled = replace(printout, heading=printout.heading._replace(titles=()))
    for part in differing[: choosing.MOST_NEAR_MISSES]:
        rows = only_lines(untitled, part.lines)
        rivals = (_part_of(candidate, run, rows) for candidate, run in runs if candidate.path != part.deck)
        for rival in filter(None, rivals):
            if rival.verdict == "match" and rival.rows >= part.rows and _is_shown_by_numbers(rival, rows):
                yield f"The numbers at {part.place} are rather those of {rival.deck}."
                break


def _rows_reproduced(part: PrintoutPart) -> tuple[int, int]:
    """Return how many of a part's telling rows agree, and how many were compared."""
    assert part.outcome is not None
    compared = (table.verdicts.second.take(table.verdicts.compared.sum(axis=1) > 0) for table in part.outcome.tables)
    return int(choosing.reproduced_digits(part.outcome).astype(bool).sum()), choosing.count_telling(compared)


def _is_shown_by_numbers(part: PrintoutPart, printout: Side) -> bool:
    """The test is that of a loose page. Under a title, the rows are another job's unless nearly all agree."""
    assert part.outcome is not None
    reproduced, rows = _rows_reproduced(part)
    is_titled = any((printout.title_places(sheet) >= 0).any() for sheet in part.outcome.second.sheets)
    share = choosing.SHARE_AGAINST_A_HEADING if is_titled else choosing.SHARE_OF_A_LOOSE_PAGE
    return reproduced >= share * rows and choosing.reproduced_digits(part.outcome).sum() >= SURE_DIGITS


def _is_sure_alone(part: PrintoutPart) -> bool:
    """A deck may cross another's printout in a row or two. That is no sign of a report."""
    if part.outcome is None or part.has_title:
        return True
    return bool(choosing.reproduced_digits(part.outcome).sum() >= choosing.DIGITS_AGAINST_A_HEADING)


def _doubts(printout: Side, left: Side, found: list[PrintoutPart], misses: list[Run]) -> list[str]:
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
                if not part.has_title
                and rival.place == part.place
                and _rows_reproduced(rival) == _rows_reproduced(part)
            ]
    return [*near[: choosing.MOST_NEAR_MISSES], *equals[: choosing.MOST_NEAR_MISSES]]
