"""FILMOD's block lists: from cards to edits, and back."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any, cast

from lark import Token, Tree, UnexpectedInput

from deckrun.cards.card_file import DATA_COLUMNS, Card
from deckrun.cards.grammar import parser
from deckrun.cards.log import ReadingLog
from deckrun.cards.numbers import read_value
from deckrun.core.errors import InputError, Message, Place
from deckrun.core.schema import parameters_of
from deckrun.programs.paas.modules import Edit

MAX_EDITS = 20_000
TOO_MANY_EDITS = f"a FILMOD may list at most {MAX_EDITS:,} elements and ranges"
_INDENT = " " * 8
# A pair of indices marks a card even if its first word is damaged, so that it cannot be skipped as a remark.
_OWN_CARD = re.compile(r"\s*+(?:SET\b|BLOCK(?![A-Z])|\(\s*[\d,]|[^=!#(]{0,20}\(\s*\d+\s*,\s*\d+\s*\))", re.IGNORECASE)
_INLINE = re.compile(
    r"(?!\s*(?:TITLE|\*))(?>[^!#]*?(?:=|FILMOD))[^!#]*?\s(?=SET\s[A-Z\s]{0,40}TO\s*\(|BLOCK\s*\d+\s*:)", re.IGNORECASE
)
_EXPECTED = "expected `Set the following elements to (real,imaginary)` or `Block n: (i,j), (i,j)-(i,j)`"


def is_block_card(card: Card) -> bool:
    """Say whether `card` belongs to a block list."""
    return bool(_OWN_CARD.match(card.text))


def with_lists_apart(cards: Iterable[Card]) -> Iterator[Card]:
    """Cut in two each card on which a block list follows parameters. Both halves keep their columns."""
    for card in cards:
        if "(" in card.text and (head := _INLINE.match(card.text[: 10 * DATA_COLUMNS])):
            yield card._replace(text=head[0].rstrip())
            yield card._replace(text=" " * head.end() + card.text[head.end() :])
        else:
            yield card


def read_edits(cards: Sequence[Card], log: ReadingLog, path: str) -> tuple[Edit, ...]:
    """Return the edits that `cards` list, logging their errors. Readings go under `path`."""
    reader = _ListReader(log, path)
    errors_before = len(log.errors)
    for card in cards:
        log.stop_if_swamped()
        try:
            reader.take(card)
        except InputError as error:
            log.errors += error.messages
            reader.damaged = True
        if len(reader.edits) > MAX_EDITS:
            log.error(card.place(), TOO_MANY_EDITS)
            break
    if reader.unfinished and len(log.errors) == errors_before:
        log.error(reader.unfinished, "expected elements after this, such as (1,1)-(1,16). Is a card lost?")
    return tuple(reader.edits)


def punch_edits(edits: Sequence[Edit]) -> str:
    """Return `edits` as the report lists them, within column 72."""
    lines = []
    for (real, imaginary), alike in groupby(edits, lambda edit: (edit.real, edit.imaginary)):
        setting = f"Set the following elements to ({real},{imaginary})"
        lines.append(_INDENT + setting if len(_INDENT + setting) <= DATA_COLUMNS else f"Set to ({real},{imaginary})")
        for block, members in groupby(alike, lambda edit: edit.block):
            lines.append(f"{_INDENT}Block {block}:")
            for edit in members:
                word = "-".join(f"({a},{b})" for a, b in dict.fromkeys((edit.first, edit.last)))
                if len(lines[-1]) + len(word) + 2 > DATA_COLUMNS:
                    lines.append(_INDENT * 2)
                lines[-1] += f" {word},"
            lines[-1] = lines[-1].removesuffix(",")
    return "".join(f"{line}\n" for line in lines)


class _ListReader:
    """Carries the current and the block from card to card."""

    def __init__(self, log: ReadingLog, path: str) -> None:
        self.log = log
        self.path = path
        self.edits: list[Edit] = []
        self.settings: dict[str, tuple[Any, Place]] = {}
        self.unfinished: Place | None = None
        self.damaged = False

    def take(self, card: Card) -> None:
        try:
            tree = parser(__package__, "blocks.lark").parse(card.text)
        except UnexpectedInput as error:
            raise InputError(Message(_EXPECTED, card.place(max(1, error.column)))) from error
        for clause in cast("list[Tree[Token]]", tree.children):
            tokens = list(clause.scan_values(lambda value: isinstance(value, Token)))
            numbers = [token for token in tokens if token.type == "NUMBER"]
            if clause.data == "elements":
                self._take_elements(card, numbers, [token for token in tokens if token.type != "NUMBER"])
                continue
            if self.unfinished and not self.damaged and (clause.data == "current" or "block" in self.settings):
                raise InputError(Message("expected elements after this. Is a card lost?", self.unfinished))
            self.unfinished = _place(card, tokens[0], tokens[-1])
            self.settings.pop("block", None)
            for name, token in zip(
                ("block",) if clause.data == "block" else ("real", "imaginary"), numbers, strict=True
            ):
                self.settings[name] = _number(card, token, name), _place(card, token, token, name)

    def _take_elements(self, card: Card, numbers: list[Token], brackets: list[Token]) -> None:
        self.unfinished = None
        place = _place(card, brackets[0], brackets[-1], "elements")
        indices = tuple(_number(card, token, "first" if at < 2 else "last") for at, token in enumerate(numbers))
        if len(self.settings) < 3:
            if self.damaged:
                return
            lacking = "`Block n:`" if "real" in self.settings else "`Set the following elements to (real,imaginary)`"
            raise InputError(Message(f"expected {lacking} before these elements", place))
        edit = Edit(first=indices[:2], last=indices[-2:], **{name: value for name, (value, _) in self.settings.items()})
        self.edits.append(edit)
        path = f"{self.path}.edits.{len(self.edits)}"
        for name, (opening, closing) in (("first", brackets[:2]), ("last", brackets[-2:])):
            self.log.record(f"{path}.{name}", _place(card, opening, closing, name), getattr(edit, name))
        for name, (value, where) in self.settings.items():
            self.log.record(f"{path}.{name}", where, value)


def _place(card: Card, first: Token, last: Token, field: str = "") -> Place:
    return card.place(first.column or 0, (last.end_column or 1) - 1, field)


def _number(card: Card, token: Token, name: str) -> Any:
    declared = next(parameter for parameter in parameters_of(Edit) if parameter.name == name)
    try:
        value = read_value(token, declared.kinds[0])
    except ValueError as error:
        raise InputError(Message(str(error), _place(card, token, token, declared.spec.about))) from error
    if refusal := declared.spec.refusal(value):
        raise InputError(Message(refusal, _place(card, token, token)))
    return value
