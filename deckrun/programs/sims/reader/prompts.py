"""Finding the prompts on a teletype roll, each with the answer typed after it. A scan may put many on one line."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from deckrun.programs.sims.deck import JOBS, Bes, BesEnvelope, Cass, Inter, J1Beam
from deckrun.programs.sims.declare import Prompt, SimsJob
from deckrun.programs.sims.reader.answers import SLASHED_ZEROS

# /ALPHA/ asks N too, but only the second /BES/ can have left a roll without its name. So that comes last, and wins.
_KINDS: tuple[type[SimsJob], ...] = (*JOBS.values(), BesEnvelope)
PROMPTS: dict[str, tuple[type[SimsJob], Prompt]] = {
    prompt.text: (kind, prompt) for kind in _KINDS for prompt in (kind.opening, kind.prompt) if prompt
}
DISTINCT = frozenset(text for text, (kind, _) in PROMPTS.items() if kind in (Bes, Cass, Inter, J1Beam))
"""The original's prompts that are no ordinary word or symbol, and so can be found in the middle of a line."""

# A scanner reads a prompt's comma as a point as often as not.
_SPELLINGS = "|".join(re.escape(text).replace(",", "[,.]") for text in PROMPTS)
_PROMPT = re.compile(rf"(?<!\S)(?:{_SPELLINGS})(?!\S)(?!\s*=)", re.IGNORECASE)
_WORD = re.compile(r"[^\s,;]+(?:\s*[,;]+\s*[^\s,;]+)*")
_TWO_JOINED_BY_POINT = re.compile(r"(\d+\.\d+)\.(\d+\.\d+)")
_ESCAPE = re.compile(r"[\W_]*(?:ESC.*)?", re.IGNORECASE)
_SHORT_NUMBER = re.compile(r"[-+]?\d*[.,]?\d{1,5}\.?")
"""A reply in free format has more digits than this, so such a number can only be a surplus answer."""


class Exchange(NamedTuple):
    """One prompt on a line. Its answer, which may be empty, stands from `answer_start` to `end`."""

    prompt: str
    start: int
    answer_start: int
    answer: str
    is_mended: bool
    """Whether a point between two decimal numbers was read as the comma that must have been typed."""

    @property
    def end(self) -> int:
        return self.answer_start + len(self.answer)


def exchanges(line: str) -> Iterator[Exchange]:
    """Yield the prompts of one line, in order."""
    line = line.translate(SLASHED_ZEROS)
    found = [
        match
        for match in _PROMPT.finditer(line)
        if _spelt_right(match[0]) in DISTINCT or not line[: match.start()].strip()
    ]
    for match, limit in zip(found, [*(match.start() for match in found[1:]), len(line)], strict=False):
        text = _spelt_right(match[0])
        kind, prompt = PROMPTS[text]
        # Where a scan ran a page down its columns, the last prompt closes a column and the next column is no answer.
        closes_column = re.search(r"\d\.\d{3} $", line[: match.start()]) and re.match(
            r"\s+\d\.\d{3}\s", line[match.end() :]
        )
        words = [] if closes_column else list(_WORD.finditer(line, match.end(), limit))
        words = _answer_words(words, len(kind.asked(prompt)))
        if not words:
            yield Exchange(text, start=match.start(), answer_start=match.end(), answer="", is_mended=False)
            continue
        answer = line[words[0].start() : words[-1].end()]
        joined = _TWO_JOINED_BY_POINT.fullmatch(answer)
        yield Exchange(
            text,
            start=match.start(),
            answer_start=words[0].start(),
            answer=joined.expand(r"\1,\2") if joined else answer,
            is_mended=bool(joined),
        )


def _spelt_right(prompt: str) -> str:
    return prompt.upper().replace(".", ",")


def _answer_words(words: list[re.Match[str]], value_count: int) -> list[re.Match[str]]:
    """Return the words that were typed, without the reply or the notes that follow them."""
    values = 0
    for position, word in enumerate(words):
        if _ESCAPE.fullmatch(word[0]) or (values >= value_count and not _SHORT_NUMBER.fullmatch(word[0])):
            return words[:position]
        values += 2 if _TWO_JOINED_BY_POINT.fullmatch(word[0]) else len(re.split(r"[,;]+", word[0]))
    return words
