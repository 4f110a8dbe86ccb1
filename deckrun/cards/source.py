"""A file as a list of cards, with its job control and sequence numbers set aside."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, NamedTuple

from deckrun.bundled import bundled_decks
from deckrun.cards.containers import OPENING_BYTES, container_kind, members
from deckrun.cards.containers.limits import read_at_most
from deckrun.cards.job_control import data_lines
from deckrun.cards.text import CARD_COLUMNS, card_lines, decode
from deckrun.errors import InputError, Message, Place, nearest_hint

MAX_FILE_BYTES = 128 * 2**20
MAX_DECK_BYTES = 8 * 2**20
MAX_CARDS = 100_000
MAX_CARD_COLUMNS = 10_000
DATA_COLUMNS = 72
_SEQUENCE = re.compile(r" *((?:[A-Za-z0-9][\w. -]*?)??) *(\d+)")
_LABEL = re.compile(r"[A-Za-z0-9][\w. -]*[A-Za-z]")
_LIST_END = re.compile(r"[\d ]*\.[\d. ]*(?:[EeDd]-?\d+)?")


class Card(NamedTuple):
    """One line of input, without trailing blanks. `sequence` is what stood in columns 73-80."""

    file: str
    line: int
    text: str
    sequence: str = ""

    def place(self, first_column: int = 0, last_column: int = 0, field: str = "") -> Place:
        return Place(self.file, self.line, first_column, last_column, field, self.text)


@dataclass(frozen=True)
class Source:
    """The cards of one file, from its first non-blank card to its last."""

    name: str
    cards: tuple[Card, ...]
    warnings: tuple[Message, ...] = ()
    blanks_are_zeros: bool = False
    """Whether blanks after the digits of a fixed field count as zeros, as in FORTRAN 66."""


def load_bytes(path: str | os.PathLike[str], limit_bytes: int = MAX_FILE_BYTES) -> tuple[str, bytes]:
    """Return the name and content of a file, of standard input (`-`), of a bundled deck, or of a file in a container,
    such as `box.zip/roll.dat`. A container may be as large as any file, whatever `limit_bytes` is."""
    name = os.fspath(path)
    try:
        if name == "-":
            name = "<stdin>"
            if sys.stdin is None:
                raise InputError(Message("standard input is closed; name a file instead", Place(name)))
            return name, _read_within(sys.stdin.buffer, 0, limit_bytes, name)
        if path_of(name) is None and (container := file_holding(name)):
            return name, _member_of(container, name)
        with _locate(name).open("rb") as stream:
            return name, _read_within(stream, os.fstat(stream.fileno()).st_size, limit_bytes, name)
    except OSError as error:
        raise InputError(Message(f"cannot be read: {error.strerror}", Place(name))) from error


def read_source(data: bytes, name: str, *, blanks_are_zeros: bool = False) -> Source:
    """Return the cards in a file's bytes."""
    _refuse_size(len(data), MAX_DECK_BYTES, name)
    decoded = decode(data, name)
    if decoded.text.count("\n") > MAX_CARDS:
        raise InputError(Message(f"the file has more than {MAX_CARDS:,} lines, the limit for a deck", Place(name)))
    lines = [line.replace("\f", "").rstrip() for line in card_lines(decoded.text)]
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_CARD_COLUMNS:
            place = Place(name, number, text=line[:CARD_COLUMNS])
            raise InputError(Message(f"the line is longer than {MAX_CARD_COLUMNS:,} columns, the limit", place))
    cards = _set_sequence_aside([Card(name, index + 1, lines[index]) for index in data_lines(lines)])
    filled = [index for index, card in enumerate(cards) if card.text]
    if not filled:
        raise InputError(Message("the file holds no data cards, only job control or blanks", Place(name)))
    cards = cards[filled[0] : filled[-1] + 1]
    return Source(name, tuple(cards), (*decoded.warnings, *_doubts(cards), *_order_warnings(cards)), blanks_are_zeros)


def path_of(name: str) -> Path | None:
    """Return the file or folder `name`, or else the bundled deck of that name, if there is one."""
    return Path(name) if os.path.exists(name or os.curdir) else bundled_decks().get(name)


def file_holding(name: str) -> Path | None:
    """Return the file that a path treats as a folder, as `box.zip/roll.dat` does `box.zip`."""
    return next((parent for parent in Path(name).parents if os.path.isfile(parent)), None)


def _member_of(container: Path, name: str) -> bytes:
    files = members(*load_bytes(container))
    if files is None:
        raise InputError(Message(f"there is no such file: {container} is no folder, archive or tape", Place(name)))
    contents, inner = dict(files), Path(name).relative_to(container).as_posix()
    if inner not in contents:
        hint = nearest_hint(inner, contents) or f"; `deckrun survey {container}` lists its files"
        raise InputError(Message(f"there is no such file in {container}{hint}", Place(name)))
    return contents[inner]


