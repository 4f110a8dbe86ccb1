"""NAMELIST's marks where the grammar of one card does not see them: in a comment, or on the next card."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from deckrun.cards.card_file import Card
from deckrun.cards.remarks import is_comment

_ENDS_IN_NAME = re.compile(r"[^!]*?(?<![\w.'\"])[A-Z]\w*(?:\([^)!]*\))?(?=\s*(?:!|$))", re.IGNORECASE)
_OPENING = re.compile(r"[$&]([A-Z]\w*)", re.IGNORECASE)


def with_equals_by_names(cards: Sequence[Card]) -> list[Card]:
    """Move an `=` that starts a card up to the name that ends the card before. The values keep their columns."""
    moved = list(cards)
    above = None
    for index, card in enumerate(cards):
        if is_comment(card.text):
            continue
        if above is not None and card.text.lstrip()[0] == "=" and (name := _ENDS_IN_NAME.match(moved[above].text)):
            moved[above] = moved[above]._replace(text=name[0] + "=" + moved[above].text[name.end() :])
            moved[index] = card._replace(text=card.text.replace("=", " ", 1))
        above = index
    return moved


def opening_in(text: str, keywords: Collection[str]) -> re.Match[str] | None:
    """Return the first `&NAME` or `$NAME` in `text` that names a module."""
    return next((found for found in _OPENING.finditer(text) if found[1].upper() in keywords), None)
