"""A deck as cards, each value in its exact columns."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from deckrun.cards.fields import punch_field
from deckrun.core.errors import InputError, Message
from deckrun.programs.osuap.airframe.ends import Ends
from deckrun.programs.osuap.deck import AircraftDeck
from deckrun.programs.osuap.reader.card_layout import SOURCE_KINDS, CardField, fields_of

# With no wings the count steers nothing; the report's aircraft have four edges.
_EDGES_WITHOUT_WINGS = 4


def punch(deck: AircraftDeck) -> str:
    """Return cards 1 to 9, or raise an InputError that names every value that does not fit its field."""
    if beyond_cards := list(_beyond_cards(deck)):
        text = "no card holds this; leave it out, or keep the deck as a TOML study"
        raise InputError(*(deck.message(path, text) for path in beyond_cards))
    errors: list[Message] = []
    for number, wing in enumerate(deck.wings, 1):
        if len(wing.corners) != len(deck.wings[0].corners):
            text = "on cards every wing has as many corners as the first; add corners on a straight edge"
            errors.append(deck.message(f"wings.{number}", text))
    lines = []
    for card_type, prefix, values in _cards(deck):
        line = ""
        for field in fields_of(card_type):
            try:
                line += _spell(values[field.name], field)
            except ValueError as error:
                errors.append(deck.message(prefix + field.name, str(error)))
        lines.append(line.rstrip() + "\n")
    if errors:
        raise InputError(*errors)
    return "".join(lines)


def _beyond_cards(deck: AircraftDeck) -> Iterator[str]:
    """Yield the path of each value that only a study can give."""
    yield from (name for name in Ends._fields if getattr(deck, name) is not None)
    given: dict[str, object] = {"up": deck.up != "+x", "endless": deck.endless, "coverage.1": deck.coverage}
    given |= {f"nacelles.{number}": True for number in range(1, len(deck.nacelles) + 1)}
    for number, wing in enumerate(deck.wings, 1):
        given |= {f"wings.{number}.name": wing.name, f"wings.{number}.mirror": wing.mirror}
    yield from (path for path, value in given.items() if value)


def _cards(deck: AircraftDeck) -> Iterator[tuple[int, str, dict[str, Any]]]:
    """Yield each card's type, the path of its record, and the values that it draws on."""
    edges = len(deck.wings[0].corners) if deck.wings else _EDGES_WITHOUT_WINGS
    values = {**vars(deck), "wing_count": len(deck.wings), "corner_count": edges, "source_count": len(deck.sources)}
    codes = {kind: code for code, kind in SOURCE_KINDS.items()}
    yield from ((card_type, "", values) for card_type in (1, 2))
    for number, source in enumerate(deck.sources, 1):
        yield 3, f"sources.{number}.", {**vars(source), "kind": codes[source.kind]}
    yield from ((card_type, "", values) for card_type in (4, 5, 6))
    for number, wing in enumerate(deck.wings, 1):
        yield 7, f"wings.{number}.", vars(wing)
        for corner_number, corner in enumerate(wing.corners, 1):
            yield 8, f"wings.{number}.corners.{corner_number}.", vars(corner)
    yield 9, "", values


def _spell(value: Any, field: CardField) -> str:
    if field.kind is not str:
        return punch_field(value, field.kind, field.width)
    if len(value) > field.width:
        raise ValueError(f"card 9 holds a title of {field.width} characters, not {len(value)}")
    return value
