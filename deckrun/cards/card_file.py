"""A file as a list of cards, with its job control and sequence numbers set aside."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from deckrun.cards.file_bytes import MAX_DECK_BYTES, refuse_size
from deckrun.cards.job_control import data_lines
from deckrun.cards.text import CARD_COLUMNS, card_lines, decode
from deckrun.core.errors import InputError, Message, Place

MAX_CARDS = 100_000
MAX_CARD_COLUMNS = 10_000
DATA_COLUMNS = 72
_SEQUENCE = re.compile(r" *((?:[A-Za-z0-9][\w. -]*?)??) *(\d+)")
_LABEL = re.compile(r"[A-Za-z0-9][\w. -]*[A-Za-z]")
_LIST_END = re.compile(r"[\d ]*\.[\d. ]*(?:[EeDd]-?\d+)?")


class Card(NamedTuple):
    """One line of input, without trailing blanks. `sequence` is what stood in columns 73-80."""

    file: str
    line: int
    text: str
    sequence: str = ""

    def place(self, first_column: int = 0, last_column: int = 0, field: str = "") -> Place:
        return Place(self.file, self.line, first_column, last_column, field, self.text)


@dataclass(frozen=True)
class CardFile:
    """The cards of one file, from its first non-blank card to its last."""

    name: str
    cards: tuple[Card, ...]
    warnings: tuple[Message, ...] = ()
    blanks_are_zeros: bool = False
    """Whether blanks after the digits of a fixed field count as zeros, as in FORTRAN 66."""


def read_card_file(data: bytes, name: str, *, blanks_are_zeros: bool = False) -> CardFile:
    """Return the cards in a file's bytes."""
    refuse_size(len(data), MAX_DECK_BYTES, name)
    decoded = decode(data, name)
    if decoded.text.count("\n") > MAX_CARDS:
        raise InputError(Message(f"the file has more than {MAX_CARDS:,} lines, the limit for a deck", Place(name)))
    lines = [line.replace("\f", "").rstrip() for line in card_lines(decoded.text)]
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_CARD_COLUMNS:
            place = Place(name, number, text=line[:CARD_COLUMNS])
            raise InputError(Message(f"the line is longer than {MAX_CARD_COLUMNS:,} columns, the limit", place))
    cards = _set_sequence_aside([Card(name, index + 1, lines[index]) for index in data_lines(lines)])
    filled = [index for index, card in enumerate(cards) if card.text]
    if not filled:
        raise InputError(Message("the file holds no data cards, only job control or blanks", Place(name)))
    cards = cards[filled[0] : filled[-1] + 1]
    return CardFile(name, tuple(cards), (*decoded.warnings, *_doubts(cards), *_order_warnings(cards)), blanks_are_zeros)


def _set_sequence_aside(cards: list[Card]) -> list[Card]:
    """Move sequence numbers out of the text. Typed lists may run past column 72, so those columns can be data."""
    tags = {card.line: card.text[DATA_COLUMNS:] for card in cards if DATA_COLUMNS < len(card.text) <= CARD_COLUMNS}
    filled = sum(bool(card.text) for card in cards)
    # A label that ends in no number is told from a remark or a word of a list by standing on most cards.
    labelled = 2 * sum(bool(_LABEL.fullmatch(tag)) for tag in tags.values()) > max(filled, 2)
    tagged = {
        line
        for line, tag in tags.items()
        if (_SEQUENCE.fullmatch(tag) or (labelled and _LABEL.fullmatch(tag))) and not _LIST_END.fullmatch(tag)
    }
    clear = {card.line for card in cards if card.line in tagged and _stands_apart(card.text)}
    # In a numbered deck a full card's data touches its number, which then ends where the others end.
    widths = {len(card.text) for card in cards if card.line in clear}
    numbered = 2 * len(tagged) > filled
    return [
        card._replace(text=card.text[:DATA_COLUMNS].rstrip(), sequence=card.text[DATA_COLUMNS:].strip())
        if card.line in clear or (numbered and card.line in tagged and len(card.text) in widths)
        else card
        for card in cards
    ]


def _stands_apart(text: str) -> bool:
    tag = text[DATA_COLUMNS:]
    gap = len(text[:DATA_COLUMNS]) - len(text[:DATA_COLUMNS].rstrip()) + len(tag) - len(tag.lstrip())
    if gap >= 3:
        return True
    is_no_value = re.fullmatch(r"0\d{7}|[A-Za-z]+\d{3,}", tag) and len(text) == CARD_COLUMNS
    return bool(is_no_value) and text[DATA_COLUMNS - 1] in " ,$/"


def _doubts(cards: list[Card]) -> Iterator[Message]:
    """Warn of a plain number in columns 73-80 of an unnumbered deck: it may be the last value of a list."""
    tagged = [card for card in cards if card.sequence]
    if 2 * len(tagged) > max(sum(bool(card.text) for card in cards), 2):
        return
    for card in tagged:
        if re.fullmatch(r"[1-9][\d ]*|0", card.sequence):
            yield _about_sequence(
                card, "this was set aside; if it is data, move it to the next card", "sequence-or-data"
            )


def _about_sequence(card: Card, text: str, code: str) -> Message:
    shown = card._replace(text=card.text.ljust(DATA_COLUMNS) + card.sequence)
    return Message(text, shown.place(DATA_COLUMNS + 1, CARD_COLUMNS, "sequence number"), code)


def _order_warnings(cards: list[Card]) -> Iterator[Message]:
    first: dict[str, int] = {}
    latest: dict[str, int] = {}
    for card in cards:
        if not (found := _SEQUENCE.fullmatch(card.sequence)):
            continue
        label, number = found[1], int(found[2])
        # Going back to the first number starts the next deck of a stack.
        if number != first.setdefault(label, number) and number <= latest[label]:
            text = f"{number} follows {latest[label]}; the cards were read in the order of the file"
            yield _about_sequence(card, text, "out-of-sequence")
        latest[label] = number
