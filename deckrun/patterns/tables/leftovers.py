"""The account of all that a table holds beside its angles and levels: what it states, and what is left over."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deckrun.patterns.samples import BARE_NUMBER, FREQUENCY, POLARISATION, Statement
from deckrun.patterns.statements import is_date_or_clock, is_known_setting, statements_in
from deckrun.patterns.tables.column_meanings import ANGLE, INDEX, OTHER, PHASE, REMARK
from deckrun.patterns.tables.layout import FileColumn, TableLayout
from deckrun.patterns.tables.roles import counts_rows
from deckrun.patterns.vocabulary import NAMED_ANGLES, POLARISATIONS, words_in

_MOST_TEXTS = 2000
"""A column with more different texts than this is left over unread."""
_AS_ZEROS = str.maketrans("123456789", "0" * 9)
_WORD_OR_DEGREE = re.compile(r"[^\W\d_eE]|°")


def stated_by_block(layout: TableLayout) -> tuple[dict[str, list[Statement]], list[Statement]]:
    """Return the subjects that each block of rows states for itself, with a statement a block; and all the others."""
    row_of = {aside.line: aside.row for aside in layout.asides}
    statements = [statement for aside in layout.asides for statement in aside.statements]
    by_block = {}
    for subject in (FREQUENCY, POLARISATION, *set(NAMED_ANGLES.values())):
        # What stands nearest above a block is its own. Any line above that must agree with the other side too.
        nearest = {row_of[item.line]: item for item in statements if item.subject == subject}
        nearest.pop(len(layout.rows), None)
        opens_blocks = all(end - start > 1 for start, end in pairwise([*nearest, len(layout.rows)]))
        if 0 in nearest and opens_blocks and len({item.values for item in nearest.values()}) > 1:
            by_block[subject] = list(nearest.values())
    used = {statement for block in by_block.values() for statement in block}
    return by_block, [statement for statement in statements if statement not in used]


def by_row(statements: list[Statement], lines: NDArray[np.int64]) -> NDArray[Any]:
    """Return, for each row, the value of the last statement above it."""
    above = np.searchsorted([statement.line for statement in statements], lines) - 1
    return np.array([statement.values[0] for statement in statements])[above]


def of_heading(column: FileColumn, statements: Iterable[Statement], line: int) -> list[Statement]:
    """Return what a column's heading states, with its words and its place."""
    return [statement._replace(words=column.heading[:80], line=line) for statement in statements]


def of_spare_columns(
    layout: TableLayout, used: Collection[FileColumn], *, is_level_chosen: bool
) -> tuple[list[Statement], list[str]]:
    """Return what the columns that are not compared state, and those of them that are left over.

    Whoever names the column of levels has set aside the other levels, and all other columns that vary.
    """
    statements: list[Statement] = []
    left_over = []
    for column in (column for column in layout.columns if column not in used):
        texts = {cell.strip(' "') for cell in column.cells} - {""}
        if not texts:
            continue
        line = layout.rows[0].number
        if _is_harmless(column):
            statements += _of_harmless(column, texts, line)
            continue
        is_numeric = 2 * len(column.readable) > sum(map(bool, column.cells))
        if is_numeric and (np.ptp(column.readable) or (is_level_chosen and column.is_level)):
            left_over += [] if is_level_chosen else [str(column)]
            continue
        texts = {text for text in texts if not is_date_or_clock(text)}
        if len(texts) > _MOST_TEXTS:
            left_over.append(str(column))
        else:
            statements += _of_number(column, line) if is_numeric else _of_texts(column, sorted(texts), line)
    return statements, left_over


def _is_harmless(column: FileColumn) -> bool:
    role, values = column.meaning.role, column.readable
    if role == INDEX and np.all(values == values.round()) and not np.any(values < 0):
        return bool(len(values))
    return role in (OTHER, PHASE) or (not role and len(values) > 2 and counts_rows(column))


def _of_harmless(column: FileColumn, texts: set[str], line: int) -> list[Statement]:
    """A heading such as `Time` excuses numbers and clocks, but not a cell that states something."""
    has_degrees = column.meaning.role == PHASE or bool({"temp", "temperature", "tilt"} & set(words_in(column.heading)))

    def stated(text: str) -> list[Statement]:
        return [item for item in statements_in(text, line) if item.subject or not has_degrees]

    # Cells that differ only in their digits are of one form, so a long column of clocks is read once.
    forms = {text.translate(_AS_ZEROS): text for text in texts if _WORD_OR_DEGREE.search(text)}
    telling = {form for form, text in forms.items() if len(forms) > _MOST_TEXTS or stated(text)}
    cells = sorted(text for text in texts if text.translate(_AS_ZEROS) in telling) if telling else []
    if len(cells) > _MOST_TEXTS:
        return [Statement("", (), str(column), line)]
    return [item._replace(words=f"{item.words} in {column}") for text in cells for item in stated(text)]


def _of_number(column: FileColumn, line: int) -> list[Statement]:
    """A column that never changes is a setting."""
    value = float(column.readable[0])
    if not column.heading and not column.units:
        return [Statement(BARE_NUMBER, (value,), f"{value:g} in {column}", line)]
    found = statements_in(f"{column.heading}: {value:.12g} {''.join(column.units)}", line)
    # A column that is not known may be a level that never changes, though its unit would pass as harmless.
    is_known = column.meaning.role != POLARISATION and is_known_setting(column.heading)
    return found if found or is_known or column.meaning.role == ANGLE else [Statement("", (), str(column), line)]


def _of_texts(column: FileColumn, texts: list[str], line: int) -> Iterator[Statement]:
    for text in texts:
        if text.lower() in POLARISATIONS and column.meaning.role != REMARK:
            yield Statement(POLARISATION, (POLARISATIONS[text.lower()],), f"{text} in {column}", line)
        else:
            yield from statements_in(f"{column.heading}: {text}" if column.heading else text, line)
