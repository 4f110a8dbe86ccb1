"""Writing decks as a TOML study or as cards."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import Any

from deckrun import api
from deckrun.errors import DeckrunError, InputError, require_type
from deckrun.files import PathName, atomic_write, refuse_overwrite
from deckrun.schema import Deck
from deckrun.storage.values import is_list
from deckrun.workflows.console import print_warnings
from deckrun.workflows.inputs import ReadOptions, read_jobs
from deckrun.workflows.suffixes import chosen_format

FORMATS = ("cards", "toml")


def convert(decks: Deck | Iterable[Deck], path: PathName, *, format: str | None = None) -> None:
    """Write a deck, or several, as `toml` or as `cards`. By default a name that ends in `.toml` gets TOML.

    If cards cannot hold some value exactly, it raises and writes nothing.
    """
    jobs: list[Any] = list(decks) if is_list(decks) else [decks]
    for deck in jobs:
        require_type(deck, Deck, "deckrun.read(path)")
    refuse_overwrite([path], [deck.origin.name for deck in jobs])
    text = deck_text(jobs, chosen_format(path, format, FORMATS))
    with atomic_write(path) as stream:
        stream.write(text)


def convert_file(path: str, reading: ReadOptions, job: int | None, output: str | None, format: str | None) -> None:
    """Convert the decks of a file, or its one `job`. Without an `output` they go to standard output."""
    refuse_overwrite([output], [path])
    decks = [deck for deck, _ in read_jobs(path, reading, job)]
    print_warnings(warning for deck in decks for warning in deck.origin.warnings)
    if output is None or output == "-":
        sys.stdout.write(deck_text(decks, format or "toml"))
    else:
        convert(decks, output, format=format)


def deck_text(decks: list[Deck], format: str) -> str:
    """Return `decks` as one TOML study or one stack of cards."""
    if not decks:
        raise DeckrunError("there is no deck to write")
    if format == "toml":
        from deckrun.storage.study_writer import write_study

        return write_study(decks)
    text = "".join(map(api.punch, decks))
    if len(decks) > 1 and not _reads_back(text, decks):
        raise DeckrunError(f"{decks[0].origin.name}: these jobs cannot share one stack of cards; convert each --job")
    return text


def _reads_back(text: str, decks: list[Deck]) -> bool:
    try:
        return api.parse(text, program=decks[0].program) == decks
    except InputError:
        return False
