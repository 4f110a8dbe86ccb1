"""Writing decks as a TOML study or as cards."""

from __future__ import annotations

import os
from collections.abc import Iterable

from deckrun import api
from deckrun.core.arguments import checks_arguments
from deckrun.core.errors import DeckrunError, InputError, Message
from deckrun.core.files import PathName
from deckrun.core.schema import Deck
from deckrun.workflows.output.suffixes import chosen_format
from deckrun.workflows.output.writing import Outputs

FORMATS = ("cards", "toml")


@checks_arguments
def convert(
    decks: Deck | PathName | Iterable[Deck | PathName], path: PathName, *, format: str | None = None
) -> tuple[Message, ...]:
    """Write a deck, or several, as `toml` or as `cards`. By default a name that ends in `.toml` gets TOML.

    If cards cannot hold some value exactly, it raises and writes nothing. A file in the way is kept as `save` keeps it,
    and the warning that says so is returned, after those of any file that was read.
    """
    jobs: list[Deck] = []
    warnings: list[Message] = []
    for given in [decks] if isinstance(decks, Deck | str | os.PathLike) else decks:
        if isinstance(given, Deck):
            jobs.append(given)
        else:
            jobs += (read := api.read_all(given))
            warnings += [warning for deck in read for warning in deck.origin.warnings]
    with Outputs(deck.origin.name for deck in jobs) as outputs:
        outputs.claim(path)
        outputs.write(path, deck_text(jobs, chosen_format(path, format, FORMATS)))
    return (*warnings, *outputs.warnings)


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
