"""How much of a file reads as one program's cards. By this measure alone is a file a deck."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from deckrun.cards.card_file import Card
from deckrun.cards.remarks import is_comment, is_end, title_on

COUNTED_CARDS = 300
"""A file shows what it is within so many cards."""
HEADING_CARDS = 2
"""So many cards of words may stand above the first job, as a title may, and count neither way (chosen)."""
_REMARK = re.compile(r"[!#].*|(?<=\S)\s\s+\(?[A-Za-z]{3}.*")
_WORD = re.compile(r"[^\s,;]+")
# A scanner takes some digits for letters, and a keypunch may put a sign over one.
_NUMBER = re.compile(r"(?=.*[0-9Ø])(?:\d+\*)?[-+&]?[-+.0-9ØOoIl|SBEeDd]*.?[.0-9]*[/$]?")
_NAMED_NUMBER = re.compile(r"=\s*[-+.0-9]")
LONGEST_CARD = 132


class Resemblance(NamedTuple):
    """A count of a file's opening cards, without its comments and titles."""

    own: int
    """Those that read as the program's, though a value on them may be wrong."""
    foreign: int

    @classmethod
    def of(cls, are_own: Iterable[bool]) -> Resemblance:
        verdicts = list(are_own)
        return cls(sum(verdicts), len(verdicts) - sum(verdicts))

    @property
    def share(self) -> float:
        return self.own / max(self.own + self.foreign, 1)

    @property
    def is_most(self) -> bool:
        return self.own > self.foreign


def counted_cards(cards: Iterable[Card]) -> list[Card]:
    """Return the opening cards that can speak for a program or against it. Any file may have comments and a title."""
    telling = (
        card._replace(text=card.text[:LONGEST_CARD])
        for card in cards
        if not is_comment(card.text) and title_on(card.text) is None and not is_end(card.text)
    )
    return list(islice(telling, COUNTED_CARDS))


def numbers_on(text: str) -> int:
    """Return how many values stand on a card of numbers, of which a few may be damaged. Any other card has none."""
    words = _WORD.findall(_REMARK.sub("", text))
    return len(words) if 2 * sum(bool(_NUMBER.fullmatch(word)) for word in words) > len(words) else 0


def resemblance_to_data(cards: Iterable[Card]) -> Resemblance:
    """Count the cards that some program might read: those of numbers, with or without names."""
    texts = (card.text for card in counted_cards(cards))
    return Resemblance.of(bool(numbers_on(text) or _NAMED_NUMBER.search(text)) for text in texts)
