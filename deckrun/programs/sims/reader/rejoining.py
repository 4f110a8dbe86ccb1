"""Putting back on lines of their own the rows of a roll that a scan ran together."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from deckrun.programs.sims import roll_columns
from deckrun.programs.sims.deck import Cass, Edge
from deckrun.programs.sims.reader.prompts import DISTINCT, exchanges

DISH_LABEL = re.compile(r"F\wD[,._]FE(?: ?E?D)?")
LOST_KEY = "?"
_CELL = re.compile(r"\d[.,]\d{3}")
_ANGLE = re.compile(r"\d\d\.")
_CASS_WIDTH = len(roll_columns.CASS_ROW)
_CASS_HEIGHT = len(Cass.subreflector_ratios)
_EDGE_WIDTH = 1 + len(Edge.edge_tapers_db)


def pieces(text: str) -> Iterator[str]:
    """Cut a line before each prompt and each heading of /CASS/, and after each answer."""
    cuts = {0, len(text), *(label.start() for label in DISH_LABEL.finditer(text))}
    mended = text
    for exchange in exchanges(text):
        if exchange.prompt in DISTINCT:
            cuts |= {exchange.start, exchange.end}
            mended = mended[: exchange.answer_start] + exchange.answer + mended[exchange.end :]
    if len(cuts) == 2:
        yield text
        return
    yield from (piece for start, end in pairwise(sorted(cuts)) if (piece := mended[start:end].strip()))


def edge_rows(words: list[str]) -> list[list[str]]:
    """Return the rows of /EDGE/ in a line that holds several, or nothing if it does not divide into whole rows.

    The scan may also have shuffled each row. A heavier taper needs a larger feed, so the diameters then go by size.
    """
    numbers = [word for word in words if _CELL.fullmatch(word) or _ANGLE.fullmatch(word)]
    rows = [numbers[first : first + _EDGE_WIDTH] for first in range(0, len(numbers), _EDGE_WIDTH)]
    angles = [[word for word in row if _ANGLE.fullmatch(word)] for row in rows]
    if len(rows) < 2 or len(numbers) % _EDGE_WIDTH or any(len(found) != 1 for found in angles):
        return []
    if all(_ANGLE.fullmatch(row[0]) for row in rows):
        return rows
    return [
        [*angle, *sorted(filter(_CELL.fullmatch, row), key=lambda cell: cell.replace(",", "."))]
        for angle, row in zip(angles, rows, strict=True)
    ]


def cass_rows(words: list[str]) -> list[list[str]]:
    """Return the rows of /CASS/ in a line that holds several, read along the rows or down the columns.

    A row whose place cannot be told has LOST_KEY for its Ds/D. A line with less than two rows gives nothing.
    """
    cells = [word for word in words if _CELL.fullmatch(word)]
    if len(cells) < 2 * _CASS_WIDTH:
        return []
    along = [cells[first : first + _CASS_WIDTH] for first in range(0, len(cells), _CASS_WIDTH)]
    if len(cells) % _CASS_WIDTH == 0 and all(above[0] < below[0] for above, below in pairwise(along)):
        # Down the columns the first six cells are the rising values of Ds/D. Along a row, f2/f is less than f1/f.
        is_down = sorted(set(cells[:_CASS_HEIGHT])) == cells[:_CASS_HEIGHT]
        if not is_down:
            return along
    if len(cells) != _CASS_WIDTH * _CASS_HEIGHT:
        return [[LOST_KEY, *cells[:_CASS_WIDTH]] for _ in along]
    down = [cells[row::_CASS_HEIGHT] for row in range(_CASS_HEIGHT)]
    # A misread Ds/D that repeats another would put its row in the other's place.
    keys = cells[:_CASS_HEIGHT]
    return [row if keys.count(row[0]) == 1 else [LOST_KEY, *row[1:]] for row in down]
