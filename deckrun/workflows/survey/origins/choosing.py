"""Comparing a printout with the decks on its shortlist, and saying which is its own."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from deckrun.compare.account import Verdict
from deckrun.compare.diff.diffing import Diff, NoCommonRowsError, OnlyNullsError, diff_sides
from deckrun.compare.diff.disagreements import plain_title
from deckrun.compare.selection import EVERYTHING
from deckrun.compare.sides import Side
from deckrun.core.schema import Deck
from deckrun.physics.array_types import Reals
from deckrun.printouts.sheet import Sheet
from deckrun.workflows.survey.origins.number_index import telling_digits
from deckrun.workflows.survey.origins.shortlist import Candidate

SHARE_OF_A_LOOSE_PAGE = 0.75
"""How many of its rows a deck must reproduce, if nothing else speaks for it. Decks that share a fuselage share many
rows, so a bare majority is not enough (chosen)."""
SHARE_AGAINST_A_HEADING = 0.95
"""The same, where the heading is another job's. This leaves room for a scan's misread rows (chosen)."""
DIGITS_AGAINST_A_HEADING = 100
"""And this many digits must agree, in numbers that are all unlike: several rows' worth (chosen)."""
MOST_NEAR_MISSES = 3


class PrintoutOrigin(NamedTuple):
    """The deck of a printout, if it has one. A printout of nothing but nulls has a deck, but no verdict."""

    deck: str | None
    conclusion: str
    verdict: Verdict | None = None
    evidence: str = ""
    """What pairs the two, as `its title and its numbers`."""
    doubts: tuple[str, ...] = ()
    outcome: Diff | None = None
    is_shown_by_heading: bool = False
    is_ambiguous: bool = False
    """Whether it has no deck only because its numbers are those of too many, or say too little."""


class _Merit(NamedTuple):
    """What trials are ranked by, strongest evidence first. The last, a like file name, only breaks a tie."""

    heading_fits: int
    shares_rows: bool
    share: float
    matches: bool
    name_fits: int


class _Trial(NamedTuple):
    candidate: Candidate
    outcome: Diff | None
    verdict: Verdict | None
    conclusion: str
    share: float = 0.0
    """Of the printout's rows that say something about its job, those that the deck reproduces."""

    @property
    def is_disputed(self) -> bool:
        return self.outcome is not None and bool(self.outcome.disagreement)

    @property
    def is_shown_by_heading(self) -> bool:
        """A listing may repeat only part of its input, so that part is no proof against another title."""
        return self.candidate.has_title or (self.candidate.has_input and not self.is_disputed)

    @property
    def is_shown_by_numbers(self) -> bool:
        return self.share >= (SHARE_AGAINST_A_HEADING if self.is_disputed else SHARE_OF_A_LOOSE_PAGE)

    @property
    def merit(self) -> _Merit:
        deck = self.candidate
        return _Merit(deck.heading_fits, self.outcome is not None, self.share, self.verdict == "match", deck.name_fits)

    @property
    def jobs(self) -> frozenset[Deck]:
        """The deck's jobs, whatever their titles."""
        return frozenset(
            replace(result.deck, title="") for result in (self.outcome.first.results if self.outcome else ())
        )


def origin_of(printout: Side, runs: Iterable[tuple[Candidate, Side]], heading_count: int) -> PrintoutOrigin:
    """Return the deck that has the printout's title or input, or else the one deck that has its numbers.

    The printout's tables have their rules. `heading_count` is how many decks in all have its title or input.
    """
    telling_rows = count_telling(printout.sheets)
    tried = [_trial(candidate, run, printout, telling_rows) for candidate, run in runs]
    trials = [trial for trial in tried if trial.is_shown_by_heading or trial.is_shown_by_numbers]
    if not trials:
        nearest = sorted((trial for trial in tried if trial.share), key=lambda trial: -trial.share)[:MOST_NEAR_MISSES]
        misses = (near_miss(trial.candidate.path, round(trial.share * telling_rows), telling_rows) for trial in nearest)
        return PrintoutOrigin(
            None, "No deck here has its title, its input or enough of its numbers.", doubts=tuple(misses)
        )
    best = max(trials, key=lambda trial: trial.merit)
    equals = [trial for trial in trials if trial.merit == best.merit]
    if not best.is_shown_by_heading and (objection := _objection(best, equals)):
        return PrintoutOrigin(None, objection, is_ambiguous=True)
    found = {"title": best.candidate.has_title, "input": best.candidate.has_input, "numbers": best.is_shown_by_numbers}
    *others, last = (f"its {name}" for name, fits in found.items() if fits)
    evidence = f"{', '.join(others)} and {last}" if others else last
    doubts = tuple(_doubts(best, [trial for trial in trials if trial is not best], heading_count))
    return PrintoutOrigin(
        best.candidate.path,
        best.conclusion,
        best.verdict,
        evidence,
        doubts,
        best.outcome,
        is_shown_by_heading=best.is_shown_by_heading,
    )


