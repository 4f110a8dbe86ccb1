"""Typed decks as the dictionaries and lists of TOML and JSON, and back."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from deckrun.cards.log import ReadingLog
from deckrun.core.errors import Place, nearest_hint
from deckrun.core.schema import Deck, Parameter, parameters_of
from deckrun.programs.registry import PROGRAMS
from deckrun.storage.units import converted, other_names
from deckrun.storage.values import NO_VALUE, shown, typed_value


class DeckBuilder:
    """Builds decks, and logs each fault at the place that `locate` gives for its path."""

    def __init__(self, log: ReadingLog, locate: Callable[[str], Place]) -> None:
        self._log = log
        self._locate = locate

    def deck(self, program: object, data: object) -> Deck | None:
        """Return the deck of `program` that `data` describes, or None after logging why not."""
        if not isinstance(program, str) or program.lower() not in PROGRAMS:
            return self._refuse("program", f"expected one of {', '.join(PROGRAMS)}, found {shown(program)}")
        deck = self._record((PROGRAMS[program.lower()].deck.DECK,), data, "")
        origin = self._log.finish_job()
        return deck and replace(deck, origin=origin)

    def _record(self, kinds: tuple[type, ...], data: object, path: str) -> Any:
        if not isinstance(data, Mapping):
            return self._refuse(path, f"expected a table of values, found {shown(data)}")
        prefix = f"{path}." if path else ""
        data = dict(data)
        kind = kinds[0]
        if len(kinds) > 1 or ("keyword" in data and hasattr(kind, "keyword")):
            by_keyword = {kind.keyword.upper(): kind for kind in kinds}  # type: ignore[attr-defined]
            keyword = data.pop("keyword", None)
            if not isinstance(keyword, str) or keyword.upper() not in by_keyword:
                text = f"expected keyword = one of {', '.join(by_keyword)}, found {shown(keyword)}"
                return self._refuse(prefix + "keyword", text)
            kind = by_keyword[keyword.upper()]
        if path:
            self._log.record(path, self._locate(path), getattr(kind, "keyword", ""))
        errors_before = len(self._log.errors)
        declared = {parameter.name: parameter for parameter in parameters_of(kind)}
        by_key = {name: (parameter, parameter.spec.unit) for name, parameter in declared.items()}
        by_key |= {key: (field, unit) for field in declared.values() for key, unit in other_names(field).items()}
        values = {}
        for key, value in data.items():
            if key not in by_key:
                self._refuse(prefix + key, f"there is no such key{_hint(key, declared, path)}")
                continue
            parameter, unit = by_key[key]
            if parameter.name in values:
                self._refuse(prefix + key, f"another key gives the {parameter.spec.about} too; give it once")
            values[parameter.name] = self._field(parameter, value, unit, prefix, key)
        # A misspelt key has been reported once already.
        if data.keys() <= by_key.keys():
            for parameter in declared.values():
                if parameter.required and parameter.name not in values:
                    self._refuse(prefix + parameter.name, f"this key is missing; give the {parameter.spec.about}")
        return kind(**values) if len(self._log.errors) == errors_before else None

    def _field(self, declared: Parameter, value: object, unit: str, prefix: str, key: str) -> Any:
        path = prefix + key
        if not declared.holds_records:
            try:
                typed = converted(typed_value(declared, value), unit, declared.spec.unit)
            except ValueError as error:
                return self._refuse(path, str(error))
            self._log.record(prefix + declared.name, self._locate(path), typed, declared.spec.unit)
            return typed
        if declared.optional and value in (None, NO_VALUE):
            return None
        if not declared.repeated:
            return self._record(declared.kinds, value, path)
        items = value if isinstance(value, list) else [value]
        return tuple(self._record(declared.kinds, item, f"{path}.{n}") for n, item in enumerate(items, 1))

    def _refuse(self, path: str, text: str) -> Any:
        self._log.error(self._locate(path), text)


def _hint(name: str, declared: Mapping[str, Parameter], path: str) -> str:
    for parameter in declared.values():
        if name.upper() in (parameter.spec.symbol.upper(), parameter.name.upper()):
            return f"; did you mean {parameter.name}?"
    stem = name.lower().rpartition("_")[0] or name.lower()
    for parameter in declared.values():
        # The nearest name could be in another unit, and so invite a wrong number.
        if (others := other_names(parameter)) and parameter.name.rpartition("_")[0] in (stem, name.lower()):
            return f"; write it with its unit, as {' or '.join((parameter.name, *others))}"
    stray = ". A key belongs to the last [header] above it" if path else ""
    return nearest_hint(name.lower(), declared) or f"; the keys here are {', '.join(declared)}{stray}"


def record_data(record: Any) -> dict[str, Any]:
    """Return a deck, or one of its records, as dictionaries and lists."""
    data: dict[str, Any] = {}
    for declared in parameters_of(record.__class__):
        value = getattr(record, declared.name)
        if value is None:
            data[declared.name] = None
            continue
        items = list(value) if declared.repeated else [value]
        if len(declared.kinds) > 1:
            items = [{"keyword": item.keyword} | record_data(item) for item in items]
        elif declared.holds_records:
            items = [record_data(item) for item in items]
        data[declared.name] = items if declared.repeated else items[0]
    return data
