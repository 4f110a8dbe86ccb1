"""How much of a file reads as the parameter lists of one program."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cache

from deckrun.cards.card_file import Card
from deckrun.cards.keypunch import lists_as_typed
from deckrun.cards.resemblance import HEADING_CARDS, Resemblance, counted_cards, numbers_on
from deckrun.core.errors import nearest_hint
from deckrun.core.schema import parameters_of

_OPENING = re.compile(r"\s*(?:([$&])\s*)?([A-Z]\w*)(?!\w|\s*=)[\s,]*(.*)", re.IGNORECASE)
_FIRST_NAME = re.compile(r"[\s,]*([A-Z]\w*)(?:\([^)]*\))?\s*(=|-[\w.])?", re.IGNORECASE)
_NAME = re.compile(r"\b([A-Z]\w*)(?:\([^)]*\))?\s*=", re.IGNORECASE)
_WORD = re.compile(r"\w+")
_NO_ITEMS = re.compile(r"[-\s,]*(?:(?:/|[$&](?:END)?)\s*)?(?:[!#].*)?|[/$&](?:END)?\s.*|-\s\s.*", re.IGNORECASE)
_DAMAGED_OPENING = re.compile(r"\s*+([^=]{4,8}?)\s++(?:-$|([A-Z]\w*)\s*=)", re.IGNORECASE)


def resemblance_to_lists(
    cards: Sequence[Card], modules: Mapping[str, type], own_card: Callable[[Card], bool] | None = None
) -> Resemblance | None:
    """Count the cards that open one of the `modules` or carry it on. Return None if none starts with such a name.

    `own_card` claims those that the program reads by a grammar of its own.
    """
    symbols = frozenset().union(*map(_symbols_of, modules.values()))
    counted = counted_cards(cards)
    is_named = any((found := _OPENING.match(card.text)) and found[2].upper() in modules for card in cards)
    if not is_named and not any(_opens_module(card.text, modules, symbols) for card in counted):
        return None
    return Resemblance.of(_are_own(lists_as_typed(counted)[0], modules, symbols, own_card))


@cache
def _symbols_of(module: type) -> frozenset[str]:
    return frozenset(declared.spec.symbol.upper() for declared in parameters_of(module))


def _opens_module(text: str, keywords: Collection[str], symbols: Collection[str]) -> bool:
    """A keyword may be an ordinary word, so it counts only with items or nothing after it. A misspelt one counts only
    before one of the program's own names, or the dash that stands for no items."""
    if (opening := _OPENING.match(text)) and opening[2].upper() in keywords:
        rest = opening[3]
        item = _FIRST_NAME.match(rest)
        has_own_name = any(word.upper() in symbols for word in _WORD.findall(rest)[:2]) and re.search("[0-9]", rest)
        return bool((item and item[2]) or has_own_name or _NO_ITEMS.fullmatch(rest))
    damaged = _DAMAGED_OPENING.match(text)
    if not damaged or (damaged[2] and damaged[2].upper() not in symbols):
        return False
    return bool(nearest_hint(damaged[1].upper(), keywords))


def _are_own(
    cards: Sequence[Card], keywords: Collection[str], symbols: Collection[str], own_card: Callable[[Card], bool] | None
) -> Iterator[bool]:
    """Yield whether each card is the program's. A deck's heading and NAMELIST's remarks count neither way."""
    openings = [_opens_module(card.text, keywords, symbols) for card in cards]
    if not any(openings):
        yield from openings
        return
    is_namelist = any(opens and card.text.lstrip()[0] in "$&" for card, opens in zip(cards, openings, strict=True))
    heading = min(openings.index(True), HEADING_CARDS)
    takes_values = False
    for position, (card, opens) in enumerate(zip(cards, openings, strict=True)):
        text = card.text
        names = [name.upper() for name in _NAME.findall(text)]
        first = _FIRST_NAME.match(text)
        starts_item = first and first[1].upper() in symbols and (first[2] or first.end() == len(text))
        if opens or starts_item or (names and 2 * sum(name in symbols for name in names) >= len(names)):
            takes_values = bool(names or starts_item) or text[-1].isdigit()
            yield True
        elif (takes_values and (numbers_on(text) or text.lstrip()[0] in "='\"")) or (own_card and own_card(card)):
            yield True
        elif not _NO_ITEMS.fullmatch(text):
            takes_values = False
            if names or numbers_on(text) or not (is_namelist or position < heading):
                yield False
