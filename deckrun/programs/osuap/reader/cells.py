"""The ways to cut one card into values: by its columns, or by the separators of someone who retyped it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from lark import Token

from deckrun.cards.fields import read_field
from deckrun.cards.numbers import read_value
from deckrun.core.errors import printable
from deckrun.core.schema import spelled
from deckrun.programs.osuap.reader.card_layout import CardField, fields_of, split_in_columns, split_in_words

SEPARATORS = {" ": "blanks", ",": "commas", ";": "semicolons", "\t": "tabs"}
STARTS_A_NUMBER = re.compile(r"\s*[-+]?\.?\d")
# On card 9 the title may touch IPLOT, which has one digit.
_RETYPED_CARD_9 = re.compile(r"\s*([^\s,;]+)(?: *([,;\t]) *| +)(0?\d(?!\.)|(?=[,;\t])) *[,;\t]? *(.*?)[,;]*")


class CardCell(NamedTuple):
    """What one field holds, and where. `value` is None if the text spells none, and `fault` then says why."""

    field: CardField
    text: str
    first_column: int
    last_column: int
    value: Any
    fault: str = ""


class CardSplit(NamedTuple):
    """One way to read a card."""

    cells: tuple[CardCell, ...]
    rest: str = ""
    separator: str = ""
    """Empty if the card was cut by its columns."""
    missing: int = 0
    """How many fields at the end were given no value."""

    @property
    def values(self) -> tuple[Any, ...]:
        return tuple(cell.value for cell in self.cells)

    @property
    def is_sound(self) -> bool:
        return not any(cell.fault for cell in self.cells)

    @property
    def is_right_justified(self) -> bool:
        return all(cell.text.isspace() or cell.text[-1] != " " for cell in self.cells if cell.field.kind is not str)

    @property
    def is_shifted(self) -> bool:
        """Whether every value ends the same few columns past its field, as on an indented card."""
        cells = [cell for cell in self.cells if cell.field.kind is not str]
        shift, *others = {cell.last_column - cell.field.last_column for cell in cells}
        return not others and 0 < shift < cells[0].field.width

    def __str__(self) -> str:
        return ", ".join(f"{cell.field.spec.symbol}={spelled(cell.value)}" for cell in self.cells)


# The decks of one archive share most of their cards.
@lru_cache(maxsize=512)
def cut_by_columns(text: str, card_type: int, blanks_are_zeros: bool = False) -> CardSplit:
    """Return the card as the original read it."""
    *tokens, rest = split_in_columns(text, card_type)
    cells = tuple(
        _cell(field, str(token), field.first_column, field.last_column, blanks_are_zeros)
        for field, token in zip(fields_of(card_type), tokens, strict=True)
    )
    return CardSplit(cells, rest.rstrip())


def cuts_by_separators(text: str, card_type: int) -> Iterator[CardSplit]:
    """Yield the card as values between blanks or tabs, and as cells between its first kind of separator."""
    fields = fields_of(card_type)
    if card_type == 9:
        yield from _cut_card_9(text, fields)
        return
    tokens = split_in_words(text)
    words = _join_commas([token for token in tokens if token != "\t"])
    yield _cut(text, fields, list(words[: len(fields)]), words[len(fields) :], "\t" if "\t" in text else " ")
    separator = next((str(token) for token in tokens[: 2 * len(fields)] if token.type == "SEPARATOR"), "")
    if separator and (cells := _between(tokens if separator == "," else _join_commas(tokens), separator, len(fields))):
        yield _cut(text, fields, *cells, separator)


def _cell(field: CardField, text: str, first_column: int, last_column: int, blanks_are_zeros: bool = False) -> CardCell:
    if field.kind is str:
        return CardCell(field, text, first_column, last_column, printable(text).strip())
    try:
        value = read_field(text, field.kind, blanks_are_zeros=blanks_are_zeros)
    except ValueError as error:
        return CardCell(field, text, first_column, last_column, None, str(error))
    refusal = field.spec.refusal(value)
    return CardCell(field, text, first_column, last_column, None if refusal else value, refusal or "")


def _typed_cell(field: CardField, word: Token | None, end_column: int) -> CardCell:
    if word is None:
        return _cell(field, "", end_column, end_column)
    first_column = (word.start_pos or 0) + 1
    cell = _cell(field, str(word), first_column, first_column + len(word) - 1)
    try:
        # A lone sign is zero in its columns, but between separators it is a sign that lost its number.
        read_value(word, field.kind)
    except ValueError as error:
        return cell._replace(value=None, fault=str(error))
    return cell


def _cut(
    text: str, fields: tuple[CardField, ...], words: list[Token | None], rest: list[Token], separator: str
) -> CardSplit:
    missing = len(fields) - len(words)
    padded = [*words, *[None] * missing]
    cells = tuple(_typed_cell(field, word, len(text) + 1) for field, word in zip(fields, padded, strict=True))
    return CardSplit(cells, text[rest[0].start_pos :].lstrip(",;\t ") if rest else "", separator, missing)


def _join_commas(tokens: list[Token]) -> list[Token]:
    """Put each comma back into the word that it touches: where commas do not separate, it is a decimal comma."""
    joined: list[Token] = []
    for token in tokens:
        last = joined[-1] if joined else None
        if last is not None and (last.start_pos or 0) + len(last) == token.start_pos:
            touching = last.type == "WORD" and (token == "," or (token.type == "WORD" and last.endswith(",")))
            if touching:
                joined[-1] = Token("WORD", last + token, last.start_pos)
                continue
        joined.append(token)
    return joined


def _between(tokens: list[Token], separator: str, count: int) -> tuple[list[Token | None], list[Token]] | None:
    """Return the word in each of the first `count` cells, and the tokens left. None if a cell holds two words."""
    words: list[Token | None] = [None]
    for index, token in enumerate(tokens):
        is_last = len(words) == count
        if token == "\t" != separator:
            continue
        if is_last and (token == separator or words[-1] is not None):
            return words, tokens[index:]
        if token == separator:
            words.append(None)
        elif words[-1] is None:
            words[-1] = token
        else:
            return None
    return words, []


def _cut_card_9(text: str, fields: tuple[CardField, ...]) -> Iterator[CardSplit]:
    if found := _RETYPED_CARD_9.fullmatch(text):
        size, scale, title = fields
        heading = found[4]
        if found[2] and len(heading) > 1 and heading[0] == heading[-1] == '"':
            heading = heading[1:-1].replace('""', '"')
        cells = (
            _typed_cell(size, Token("WORD", found[1], found.start(1)), 0),
            _cell(scale, found[3], found.start(3) + 1, max(found.end(3), found.start(3) + 1)),
            _cell(title, heading[: title.width].ljust(title.width), found.start(4) + 1, len(text)),
        )
        yield CardSplit(cells, heading[title.width :], found[2] or " ")
