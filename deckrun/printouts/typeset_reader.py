"""Reading back the tables that `paper_tables` prints, and the same tables copied from the papers."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from deckrun.printouts.printed import PrintedTable, printed_number
from deckrun.printouts.typeset_tables import NO_VALUE, STUDY_LABEL, TITLE_LABEL, TypesetLayout

_TABLE_NUMBER = r"table\s*+(?:\d++|[ivx]++\b)[:.]?+\s*+"
_OTHER_MATTER = re.compile(rf"\s*+(?:{STUDY_LABEL}|{TITLE_LABEL}|{_TABLE_NUMBER}(?!\W*cont))", re.IGNORECASE)
_NUMBERED_CAPTION = re.compile(rf"\s*+{_TABLE_NUMBER}(.{{1,200}})", re.IGNORECASE)
_LEAST_LIKENESS = 0.8  # chosen: about one letter in five may be misread


class Section(NamedTuple):
    """The rows under one caption, each as its line number and its words."""

    layout: TypesetLayout
    caption_end: str
    rows: list[tuple[int, list[str]]]


def has_caption(lines: Sequence[str], layouts: Sequence[TypesetLayout]) -> bool:
    """Say whether any line is a caption of `layouts`."""
    captions = _captions(layouts)
    return any(captions.match(line) or _damaged_caption(line, layouts) for line in lines)


def sections(lines: Sequence[str], layouts: Sequence[TypesetLayout]) -> list[Section]:
    """Return a section for each caption of `layouts`."""
    captions, found = _captions(layouts), []
    rows: list[tuple[int, list[str]]] | None = None
    for number, line in enumerate(lines, 1):
        if caption := captions.match(line):
            rows = []
            layout = next(layout for layout, text in zip(layouts, caption.groups(), strict=True) if text)
            found.append(Section(layout, line[caption.end() :].strip(), rows))
        elif damaged := _damaged_caption(line, layouts):
            rows = damaged.rows
            found.append(damaged)
        elif _OTHER_MATTER.match(line):
            rows = None
        elif rows is not None and len(words := line.split()) > 1 and 2 * sum(map(_is_value, words)) > len(words):
            rows.append((number, words))
    return found


def read_tables(found: Sequence[Section], number_key: Callable[[str], float]) -> list[PrintedTable]:
    """Return a table for each layout with rows. `number_key` reads a key as the paper writes it, or gives NaN."""
    tables: dict[TypesetLayout, PrintedTable] = {}
    for layout, _, rows in found:
        names, count = tuple(column.name for column in layout.columns), layout.key_count
        table = tables.setdefault(layout, PrintedTable(layout.name, names[:count], names[count:]))
        for line, words in rows:
            keys = [word.lower() if word.isalpha() else number_key(word) for word in words[:count]]
            if len(words) != len(names) or any(isinstance(key, float) and math.isnan(key) for key in keys):
                # With a word lost or split, nothing says which of the others are the keys.
                table.unplaced += 1
            else:
                table.add(line, keys, words[count:])
    return list(tables.values())


def number_of(word: str) -> float:
    """Return the value of `word`, or NaN."""
    return printed_number(word)[0]


def _captions(layouts: Sequence[TypesetLayout]) -> re.Pattern[str]:
    """Return a pattern with a group for each layout's caption, however it is spaced or numbered."""
    captions = (r"\s*".join(map(re.escape, layout.caption.split())) for layout in layouts)
    return re.compile(rf"\s*+(?:{_TABLE_NUMBER})?(?:({')|('.join(captions)}))", re.IGNORECASE)


def _damaged_caption(line: str, layouts: Sequence[TypesetLayout]) -> Section | None:
    """Return an empty section if `line` is a numbered caption of `layouts` that a scan has misread in places."""
    if numbered := _NUMBERED_CAPTION.match(line):
        wording, caption_end = re.split(r"(?=\d)|$", numbered[1], maxsplit=1)
        for layout in layouts:
            if _resembles("".join(filter(str.isalpha, wording.lower())), layout.caption):
                return Section(layout, caption_end.strip(), [])
    return None


def _resembles(letters: str, caption: str) -> bool:
    """Most of each word must be there too, or a caption with one word changed would pass for a misreading."""
    words = re.findall(r"[a-z]+", caption.lower())
    matcher = SequenceMatcher(None, "".join(words), letters, autojunk=False)
    word_of_letter = [number for number, word in enumerate(words) for _ in word]
    kept = [
        number for start, _, size in matcher.get_matching_blocks() for number in word_of_letter[start : start + size]
    ]
    return matcher.ratio() >= _LEAST_LIKENESS and all(2 * kept.count(n) > len(word) for n, word in enumerate(words))


def _is_value(word: str) -> bool:
    """Say whether a word is a number, even with a misread digit or a unit, or stands in for one."""
    digits, letters = sum(map(str.isdigit, word)), sum(c.isascii() and c.isalpha() for c in word)
    return digits > letters or word.lower() == NO_VALUE or not word.strip("*")
