"""How much of a file reads as a SIMS deck: names of programs, their constants, and answers to their prompts."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from deckrun.cards.card_file import Card, CardFile
from deckrun.cards.resemblance import Resemblance, counted_cards, numbers_on
from deckrun.core.errors import nearest_hint
from deckrun.programs.sims.deck import JOBS
from deckrun.programs.sims.reader.roll import deck_cards, is_roll

_NAME = re.compile(r"\s*/\s*([A-Z]\w*)\s*/(?![\w/])", re.IGNORECASE)
_CONSTANT = re.compile(r"\s*[A-Z]\w*(?:\([^)]*\))?\s*=", re.IGNORECASE)
_ESCAPE = re.compile(r"\W*ESC\w*\W*|\s*\x1b", re.IGNORECASE)


def recognise(card_file: CardFile) -> Resemblance | None:
    """Count the cards of a file in which one opens with a name between slashes, the first is a bare name, or a prompt
    is answered. The cards of a roll are the lines on which something was typed."""
    cards = counted_cards(card_file.cards)
    if is_roll(card_file.cards):
        typed = {card.line for card in deck_cards(card_file.cards)[0]}
        return Resemblance.of(card.line in typed for card in cards)
    if cards and (cards[0].text.strip().upper() in JOBS or any(_NAME.match(card.text) for card in card_file.cards)):
        return Resemblance.of(_are_own(cards))
    return None


def _are_own(cards: Sequence[Card]) -> Iterator[bool]:
    """A name without its slashes may be an ordinary word, so under it only answers of the right length count."""
    has_begun = False
    lengths: set[int] | None = None
    for text in (card.text for card in cards):
        name, kind = _NAME.match(text), JOBS.get(text.strip().upper())
        if name and (name[1].upper() in JOBS or nearest_hint(name[1].upper(), JOBS)):
            has_begun, lengths = True, None
            yield True
        elif kind:
            has_begun, lengths = True, {len(kind.asked(prompt)) for prompt in (kind.opening, kind.prompt) if prompt}
            yield True
        elif _CONSTANT.match(text) or _ESCAPE.fullmatch(text):
            lengths = None
            yield has_begun
        elif lengths is None:
            # Under a sure name, one word can only be an answer, however damaged.
            yield has_begun and (bool(numbers_on(text)) or len(text.split()) == 1)
        else:
            yield numbers_on(text) in lengths
