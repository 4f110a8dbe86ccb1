"""Parameter lists to typed records, and back."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import Any, TypeVar

from deckrun.cards.card_file import DATA_COLUMNS
from deckrun.cards.log import ReadingLog
from deckrun.cards.numbers import read_value
from deckrun.cards.parameter_lists.groups import (
    MAX_LIST_VALUES,
    TOO_MANY_VALUES,
    Group,
    ListItem,
    Piece,
    read_groups,
)
from deckrun.cards.parameter_lists.subscripts import positions
from deckrun.cards.remarks import could_matter
from deckrun.core.errors import InputError, Message, Place, nearest_hint
from deckrun.core.schema import Deck, Parameter, parameters_of

__all__ = ["Group", "bind", "punch_group", "punch_title", "read_groups"]

Record = TypeVar("Record")

_INDENT = " " * 8
_VALUES_SHOWN = 20
_LIKE_A_RANGE = re.compile(r"-?[\d.]+-\d+")
_REPEAT = re.compile(r"0*([1-9][0-9]{0,8})\*(.*)")


def bind(group: Group, record_type: type[Record], log: ReadingLog, path: str, **fixed: Any) -> Record | None:
    """Return the record that `group` describes, or None after logging its errors.

    Names are the symbols of the record's parameters, and `fixed` gives its other fields. Readings go under `path`.
    """
    declared = {p.spec.symbol.upper(): p for p in _listed(record_type) if p.name not in fixed}
    errors_before = len(log.errors)
    log.record(path, group.place, group.keyword)
    log.pass_on(group.warnings)
    _check_remarks(group, declared, log)
    values = _read_items(group, declared, log, f"{path}." if path else "")
    if group.damaged or len(log.errors) > errors_before:
        return None
    missing = [f"{symbol} ({p.spec.about})" for symbol, p in declared.items() if p.required and p.name not in values]
    if missing:
        log.error(group.place, f"{group.keyword} needs {' and '.join(missing)}")
        return None
    return record_type(**values, **fixed)


def punch_group(keyword: str, record: Any) -> str:
    """Return `record` in the report's notation, within column 72. Values at their defaults are left out."""
    words = []
    for parameter in _listed(type(record)):
        value = getattr(record, parameter.name)
        if value is not None and value != parameter.default:
            spelled = [_spell(item) for item in (value if parameter.repeated else [value])]
            spelled = [f"{word}," for word in spelled[:-1]] + spelled[-1:]
            words += [f"{parameter.spec.symbol}={''.join(spelled[:1])}", *spelled[1:]]
    lines = [keyword.ljust(len(_INDENT) - 1)]
    for word in words or ["-"]:
        if len(lines[-1]) + 1 + len(word) > DATA_COLUMNS:
            lines.append(_INDENT + word)
        else:
            lines[-1] += f" {word}"
    return "\n".join(lines) + "\n"


def punch_title(deck: Deck) -> str:
    """Return the deck's TITLE card, or nothing if it has no title."""
    if not deck.title:
        return ""
    return f"TITLE='{deck.title}'\n" if deck.title.startswith("=") else f"TITLE   {deck.title}\n"


def _listed(record_type: type) -> list[Parameter]:
    return [p for p in parameters_of(record_type) if p.spec.symbol not in ("", "TITLE") and not p.holds_records]


def _parameter(symbol: str, declared: dict[str, Parameter], group: Group, item: ListItem) -> Parameter:
    if symbol in declared:
        return declared[symbol]
    hint = nearest_hint(symbol, declared) or f"; it takes {', '.join(declared) or 'none'}"
    raise _error(item.targets.place(symbol), f"{group.keyword} has no parameter {symbol}{hint}")


