"""Writing decks as a commented TOML study."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import tomlkit
from tomlkit.items import Item, Table

from deckrun.core.errors import InputError
from deckrun.core.schema import Deck, Parameter, parameters_of, walk
from deckrun.programs.registry import PROGRAMS
from deckrun.storage.openings import VERSION_KEY
from deckrun.storage.study import FORMAT_VERSION, JOBS_KEY
from deckrun.storage.values import NO_VALUE, typed_value

_COMMENT_COLUMN = 32
_LONGEST_LIST_LINE = 80
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t"}


def write_study(decks: Sequence[Deck]) -> str:
    """Return the study of `decks`. Every value is written out, so that it depends on no default."""
    for deck in decks:
        for path, declared, value in walk(deck):
            try:
                typed_value(declared, value)
            except ValueError as error:
                raise InputError(deck.message(path, str(error))) from error
    document = tomlkit.document()
    document.add(tomlkit.comment("A deckrun study. The comments give each value's symbol, meaning and unit."))
    document.add(VERSION_KEY, FORMAT_VERSION)
    if len(decks) == 1:
        _add_deck(document, decks[0])
    else:
        jobs = tomlkit.aot()
        for deck in decks:
            jobs.append(_add_deck(tomlkit.table(), deck))
        document.add(JOBS_KEY, jobs)
    return tomlkit.dumps(document)


def _add_deck(table: Any, deck: Deck) -> Any:
    _add_value(table, "program", _item(deck.program), PROGRAMS[deck.program].about)
    return _add_fields(table, deck, deck.implied_values(), "")


def _add_fields(table: Any, record: Any, implied: Mapping[str, float], prefix: str) -> Any:
    nested = []
    for declared in parameters_of(record.__class__):
        value = getattr(record, declared.name)
        if value is None and declared.default is None:
            left_out = f"[{declared.name}]" if declared.holds_records else f"{declared.name} ="
            if prefix + declared.name in implied:
                left_out += f" {implied[prefix + declared.name]:g}"
            table.add(tomlkit.comment(f"{left_out:<{_COMMENT_COLUMN - 3}} # {_remark(declared)}"))
        elif declared.holds_records and value == declared.default == ():
            # An empty list could not be added to with a [[header]] further down.
            table.add(tomlkit.comment(f"{f'[[{declared.name}]]':<{_COMMENT_COLUMN - 3}} # {_remark(declared)}"))
        elif declared.holds_records and value:
            nested.append((declared, value))
        else:
            plain = value if declared.holds_records else typed_value(declared, value)
            _add_value(table, declared.name, _item(NO_VALUE if plain is None else plain), _remark(declared))
    for declared, value in nested:
        items = {f".{n}": item for n, item in enumerate(value, 1)} if declared.repeated else {"": value}
        tables = [_record_table(declared, item, implied, f"{prefix}{declared.name}{n}.") for n, item in items.items()]
        tables[0].comment(_remark(declared))
        if declared.repeated:
            array = tomlkit.aot()
            array.extend(tables)
        table.add(declared.name, array if declared.repeated else tables[0])
    return table


def _record_table(declared: Parameter, record: Any, implied: Mapping[str, float], prefix: str) -> Table:
    table = tomlkit.table(is_super_table=False)
    if len(declared.kinds) > 1:
        table.add("keyword", record.keyword)
    return _add_fields(table, record, implied, prefix)


def _add_value(table: Any, key: str, item: Item, remark: str) -> None:
    item.trivia.comment_ws = " " * max(2, _COMMENT_COLUMN - len(f"{key} = {item.as_string()}"))
    item.trivia.comment = f"# {remark}"
    table.add(key, item)


def _remark(declared: Parameter) -> str:
    spec = declared.spec
    words = [spec.named_choices] if spec.names else [choice for choice in spec.choices if isinstance(choice, str)]
    return "".join(
        (
            f"{spec.symbol}: " if spec.symbol else "",
            spec.about,
            f" [{spec.unit}]" if spec.unit else "",
            f" ({', '.join(words)})" if words else "",
        )
    )


def _item(value: Any) -> Item:
    if isinstance(value, str):
        # tomlkit leaves line separators and invisible characters bare, and editors mangle those.
        escaped = (_ESCAPES.get(c) or (c if c.isprintable() else f"\\U{ord(c):08X}") for c in value)
        return tomlkit.value(f'"{"".join(escaped)}"')
    if not isinstance(value, tuple):
        return tomlkit.item(value)
    array = tomlkit.array()
    array.extend(map(_item, value))
    return array.multiline(len(array.as_string()) > _LONGEST_LIST_LINE)
