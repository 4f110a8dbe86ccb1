"""How much of a file reads as OSUAP's cards, which hold little but numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice

from deckrun.cards.card_file import CardFile
from deckrun.cards.resemblance import COUNTED_CARDS, Resemblance, numbers_on
from deckrun.programs.osuap.deck import MAX_SOURCES

COMMENT = re.compile(r"\s*[#!]|\*(?: |$)")
_THREE_NUMBERS = re.compile(r"\s*(?:[-+]?\.?\d[^\s,;=]*(?:[\s,;]+|$)){3}")
_FLAGS = re.compile(r"[\s,;]*(?:\.?(?:T|F|TRUE|FALSE)\b\.?[\s,;]*){2}", re.IGNORECASE)
_OTHER_PROGRAM = re.compile(r"\s*[/$&]|.*\w=")
_MODULE_AND_LIST = re.compile(r"[\s\d,]+[A-Za-z]{5}\s+\w+ ?[=-]")
_TITLE_CARD = re.compile(r"\s*\d*\.?\d+\.?[\s,;]+\d")
_COUNTS_AND_FREQUENCY = re.compile(r"\s*\d\d?[\s,;]+\d\d?[\s,;]+\d*\.\d*(?!\S)")
_AXES_AND_COUNT = re.compile(r"\s*(?:\d*\.\d*[\s,;]+){2}\d\d?(?!\S)")
_SOURCE = re.compile(r"\s*[12][\s,;]")
_NUMBERS_OF_CARDS_1_AND_2 = 3
_MOST_NUMBERS = 6


def recognise(card_file: CardFile) -> Resemblance | None:
    """Count the cards of a file that opens as card 1 does, or has a card 4 where one could be.

    Any table has rows of a few numbers, so they count only in a file that shows the order of a job's first cards.
    """
    texts = list(
        islice((card.text for card in card_file.cards if card.text and not COMMENT.match(card.text)), COUNTED_CARDS)
    )
    if not texts:
        return None
    has_flags = any(map(_FLAGS.match, texts[1 : MAX_SOURCES + 4]))
    if _THREE_NUMBERS.match(texts[0]):
        # A row of a report's table of runs may open with three numbers too, before its module and list.
        if _MODULE_AND_LIST.match(texts[0]):
            return None
    elif _OTHER_PROGRAM.match(texts[0]) or not has_flags:
        return None
    if not has_flags and not _opens_as_a_job(texts):
        return Resemblance(0, len(texts))
    return Resemblance.of(map(_is_own, texts))


def _opens_as_a_job(texts: Sequence[str]) -> bool:
    """Say whether the first three cards are those of a job, but for one that is damaged, or the last if it is lost."""
    first, second, third = (*texts, "", "")[:3]
    signs = (
        _COUNTS_AND_FREQUENCY.match(first) and numbers_on(first) == _NUMBERS_OF_CARDS_1_AND_2,
        _AXES_AND_COUNT.match(second) and numbers_on(second) == _NUMBERS_OF_CARDS_1_AND_2,
        _SOURCE.match(third) and numbers_on(third) > max(numbers_on(first), _NUMBERS_OF_CARDS_1_AND_2),
    )
    is_retyped_whole = signs[2] and numbers_on(first) == numbers_on(second) == _NUMBERS_OF_CARDS_1_AND_2
    return sum(map(bool, signs)) >= 2 or bool(is_retyped_whole and numbers_on(third) == _MOST_NUMBERS)


def _is_own(text: str) -> bool:
    if count := numbers_on(text):
        return count <= _MOST_NUMBERS
    return bool(_FLAGS.match(text) or _TITLE_CARD.match(text))
