"""The signs by which a file is known for a deck."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from deckrun.cards.card_file import CardFile, read_card_file
from deckrun.cards.remarks import is_comment, title_on
from deckrun.core.errors import InputError
from deckrun.core.schema import parameters_of
from deckrun.programs.protocol import REPLAYED_ROLL, Program
from deckrun.programs.registry import PROGRAMS
from deckrun.storage.openings import VERSION_KEY

if TYPE_CHECKING:
    from deckrun.patterns.tables.layout import TableLayout

OPENING_LINES = 300
"""A file shows what it is within so many lines."""
LONGEST_CARD = 132
FEWEST_SURE_ROWS = 8
"""The first cards of a deck, or a few lines of a letter, can pass for a table, but not for one of this many rows."""
_SHARE_OF_ONE_LENGTH = 0.95
"""Of a table's rows, even if a few are damaged. An aircraft's corners are a smaller share of its cards (chosen)."""
_STUDY_LINE = re.compile(
    rf"""\s*(?:["']?(?:{VERSION_KEY}["']?\s*=|program["']?\s*=\s*["'“‘„])|\[\[\s*\w+\s*\]\]\s*(?:#|$))""", re.IGNORECASE
)
_STUDY_MARK = re.compile(r"""\s*["']?(?:format_version|program)["']?\s*=|\s*\[\[\s*(\w+)""", re.IGNORECASE)
_DATA_CARD = re.compile(r"^[^a-z]*$|=\s*[-+]?\.?[0-9]|^\s*[-+]?\.?[0-9]|^\s*[$&/]?\s*\w+\s*[-/]?\s*$")
_PHRASE = re.compile(r"\b(?:[A-Za-z]+,? ){2}[A-Za-z]+\b(?!\s*[=#])")


def is_study(card_file: CardFile) -> bool:
    """Say whether a file is a TOML study, even a damaged one."""
    first = next((card.text.lstrip() for card in card_file.cards if card.text.lstrip()[:1] not in ("", "#")), "")
    opens_as_toml = re.match(r"\[|[\w\"'.-]+\s*=", first)
    return bool(opens_as_toml) and any(_STUDY_LINE.match(card.text) for card in card_file.cards)


def has_keys_of_a_study(card_file: CardFile) -> bool:
    """Tell a study from another program's TOML: it names its program, or has one of a deck's lists of records."""
    marks = {found[1] for card in card_file.cards if (found := _STUDY_MARK.match(card.text))}
    deck_types: list[type] = [program.deck.DECK for program in PROGRAMS.values()]
    return None in marks or any(declared.name in marks for kind in deck_types for declared in parameters_of(kind))


def program_of_cards(card_file: CardFile) -> Program[Any] | None:
    """Return the first program whose input the cards look like, even if they are damaged."""
    return next((program for program in PROGRAMS.values() if program.reader.recognise(card_file)), None)


def is_sound_deck(program: Program[Any], card_file: CardFile) -> bool:
    """A teletype roll can be replayed, but with its old output it is still a printout."""
    try:
        first, *_ = program.reader.parse(card_file)
    except InputError:
        return False
    return all(warning.code != REPLAYED_ROLL for warning in first.origin.warnings)


def is_prose(card_file: CardFile) -> bool:
    """Say whether a file is a note or a script, in which some line happens to open as a deck's does."""
    texts = [card.text.partition("!")[0] for card in card_file.cards[:OPENING_LINES]]
    texts = [text for text in texts if not is_comment(text) and title_on(text) is None]
    with_data = sum(bool(_DATA_CARD.search(text)) and not _PHRASE.search(text[:LONGEST_CARD]) for text in texts)
    return 3 * with_data < len(texts)


def may_be_a_deck(card_file: CardFile) -> bool:
    """Say whether a file is made of cards: short lines, many of which hold numbers rather than prose."""
    texts = [card.text for card in card_file.cards[:OPENING_LINES] if card.text]
    with_data = sum(
        len(text) <= LONGEST_CARD and bool(re.search(r"=\s*[-+.0-9]|^[-+.,0-9\s]+$", text)) for text in texts
    )
    return 4 * with_data >= len(texts)


def is_deck_with_table(lines: Sequence[str], layout: TableLayout) -> bool:
    """Say whether a file that holds a table of numbers is rather a deck, sound or damaged.

    A deck shows by cards of unlike lengths, or by its cards of words. Any three numbers look like a first card, so rows
    of one length are left out. Their heading proves nothing either: Amplitude is also the word that opens a deck.
    """
    rows = layout.rows[:OPENING_LINES]
    lengths = Counter(len(row.cells) for row in rows)
    is_of_one_length = max(lengths.values()) >= _SHARE_OF_ONE_LENGTH * len(rows)
    if is_of_one_length and layout.is_headed and len(rows) >= FEWEST_SURE_ROWS:
        return False
    is_regular = is_of_one_length or len(lengths) <= 2
    left_out = {row.number for row in rows if is_regular and not row.text.lstrip()[:1].isalpha()}
    cards = [
        "0" if number in left_out else line for number, line in enumerate(lines[: rows[-1].number + OPENING_LINES], 1)
    ]
    try:
        card_file = read_card_file("\n".join(cards).encode(errors="replace"), "")
    except InputError:
        return False
    has_words = any(re.match(r"[^#!%]*?[A-Za-z]", card.text) for card in card_file.cards)
    return (has_words or not is_regular) and bool(program_of_cards(card_file))


def first_cards(card_file: CardFile, count: int) -> CardFile:
    """Return a file's opening comments, and `count` cards after them."""
    start = next((index for index, card in enumerate(card_file.cards) if not is_comment(card.text)), 0)
    return replace(card_file, cards=card_file.cards[: start + count])


def opening_cards(data: bytes, lines: Sequence[str]) -> CardFile | None:
    """Return a file's cards, or only its first ones if it is past the limits of a deck."""
    with suppress(InputError):
        return read_card_file(data, "")
    with suppress(InputError):
        opening = "\n".join(line[:LONGEST_CARD] for line in lines[:OPENING_LINES])
        return read_card_file(opening.encode(errors="replace"), "")
    return None
