"""A deck's cards under a column ruler, with the value that was read from each field."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from deckrun.core.errors import column_ruler, printable
from deckrun.core.schema import Deck, Reading, Spec, spelled, walk

_INDENT = "  "
_Row = tuple[str, str, str, str]


def echo(deck: Deck) -> str:
    """Return each card that `deck` was read from with its fields, and then the settings and the defaults."""
    declared = {path: (parameter.spec, value) for path, parameter, value in walk(deck)}
    cards: dict[int, list[Reading]] = defaultdict(list)
    settings: list[_Row] = []
    given = {"title"}
    for path, reading in deck.origin.readings.items():
        # The items of a list may each have a card, and so a path, of their own.
        field_path = path if path in declared else path.rpartition(".")[0]
        if field_path in declared:
            given.add(field_path)
            spec = declared[field_path][0]
            reading = reading._replace(unit=reading.unit or spec.unit, about=reading.about or spec.about)
        if reading.place.line:
            cards[reading.place.line].append(reading)
        elif path in declared:
            settings.append(_row_without_card(path, declared[path][0], reading.value))
    lines = [printable(f"{deck.origin.name}: {deck.program} deck") + (f" {deck.title!r}" if deck.title else "")]
    for number in sorted(cards):
        lines += ["", *_card(number, cards[number])]
    implied = deck.implied_values()
    defaults = [
        _row_without_card(path, spec, implied.get(path, value))
        for path, (spec, value) in declared.items()
        if path not in given and implied.get(path, value) not in (None, ())
    ]
    for heading, rows in (("changed by --set", settings), ("not given, so by default", defaults)):
        if rows:
            lines += ["", heading, *_table(rows)]
    return "\n".join(lines) + "\n"


def _card(number: int, readings: list[Reading]) -> Iterator[str]:
    # A reading with no description is the keyword or the card that opens a record. Its value names the record.
    roles = [str(reading.value) for reading in readings if not reading.about and reading.value]
    yield printable(": ".join([f"line {number}", *roles[:1]]))
    text = printable(readings[0].place.text)
    fields = sorted((reading for reading in readings if reading.about), key=lambda r: r.place.first_column)
    yield _INDENT + column_ruler(max([len(text), *(reading.place.last_column for reading in fields)]))
    yield (_INDENT + text).rstrip()
    yield from _table(dict.fromkeys(map(_row, fields)))


def _row(reading: Reading) -> _Row:
    place = reading.place
    columns = f"{place.first_column}-{place.last_column}" if place.last_column > place.first_column else ""
    name = place.field.rpartition(", ")[2]
    return columns or str(place.first_column or ""), name, f"{spelled(reading.value)} {reading.unit}", reading.about


def _row_without_card(path: str, spec: Spec, value: object) -> _Row:
    return "", spec.symbol, f"{spelled(value)} {spec.unit}", f"{spec.about} ({path})"


def _table(rows: Iterable[_Row]) -> Iterator[str]:
    """Fixed widths keep the rows of one card in line with those of the next."""
    for columns, name, value, about in rows:
        yield printable(f"{_INDENT}{columns:>7}  {name:<9} {value:<14} {about}")
