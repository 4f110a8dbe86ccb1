"""Reading back the tables that `output.sheets` prints, and the same tables copied from the papers."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from deckrun.compare.printed import PrintedTable, printed_number
from deckrun.output.sheets import NO_VALUE, STUDY_LABEL, TITLE_LABEL, Sheet

_TABLE_NUMBER = r"table\s*+(?:\d++|[ivx]++\b)[:.]?+\s*+"
_OTHER_MATTER = re.compile(rf"\s*+(?:{STUDY_LABEL}|{TITLE_LABEL}|{_TABLE_NUMBER}(?!\W*cont))", re.IGNORECASE)


class Section(NamedTuple):
    """The rows under one caption, each as its line number and its words."""

    sheet: Sheet
    caption_end: str
    rows: list[tuple[int, list[str]]]


def has_caption(lines: Sequence[str], sheets: Sequence[Sheet]) -> bool:
    """Say whether any line is a caption of `sheets`."""
    return any(map(_captions(sheets).match, lines))


def sections(lines: Sequence[str], sheets: Sequence[Sheet]) -> list[Section]:
    """Return a section for each caption of `sheets`."""
    captions, found = _captions(sheets), []
    rows: list[tuple[int, list[str]]] | None = None
    for number, line in enumerate(lines, 1):
        if caption := captions.match(line):
            rows = []
            sheet = next(sheet for sheet, text in zip(sheets, caption.groups(), strict=True) if text)
            found.append(Section(sheet, line[caption.end() :].strip(), rows))
        elif _OTHER_MATTER.match(line):
            rows = None
        elif rows is not None and len(words := line.split()) > 1 and 2 * sum(map(_is_value, words)) > len(words):
            rows.append((number, words))
    return found


def read_tables(found: Sequence[Section], number_key: Callable[[str], float]) -> list[PrintedTable]:
    """Return a table for each sheet with rows. `number_key` reads a key as the paper writes it, or gives NaN."""
    tables: dict[Sheet, PrintedTable] = {}
    for sheet, _, rows in found:
        names, count = tuple(column.name for column in sheet.columns), sheet.key_count
        table = tables.setdefault(sheet, PrintedTable(sheet.name, names[:count], names[count:]))
        for line, words in rows:
            keys = [word.lower() if word.isalpha() else number_key(word) for word in words[:count]]
            if len(words) != len(names) or any(isinstance(key, float) and math.isnan(key) for key in keys):
                # With a word lost or split, nothing says which of the others are the keys.
                table.unplaced += 1
            else:
                table.add(line, keys, ["" if word.lower() == NO_VALUE else word for word in words[count:]])
    return list(tables.values())


def number_of(word: str) -> float:
    """Return the value of `word`, or NaN."""
    return printed_number(word)[0]


def _captions(sheets: Sequence[Sheet]) -> re.Pattern[str]:
    """Return a pattern with a group for each sheet's caption, however it is spaced or numbered."""
    captions = (r"\s*".join(map(re.escape, sheet.caption.split())) for sheet in sheets)
    return re.compile(rf"\s*+(?:{_TABLE_NUMBER})?(?:({')|('.join(captions)}))", re.IGNORECASE)


def _is_value(word: str) -> bool:
    """A number, even with a misread digit or a unit, or what stands in for one."""
    digits = sum(map(str.isdigit, word))
    return 0 < digits >= sum(map(str.isalpha, word)) or word.lower() == NO_VALUE or not word.strip("*")
