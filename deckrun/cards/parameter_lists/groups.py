"""Cards of `NAME=value` items, gathered into one group for each module."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, cast

from lark import Token, UnexpectedInput

from deckrun.cards.card_file import Card, CardFile
from deckrun.cards.grammar import parser
from deckrun.cards.keypunch import lists_as_typed
from deckrun.cards.log import ReadingLog
from deckrun.cards.parameter_lists.namelist import opening_in, with_equals_by_names
from deckrun.cards.remarks import is_comment, is_end, remark_start, title_on
from deckrun.core.errors import InputError, Message, Place, nearest_hint

MAX_WORDS = 300_000
MAX_LIST_VALUES = 10_000
TOO_MANY_VALUES = f"a list may hold at most {MAX_LIST_VALUES:,} values"
_WORD = re.compile(r"([1-9][0-9]{0,3}|10000)\*|[\w.]+|[^\w\s=]")
_UNMARKED = "no & or $ stands before its name"
_CLOSING = re.compile(r"[/$&]")
_FIRST_WORD = re.compile(r"\s*(?:[$&]\s*)?([A-Z]\w*)(?!\w|\s*=)", re.IGNORECASE)


class Piece(NamedTuple):
    """A token, and the card that it stands on."""

    token: Token
    card: Card

    def place(self, field_name: str = "") -> Place:
        first = self.token.column or 0
        return self.card.place(first, first + len(self.token) - 1, field_name)


class ListItem(NamedTuple):
    """`NAME=` or a chain of names, and the values and commas after it."""

    targets: Piece
    pieces: list[Piece]


@dataclass
class Group:
    """A module's keyword and all that follows it."""

    keyword: str
    place: Place
    title: str = ""
    is_namelist: bool = False
    is_closed: bool = False
    """Whether it ends as a NAMELIST group does, with `/`, `$` or `&END`."""
    items: list[ListItem] = field(default_factory=list)
    cards: list[Card] = field(default_factory=list)
    """The cards that the program's own grammar reads."""
    remarks: list[Piece] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    damaged: bool = False


def refuse_wordy(cards: Iterable[Card]) -> None:
    """Raise an InputError if `cards` hold more than can be parsed in a few seconds. `9*1.5` counts as ten words."""
    words = 0
    for card in cards:
        if not is_comment(card.text):
            words += sum(int(repeats or 1) for repeats in _WORD.findall(card.text))
        if words > MAX_WORDS:
            text = f"the file has more than {MAX_WORDS:,} names, values and commas, the limit; split it"
            raise InputError(Message(text, card.place()))


def read_groups(
    card_file: CardFile, keywords: Collection[str], log: ReadingLog, own_card: Callable[[Card], bool] | None = None
) -> list[Group]:
    """Return the groups in `card_file`, logging what is malformed. Cards that `own_card` claims are not parsed."""
    refuse_wordy(card for card in card_file.cards if not (own_card and own_card(card)))
    gatherer = _Gatherer(keywords, log)
    cards, gatherer.skipped = lists_as_typed(card_file.cards)
    for card in with_equals_by_names(cards):
        log.stop_if_swamped()
        if is_comment(card.text):
            gatherer.take_comment(card)
        elif (title := title_on(card.text)) is not None and not gatherer.in_namelist:
            gatherer.take_title(card, title)
        elif is_end(card.text) and not gatherer.in_namelist:
            gatherer.open = None
        elif own_card and own_card(card):
            gatherer.take_own(card)
        else:
            gatherer.take(card)
    return gatherer.finish()


