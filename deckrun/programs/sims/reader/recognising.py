"""How much of a file reads as a SIMS deck: names of programs, their constants, and answers to their prompts."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from deckrun.cards.card_file import CardFile
from deckrun.cards.resemblance import HEADING_CARDS, Resemblance, counted_cards, numbers_on
from deckrun.core.errors import nearest_hint
from deckrun.programs.sims.deck import JOBS
from deckrun.programs.sims.reader.roll import deck_cards, is_roll

_NAME = re.compile(r"\s*/\s*([A-Z]\w*)\s*/(?![\w/])", re.IGNORECASE)
_DAMAGED_NAME = re.compile(r"\s*(?:/([^\s/]{3,12})/?|([^\s/]{3,12})/)")
_ONE_VALUE = re.compile(r"\s*\S*[0-9,]\S*|\s*\w{1,3}")
"""An answer, however damaged."""
_CONSTANT = re.compile(r"\s*[A-Z]\w*(?:\([^)]*\))?\s*=", re.IGNORECASE)
_ESCAPE = re.compile(r"\W*ESC\w*\W*|\s*\x1b", re.IGNORECASE)


def recognise(card_file: CardFile) -> Resemblance | None:
    """Count the cards of a file in which one opens with a name between slashes, the first is a bare name, or a prompt
    is answered. The cards of a roll are the lines on which something was typed."""
    cards = counted_cards(card_file.cards)
    if is_roll(card_file.cards):
        typed = {card.line for card in deck_cards(card_file.cards)[0]}
        return Resemblance.of(card.line in typed for card in cards)
    is_named = any(_NAME.match(card.text) for card in card_file.cards)
    if cards and (is_named or cards[0].text.strip().upper() in JOBS or _is_marked_name(cards[0].text)):
        return Resemblance.of(_are_own([card.text for card in cards]))
    return None


def _is_marked_name(text: str) -> bool:
    """Say whether a line opens with a program's name, which may be misspelt or have lost one of its slashes."""
    found = _NAME.match(text) or _DAMAGED_NAME.fullmatch(text)
    return bool(found and nearest_hint(found[found.lastindex or 0].upper(), JOBS))


def _are_own(texts: Sequence[str]) -> Iterator[bool]:
    """A name without its slashes may be an ordinary word, so under it only answers of the right length count."""
    are_marked = list(map(_is_marked_name, texts))
    has_begun = False
    lengths: set[int] | None = None
    for position, (text, is_marked) in enumerate(zip(texts, are_marked, strict=True)):
        if is_marked:
            has_begun, lengths = True, None
            yield True
        elif kind := JOBS.get(text.strip().upper()):
            has_begun, lengths = True, {len(kind.asked(prompt)) for prompt in (kind.opening, kind.prompt) if prompt}
            yield True
        elif _CONSTANT.match(text) or _ESCAPE.fullmatch(text):
            lengths = None
            yield has_begun or any(are_marked[:HEADING_CARDS])
        elif lengths is not None:
            yield numbers_on(text) in lengths
        elif has_begun:
            yield bool(numbers_on(text) or _ONE_VALUE.fullmatch(text))
        elif position >= HEADING_CARDS or not any(are_marked):
            yield False
