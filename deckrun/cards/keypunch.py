"""What older keypunches leave in a deck: the IBM 026's signs, and a sign punched over a digit.

A card punched on an 026 and read in the later 029 code shows `#` for `=`, `&` for `+`, `%` for `(`, `<` for `)` and
`@` for an apostrophe.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from deckrun.cards.card_file import Card
from deckrun.cards.remarks import is_comment, title_on
from deckrun.core.errors import Message

KEYPUNCH = "keypunch"
"""The code of the warnings about these."""

_FROM_026 = str.maketrans("#%<@", "=()'")
_PLUS = re.compile(r"&(?= *\.?\d)")
_ASSIGNMENT = re.compile(r"(?<!\w)[A-Z]\w*(?:%[\d: ]+<)? *(#) *(?:[-&@]|\.?\d|\.?[TF]\b|\.(?:TRUE|FALSE))")
_TYPED_ASSIGNMENT = re.compile(r"=|(?<![\w.])[A-Z]\w*-[\d.]", re.IGNORECASE)
_PLUS_IN_LIST = re.compile(r"(?:(?<=[=,*\s])|(?<=[\d.][ED]))&(?=\.?\d)")
# The zone punch of row 12 or row 11 turns the digits 0 to 9 into these.
_DIGITS_UNDER = {"+": "{ABCDEFGHI", "-": "}JKLMNOPQR"}
_OVERPUNCHED = re.compile(r"( *)(\d+\.?\d*|\.\d*)([A-R{}])")
_DOUBTFUL_LETTERS = "BDEFGILMO"
"""Each is as likely to be a misread 8, 1 or 0, a lost exponent, or feet, gigahertz or metres."""


def with_plain_sign(field: str) -> str:
    """Return a fixed field with `+` for an 026's `&`, and with an overpunched sign before its digits."""
    if field[-1:] not in _DOUBTFUL_LETTERS and (number := overpunched_number(field)):
        return number
    return _PLUS.sub("+", field)


def overpunched_number(field: str) -> str | None:
    """Return what `field` means if its last column holds both a digit and the sign: -312 for `31K`."""
    if not (found := _OVERPUNCHED.fullmatch(field)):
        return None
    sign = "+" if found[3] in _DIGITS_UNDER["+"] else "-"
    return f"{sign}{found[2]}{_DIGITS_UNDER[sign].index(found[3])}"


def lists_as_typed(cards: Sequence[Card]) -> tuple[Sequence[Card], list[Message]]:
    """Return the cards of parameter lists in today's signs, and a warning if they came from an 026.

    `#` also starts a remark, so it is taken for `=` only in a deck that has no `=`, nor a scan's dash for one.
    """
    data = [card for card in cards if not is_comment(card.text) and title_on(card.text) is None]
    if any(_TYPED_ASSIGNMENT.search(card.text) for card in data):
        return cards, []
    first = next(((card, found) for card in data if (found := _ASSIGNMENT.search(card.text))), None)
    if first is None:
        return cards, []
    typed = {card: card._replace(text=_PLUS_IN_LIST.sub("+", card.text.translate(_FROM_026))) for card in data}
    text = "the deck has no =, so it was read as punched on an IBM 026, with # % < & @ for = ( ) + '"
    return [typed.get(card, card) for card in cards], [Message(text, first[0].place(first[1].end(1)), KEYPUNCH)]
