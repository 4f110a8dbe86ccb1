"""The one path of a run: read, set, check, run, plot and write. One deck takes it, and so does each of a thousand."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from deckrun import api
from deckrun.core.errors import DeckrunError, InputError, Message, Place
from deckrun.core.result import Result
from deckrun.core.schema import Deck
from deckrun.programs.registry import PROGRAMS
from deckrun.workflows.inputs import InputFile, ReadOptions, read_decks
from deckrun.workflows.output.pictures import picture


@dataclass(frozen=True)
class ReplayOptions:
    """How every deck of a run is read, computed and written."""

    reading: ReadOptions
    model: str = "legacy"
    rays: str | None = None
    shares: bool = False
    output_format: str = "listing"
    table: str | None = None
    plot_format: str | None = None


class Destination(ABC):
    """Where the results, plots and warnings of some decks go."""

    @abstractmethod
    def expect(self, job_count: int) -> None:
        """Get ready for this many jobs, or refuse them before any is computed."""

    @abstractmethod
    def take_warnings(self, warnings: Sequence[Message]) -> None:
        """Take the warnings of one job."""

    @abstractmethod
    def take_picture(self, job_number: int, content: bytes) -> None:
        """Take the plot of one job. Jobs count from 1."""

    @abstractmethod
    def take_results(self, results: Iterator[Result]) -> None:
        """Take every result. Each is computed only when it is asked for, so that memory stays flat."""


def replay(
    files: Iterable[InputFile | InputError],
    options: ReplayOptions,
    destination: Destination,
    workers: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> None:
    """Run every deck in `files`. If any is bad, raise an InputError with all their faults and run none."""
    decks, errors = read_decks(files, options.reading)
    # A run checks its deck, so a lone one need not be checked twice.
    for deck in decks if errors or len(decks) > 1 else ():
        try:
            PROGRAMS[deck.program].check(deck)
        except InputError as error:
            errors += error.messages
    if errors:
        raise InputError(*errors)
    destination.expect(len(decks))

    def computed(job_number: int, deck: Deck) -> Result:
        result = run_deck(deck, options, workers, progress)
        destination.take_warnings(result.warnings)
        kept = result if options.table is None else _with_one_table(result, options.table)
        if options.plot_format:
            destination.take_picture(job_number, picture(partial(api.plot, result), options.plot_format))
        return kept

    destination.take_results(computed(number, deck) for number, deck in enumerate(decks, 1))


def run_deck(deck: Deck, options: ReplayOptions, workers: int, progress: Callable[[int, int], None] | None) -> Result:
    """Compute one deck as the options say."""
    return api.run(deck, options.model, rays=options.rays, shares=options.shares, workers=workers, progress=progress)


def _with_one_table(result: Result, name: str) -> Result:
    try:
        return replace(result, tables=(result[name],))
    except DeckrunError as error:
        raise InputError(Message(str(error), Place(result.deck.origin.name))) from error
