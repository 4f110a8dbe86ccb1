"""Reddy listings, and Tables 1 to 5 as the paper prints them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from deckrun.printouts.printed import PrintedTable
from deckrun.printouts.typeset_reader import Section, has_caption, number_of, read_tables, sections
from deckrun.programs.reddy.listing import AMPLITUDES, LAYOUTS

_WAVELENGTHS = re.compile(r"([\d.]*)λ(?:/([1-9]\d{0,5}))?")
_ELEMENT_COUNT = re.compile(r"[\s=$]*+([0-9]{1,9})[\s$]*+")


def recognise(lines: Sequence[str]) -> bool:
    return has_caption(lines, (AMPLITUDES, *LAYOUTS))


def read(lines: Sequence[str]) -> list[PrintedTable]:
    found = sections([_without_run_on(line) for line in lines], (AMPLITUDES, *LAYOUTS))
    tables = read_tables([section for section in found if section.layout != AMPLITUDES], _key)
    amplitudes = [section for section in found if section.layout == AMPLITUDES]
    return [*tables, _amplitudes(amplitudes)] if amplitudes else tables


def _without_run_on(line: str) -> str:
    """The scan of Table 5 has a first column of garbled repeats. Where a whole row stands beside it, keep the row."""
    first, *cells = line.split("\t")
    is_row = len(cells) == len(AMPLITUDES.columns) and not any(math.isnan(number_of(cell)) for cell in cells)
    return " ".join(cells) if is_row and len(first.split()) > len(cells) else line


def _key(word: str) -> float:
    """Read a number, or a length such as `3λ/2`."""
    if length := _WAVELENGTHS.fullmatch(word):
        return number_of(length[1] or "1") / int(length[2] or 1)
    return number_of(word)


def _amplitudes(found: list[Section]) -> PrintedTable:
    """Number the rows of amplitudes by counting them or, if some are lost, by each one's position x_n."""
    table = PrintedTable(AMPLITUDES.name, ("elements", "n"), tuple(column.name for column in AMPLITUDES.columns))
    for _, caption_end, rows in found:
        stated = _ELEMENT_COUNT.fullmatch(caption_end)
        count = int(stated[1]) if stated else 0
        xs = [number_of(words[0]) if len(words) == len(table.columns) else math.nan for _, words in rows]
        for position, ((line, words), x) in enumerate(zip(rows, xs, strict=True), 1):
            # An x_n below the two before it is misprinted, and would put its row in another's place.
            falls_back = position > 2 and x < xs[position - 2] and x < xs[position - 3]
            is_placed = len(rows) == count or (abs(x) <= 1 and not falls_back)
            if len(words) != len(table.columns) or not count or not is_placed:
                table.unplaced += 1
            else:
                number = position if len(rows) == count else min(math.floor((x + 1) * count / 2) + 1, count)
                table.add(line, (count, number), words)
    return table
