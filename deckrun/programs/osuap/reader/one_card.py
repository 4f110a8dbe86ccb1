"""Reading one card: choosing how to cut it into values, and saying what is doubtful or wrong about it.

A *cut* is one way to divide a card: by its columns, or at the separators of someone who retyped it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from deckrun.cards.card_file import Card
from deckrun.cards.fields import read_field
from deckrun.cards.keypunch import KEYPUNCH, with_plain_sign
from deckrun.cards.numbers import is_number
from deckrun.core.errors import Message, Place
from deckrun.core.schema import spelled
from deckrun.programs.osuap.reader.cells import (
    SEPARATORS,
    STARTS_A_NUMBER,
    CardCell,
    CardSplit,
    cut_by_columns,
    cuts_by_separators,
)

_DECIMAL_COMMA = re.compile(r"\s*[-+]?\d*,\d+(?![\d.,])")


class Habits(NamedTuple):
    """What is known of how the deck was written."""

    blanks_are_zeros: bool = False
    separators: frozenset[str] = frozenset()
    """Those of its cards that can only have been retyped."""


class ReadCard(NamedTuple):
    """A card, read as if it were of one of the Types 1 to 9."""

    card: Card
    card_type: int
    cut: CardSplit
    errors: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()

    def place(self, cell: CardCell | None = None) -> Place:
        """Return the place of one field, or of the whole card."""
        if cell is None:
            return self.card.place(field=f"card {self.card_type}")
        return self.card.place(cell.first_column, cell.last_column, f"card {self.card_type}, {cell.field.spec.symbol}")

    def failing(self, text: str) -> ReadCard:
        """Return this card with one error in place of its values."""
        cells = tuple(cell._replace(value=None) for cell in self.cut.cells)
        return self._replace(cut=CardSplit(cells), errors=(Message(text, self.place()),))

    def with_faults(self) -> ReadCard:
        """Return this card with an error for each field that holds no valid value."""
        return self._replace(errors=tuple(Message(c.fault, self.place(c)) for c in self.cut.cells if c.fault))


def read_card(card: Card, card_type: int, habits: Habits) -> ReadCard:
    """Return `card` read as `card_type`: by its columns unless they make no sense or the deck was retyped."""
    in_columns = ReadCard(card, card_type, cut_by_columns(card.text, card_type, habits.blanks_are_zeros))
    read = _choose(in_columns, habits)
    if card_type == 9 and not read.errors and _is_another_card(read.cut):
        return read.failing("expected IPLOT in columns 11-12 and then a title, found only numbers")
    return read if read.errors else read._replace(warnings=(*read.warnings, *_doubts(read, habits)))


def _choose(in_columns: ReadCard, habits: Habits) -> ReadCard:
    text, fixed = in_columns.card.text, in_columns.cut
    has_tabs = any("\t" in cell.text for cell in fixed.cells if cell.field.kind is not str)
    is_usable = fixed.is_sound and not has_tabs
    is_plain = not fixed.rest and fixed.is_right_justified and not habits.separators
    if is_usable and (is_plain or habits.blanks_are_zeros):
        return in_columns

    typed = list(cuts_by_separators(text, in_columns.card_type))
    sensible = [cut for cut in typed if cut.is_sound and _is_sensible(cut, in_columns, habits)]
    if has_tabs:
        # An editor may have turned runs of blanks into tabs.
        expanded = cut_by_columns(text.expandtabs(), in_columns.card_type)
        sensible += [expanded._replace(separator="\t")] if expanded.is_sound and expanded.is_right_justified else []
    rivals = list({cut.values: cut for cut in reversed(sensible)}.values())

    if len(rivals) > 1 and not is_usable:
        return in_columns.failing(f"this card can be read as {rivals[0]} or as {rivals[1]}; put it in its columns")
    if not is_usable:
        return in_columns._replace(cut=rivals[0]) if rivals else _explain(in_columns, typed, habits)
    if not rivals and " " in habits.separators and _may_have_lost_its_columns(in_columns):
        return _explain(in_columns, typed, habits)
    if not rivals or rivals[0].values == fixed.values:
        return in_columns
    if rivals[0].is_shifted:
        return in_columns._replace(cut=rivals[0])
    chosen, other = (rivals[0], fixed) if rivals[0].separator in habits.separators else (fixed, rivals[0])
    doubt = f"read as {chosen}; {'by its columns' if other is fixed else 'word by word'} it would be {other}"
    return in_columns._replace(cut=chosen, warnings=(Message(doubt, in_columns.place(), "reads-two-ways"),))


def _is_sensible(cut: CardSplit, in_columns: ReadCard, habits: Habits) -> bool:
    """Say whether a cut by separators is more likely than a slip in a punched card."""
    text, is_habit = in_columns.card.text, cut.separator in habits.separators
    if in_columns.card_type != 9 and STARTS_A_NUMBER.match(cut.rest):
        return False
    if cut.missing:
        # Only an explicit separator shows which fields were left out.
        by_words = cut.separator == " " or (cut.separator == "\t" and re.search(r"^\t|\t[\t ]| \t", text))
        return is_habit and not by_words
    if cut.separator == "," and (len(cut.cells) == 2 or in_columns.card_type == 9) and _DECIMAL_COMMA.match(text):
        return is_habit
    looks_punched = text.startswith(" ") and in_columns.cut.is_right_justified and not in_columns.cut.rest
    return is_habit or cut.separator != " " or cut.is_shifted or not looks_punched


def _may_have_lost_its_columns(in_columns: ReadCard) -> bool:
    """In a deck retyped with blanks, a card with few values does not show which fields were blank."""
    fixed = in_columns.cut
    is_aligned = fixed.is_right_justified and not STARTS_A_NUMBER.match(fixed.rest)
    return in_columns.card_type != 9 and any(fixed.values) and not is_aligned


def _explain(in_columns: ReadCard, typed: list[CardSplit], habits: Habits) -> ReadCard:
    """Return the errors of the cut that its writer most likely meant."""
    text, fixed = in_columns.card.text, in_columns.cut
    runs_together = any(re.search(r"\S\s+\S|\t|;|,.*,", cell.text) for cell in fixed.cells[:2])
    if not typed or not (habits.separators or "\t" in text or (runs_together and not text.startswith("  "))):
        return in_columns.with_faults()
    cut = min(reversed(typed), key=lambda cut: (cut.missing, sum(bool(cell.fault) for cell in cut.cells)))
    names = ", ".join(cell.field.spec.symbol for cell in cut.cells)
    expected = f"this card is not in its columns, so expected {len(cut.cells)} values ({names})"
    if cut.missing:
        found = len(cut.cells) - cut.missing
        return in_columns.failing(f"{expected}, found {found}; write 0 for a blank field")
    if not cut.is_sound:
        return in_columns._replace(cut=cut).with_faults()
    if STARTS_A_NUMBER.match(cut.rest):
        cause = "a decimal comma? Write a point" if cut.separator == "," else "put ! before a remark"
        return in_columns.failing(f"{expected} between {SEPARATORS[cut.separator]}, found more: {cause}")
    return in_columns.failing(expected) if fixed.is_sound else in_columns.with_faults()


def _is_another_card(cut: CardSplit) -> bool:
    """Cards 1, 2, 6, 7 and 8 all fit the columns of card 9, with IPLOT blank and numbers for a title."""
    words = cut.cells[2].text.split()
    return cut.cells[1].text.isspace() and bool(words) and all(map(is_number, words[:2]))


def _doubts(read: ReadCard, habits: Habits) -> Iterator[Message]:
    """Yield a warning wherever a card that could be read may have been meant another way."""
    cut = read.cut
    last = cut.cells[-1]
    if last.field.kind is str:
        if cut.rest and "  " not in last.text[-2:] + cut.rest[:2]:
            yield Message(
                f"the title runs past its 43 columns, 13-55; {last.value!r} is used", read.place(last), "long-title"
            )
    elif cut.rest and not read.warnings and all(map(is_number, cut.rest.split())):
        place = read.card.place(last.last_column + 1, len(read.card.text), f"card {read.card_type}")
        yield Message(
            f"{cut.rest.strip()!r} stands after the last field and is ignored; read as {cut}", place, "remark"
        )
    for cell in cut.cells:
        if cell.field.kind in (int, float) and with_plain_sign(cell.text) != cell.text:
            how = "an IBM 026's & for a plus" if "&" in cell.text else "the sign punched over the last digit"
            text = f"{cell.text.strip()!r} was read as {spelled(cell.value)}, with {how}"
            yield Message(text, read.place(cell), KEYPUNCH)
    if cut.separator or read.warnings:
        return
    for left, right in pairwise(cut.cells):
        if right.field.kind is not str and _is_split(left.text, right.text):
            yield Message(f"a number crosses into the next field; read as {cut}", read.place(left), "crosses-fields")
    if not habits.blanks_are_zeros:
        yield from _trailing_blanks(read)


def _is_split(left: str, right: str) -> bool:
    touches = left[-1] != " " and right[0] != " " and right[-1] == " "
    return touches and is_number(left.split()[-1] + right.split()[0])


def _trailing_blanks(read: ReadCard) -> Iterator[Message]:
    changed = [(cell, strict) for cell in read.cut.cells if (strict := _as_in_1977(cell)) != spelled(cell.value)]
    if changed:
        plain = ", ".join(f"{cell.field.spec.symbol}={spelled(cell.value)}" for cell, _ in changed)
        strict_values = ", ".join(strict for _, strict in changed)
        text = f"read as {plain}; in 1977 trailing blanks were zeros, giving {strict_values} (--blanks-are-zeros)"
        yield Message(text, read.place(changed[0][0]), "trailing-blanks")


def _as_in_1977(cell: CardCell) -> str:
    if cell.field.kind is str or cell.text[-1] != " ":
        return spelled(cell.value)
    try:
        return spelled(read_field(cell.text, cell.field.kind, blanks_are_zeros=True))
    except ValueError:
        return "an overflow"