def _read_within(stream: IO[bytes], size_bytes: int, limit_bytes: int, name: str) -> bytes:
    """Return all of a stream, or refuse it as soon as it is known to be too long. `size_bytes` is 0 if unknown."""
    start = stream.read(OPENING_BYTES)
    if limit_bytes < MAX_FILE_BYTES and len(start) == OPENING_BYTES and container_kind(start):
        limit_bytes = MAX_FILE_BYTES
    _refuse_size(size_bytes, limit_bytes, name)
    # At a terminal, a second read would wait for a second end of file.
    data = read_at_most(stream, limit_bytes + 1, start) if len(start) == OPENING_BYTES else start
    _refuse_size(len(data), limit_bytes, name)
    return data


def _locate(name: str) -> Path:
    path = path_of(name)
    if path is None:
        hint = nearest_hint(name, bundled_decks()) or " (`deckrun decks` lists them)"
        raise InputError(Message(f"there is no such file or bundled deck{hint}", Place(name)))
    if path.is_dir():
        raise InputError(Message("this is a folder; expected a file", Place(name)))
    return path


def _refuse_size(size_bytes: int, limit_bytes: int, name: str) -> None:
    if size_bytes > limit_bytes:
        raise InputError(Message(f"the file is larger than {limit_bytes // 2**20} MB, the limit", Place(name)))


def _set_sequence_aside(cards: list[Card]) -> list[Card]:
    """Move sequence numbers out of the text. Typed lists may run past column 72, so those columns can be data."""
    tags = {card.line: card.text[DATA_COLUMNS:] for card in cards if DATA_COLUMNS < len(card.text) <= CARD_COLUMNS}
    filled = sum(bool(card.text) for card in cards)
    # A label that ends in no number is told from a remark or a word of a list by standing on most cards.
    labelled = 2 * sum(bool(_LABEL.fullmatch(tag)) for tag in tags.values()) > max(filled, 2)
    tagged = {
        line
        for line, tag in tags.items()
        if (_SEQUENCE.fullmatch(tag) or (labelled and _LABEL.fullmatch(tag))) and not _LIST_END.fullmatch(tag)
    }
    clear = {card.line for card in cards if card.line in tagged and _stands_apart(card.text)}
    # In a numbered deck a full card's data touches its number, which then ends where the others end.
    widths = {len(card.text) for card in cards if card.line in clear}
    numbered = 2 * len(tagged) > filled
    return [
        card._replace(text=card.text[:DATA_COLUMNS].rstrip(), sequence=card.text[DATA_COLUMNS:].strip())
        if card.line in clear or (numbered and card.line in tagged and len(card.text) in widths)
        else card
        for card in cards
    ]


def _stands_apart(text: str) -> bool:
    tag = text[DATA_COLUMNS:]
    gap = len(text[:DATA_COLUMNS]) - len(text[:DATA_COLUMNS].rstrip()) + len(tag) - len(tag.lstrip())
    if gap >= 3:
        return True
    is_no_value = re.fullmatch(r"0\d{7}|[A-Za-z]+\d{3,}", tag) and len(text) == CARD_COLUMNS
    return bool(is_no_value) and text[DATA_COLUMNS - 1] in " ,$/"


def _doubts(cards: list[Card]) -> Iterator[Message]:
    """A plain number in columns 73-80, in a deck that is not numbered, may be the last value of a list."""
    tagged = [card for card in cards if card.sequence]
    if 2 * len(tagged) > max(sum(bool(card.text) for card in cards), 2):
        return
    for card in tagged:
        if re.fullmatch(r"[1-9][\d ]*|0", card.sequence):
            yield _about_sequence(
                card, "this was set aside; if it is data, move it to the next card", "sequence-or-data"
            )


def _about_sequence(card: Card, text: str, code: str) -> Message:
    shown = card._replace(text=card.text.ljust(DATA_COLUMNS) + card.sequence)
    return Message(text, shown.place(DATA_COLUMNS + 1, CARD_COLUMNS, "sequence number"), code)


def _order_warnings(cards: list[Card]) -> Iterator[Message]:
    first: dict[str, int] = {}
    latest: dict[str, int] = {}
    for card in cards:
        if not (found := _SEQUENCE.fullmatch(card.sequence)):
            continue
        label, number = found[1], int(found[2])
        # Going back to the first number starts the next deck of a stack.
        if number != first.setdefault(label, number) and number <= latest[label]:
            text = f"{number} follows {latest[label]}; the cards were read in the order of the file"
            yield _about_sequence(card, text, "out-of-sequence")
        latest[label] = number