def _read_items(group: Group, declared: dict[str, Parameter], log: ReadingLog, prefix: str) -> dict[str, Any]:
    """Return the values by field. Items set elements, and a single value is the only element of its field."""
    elements: dict[str, dict[int, Any]] = {}
    places: dict[str, Place] = {}
    errors_before = len(log.errors)
    for item in group.items:
        targets = re.findall(r"(\w+)(\(.*\))?", item.targets.token.upper())
        if group.is_namelist and len(targets) > 1:
            text = "each of these names gets the value; gfortran would give it only to the last"
            log.warn(item.targets.place(), text, "chained-names")
        for symbol, subscript in targets:
            log.stop_if_swamped()
            try:
                given = _elements(item, symbol, subscript, _parameter(symbol, declared, group, item), group, log)
            except InputError as error:
                log.errors += error.messages
                continue
            if not given:
                log.warn(item.targets.place(symbol), "no value is given, so the name is ignored", "no-value")
                continue
            places[symbol], held = _span(item, symbol), elements.setdefault(symbol, {})
            is_repeated = not held.keys().isdisjoint(given)
            # NAMELIST changes only the elements that it names. In the report's notation a new list replaces the old.
            if not (group.is_namelist or subscript):
                held.clear()
            held.update(given)
            if is_repeated:
                used = _spell(tuple(held[position] for position in sorted(held)[:_VALUES_SHOWN]))
                if len(held) > _VALUES_SHOWN:
                    used += ", ..."
                log.warn(places[symbol], f"{symbol} is given twice; the last value, {used}, is used", "given-twice")
    values = {}
    is_whole = len(log.errors) == errors_before
    for symbol, held in elements.items():
        parameter, listed = declared[symbol], tuple(held.get(position) for position in range(1, len(held) + 1))
        if None in listed and is_whole:
            log.error(places[symbol], f"{symbol}({listed.index(None) + 1}) has no value, though a later element has")
        values[parameter.name] = listed if parameter.repeated else listed[0]
        log.record(prefix + parameter.name, places[symbol], values[parameter.name], parameter.spec.unit)
    return values


def _elements(
    item: ListItem, symbol: str, subscript: str, parameter: Parameter, group: Group, log: ReadingLog
) -> dict[int, Any]:
    """Return the values that an item gives to one name, by their positions from 1."""
    if subscript and not parameter.repeated:
        raise _error(item.targets.place(symbol), "this takes one value, and no subscript")
    values = _read_item(item, symbol, parameter, group.is_namelist, log)
    try:
        where = positions(subscript, len(values))
    except ValueError as error:
        raise _error(item.targets.place(symbol), str(error)) from error
    return {position: value for position, value in zip(where, values, strict=True) if value is not None}


def _check_remarks(group: Group, declared: dict[str, Parameter], log: ReadingLog) -> None:
    """Check that no remark, which two blanks start, has swallowed a name or the rest of a list of words."""
    choices = {word for parameter in declared.values() if parameter.repeated for word in parameter.spec.choices}
    for remark in group.remarks:
        text = remark.card.text[remark.token.start_pos :]
        word = re.split(r"[^\w]", text.upper())[0]
        if word in declared and re.match(r"\w+\W*($|[\d.]|[TF]\b)", text):
            log.error(remark.place(word), f"expected = after {word}. If this is a remark, put ! before it")
        elif word in choices:
            log.error(remark.place(), "a value or a remark? Put a comma before a value, and ! before a remark")
        elif could_matter(text):
            log.warn(remark.place(), f"{text!r} was taken as a remark", "remark")


