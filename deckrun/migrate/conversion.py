"""Writing decks as a TOML study or as cards."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from deckrun import api
from deckrun.errors import DeckrunError, InputError
from deckrun.output.files import PathName, atomic_write, refuse_overwrite
from deckrun.schema import Deck

FORMATS = ("toml", "cards")
_OTHER_COMMANDS = {
    "run": (".json", ".jsonl", ".csv", ".lst"),
    "export": (".cut", ".ffs", ".ffd", ".msi", ".pln", ".npz", ".out"),
}


def convert(decks: Deck | Iterable[Deck], path: PathName, *, format: str | None = None) -> None:
    """Write a deck, or several, as `toml` or as `cards`. By default a name that ends in `.toml` gets TOML.

    A value that does not fit its card field is an error, and nothing is written.
    """
    decks = [decks] if isinstance(decks, Deck) else list(decks)
    refuse_overwrite([path], [deck.origin.name for deck in decks])
    text = deck_text(decks, format or _format_of(path))
    with atomic_write(path) as stream:
        stream.write(text)


def deck_text(decks: list[Deck], format: str) -> str:
    """Return `decks` as one TOML study or one stack of cards."""
    if format not in FORMATS:
        raise DeckrunError(f"there is no format {format!r}; choose {' or '.join(FORMATS)}")
    if not decks:
        raise DeckrunError("there is no deck to write")
    if format == "toml":
        from deckrun.migrate.study_writer import write_study

        return write_study(decks)
    text = "".join(map(api.punch, decks))
    if len(decks) > 1 and not _reads_back(text, decks):
        raise DeckrunError(f"{decks[0].origin.name}: these jobs cannot share one stack of cards; convert each --job")
    return text


def _format_of(path: PathName) -> str:
    suffix = Path(path).suffix.lower()
    for command, suffixes in _OTHER_COMMANDS.items():
        if suffix in suffixes:
            raise DeckrunError(
                f"{path}: convert writes a .toml study or cards; a {suffix} file is `deckrun {command}`'s"
            )
    return "toml" if suffix == ".toml" else "cards"


def _reads_back(text: str, decks: list[Deck]) -> bool:
    try:
        return api.parse(text, program=decks[0].program) == decks
    except InputError:
        return False
