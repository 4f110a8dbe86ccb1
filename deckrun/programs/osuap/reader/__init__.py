"""OSUAP's cards: recognising a file of them, and turning it into decks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

from deckrun.cards.card_file import Card, CardFile
from deckrun.cards.log import ReadingLog
from deckrun.core.errors import Place
from deckrun.programs.osuap.deck import AircraftDeck, Antenna, Corner, Wing
from deckrun.programs.osuap.reader.card_layout import SOURCE_KINDS
from deckrun.programs.osuap.reader.cells import SEPARATORS
from deckrun.programs.osuap.reader.diagnosis import diagnose
from deckrun.programs.osuap.reader.job import CardPass
from deckrun.programs.osuap.reader.one_card import Habits, ReadCard, read_card
from deckrun.programs.osuap.reader.recognising import COMMENT, recognise
from deckrun.programs.osuap.reader.writer import punch

__all__ = ["parse", "punch", "recognise"]

_FEWEST_CARDS = 6
_DECIBELS = 3


def parse(card_file: CardFile) -> list[AircraftDeck]:
    """Return each job in the file, or raise an InputError with all its independent errors."""
    log = ReadingLog(card_file.name)
    cards = _data_cards(card_file.cards, log)
    decks = []
    start: int | None = 0
    while start is not None and start < len(cards):
        job = _read_job(cards, start, card_file.blanks_are_zeros)
        errors, start = diagnose(job)
        log.errors += errors
        if not log.errors:
            decks.append(_build(job, log))
    if not cards:
        log.error(Place(card_file.name), "the file holds only comments; expected card 1")
    log.raise_errors()
    return decks


def _data_cards(cards: Sequence[Card], log: ReadingLog) -> list[Card]:
    """Return the cards without comments, and without the blank lines of a double-spaced file."""
    if len(cards) > 2 * _FEWEST_CARDS - 2 and not any(card.text for card in cards[1::2]):
        log.warn(
            cards[1].place(),
            "every second line is blank; those lines were skipped, not read as cards of zeros",
            "double-spaced",
        )
        cards = cards[::2]
    kept = [card for card in cards if not COMMENT.match(card.text)]
    return kept[next((index for index, card in enumerate(kept) if card.text), len(kept)) :]


def _read_job(cards: list[Card], start: int, blanks_are_zeros: bool) -> CardPass:
    """Read a job; if some of its cards prove to be retyped, read it again knowing that."""

    def read(habits: Habits) -> CardPass:
        return CardPass(cards, start, cache(partial(read_card, habits=habits)))

    job = read(Habits(blanks_are_zeros))
    # Card 9 is no evidence, since its title takes any text.
    separators = frozenset(card.cut.separator for card in _retyped(job) if card.card_type != 9)
    return read(Habits(blanks_are_zeros, separators)) if separators else job


def _retyped(job: CardPass) -> list[ReadCard]:
    return [step.read for step in job.steps if step.read and step.read.cut.separator and not step.read.errors]


def _build(job: CardPass, log: ReadingLog) -> AircraftDeck:
    if retyped := _retyped(job):
        separators = " or ".join(sorted({SEPARATORS[read.cut.separator] for read in retyped}))
        subject = f"this card and {len(retyped) - 1} more are" if retyped[1:] else "this card is"
        text = f"{subject} not in columns, and read as values between {separators}: here {retyped[0].cut}"
        log.warn(retyped[0].place(), text, "not-in-columns")
    records: dict[str, dict[str, Any]] = defaultdict(dict)
    for slot, _, read in job.steps:
        assert read is not None
        log.pass_on(read.warnings)
        log.record(slot.path or f"card{slot.card_type}", read.place(), str(slot))
        for cell in read.cut.cells:
            name, spec = cell.field.name, cell.field.spec
            records[slot.path][name] = cell.value
            log.record(f"{slot.path}.{name}".lstrip("."), read.place(cell), cell.value, spec.unit, spec.about)
    values = records[""]
    values["plot_scale"] = values.get("plot_scale") or _DECIBELS
    sources = (records[f"sources.{number + 1}"] for number in range(values.pop("source_count")))
    corner_numbers = range(1, values.pop("corner_count") + 1)
    wings = tuple(
        Wing(**records[path], corners=tuple(Corner(**records[f"{path}.corners.{n}"]) for n in corner_numbers))
        for path in (f"wings.{number + 1}" for number in range(values.pop("wing_count")))
    )
    return AircraftDeck(**values, sources=tuple(map(_antenna, sources)), wings=wings, origin=log.finish_job())


def _antenna(values: dict[str, Any]) -> Antenna:
    return Antenna(kind=SOURCE_KINDS[values.pop("kind")], **values)
