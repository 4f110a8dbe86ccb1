"""How much of a file reads as the parameter lists of one program."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cache

from deckrun.cards.card_file import Card
from deckrun.cards.keypunch import lists_as_typed
from deckrun.cards.resemblance import Resemblance, counted_cards, numbers_on
from deckrun.core.errors import nearest_hint
from deckrun.core.schema import parameters_of

_OPENING = re.compile(r"\s*(?:([$&])\s*)?([A-Z]\w*)(?!\w|\s*=)[\s,]*(.*)", re.IGNORECASE)
_FIRST_NAME = re.compile(r"[\s,]*([A-Z]\w*)(?:\([^)]*\))?\s*(=|-[\w.])?", re.IGNORECASE)
_NAME = re.compile(r"\b([A-Z]\w*)(?:\([^)]*\))?\s*=", re.IGNORECASE)
_NO_ITEMS = re.compile(r"[-\s,]*(?:(?:/|[$&](?:END)?)\s*)?(?:[!#].*)?|[/$&](?:END)?\s.*|-\s\s.*", re.IGNORECASE)
_HEADING_CARDS = 2
"""A deck may have so many cards of words above its first module, as it may have a title (chosen)."""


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
    with one of the program's own items."""
    if not (opening := _OPENING.match(text)):
        return False
    keyword, rest = opening[2].upper(), opening[3]
    item = _FIRST_NAME.match(rest)
    has_equals, is_known = bool(item and item[2]), bool(item and item[1].upper() in symbols)
    if keyword in keywords:
        return has_equals or (is_known and bool(re.search("[0-9]", rest))) or bool(_NO_ITEMS.fullmatch(rest))
    return has_equals and is_known and bool(nearest_hint(keyword, keywords))


def _are_own(
    cards: Sequence[Card], keywords: Collection[str], symbols: Collection[str], own_card: Callable[[Card], bool] | None
) -> Iterator[bool]:
    """Yield whether each card is the program's. A deck's heading and NAMELIST's remarks count neither way."""
    is_namelist = any(
        (found := _OPENING.match(card.text)) and found[1] and found[2].upper() in keywords for card in cards
    )
    has_begun = takes_values = False
    for position, card in enumerate(cards):
        text = card.text
        names = [name.upper() for name in _NAME.findall(text)]
        first = _FIRST_NAME.match(text)
        if _opens_module(text, keywords, symbols):
            has_begun, takes_values = True, bool(names) or text.rstrip()[-1].isdigit()
            yield True
        elif names and 2 * sum(name in symbols for name in names) >= len(names):
            takes_values = has_begun
            yield has_begun
        elif has_begun and (
            _NO_ITEMS.fullmatch(text)
            or (own_card and own_card(card))
            or (first and first[1].upper() in symbols and (first[2] or first.end() == len(text)))
            or (takes_values and (numbers_on(text) or text.lstrip()[0] in "='\""))
        ):
            yield True
        else:
            takes_values = False
            is_heading = not has_begun and position < _HEADING_CARDS
            if names or numbers_on(text) or not (is_namelist or is_heading):
                yield False