def count_telling(sheets: Iterable[Sheet]) -> int:
    """Return how many printed rows say something about their job."""
    return sum(int(telling_digits(sheet).any(axis=1).sum()) for sheet in sheets if len(sheet))


def reproduced_digits(outcome: Diff) -> Reals:
    """Return the telling digits of each printed row that the deck reproduces."""
    digits = [np.zeros(0)]
    for verdicts in (table.verdicts for table in outcome.tables if table.compared):
        agrees = verdicts.compared.any(axis=1) & ~verdicts.row_differs
        digits.append(telling_digits(verdicts.second).sum(axis=1)[agrees])
    return np.concatenate(digits)


def no_rows_in_common(printout: Side) -> str:
    return f"DIFFERENT: the deck computes none of its rows ({printout.extent})."


def near_miss(deck: str, reproduced_rows: int, rows: int) -> str:
    return f"A near miss: {deck} gives {reproduced_rows:,} of {rows:,} rows."


def _objection(best: _Trial, equals: Sequence[_Trial]) -> str:
    """Say why numbers that agree name no deck. In some planes every aircraft has the same pattern."""
    paths = ", ".join(trial.candidate.path for trial in equals)
    if best.outcome and best.is_disputed and best.candidate.digits < DIGITS_AGAINST_A_HEADING:
        return f"Its numbers fit {paths}, but say too little to outweigh its heading. {best.outcome.disagreement}"
    if not frozenset.intersection(*(trial.jobs for trial in equals)):
        return f"Its numbers fit {paths} equally well, and nothing says which is its deck."
    return ""


def _trial(candidate: Candidate, run: Side, printout: Side, telling_rows: int) -> _Trial:
    try:
        outcome = diff_sides(run, printout, EVERYTHING)
    except NoCommonRowsError:
        return _Trial(candidate, None, "different", no_rows_in_common(printout))
    except OnlyNullsError:
        return _Trial(candidate, None, None, "No verdict: it holds only nulls, which would match any deck.")
    share = int(reproduced_digits(outcome).astype(bool).sum()) / max(telling_rows, 1)
    return _Trial(candidate, outcome, outcome.verdict, outcome.conclusion, share)


def _titles_left_over(outcome: Diff) -> list[str]:
    """Return the titles of a stacked printout that its deck lacks."""
    printed, known = outcome.second.heading.titles, set(map(plain_title, outcome.first.heading.titles))
    left_over = [title for title in printed if plain_title(title) not in known]
    return left_over if outcome.unpaired and len(left_over) < len(printed) else []


def _doubts(best: _Trial, others: Sequence[_Trial], heading_count: int) -> Iterator[str]:
    """Yield each reason why the pairing may be wrong or incomplete."""
    if best.outcome and best.outcome.disagreement:
        yield best.outcome.disagreement
    if best.outcome and (others_titles := _titles_left_over(best.outcome)):
        yield f"It also holds jobs that this deck lacks, such as {others_titles[0]!r}."
    elif heading_count > 1 and not best.is_shown_by_numbers:
        yield f"{heading_count:,} decks have its title or its input, and none gives its numbers; it may be another's."
    elif equals := [trial.candidate.path for trial in others if trial.merit[:-1] == best.merit[:-1]]:
        yield f"It fits {', '.join(equals)} just as well."
    if better := [trial for trial in others if trial.is_shown_by_numbers and trial.share > best.share]:
        yield f"Its numbers are rather those of {better[0].candidate.path}."
