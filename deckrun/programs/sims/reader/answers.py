"""One typed answer: the values that a prompt asks for, on one line."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import Any

from deckrun.cards.numbers import read_value
from deckrun.cards.parameter_lists.groups import Piece
from deckrun.cards.remarks import could_matter, is_damaged_number
from deckrun.core.errors import InputError, Message, Place
from deckrun.core.schema import Parameter, Reading
from deckrun.programs.sims.declare import Prompt, SimsJob

SLASHED_ZEROS = str.maketrans("Øø∅", "000")


def read_answer(pieces: list[Piece], kind: type[SimsJob], prompt: Prompt) -> tuple[list[Reading], list[Message]]:
    """Return the values in one line's `pieces` and any warning, or raise an InputError."""
    asked = kind.asked(prompt)
    pieces, warnings = _without_remark(pieces)
    words = [piece for piece in pieces if piece.token.type != "COMMA"]
    whole = _span(words or pieces, prompt.text)
    if not words or _has_gap(pieces):
        raise InputError(Message("a value is missing before a comma. Or is it a decimal comma?", whole))
    decimals = [after.token for before, after in pairwise(words) if _could_be_decimals(before, after)]
    if len(words) > len(asked) or any(re.match(r"0\d", token) for token in decimals):
        cause = "a decimal comma? Write a point" if decimals else "put each answer on a line of its own"
        count = f"{len(asked)} values" if len(asked) > 1 else f"{len(asked)} value"
        raise InputError(Message(f"the prompt {prompt.text} takes {count}, found {len(words)}: {cause}", whole))
    readings = [_read(word, declared) for word, declared in zip(words, asked, strict=False)]
    if len(words) < len(asked):
        missing = " and ".join(f"{value.spec.symbol} (the {value.spec.about})" for value in asked[len(words) :])
        raise InputError(Message(f"the answer lacks {missing}; expected {prompt.text} on one line", whole))
    return readings, warnings


def spell_answer(values: tuple[Any, ...]) -> str:
    """Return values as they would be typed, in the fewest digits that read back the same."""
    return ",".join(str(value).removesuffix(".0").upper() for value in values)


def _read(word: Piece, declared: Parameter) -> Reading:
    place = word.place(declared.spec.symbol)
    try:
        value = read_value(word.token.translate(SLASHED_ZEROS), declared.kinds[0])
    except ValueError as error:
        raise InputError(Message(str(error), place)) from error
    if refusal := declared.spec.refusal(value):
        raise InputError(Message(refusal, place))
    return Reading(place, value, declared.spec.unit)


def _without_remark(pieces: list[Piece]) -> tuple[list[Piece], list[Message]]:
    """Words after the values are a remark. One that could be a unit or a value is reported."""
    for count, (before, piece) in enumerate(pairwise(pieces), 1):
        text, start = piece.card.text, piece.token.start_pos or 0
        is_word = re.match(r"[^\W\d_]|\(", piece.token.translate(SLASHED_ZEROS))
        if not is_word or not text[start - 1].isspace() or is_damaged_number(text[start:]):
            continue
        remark = text[start:]
        is_plain = text[before.token.end_pos : start] != " " and not could_matter(remark)
        warnings = [] if is_plain else [Message(f"{remark!r} was taken as a remark", piece.place(), "remark")]
        return pieces[:count], warnings
    return pieces, []


def _has_gap(pieces: list[Piece]) -> bool:
    """Say whether a value is missing between commas. Spare commas at the end, as a spreadsheet leaves, do not count."""
    shape = "".join("," if piece.token.type == "COMMA" else "x" for piece in pieces)
    return ",," in f",{shape}".rstrip(",")


def _could_be_decimals(before: Piece, after: Piece) -> bool:
    return bool(
        re.fullmatch(r"[+-]?\d+,\d+(?:[EeDd][-+]?\d+)?", after.card.text[before.token.start_pos : after.token.end_pos])
    )


def _span(pieces: list[Piece], field: str) -> Place:
    return pieces[0].card.place(pieces[0].place().first_column, pieces[-1].place().last_column, field)