def _read_item(item: ListItem, symbol: str, parameter: Parameter, is_namelist: bool, log: ReadingLog) -> list[Any]:
    """Return an item's values. In NAMELIST, `,,` and `2*` leave elements as they are, and give None for each."""
    pieces = [piece for piece in item.pieces if piece.token != ","]
    if not pieces and is_namelist:
        return []
    if not pieces:
        raise _error(item.targets.place(symbol), f"expected the {parameter.spec.about} after =, found nothing")
    if not parameter.repeated and len(pieces) > 1:
        cause = ": a decimal comma? Write a point" if _tight_commas(pieces[:2]) else ". Is a NAME= missing?"
        if pieces[1].token.isalpha():
            cause = f". If {str(pieces[1].token)!r} starts a remark, put ! before it"
        raise _error(_span(item, symbol), f"expected one value, found {len(pieces)}{cause}")
    if parameter.repeated and float in parameter.kinds:
        _check_list_commas(pieces, _span(item, symbol), is_namelist, log)
    last = max(index for index, piece in enumerate(item.pieces) if piece.token != ",")
    values: list[Any] = []
    for index, piece in enumerate(item.pieces[: last + 1]):
        if piece.token == ",":
            if index == 0 or item.pieces[index - 1].token == ",":
                if not (is_namelist and parameter.repeated):
                    raise _error(_span(item, symbol), "a value is missing before a comma. Or is it a decimal comma?")
                values.append(None)
            continue
        repeat = _REPEAT.fullmatch(piece.token) if parameter.repeated or piece.token[:2] == "1*" else None
        count, text = (int(repeat[1]), repeat[2]) if repeat else (1, str(piece.token))
        if len(values) + count > MAX_LIST_VALUES:
            raise _error(piece.place(symbol), TOO_MANY_VALUES)
        if is_namelist and not text:
            values += [None] * count
            continue
        try:
            value = _read_one(text, parameter)
        except ValueError as error:
            raise _error(piece.place(symbol), str(error)) from error
        if refusal := parameter.spec.refusal(value):
            raise _error(piece.place(symbol), refusal)
        if parameter.repeated and _LIKE_A_RANGE.fullmatch(text):
            log.warn(
                piece.place(symbol),
                f"read as {value:g}, with Fortran's exponent; for a range, list each value",
                "exponent-or-range",
            )
        values += [value] * count
    if item.targets.token.endswith("-") and _could_be_negated(values[0], parameter):
        log.warn(
            _span(item, symbol),
            f"the dash was taken for =, not for a sign, so the value is {values[0]:g}",
            "dash-for-equals",
        )
    return values


def _could_be_negated(value: Any, parameter: Parameter) -> bool:
    return isinstance(value, float) and value > 0 and parameter.spec.refusal(-value) is None


def _read_one(text: str, parameter: Parameter) -> Any:
    if (number := parameter.spec.number_named(text)) is not None:
        return number
    if parameter.kinds[0] is not str:
        return read_value(text, parameter.kinds[0])
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
        text = text[1:-1].replace(text[0] * 2, text[0])
    # Fortran pads text with blanks to the length of its variable.
    return next((choice for choice in parameter.spec.choices if str(choice).upper() == text.upper().rstrip()), text)


def _tight_commas(pieces: list[Piece]) -> list[Piece]:
    """Return the values that could be the decimals of the one before: digits, a comma, digits."""
    return [
        after
        for before, after in pairwise(pieces)
        if before.card is after.card
        and re.fullmatch(r"[+-]?\d+,\d+", after.card.text[before.token.start_pos : after.token.end_pos])
    ]


def _check_list_commas(pieces: list[Piece], place: Place, is_namelist: bool, log: ReadingLog) -> None:
    """Check a list of reals for the likes of `1,3`, which is two values or one with a decimal comma."""
    tight = _tight_commas(pieces)
    if not tight:
        return
    has_point = any("." in piece.token for piece in pieces)
    is_spaced = any(
        before.card is after.card and re.search("[ ;]", after.card.text[before.token.end_pos : after.token.start_pos])
        for before, after in pairwise(pieces)
    )
    has_leading_zero = any(re.match(r"0\d", piece.token) for piece in tight)
    if has_leading_zero or (not has_point and (is_spaced or (len(pieces) == 2 and not is_namelist))):
        raise _error(place, "a decimal comma, or separate values? Write a point, or a blank after every comma")
    if is_spaced or not has_point:
        log.warn(
            place,
            f"read as {len(pieces)} values; a blank after each comma would rule out decimal commas",
            "comma-or-decimal",
        )


def _span(item: ListItem, symbol: str) -> Place:
    """Return the place of an item's values, as far as they stand on one card."""
    pieces = [piece for piece in item.pieces if piece.token != ","] or [item.targets]
    last = [piece for piece in pieces if piece.card is pieces[0].card][-1]
    return last.card.place(pieces[0].place().first_column, last.place().last_column, symbol)


def _spell(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_spell, value))
    if isinstance(value, bool):
        return "T" if value else "F"
    if isinstance(value, str) and not re.fullmatch(r"[\w.+-]+", value):
        return "'" + value.replace("'", "''") + "'"
    return str(value)


def _error(place: Place, text: str) -> InputError:
    return InputError(Message(text, place))
