"""Keeping, for each printout, the few decks that are worth comparing it with."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.compare.diff.disagreements import plain_title
from deckrun.physics.array_types import Reals
from deckrun.workflows.survey.origins.number_index import Hits, NumberIndex, Probes, Series

SURE_DIGITS = 8
"""Numbers alone name a deck only if this many digits agree, which chance does not give even among a million decks."""
_MOST_CANDIDATES = 8
_MOST_PARTS = 200
_NEARLY_AS_MANY = 0.98
"""A deck with fewer digits than this share of the best deck's is not compared (chosen)."""
# Decks are ranked by their title and input, then by the digits that agree. A like file name only breaks a tie.
_PER_HEADING_FIT = 1e6
_PER_NAME_FIT = 1e-6


class PrintoutClues(NamedTuple):
    """What a printout shows of its deck: its title, the input that it repeats, and a sample of its numbers."""

    path: str
    titles: Collection[str]
    """Every line that may be a job's title. An untitled printout has the empty title."""
    echo: bytes
    probes: Mapping[Series, Probes]


class DeckClues(NamedTuple):
    """What a deck's printout would show."""

    path: str
    titles: Collection[str]
    echoes: Collection[bytes]
    points: Mapping[Series, NDArray[np.complex128]]


class Candidate(NamedTuple):
    """A deck that a printout may have come from, and the evidence."""

    path: str
    has_title: bool
    has_input: bool
    digits: float
    name_fits: int
    """1 if the two files have the same name but for the suffix, and 2 if the same folder too."""

    @property
    def heading_fits(self) -> int:
        return self.has_title + self.has_input


class Shortlists:
    """The printouts of one program and model. Each deck is offered once, and is set only against those that share its
    title, its input or some of its numbers."""

    def __init__(self, printouts: Sequence[PrintoutClues]) -> None:
        self._index = NumberIndex([printout.probes for printout in printouts])
        self._by_title = _Lookup(map(plain_title, printout.titles) for printout in printouts)
        self._by_echo = _Lookup([printout.echo] for printout in printouts)
        self._by_name = _Lookup(_names(printout.path) for printout in printouts)
        self._by_heading, self._by_numbers = _Best(len(printouts)), _Best(len(printouts))
        self._by_probe = _BestForEachProbe(self._index.owners, len(printouts))
        self._stacks = {
            place: set(map(plain_title, printout.titles))
            for place, printout in enumerate(printouts)
            if len(printout.titles) > 1
        }
        self._by_job: dict[int, dict[str, Candidate]] = {place: {} for place in self._stacks}
        self._paths: list[str] = []
        self.heading_counts = np.zeros(len(printouts), int)
        """For each printout, how many decks have its title or its input."""

    @property
    def series(self) -> frozenset[Series]:
        """The series of which a deck is to give its points."""
        return self._index.series

    def offer(self, deck: DeckClues) -> None:
        hits = self._index.hits(deck.points)
        all_digits = np.bincount(hits.printouts, hits.digits, len(self.heading_counts)).astype(float)
        self._by_probe.offer(len(self._paths), hits, all_digits)
        numbered = np.flatnonzero(all_digits)
        titled, echoed = self._by_title[map(plain_title, deck.titles)], self._by_echo[deck.echoes]
        printouts = np.union1d(numbered, np.union1d(titled, echoed))
        digits = all_digits[printouts]
        has_title, has_input = np.isin(printouts, titled), np.isin(printouts, echoed)
        name_fits = sum(np.isin(printouts, self._by_name[[name]]) for name in _names(deck.path))
        fits = has_title.astype(int) + has_input
        ranks = _PER_HEADING_FIT * fits + digits + _PER_NAME_FIT * name_fits
        facts = np.column_stack([np.full(len(printouts), len(self._paths)), has_title, has_input, digits, name_fits])
        self._paths.append(deck.path)
        self.heading_counts[printouts[fits > 0]] += 1
        for best, is_in in ((self._by_heading, fits > 0), (self._by_numbers, (fits == 0) & (digits >= SURE_DIGITS))):
            best.offer(printouts[is_in], ranks[is_in], facts[is_in])
        for place in self._stacks.keys() & set(titled.tolist()):
            candidate = Candidate(deck.path, True, False, float(all_digits[place]), 0)
            for title in self._stacks[place] & set(map(plain_title, deck.titles)):
                held = self._by_job[place].setdefault(title, candidate)
                self._by_job[place][title] = max(held, candidate, key=lambda deck: deck.digits)

    def part_candidates(self, printout: int) -> list[Candidate]:
        """Return the decks that may each have printed a part: the best for each title, then for some of the numbers."""
        titled = {deck.path: deck for deck in self._by_job.get(printout, {}).values()}
        numbered = (
            Candidate(self._paths[deck], False, False, digits, 0) for deck, digits in self._by_probe.of(printout)
        )
        return [*titled.values(), *(deck for deck in numbered if deck.path not in titled)][:_MOST_PARTS]

    def candidates(self, printout: int) -> list[Candidate]:
        """Return the likeliest decks that fit the printout's heading, then any whose numbers fit better."""
        headed, numbered = (
            [
                Candidate(self._paths[int(deck)], bool(title), bool(echo), digits, int(name))
                for deck, title, echo, digits, name in rows
            ]
            for rows in (self._by_heading.of(printout), self._by_numbers.of(printout))
        )
        headed = [
            deck
            for deck in headed
            if deck.heading_fits == headed[0].heading_fits and deck.digits >= _NEARLY_AS_MANY * headed[0].digits
        ]
        return headed + [
            deck
            for deck in numbered
            if deck.digits >= _NEARLY_AS_MANY * numbered[0].digits and (not headed or deck.digits > headed[0].digits)
        ]


