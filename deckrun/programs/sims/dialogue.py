"""The teletype dialogue, held live."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable
from typing import cast

from deckrun.cards.card_file import read_card_file
from deckrun.cards.remarks import is_end
from deckrun.core.errors import DeckrunError, InputError
from deckrun.core.result import Result
from deckrun.core.schema import Deck
from deckrun.programs.sims.checks import check_opening
from deckrun.programs.sims.deck import JOBS, SimsDeck
from deckrun.programs.sims.listing import replies
from deckrun.programs.sims.reader import NAMES, parse

Ask = Callable[[str], str | None]

_GREETING = (
    "Type a program's name, then answer its prompts. Constants may follow the name: /EDGE/ H=0\n"
    "An empty line, or ESC and Enter, leaves a program. QUIT or Ctrl-D ends.\n"
)
_ESCAPE = re.compile(r"\s*(?:\x1b+|ESC:?)?\s*", re.IGNORECASE)
_QUIT = re.compile(r"\s*(?:Q|QUIT|EXIT)\s*", re.IGNORECASE)
_NAME = re.compile(r"\s*/?\s*(\w*)\s*/?(.*)", re.DOTALL)


class _Quit(Exception):
    """The user has ended the dialogue."""


def converse(ask: Ask, say: Callable[[str], None], run: Callable[[Deck], Result]) -> None:
    """Ask for programs and their answers until the user quits. A faulty answer is explained and asked again.

    `ask(prompt)` returns a line, or None at the end of input. `say` prints text as it stands.
    """
    say(f"{_GREETING}{textwrap.fill(NAMES, 100)}\n\n")
    try:
        while True:
            if line := _reply(ask, "PROGRAM"):
                _hold_dialogue(line, ask, say, run)
    except _Quit:
        say("\n")


def _reply(ask: Ask, prompt: str) -> str:
    """Return the line typed at a prompt, or nothing for ESC."""
    line = ask(f"{prompt} ")
    if line is None or _QUIT.fullmatch(line):
        raise _Quit
    return "" if _ESCAPE.fullmatch(line) or is_end(line.rstrip()) else line


def _deck(lines: list[str]) -> SimsDeck:
    """Return the one job that the typed lines make. They are read exactly as a deck would be."""
    first, *others = parse(read_card_file("\n".join(lines).encode(errors="replace"), "terminal"))
    if others:
        raise DeckrunError("leave this program with an empty line before naming another")
    return cast("SimsDeck", first)


def _complaint(error: DeckrunError) -> str:
    texts = [message.text for message in error.messages] if isinstance(error, InputError) else [str(error)]
    return "".join(f"? {text}\n" for text in texts)


def _hold_dialogue(line: str, ask: Ask, say: Callable[[str], None], run: Callable[[Deck], Result]) -> None:
    """Hold one program's dialogue."""
    name, constants = cast("re.Match[str]", _NAME.match(line)).groups()
    lines, kind = [f"/{name}/ {constants}"], JOBS.get(name.upper())
    try:
        if not name:
            raise DeckrunError(f"expected a program's name: {NAMES}")
        if kind is None or kind.opening is None:
            deck = _deck(lines)
            if deck.job.prompt is None:
                say("".join(replies(run(deck))).rstrip("\n") + "\n\n")
    except DeckrunError as error:
        say(_complaint(error))
        return
    if kind is None or kind.prompt is None:
        return
    opening = kind.opening
    while answer := _reply(ask, (opening or kind.prompt).text):
        try:
            deck = _deck([*lines, answer])
            if not isinstance(deck.job, kind):
                raise DeckrunError(f"the answer lacks a value; expected {kind.prompt.text} on one line")
            if opening is None:
                say("".join(replies(run(deck))))
            elif findings := list(check_opening(deck.job)):
                raise DeckrunError(findings[0].text)
            else:
                lines, opening = [*lines, answer], None
        except DeckrunError as error:
            say(_complaint(error))
