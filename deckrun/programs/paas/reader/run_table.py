"""Rows of Table A1-1 of RADC-TR-78-147, as they are printed, turned into cards.

A row has a run number, figure numbers, modules with their lists, the far field's peak and perhaps a NOTE. The cells
that are no input are blanked, so that the rest keeps its columns, and are kept in a `RunRow`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from deckrun.cards.card_file import DATA_COLUMNS, Card
from deckrun.cards.log import ReadingLog
from deckrun.cards.remarks import is_comment, title_on
from deckrun.core.errors import Message, Place

_MISREADINGS = {
    "IAPTF1": "IAPTFL",
    "IWTFLC": "IWTFLG",
    "KEDGE": "XEDGE",
    "KHOLE": "XHOLE",
    "BESEDC": "BESEDG",
    "UNEAN": "UMEAN",
    "FFT2DK": "FFT2DX",
}
"""Every name that the scan of the table misreads. Other rows spell each one rightly, and at the same length."""
_MISREAD = re.compile(rf"\b(?:{'|'.join(_MISREADINGS)})\b", re.IGNORECASE)
_ROW_START = re.compile(r"\s*+(\d{1,4})\s++(\d{1,4}(?:, ?\d{1,4}){0,9})\s++(?=PLARY\b)", re.IGNORECASE)
_OTHER_JOB = re.compile(r"\s*+[$&]?\s*+(?:PLARY|TBLS)\b", re.IGNORECASE)
_HEADING = re.compile(
    r"TABLE(?: A1-1 FIGURE/ ?COMPUTER RUN CROSS REFERENCE)?"
    r"|RUN # FIG # PROGRAMS CALLED PROGRAM PARAMETER VALUES FAR-FIELD PEAK VALUE"
)
_DASHES = re.compile(r"[-\s]+")
_DATE_STAMP = re.compile(r"\d\d? (?:JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC) \d\d")
_TRANSFORM = re.compile(r"\s*+FFT2DX\b(\s++--+(?!\S))?", re.IGNORECASE)
_PEAK = re.compile(r"(?:^|[^=,\s]\s)\s*+(\d+(?:\.\d*)?)$")
_SEE_NOTE = re.compile(r"\bSEE NOTE\b", re.IGNORECASE)
_MAX_NOTE_CARDS = 5
_NUMBER = r"(\d+(?:\.\d+)?)"
_SCALE_NOTE = re.compile(
    rf"NOTE: TO PRODUCE FIGURE \d+, THE PEAK VALUE, TH, (?:IS SET TO {_NUMBER} AND THE DATA IS CLIPPED AT {_NUMBER} "
    rf"IN THE PLOTTING PROGRAM H3DPL|USED IN THE PLOTTING PROGRAM H3DPL SHOULD BE {_NUMBER})\.?"
)
_SAME_SCALE_NOTE = re.compile(
    r"NOTE: TO PRODUCE FIGURE \d+, USE THE SAME PROCEDURE AS FOR FIGURE \d+ IN RUN # ?(\d{1,4})\.?"
)
_SAME_LIST_NOTE = re.compile(r"NOTE: USE THE SAME PROCEDURE FOR THE ZERO ELEMENTS AS IN RUN # ?(\d{1,4})\.?")


class RunReference(NamedTuple):
    """A NOTE that sends the reader to another run."""

    run: int
    place: Place


@dataclass
class RunRow:
    """What a row says besides its modules."""

    run: int
    figures: str
    peak: str = ""
    see_note: Place | None = None
    same_list: RunReference | None = None
    same_scale: RunReference | None = None
    warnings: list[Message] = field(default_factory=list)

    @property
    def title(self) -> str:
        figures = f"{'Figures' if ',' in self.figures else 'Figure'} {re.sub(', ?', ', ', self.figures)}"
        return f"Run {self.run}: {figures}" + (f"; printed peak {self.peak}" if self.peak else "")


def starts_row(card: Card) -> bool:
    """Say whether `card` opens with a run number, figure numbers and PLARY."""
    return bool(_ROW_START.match(card.text))


def read_rows(cards: tuple[Card, ...], log: ReadingLog) -> tuple[Iterable[Card], dict[int, RunRow]]:
    """Return ordinary cards, and the rows by the line of their PLARY. Cards outside a row are left as they are."""
    if not any(map(starts_row, cards)):
        return cards, {}
    reader = _RowReader(log)
    for card in cards:
        reader.take(card)
    reader.end_row()
    return reader.cards, reader.rows


class _RowReader:
    """Follows a row from card to card, and over the head of a page."""

    def __init__(self, log: ReadingLog) -> None:
        self.log = log
        self.cards: list[Card] = []
        self.rows: dict[int, RunRow] = {}
        self.row: RunRow | None = None
        self.note: list[Card] = []
        self.peak_is_due = False

    def take(self, card: Card) -> None:
        if _HEADING.fullmatch(_words([card])):
            return
        if start := _ROW_START.match(card.text):
            self.end_row()
            self.row = self.rows[card.line] = RunRow(int(start[1]), start[2])
            card = _blanked(card, *start.span())
        elif _OTHER_JOB.match(card.text) or title_on(card.text) is not None:
            self.end_row()
        if self.row is None or is_comment(card.text):
            self._end_note()
            self.cards.append(card)
        elif self.note or _words([card]).startswith("NOTE:"):
            self.note.append(card)
            if card.text.endswith(".") or len(self.note) == _MAX_NOTE_CARDS:
                self._end_note()
        elif _DATE_STAMP.fullmatch(_words([card])):
            self.row.warnings.append(Message("this date is no input, and was skipped", card.place(), "card-skipped"))
        elif not _DASHES.fullmatch(card.text):
            self.cards.append(self._input_on(_respelt(card, self.row), self.row))

    def end_row(self) -> None:
        self._end_note()
        if self.row and self.row.see_note and not self.row.same_list:
            expected = "`NOTE: Use the same procedure for the zero elements as in Run # n.`"
            self.log.error(self.row.see_note, f"the row lacks its note; expected {expected}, or a block list")
        self.row, self.peak_is_due = None, False

    def _input_on(self, card: Card, row: RunRow) -> Card:
        if pointer := _SEE_NOTE.search(card.text):
            row.see_note = card.place(pointer.start() + 1, pointer.end())
            card = _blanked(card, *pointer.span())
        if transform := _TRANSFORM.match(card.text):
            self.peak_is_due = not row.peak
            card = _blanked(card, *transform.span(1)) if transform[1] else card
        if self.peak_is_due and card.sequence.isdigit():
            # The last column of the table may fall where a card has its sequence number.
            card = card._replace(text=card.text.ljust(DATA_COLUMNS) + card.sequence, sequence="")
        if self.peak_is_due and (peak := _PEAK.search(card.text)):
            row.peak, self.peak_is_due = peak[1], False
            return _blanked(card, *peak.span(1))
        # Only FFT2DX's own list stands between its name and the peak.
        self.peak_is_due &= bool(transform or re.match(r"\s*+\w++[-=]", card.text))
        return card

    def _end_note(self) -> None:
        if not self.note or self.row is None:
            return
        text, first = _words(self.note), self.note[0]
        if scale := _SCALE_NOTE.fullmatch(text):
            settings = f"TH={scale[1]} CLIP={scale[2]}" if scale[1] else f"TH={scale[3]}"
            self.cards.append(first._replace(text=f"H3DPL {settings}"))
        elif same := _SAME_SCALE_NOTE.fullmatch(text):
            self.row.same_scale = RunReference(int(same[1]), first.place())
        elif same := _SAME_LIST_NOTE.fullmatch(text):
            self.row.same_list = RunReference(int(same[1]), first.place())
        else:
            expected = "expected a note as Table A1-1 words it. Write this one as modules, or put * before each line"
            self.log.error(first.place(), expected)
        self.note = []


def _words(cards: Iterable[Card]) -> str:
    return " ".join(word for card in cards for word in card.text.upper().split())


def _blanked(card: Card, start: int, stop: int) -> Card:
    return card._replace(text=(card.text[:start] + " " * (stop - start) + card.text[stop:]).rstrip())


def _respelt(card: Card, row: RunRow) -> Card:
    """Return the card with the scan's misread names put right, and warn once of them all."""
    found = list(_MISREAD.finditer(card.text))
    if not found:
        return card
    readings = ", ".join(dict.fromkeys(f"{name[0]} as {_MISREADINGS[name[0].upper()]}" for name in found))
    place = card.place(found[0].start() + 1, found[-1].end())
    row.warnings.append(Message(f"the scan's misspelling was put right: read {readings}", place, "misread-name"))
    return card._replace(text=_MISREAD.sub(lambda name: _MISREADINGS[name[0].upper()], card.text))
