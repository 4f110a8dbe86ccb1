"""Reading the decks that a command works on, and giving them the values of `--set`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from deckrun import api
from deckrun.cards.file_bytes import MAX_DECK_BYTES, load_bytes
from deckrun.core.errors import DeckrunError, InputError, Message, Place
from deckrun.core.schema import Deck
from deckrun.identify.kinds import Form
from deckrun.identify.recognising import kind_of


class InputFile(NamedTuple):
    """A file's content, so that a worker needs no access to the file."""

    name: str
    data: bytes


@dataclass(frozen=True)
class ReadOptions:
    """How decks are read, and the values to change in each."""

    program: str | None = None
    blanks_are_zeros: bool = False
    settings: Mapping[str, object] = field(default_factory=dict)

    def decks_in(self, file: InputFile) -> list[Deck]:
        """Return the decks of a file, with the settings applied."""
        return list(map(self.applied, self.parsed(file)))

    def parsed(self, file: InputFile) -> list[Deck]:
        """Return the decks of a file as they stand."""
        return api.parse(file.data, file.name, self.program, blanks_are_zeros=self.blanks_are_zeros)

    def applied(self, deck: Deck) -> Deck:
        """Return `deck` with the settings."""
        if not self.settings:
            return deck
        from deckrun.storage.settings import with_settings

        return with_settings(deck, self.settings)


class InputJob(NamedTuple):
    deck: Deck
    model: str | None
    """The model that it was run with, if it came from a saved result."""


def load_file(path: str) -> InputFile | InputError:
    """Return a file's content, or why it cannot be read. The error is raised when the file's turn comes."""
    try:
        return InputFile(*load_bytes(path, MAX_DECK_BYTES))
    except InputError as error:
        return error


def refuse_folders(paths: Iterable[str | None]) -> None:
    """Raise if a command that takes files is given a folder."""
    for path in paths:
        if path and os.path.isdir(path):
            text = "this is a folder; expected a file. `deckrun survey` checks a folder, and compares its printouts"
            raise InputError(Message(text, Place(path)))


def read_decks(files: Iterable[InputFile | InputError], options: ReadOptions) -> tuple[list[Deck], list[Message]]:
    """Return the decks of the files that can be read, and the errors of the others."""
    decks: list[Deck] = []
    errors: list[Message] = []
    for file in files:
        try:
            if isinstance(file, InputError):
                raise file
            decks += options.decks_in(file)
        except InputError as error:
            errors += error.messages
    return decks, errors


def read_jobs(path: str, options: ReadOptions, number: int | None) -> list[InputJob]:
    """Return the jobs in a file of decks or of saved results, or only the one with this `number`."""
    from deckrun.storage.loading import load_input, read_results

    file = InputFile(*load_input(path, MAX_DECK_BYTES))
    if kind_of(file.data, file.name).form is Form.SAVED_RESULTS:
        jobs = [InputJob(result.deck, result.model) for result in read_results(file.data, file.name)]
    else:
        jobs = [InputJob(deck, None) for deck in options.parsed(file)]
    if number is not None:
        if not 1 <= number <= len(jobs):
            raise DeckrunError(f"{file.name}: --job must be from 1 to {len(jobs)}, not {number}")
        jobs = [jobs[number - 1]]
    return [InputJob(options.applied(deck), model) for deck, model in jobs]


def read_job(path: str, options: ReadOptions, number: int | None, model: str | None) -> tuple[Deck, str]:
    """Return the one deck and its model: `model` if given, else that of a saved result, else legacy."""
    job, *others = read_jobs(path, options, number)
    if others:
        raise DeckrunError(f"{job.deck.origin.name}: the file holds {len(others) + 1} jobs; choose one with --job N")
    return job.deck, model or job.model or "legacy"
