"""The deck inside a teletype roll: the programs that were run, and the answers typed at their prompts."""

from __future__ import annotations

import re
from collections.abc import Sequence

from deckrun.cards.card_file import Card
from deckrun.cards.remarks import is_comment, title_on
from deckrun.core.errors import Message, Place
from deckrun.programs.protocol import REPLAYED_ROLL
from deckrun.programs.sims.deck import JOBS
from deckrun.programs.sims.declare import SimsJob
from deckrun.programs.sims.reader.answers import SLASHED_ZEROS
from deckrun.programs.sims.reader.prompts import DISTINCT, PROMPTS, Exchange, exchanges
from deckrun.programs.sims.reader.rejoining import DISH_LABEL

_HEADING = re.compile(rf"\s*(?:/\s*([A-Z]\w*)\s*/|({'|'.join(JOBS)})\s*$)", re.IGNORECASE)
_HOST_COMMAND = re.compile(r"\b(WRI|COP) ?/(\w+)/")
"""The host's editor saves a program with WRI before it is run. COP only lists it."""
_COMPILER = "XTRAN"
_CONSTANT = re.compile(r"\s*[A-Z]\w*\s*=", re.IGNORECASE)
_NUMBERS = re.compile(r"\s*[-+.]?[\dØ][-+.,;\dØE\s]*(?:[!#].*)?", re.IGNORECASE)
_DISH = re.compile(rf"\s*{DISH_LABEL.pattern}\S*\s+(0?\.0?[1-9]\d*)\s+(\d+\.?\d*)(?!\S)")
_LOST_DIGIT = 0.03
"""A scan that drops the last digit of fe/D, as in 0.37 for 0.375, changes it by less than this share."""
_ASKS_NOTHING = frozenset(keyword for keyword, kind in JOBS.items() if kind.prompt is None)


def is_roll(cards: Sequence[Card]) -> bool:
    """Say whether `cards` hold an answered prompt, or the host's run of a program that has none."""
    texts = [_typed(card) for card in cards if title_on(card.text) is None]
    names = {_heading(text) for text in texts}
    asked = {prompt.text for name, kind in JOBS.items() if name in names and (prompt := kind.prompt)}
    if "BES" in names:
        asked.add("N")
    for text in texts:
        if any(verb == "WRI" and name in _ASKS_NOTHING for verb, name in _HOST_COMMAND.findall(text)):
            return True
        for exchange in exchanges(text):
            # MAG in the middle of a line may be another program's word for a magnitude.
            is_sure = exchange.prompt in DISTINCT and (exchange.prompt != "MAG" or not text[: exchange.start].strip())
            if (is_sure or exchange.prompt in asked) and re.match(r"[-+.]?\d", exchange.answer):
                return True
    is_named = names & _ASKS_NOTHING or any(n in _ASKS_NOTHING for t in texts for _, n in _HOST_COMMAND.findall(t))
    return bool(is_named) and any(_COMPILER in text for text in texts)


def deck_cards(cards: Sequence[Card]) -> tuple[list[Card], list[Message]]:
    """Return the cards of the deck that a roll amounts to, each in its own line and columns, and the warnings."""
    replay = _Replay()
    for card in cards:
        replay.take(card)
    if replay.passed_over:
        count = len(replay.passed_over)
        text = (
            f"this file was replayed as a teletype roll; the old output and other text on {count} "
            f"{'lines' if count > 1 else 'line'}, from here on, went unused. `deckrun diff` compares the old output"
        )
        replay.warnings.insert(0, Message(text, replay.passed_over[0].place(), REPLAYED_ROLL))
    return replay.cards, replay.warnings


def _typed(card: Card) -> str:
    """Return a line without a deck's remark."""
    # The host prompts with a star, which in a deck opens a comment.
    is_command = re.match(rf"\s*\*+(?:WRI |COP |{_COMPILER})", card.text)
    return "" if is_comment(card.text) and not is_command else card.text.partition("!")[0]


def _heading(text: str) -> str:
    """Return the program's name, if the line opens with one as in a deck."""
    found = _HEADING.match(text)
    return (found[1] or found[2]).upper() if found else ""


