"""Reddy listings, and Tables 1 to 5 as the paper prints them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from deckrun.printouts.paper_reader import Section, has_caption, number_of, read_tables, sections
from deckrun.printouts.printed import PrintedTable
from deckrun.programs.reddy.listing import AMPLITUDES, LAYOUTS

_WAVELENGTHS = re.compile(r"([\d.]*)λ(?:/([1-9]\d{0,5}))?")


def recognise(lines: Sequence[str]) -> bool:
    return has_caption(lines, (AMPLITUDES, *LAYOUTS))


def read(lines: Sequence[str]) -> list[PrintedTable]:
    found = sections(lines, (AMPLITUDES, *LAYOUTS))
    tables = read_tables([section for section in found if section.layout != AMPLITUDES], _key)
    amplitudes = [section for section in found if section.layout == AMPLITUDES]
    return [*tables, _amplitudes(amplitudes)] if amplitudes else tables


def _key(word: str) -> float:
    """Read a number, or a length such as `3λ/2`."""
    if length := _WAVELENGTHS.fullmatch(word):
        return number_of(length[1] or "1") / int(length[2] or 1)
    return number_of(word)


def _amplitudes(found: list[Section]) -> PrintedTable:
    """The rows carry no number. They are counted; if some are lost, each is placed by its position x_n."""
    table = PrintedTable(AMPLITUDES.name, ("elements", "n"), tuple(column.name for column in AMPLITUDES.columns))
    for _, caption_end, rows in found:
        count = int(caption_end) if re.fullmatch(r"[0-9]{1,9}", caption_end) else 0
        for position, (line, words) in enumerate(rows, 1):
            x = number_of(words[0])
            if len(words) != len(table.columns) or not count or (len(rows) != count and not abs(x) <= 1):
                table.unplaced += 1
            else:
                number = position if len(rows) == count else min(math.floor((x + 1) * count / 2) + 1, count)
                table.add(line, (count, number), words)
    return table