class _Gatherer:
    """Follows the groups from card to card."""

    def __init__(self, keywords: Collection[str], log: ReadingLog) -> None:
        self.keywords = keywords
        self.log = log
        self.groups: list[Group] = []
        self.open: Group | None = None
        self.latest: Group | None = None
        self.title: tuple[Card, str] | None = None
        self.skipped: list[Message] = []
        self.in_commented_group = False
        """Whether the last group to open did so in a comment, and has not been closed."""

    @property
    def in_namelist(self) -> bool:
        return self.open is not None and self.open.is_namelist

    def take_title(self, card: Card, title: str) -> None:
        if self.title:
            self.log.error(card.place(), "expected a module after the TITLE card above, not a second TITLE")
        self.title, self.open = (card, title), None

    def take_comment(self, card: Card) -> None:
        if not (opening := opening_in(card.text, self.keywords)):
            return
        self.in_commented_group = not _CLOSING.search(card.text, opening.end())
        if "!" not in card.text[: opening.start()] and re.search("[=/]", card.text[opening.end() :] or "="):
            text = "this was skipped as a comment, but gfortran would read the group; put ! before it"
            self.skipped.append(Message(text, card.place(opening.start() + 1, opening.end()), "group-skipped"))

    def take_own(self, card: Card) -> None:
        if self.latest is None:
            self.log.error(card.place(), f"expected a module before this card: {', '.join(self.keywords)}")
        else:
            self.latest.cards.append(card)

    def take(self, card: Card) -> None:
        try:
            tokens = cast("list[Token]", parser(__package__, "lists.lark").parse(card.text).children)
        except UnexpectedInput as error:
            self._take_malformed(card, error.column)
            return
        remark = remark_start(card.text)
        for index, token in enumerate(tokens):
            piece = Piece(token.update(value=",") if token == ";" else token, card)
            starts_card = index == 0 or (index == 1 and tokens[0] == "$")
            if token.type == "OPENING":
                shares_card = any(earlier.type == "CLOSING" for earlier in tokens[:index])
                self._open(piece, token[1:], is_namelist=True)
                if shares_card:
                    _warn_of_gfortran(self.groups[-1:], "it starts on the card that ends another")
            elif token.type == "CLOSING":
                if self.open is not None and not (index == 0 and token == "$" and len(tokens) > 1):
                    self.open.is_closed = True
                self.open, self.in_commented_group = None, False
            elif token.type == "WORD" and starts_card and self._is_keyword(token):
                self._open(piece, token, is_namelist=index == 1)
                if index == 1:
                    _warn_of_gfortran(self.groups[-1:], "a blank follows its $")
            elif self.open is None:
                if self._is_before_group(piece):
                    continue
                self._take_outside(piece, index)
                return
            elif token.type == "TARGETS":
                self.open.items.append(ListItem(piece, []))
            elif token.type == "WORD" and self._names_module(token):
                self._fail(piece.place(), f"expected {token.upper()} at the start of a card of its own")
                return
            elif token.start_pos == remark:
                self.open.remarks.append(piece)
                return
            elif self.open.items and (token.type == "COMMA" or not starts_card or self._wants_value(token)):
                self._take_value(self.open.items[-1], piece)
            elif piece.token not in ("-", ","):
                self._fail(piece.place(), f"expected NAME=value or a module, found {str(token)!r}{self._hint(token)}")
                return

    def finish(self) -> list[Group]:
        self._require_closed()
        if self.title:
            self.log.error(self.title[0].place(), "a TITLE card belongs before the first module of its job")
        if any(group.is_namelist for group in self.groups):
            self._switch_off_unmarked()
        else:
            _warn_of_gfortran([group for group in self.groups if group.is_closed], _UNMARKED)
        if self.groups:
            self.groups[-1].warnings += self.skipped
        elif not self.log.errors:
            self.log.error(Place(self.log.name), f"expected at least one module: {', '.join(self.keywords)}")
        return self.groups

    def _switch_off_unmarked(self) -> None:
        """Among NAMELIST groups, taking away a group's `&` is the usual way to switch it off.

        A group that is not closed either is in the report's notation, and is meant to run.
        """
        kept: list[Group] = []
        carried: list[Message] = []
        for group in self.groups:
            if group.is_closed and not group.is_namelist:
                text = "this group has no & or $ before its name, so it was skipped, as gfortran skips it"
                carried += [*group.warnings, Message(text, group.place, "group-skipped")]
                self.log.explain_errors(carried[-1])
            else:
                group.warnings[:0], carried = carried, []
                kept.append(group)
        _warn_of_gfortran([group for group in kept if not group.is_namelist], _UNMARKED)
        self.groups, self.skipped = kept, carried + self.skipped

    def _is_before_group(self, piece: Piece) -> bool:
        """Say whether a word is a label before a group on its card, which gfortran reads past."""
        text = piece.card.text.partition("!")[0]
        opening = opening_in(text, self.keywords)
        if not opening or opening.start() < (piece.token.start_pos or 0) or text.find("=") < opening.end():
            return False
        self.skipped.append(Message("this stands before the group, and was skipped", piece.place(), "card-skipped"))
        return True

    def _take_value(self, item: ListItem, piece: Piece) -> None:
        item.pieces.append(piece)
        if len(item.pieces) > 2 * MAX_LIST_VALUES:  # with their commas
            self.log.error(piece.place(), TOO_MANY_VALUES)
            self.log.raise_errors()

    def _names_module(self, word: str) -> bool:
        return word.upper() in self.keywords

    def _hint(self, word: str) -> str:
        return nearest_hint(word.upper(), self.keywords)

    def _is_keyword(self, word: str) -> bool:
        """Say whether a word names a module. A misspelt name counts, or its items would be blamed on the module
        before."""
        return self._names_module(word) or (bool(self._hint(word)) and not self._wants_value(word))

    def _wants_value(self, word: str) -> bool:
        """Say whether `word`, at the start of a card, carries on the item before it."""
        if self.open is None or not self.open.items:
            return False
        pieces = self.open.items[-1].pieces
        return not word[0].isalpha() or not pieces or (pieces[-1].token == "," and pieces[0].token[0].isalpha())

    def _open(self, piece: Piece, word: str, *, is_namelist: bool) -> None:
        self._require_closed()
        group = Group(word.upper(), piece.place(word.upper()), self.title[1] if self.title else "", is_namelist)
        group.warnings, self.skipped = self.skipped, []
        self.open, self.latest, self.title, self.in_commented_group = group, group, None, False
        if self._names_module(word):
            self.groups.append(group)
        else:
            hint = self._hint(word) or f"; expected one of {', '.join(self.keywords)}"
            self.log.error(piece.place(), f"there is no module {group.keyword}{hint}")

    def _require_closed(self) -> None:
        if self.open is not None and self.open.is_namelist and not self.open.damaged:
            self._fail(self.open.place, "this group is never closed; expected $, $END or /. Is a card lost?")

    def _take_outside(self, piece: Piece, index: int) -> None:
        """Text between groups is a heading or a remark, unless it holds data that would be lost."""
        rest = piece.card.text[piece.token.start_pos :]
        holds_data = re.search(r"=|^[-+.]?\d", rest) or (index and self._names_module(piece.token))
        is_commented_out = self.in_commented_group and index == 0
        self.in_commented_group &= not _CLOSING.search(rest)
        if holds_data and not is_commented_out:
            self.log.error(piece.place(), f"this stands outside any module; expected {', '.join(self.keywords)}")
        elif index == 0:
            self.skipped.append(
                Message("this card belongs to no module and was skipped", piece.card.place(), "card-skipped")
            )

    def _take_malformed(self, card: Card, column: int) -> None:
        if (word := _FIRST_WORD.match(card.text)) and self._names_module(word[1]):
            self._open(Piece(Token("WORD", word[1], column=word.start(1) + 1), card), word[1], is_namelist=False)
        self._fail(card.place(column), f"expected NAME=value, found {card.text[column - 1 : column]!r}")

    def _fail(self, place: Place, text: str) -> None:
        self.log.error(place, text)
        if self.open is not None:
            self.open.damaged = True


def _warn_of_gfortran(groups: Iterable[Group], reason: str) -> None:
    for group in groups:
        text = f"this group is run, but gfortran would skip it, since {reason}"
        group.warnings.append(Message(text, group.place, "group-run"))
