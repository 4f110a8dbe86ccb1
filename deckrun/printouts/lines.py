"""Taking off a listing what the printer, the tape and the operating system added, whichever program printed it."""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise

from deckrun.cards.job_control import data_lines
from deckrun.cards.text import CARD_COLUMNS, card_lines, record_width
from deckrun.printouts.job_heading import NOTE_MARK

_SEQUENCE_COLUMNS = 8
_SEQUENCE_NUMBER = re.compile(r" *[A-Za-z]* *([0-9]+)")
# A page number, a date, or the line that names each file of a batch. Each is sought by a rare character and then by
# what stands behind it, which is ten times quicker than trying every digit of a table as the start of a date.
_PAGE_HEADER = re.compile(
    r"""[-/Pp=] (?:
        (?<=\b[Pp]) (?i:AGE) \W{0,6} [0-9]
        | (?<=([-/])) (?: (?<=\b[0-9].) | (?<=\b[0-9]{2}.) ) [0-9]{1,2} \1 [0-9]{2}
        | (?<=^=) =>[ ] .* [ ]<==$
    )""",
    re.VERBOSE,
)
_OPENING_CHARACTERS = 2000
_CONTROL_BEFORE_TEXT = re.compile(r"[01](?:[A-Za-z]{2}|[/*]|[A-Z][0-9],)")


def printed_lines(text: str) -> list[str]:
    """Return the lines of a decoded listing, each holding only what the program wrote."""
    if "\f" in text:
        text = re.sub(r"(?<=\S) *+\f(?= *+\S)", "\n", text).replace("\f", "")
    lines = _without_sequence_numbers([line.expandtabs().rstrip() for line in card_lines(_with_line_ends(text))])
    written = {index for index in data_lines(lines) if not lines[index].lstrip().startswith(NOTE_MARK)}
    return _without_carriage_control(
        [line if index in written and not _PAGE_HEADER.search(line) else "" for index, line in enumerate(lines)]
    )


def opening_page_headers(text: str) -> list[str]:
    """Return the lines near the top of a listing that are taken for page headers, as a title with a date is."""
    return [line for line in card_lines(text[:_OPENING_CHARACTERS]) if _PAGE_HEADER.search(line)]


def _with_line_ends(text: str) -> str:
    """Cut a listing that has no line ends, as one copied from a tape, into its records."""
    tape = text.rstrip("\n")
    if "\n" in tape or not (width := record_width(tape, len(tape))):
        return text
    return "\n".join(tape[start : start + width] for start in range(0, len(tape), width))


def _without_sequence_numbers(lines: list[str]) -> list[str]:
    """Cut off the last columns if most lines end there, in whole numbers that count up."""
    lengths = Counter(len(line) for line in lines if line)
    width = max(lengths, key=lengths.__getitem__, default=0)
    cut = max(width, CARD_COLUMNS) - _SEQUENCE_COLUMNS
    if width <= cut:
        return lines
    tags = [_SEQUENCE_NUMBER.fullmatch(line, cut) if len(line) == width else None for line in lines]
    rises = sum(int(before[1]) < int(after[1]) for before, after in pairwise(tag for tag in tags if tag))
    if 4 * (rises + 1) <= 3 * lengths.total():
        return lines
    return [line[:cut].rstrip() if tag else line for line, tag in zip(lines, tags, strict=True)]


def _without_carriage_control(lines: list[str]) -> list[str]:
    firsts = Counter(line[0] for line in lines if line)
    if not firsts.keys() <= set(" 01+-"):
        return lines
    # A table's first column may start with 0 or 1 too. But most lines of a printout are single-spaced.
    if 2 * firsts[" "] >= firsts.total() or any(map(_CONTROL_BEFORE_TEXT.match, lines)):
        return [" " + line[1:] for line in lines]
    return lines
