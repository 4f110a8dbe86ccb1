"""What a page says of one study, as plain data that a worker can send: its files, its comparisons, its faults' cost."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from deckrun.compare.account import Verdict
from deckrun.compare.diff_outcome import Comparison
from deckrun.compare.diff_summary import Block, blocks, changed_figures
from deckrun.compare.sides import Checksum, Side
from deckrun.compare.two_models import are_two_models
from deckrun.core.errors import Message

_MOST_CARDS = 120
_WIDEST_CARD = 132
_MOST_NOTES = 20
_FIGURES_NAMED = 3


class Account(NamedTuple):
    """One comparison, as a page shows it."""

    heading: str
    verdict: Verdict | None
    conclusion: str
    sides: Sequence[str] = ()
    notes: Sequence[str] = ()
    blocks: Sequence[Block] = ()
    picture: str = ""
    is_of_models: bool = False
    """A deck's two models are meant to differ, so their comparison has no verdict."""

    @property
    def tone(self) -> str:
        """The style of its conclusion."""
        return "models" if self.is_of_models else self.verdict or "warning"


class FileRow(NamedTuple):
    name: str
    role: str
    checksum: Checksum | None


class Study(NamedTuple):
    """A deck, and all that it was compared with."""

    title: str
    program: str | None
    files: Sequence[FileRow]
    cards: Sequence[str]
    warnings: Sequence[str]
    accounts: Sequence[Account]


def account_of(outcome: Comparison, heading: str = "", worst: int = 10) -> Account:
    """Return the account of a comparison, as yet without its plot."""
    sides, notes = (str(outcome.first), str(outcome.second)), _abridged(outcome.notes, _MOST_NOTES, "notes")
    tables = tuple(blocks(outcome, worst))
    if are_two_models(outcome.first, outcome.second):
        cost = _cost(outcome)
        notes = [note for note in notes if note not in cost]
        return Account("What the original's faults cost", None, cost, sides, notes, tables, is_of_models=True)
    return Account(heading, outcome.verdict, outcome.conclusion, sides, notes, tables)


def shown_cards(lines: Sequence[str]) -> list[str]:
    """Return as much of a deck as a page shows."""
    cards = [line.rstrip().expandtabs() for line in _abridged(lines, _MOST_CARDS, "lines")]
    return [card[:_WIDEST_CARD] + ("…" if len(card) > _WIDEST_CARD else "") for card in cards]


def one_line(message: Message, file_name: str = "") -> str:
    """Return a message with its place, but without its card, or the name of the file that is spoken of."""
    place = message.place
    if place and place.file == file_name:
        place = replace(place, file="")
    return ": ".join(filter(None, (str(place or ""), message.text)))


def study_text(side: Side) -> Sequence[str]:
    """Return a deck's file, or for a side that has none, its decks as a TOML study."""
    if side.cards or not side.results:
        return shown_cards(side.cards)
    from deckrun.storage.study_writer import write_study

    return shown_cards(write_study([result.deck for result in side.results]).splitlines())


def _cost(outcome: Comparison) -> str:
    """Say in a sentence or two how far the corrected model moves a study's results."""
    if outcome.ok:
        return f"Nothing changes: both models give the same {outcome.compared:,} rows."
    sentences = [outcome.movement or f"{outcome.different:,} of {outcome.compared:,} rows change."]
    changes: Mapping[str, str] = {name: f"from {old} to {new}" for name, old, new, _ in changed_figures(outcome)}
    if changes and not outcome.movement:
        named = [f"{name} {change}" for name, change in list(changes.items())[:_FIGURES_NAMED]]
        more = f"; and {len(changes) - len(named)} more" if len(changes) > len(named) else ""
        sentences.append(f"The corrected model moves {'; '.join(named)}{more}.")
    return " ".join(sentences)


def _abridged(lines: Sequence[str], most: int, noun: str) -> list[str]:
    return [*lines[:most], *([f"… and {len(lines) - most:,} more {noun}"] if len(lines) > most else [])]