class _Lookup:
    """The printouts that have each key."""

    def __init__(self, keys_of_each: Iterable[Iterable[Hashable]]) -> None:
        owners: dict[Hashable, list[int]] = {}
        for printout, keys in enumerate(keys_of_each):
            for key in set(keys):
                owners.setdefault(key, []).append(printout)
        self._owners = {key: np.array(printouts) for key, printouts in owners.items()}

    def __getitem__(self, keys: Iterable[Hashable]) -> NDArray[np.int64]:
        return np.concatenate([np.zeros(0, int), *(self._owners[key] for key in set(keys) & self._owners.keys())])


class _Best:
    """For each printout, facts about the decks that rank highest. Of equals, the first offered stay."""

    def __init__(self, printout_count: int) -> None:
        self._ranks = np.zeros((printout_count, _MOST_CANDIDATES))
        self._facts = np.zeros((printout_count, _MOST_CANDIDATES, len(Candidate._fields)))

    def offer(self, printouts: NDArray[np.int64], ranks: Reals, facts: Reals) -> None:
        is_better = ranks > self._ranks[printouts, -1]
        printouts = printouts[is_better]
        self._ranks[printouts, -1], self._facts[printouts, -1] = ranks[is_better], facts[is_better]
        order = printouts[:, None], np.argsort(-self._ranks[printouts], axis=1, kind="stable")
        self._ranks[printouts], self._facts[printouts] = self._ranks[order], self._facts[order]

    def of(self, printout: int) -> list[list[float]]:
        rows: list[list[float]] = self._facts[printout][self._ranks[printout] > 0].tolist()
        return rows


class _BestForEachProbe:
    """For each probe, the deck that has it and most of its printout's other numbers. Of equals, the first stays."""

    def __init__(self, owners: NDArray[np.int64], printout_count: int) -> None:
        self._order = np.argsort(owners, kind="stable")
        self._starts = np.searchsorted(owners[self._order], np.arange(printout_count + 1))
        self._decks = np.zeros((2, len(owners)), int)
        """The best deck, and any other that is exactly as good."""
        self._ranks, self._digits = np.zeros(len(owners)), np.zeros(len(owners))

    def offer(self, deck: int, hits: Hits, digits_by_printout: Reals) -> None:
        ranks, held = digits_by_printout[hits.printouts], self._ranks[hits.probes]
        self._decks[1, hits.probes[ranks == held]] = deck
        is_better = ranks > held
        probes = hits.probes[is_better]
        self._decks[:, probes] = deck
        self._ranks[probes], self._digits[probes] = ranks[is_better], hits.digits[is_better]

    def of(self, printout: int) -> list[tuple[int, float]]:
        """Return each deck that is best for enough of a printout's digits, with those digits, the greatest first."""
        probes = self._order[self._starts[printout] : self._starts[printout + 1]]
        holders, weights = self._decks[:, probes], self._digits[probes]
        best, equal = (np.bincount(decks, weights, holders.max(initial=0) + 1) for decks in holders)
        digits = np.maximum(best, equal)
        decks = np.flatnonzero(digits >= SURE_DIGITS)
        return [(int(deck), float(digits[deck])) for deck in decks[np.lexsort((-digits[decks], -best[decks]))]]


def _names(path: str) -> tuple[str, str]:
    """Return a file's name without its suffix, alone and with its folder."""
    file = PurePosixPath(path.casefold())
    return file.stem, f"{file.parent}/{file.stem}"