class _Replay:
    """Follows a roll from line to line, and keeps what was typed."""

    def __init__(self) -> None:
        self.cards: list[Card] = []
        self.warnings: list[Message] = []
        self.passed_over: list[Card] = []
        self.kind: type[SimsJob] | None = None
        self.is_headed = False
        """Whether the job opened as a deck does, so that it may set constants."""
        self.has_begun = False
        """Whether the program has started, after which a line of numbers is its output."""
        self.listed = ""
        """The program that the host has just listed, which a call of the compiler would run."""

        self.magnification: tuple[Place, float] | None = None
        """The latest answer to MAG, until a heading of its output has been checked against it."""

    def take(self, card: Card) -> None:
        text = _typed(card)
        if not text.strip():
            return
        if (name := _heading(text)) or title_on(card.text) is not None:
            self.kind, self.is_headed, self.has_begun, self.listed = JOBS.get(name), True, False, ""
            self.cards.append(card)
        elif self.is_headed and (_CONSTANT.match(text) or (not self.has_begun and _NUMBERS.fullmatch(text))):
            self.cards.append(card)
        else:
            self._take_host_commands(card, text)
            answered = [exchange for exchange in exchanges(text) if exchange.answer and self._is_prompt(exchange)]
            for exchange in answered:
                self._take_answer(card, exchange)
            self._check_magnification(text[answered[-1].end :] if answered else text)
            if len(answered) != 1 or (text[: answered[0].start] + text[answered[0].end :]).strip():
                self.passed_over.append(card)

    def _open(self, card: Card, kind: type[SimsJob]) -> None:
        is_title_waiting = bool(self.cards) and title_on(self.cards[-1].text) is not None
        self.kind, self.is_headed, self.has_begun, self.listed = kind, is_title_waiting, True, ""
        self.cards.append(card._replace(text=f"/{kind.keyword}/"))

    def _take_host_commands(self, card: Card, text: str) -> None:
        is_run = _COMPILER in text
        for verb, name in _HOST_COMMAND.findall(text):
            is_open = self.is_headed and not self.has_begun and self.kind is JOBS.get(name)
            self.listed, self.is_headed = "" if is_open else name, is_open
            is_run |= verb == "WRI"
        self.has_begun |= is_run
        if is_run and self.listed in _ASKS_NOTHING:
            note = (
                f"/{self.listed}/ asks nothing, so it was run with the report's constants, not any edited on the roll"
            )
            self.warnings.append(Message(note, card.place(), "roll-constants"))
            self._open(card, JOBS[self.listed])

    def _is_asked(self, prompt: str) -> bool:
        kind = self.kind
        return kind is not None and any(own.text == prompt for own in (kind.opening, kind.prompt) if own)

    def _is_prompt(self, exchange: Exchange) -> bool:
        is_lobe_number = exchange.prompt == "N" and exchange.answer.isdigit()
        return exchange.prompt in DISTINCT or self._is_asked(exchange.prompt) or is_lobe_number

    def _take_answer(self, card: Card, exchange: Exchange) -> None:
        kind, prompt = PROMPTS[exchange.prompt]
        is_second_bes = prompt.text == "N" and self.kind is JOBS["BES"] and not self.has_begun
        if is_second_bes and self.is_headed:
            # The reader tells the two versions of /BES/ apart by their answers.
            self.kind = kind
        if not self._is_asked(prompt.text) or (prompt is kind.opening and self.has_begun and self._has_answers()):
            self._open(card, kind)
        self.has_begun = True
        self.cards.append(card._replace(text=" " * exchange.answer_start + exchange.answer))
        place = card.place(exchange.answer_start + 1, exchange.end, prompt.text)
        is_magnification = prompt.text == "MAG" and re.fullmatch(r"\d+\.?\d*", exchange.answer)
        self.magnification = (place, float(exchange.answer)) if is_magnification else None
        if exchange.is_mended:
            self.warnings.append(Message(f"this was read as {exchange.answer}", place, "point-for-comma"))

    def _check_magnification(self, text: str) -> None:
        """Warn if the output shows that a scan misread the answer: fe/D over f/D is the magnification."""
        if not self.magnification or not (dish := _DISH.match(text.translate(SLASHED_ZEROS))):
            return
        (place, typed), shown = self.magnification, float(dish[2]) / float(dish[1])
        self.magnification = None
        if abs(shown - typed) > _LOST_DIGIT * typed:
            note = f"this was replayed as it reads, but the output under it is for a magnification of {shown:.3g}"
            self.warnings.append(Message(note, place, "misread-answer"))

    def _has_answers(self) -> bool:
        return bool(_NUMBERS.fullmatch(self.cards[-1].text))
