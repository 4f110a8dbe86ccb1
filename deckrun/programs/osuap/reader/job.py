"""The order of the cards in one job, steered by the counts on cards 1 and 2."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from deckrun.cards.card_file import Card
from deckrun.core.errors import Message
from deckrun.programs.osuap.checks import corner_count_refusal, corner_number_refusal
from deckrun.programs.osuap.deck import MAX_SOURCES
from deckrun.programs.osuap.reader.card_layout import CARD_CONTENTS
from deckrun.programs.osuap.reader.one_card import ReadCard

CardReader = Callable[[Card, int], ReadCard]
_ERRORS_WORTH_READING_ON = 50


class CardSlot(NamedTuple):
    """A card that the job calls for."""

    card_type: int
    path: str = ""
    """The record that the card fills. Empty for the deck itself."""
    role: str = ""
    reason: str = ""

    def __str__(self) -> str:
        return f"card {self.card_type} ({self.role or CARD_CONTENTS[self.card_type]})"

    @property
    def expectation(self) -> str:
        return f"expected {self}" + (f", as {self.reason}" if self.reason else "")


class Step(NamedTuple):
    """A slot, and the card at `position` that was read for it. `read` is None if that card is supposed lost."""

    slot: CardSlot
    position: int
    read: ReadCard | None


class Supposition(NamedTuple):
    """A supposition: that a card is lost before `position`, or that the card there is one too many."""

    position: int
    is_lost: bool


class _CannotGoOn(Exception):
    pass


class CardPass:
    """One pass over the cards from `start`, as far as they can be followed."""

    def __init__(self, cards: Sequence[Card], start: int, reader: CardReader, edit: Supposition | None = None) -> None:
        self.cards, self.start, self.reader, self.edit = cards, start, reader, edit
        self.end = start
        self.steps: list[Step] = []
        self.errors: list[Message] = []
        self.wanted: CardSlot | None = None
        """What the job still called for when the file ended."""
        self.is_complete = False
        self._pending = edit
        with suppress(_CannotGoOn):
            self._follow()
            self._skip_extra()
            self.is_complete = True

    def next_start(self) -> int:
        """Return the index of the first card after this job that is not blank."""
        return next((i for i in range(self.end, len(self.cards)) if self.cards[i].text), len(self.cards))

    def starts_job(self, index: int) -> bool:
        """Say whether a job starts at `index`: two of the cards there read as cards 1, 2 and 3."""
        opening = enumerate(self.cards[index : index + 3], 1)
        return sum(not self.reader(card, card_type).errors for card_type, card in opening) >= 2

    def _follow(self) -> None:
        wing_count, corner_count, _ = self._take(CardSlot(1))
        if wing_count and corner_count is not None and self._refuse(1, corner_count_refusal(corner_count)):
            corner_count = None
        self._take_sources(self._take(CardSlot(2))[2])
        wants_plot = self._take(CardSlot(4, reason="card 2 promised no more sources"))[1]
        self._take(CardSlot(5))
        self._take(CardSlot(6))
        if wing_count is None or (wing_count and corner_count is None):
            raise _CannotGoOn
        promise = f"card 1 promised {_count(wing_count, 'wing')}"
        promise += f" of {corner_count} corners" if wing_count else ""
        for wing in range(1, wing_count + 1):
            self._take_wing(wing, corner_count, promise)
        self._skip_extra()
        following = self.next_start()
        is_absent = following == len(self.cards) or (self._fails(following, 9) and self.starts_job(following))
        if wants_plot:
            self._take(CardSlot(9, reason=f"{promise} and card 4 asks for a plot"))
        elif not is_absent:
            self._take(CardSlot(9, reason=promise))

    def _take_sources(self, count: int | None) -> None:
        promise = f"card 2 promised {_count(count, 'source')}" if count else ""
        for number in range(1, (count or MAX_SOURCES) + 1):
            if count is None and number > 1 and self._fails(self.end, 3):
                break
            self._take(CardSlot(3, f"sources.{number}", f"source {number}", promise))

    def _take_wing(self, wing: int, corner_count: int, promise: str) -> None:
        bend = self._take(CardSlot(7, f"wings.{wing}", f"the bend of wing {wing}", promise))
        for field, number in enumerate(bend[:2]):
            self._refuse(field, number and corner_number_refusal(number, corner_count))
        for corner in range(1, corner_count + 1):
            self._take(CardSlot(8, f"wings.{wing}.corners.{corner}", f"corner {corner} of wing {wing}", promise))

    def _take(self, slot: CardSlot) -> tuple[Any, ...]:
        """Read the next card for `slot`, and return its values: None for each that is unknown."""
        self._skip_extra()
        if self._pending == Supposition(self.end, is_lost=True):
            self._pending = None
            self.steps.append(Step(slot, self.end, None))
            return (None, None, None)
        if self.end == len(self.cards):
            self.wanted = slot
        if self.wanted or len(self.errors) > _ERRORS_WORTH_READING_ON:
            raise _CannotGoOn
        read = self.reader(self.cards[self.end], slot.card_type)
        self.steps.append(Step(slot, self.end, read))
        self.errors += read.errors
        self.end += 1
        return read.cut.values

    def _refuse(self, field: int, refusal: str | None) -> bool:
        """Add `refusal`, if there is one, as an error in a field of the latest card."""
        step = self.steps[-1]
        if not refusal or step.read is None:
            return False
        error = Message(refusal, step.read.place(step.read.cut.cells[field]))
        self.steps[-1] = step._replace(read=step.read._replace(errors=(*step.read.errors, error)))
        self.errors.append(error)
        return True

    def _skip_extra(self) -> None:
        if self._pending == Supposition(self.end, is_lost=False):
            self._pending = None
            self.end += 1

    def _fails(self, index: int, card_type: int) -> bool:
        return index >= len(self.cards) or bool(self.reader(self.cards[index], card_type).errors)


def _count(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'' if number == 1 else 's'}"
