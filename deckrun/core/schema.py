"""How a deck describes itself.

A deck is a tree of frozen dataclasses whose fields are declared with `parameter`. That one declaration drives
parameter lists, range checks, `deckrun check`, TOML studies and `--set`. A field holds an int, float, bool or str,
one of those or None, a record, or a tuple of any of them. Where a field may hold one of several record types, each
type names itself in a `keyword` class variable.

A *path* names one field of a deck: attribute names and positions from 1, joined by dots, as in `sources.1.z_in`.
"""

from __future__ import annotations

import dataclasses
import math
import operator
import types
import typing
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

from deckrun.core.errors import BAD_INPUT, Message, Place, nearest_hint


class Spec(NamedTuple):
    """What `parameter` records about a field."""

    symbol: str
    about: str
    unit: str = ""
    minimum: float | None = None
    maximum: float | None = None
    above: float | None = None
    choices: tuple[int | str, ...] = ()
    is_numbered: bool = False
    """Whether the original's card gives a choice by its number, counted from 1."""
    names: tuple[str, ...] = ()
    """A word for each of the choices, where those are numbers. Input may give either."""
    synonyms: tuple[tuple[str, str], ...] = ()
    """Other words that input may give, each with the choice that it means."""

    @property
    def named_choices(self) -> str:
        """The choices as a list to read, each number with its name."""
        names = self.names or [""] * len(self.choices)
        return ", ".join(f"{choice} {name}".strip() for choice, name in zip(self.choices, names, strict=True))

    def number_named(self, text: str) -> int | str | None:
        """Return the choice that a word names, or None if `text` is no word. Raise a ValueError for any other word."""
        word = text.strip(" '\"").lower().replace("-", "_")
        if not self.names or not (word[:2].isalpha() and word.isidentifier()):
            return None
        if word not in self.names:
            raise ValueError(f"expected one of {self.named_choices}, not {text!r}{nearest_hint(word, self.names)}")
        return self.choices[self.names.index(word)]

    def refusal(self, value: object) -> str | None:
        """Return what was expected if `value` is outside the declared range, else None."""
        if self.choices and value not in self.choices:
            return f"expected one of {self.named_choices}, not {value!r}"
        if isinstance(value, bool) or not isinstance(value, int | float):
            return None
        if isinstance(value, float) and not math.isfinite(value):
            return f"expected a finite number, not {value}"
        too_low = (self.minimum is not None and value < self.minimum) or (
            self.above is not None and value <= self.above
        )
        if not too_low and (self.maximum is None or value <= self.maximum):
            return None
        bounds = (("above", self.above), ("at least", self.minimum), ("at most", self.maximum))
        valid = " and ".join(f"{word} {bound:.12g}" for word, bound in bounds if bound is not None)
        shown = f"{value:.12g}" if isinstance(value, float) else value
        hint = ". Is it in MHz?" if self.unit == "GHz" and not too_low else ""
        return f"the {self.about} must be {valid}{' ' if self.unit else ''}{self.unit}, not {shown}{hint}"


def parameter(
    symbol: str,
    about: str,
    *,
    unit: str = "",
    default: Any = dataclasses.MISSING,
    minimum: float | None = None,
    maximum: float | None = None,
    above: float | None = None,
    choices: tuple[int | str, ...] = (),
    is_numbered: bool = False,
    names: tuple[str, ...] = (),
    synonyms: tuple[tuple[str, str], ...] = (),
) -> Any:
    """Declare a deck field.

    `symbol` is its name in the original's notation (empty if it has none), and `about` a noun phrase without an
    article. The range applies to each item of a tuple. A field without a default must be given.
    """
    spec = Spec(symbol, about, unit, minimum, maximum, above, choices, is_numbered, names, synonyms)
    return field(default=default, metadata={"spec": spec})


class Parameter(NamedTuple):
    """A declared field of a record type, with its annotation taken apart."""

    name: str
    spec: Spec
    default: Any
    kinds: tuple[type, ...]
    """The types that the field, or each of its items, may have."""
    repeated: bool
    optional: bool

    @property
    def required(self) -> bool:
        return self.default is dataclasses.MISSING

    @property
    def holds_records(self) -> bool:
        return self.kinds[0] not in (float, int, bool, str)


def _alternatives(annotation: Any) -> tuple[Any, ...]:
    is_union = typing.get_origin(annotation) in (typing.Union, types.UnionType)
    return typing.get_args(annotation) if is_union else (annotation,)


@cache
def parameters_of(record_type: type) -> tuple[Parameter, ...]:
    """Return the fields of `record_type` that were declared with `parameter`, in order."""
    annotations = typing.get_type_hints(record_type)
    found = []
    for declared in dataclasses.fields(record_type):
        if "spec" not in declared.metadata:
            continue
        alternatives = _alternatives(annotations[declared.name])
        kinds = tuple(kind for kind in alternatives if kind is not types.NoneType)
        optional = len(kinds) < len(alternatives)
        repeated = typing.get_origin(kinds[0]) is tuple
        if repeated:
            kinds = _alternatives(typing.get_args(kinds[0])[0])
        found.append(Parameter(declared.name, declared.metadata["spec"], declared.default, kinds, repeated, optional))
    return tuple(found)


def walk(record: Any, prefix: str = "") -> Iterator[tuple[str, Parameter, Any]]:
    """Yield the path, declaration and value of every field under `record` that holds plain values."""
    record_type: type = type(record)
    for declared in parameters_of(record_type):
        path, value = prefix + declared.name, getattr(record, declared.name)
        if not declared.holds_records:
            yield path, declared, value
        elif declared.repeated:
            for position, item in enumerate(value or (), 1):
                yield from walk(item, f"{path}.{position}.")
        elif value is not None:
            yield from walk(value, f"{path}.")


def spelled(value: object) -> str:
    """Return a deck's value as messages show it."""
    if isinstance(value, tuple):
        return ", ".join(map(spelled, value))
    if isinstance(value, bool):
        return "T" if value else "F"
    return f"{value:.12g}" if isinstance(value, float) else repr(value)


class Reading(NamedTuple):
    """One value as it was read from the input."""

    place: Place
    value: object
    unit: str = ""
    about: str = ""
    """What the value is, where the deck's own declaration does not say."""


@dataclass(frozen=True)
class Origin:
    """Where a deck came from. It takes no part in comparing decks."""

    name: str = "deck"
    readings: Mapping[str, Reading] = field(default_factory=dict)
    """By path. The path of a record leads to the card or keyword that opens it."""
    warnings: tuple[Message, ...] = ()
    first_fields: Mapping[str, Any] | None = field(default=None, compare=False, repr=False)
    """The fields of the first deck to have these readings. They show what a script has replaced since."""

    def locate(self, path: str) -> Place:
        """Return the place of `path`, or else of the nearest record round it that has one."""
        nearest = path
        while nearest and nearest not in self.readings:
            nearest = nearest.rpartition(".")[0]
        return self.readings[nearest].place if nearest else Place(self.name, field=path)


@dataclass(frozen=True, kw_only=True)
class Deck:
    """The input of one job. Each program has its own subclass; change one with `dataclasses.replace`."""

    program: ClassVar[str]
    title: str = parameter("TITLE", "title", default="")
    origin: Origin = field(default=Origin(), compare=False, repr=False)

    def __post_init__(self) -> None:
        for name, value in _plain_changes(self).items():
            object.__setattr__(self, name, value)
        if self.origin.readings and self.origin.first_fields is None:
            fields = {name: value for name, value in vars(self).items() if name != "origin"}
            object.__setattr__(self, "origin", replace(self.origin, first_fields=fields))

    def implied_values(self) -> Mapping[str, float]:
        """Return, by path, the value in use for each field that is left out and follows from the rest of the deck."""
        return {}

    def as_saved(self, keys: Collection[str], model: str) -> Self:
        """Return the deck that a saved result of `model` was computed from, given the keys that its file has.

        A field that an earlier release lacked takes its default, unless a program overrides this.
        """
        return self

    def message(self, path: str, text: str, code: str = BAD_INPUT) -> Message:
        """Return `text` as a message located at the field or record `path`. A script's own value is on no card."""
        place, reading = self.origin.locate(path), self.origin.readings.get(path)
        value = _value_at(vars(self), path)
        is_replaced = reading and place.line and value not in (reading.value, _value_at(self.origin.first_fields, path))
        if is_replaced and not dataclasses.is_dataclass(value):
            place = Place(self.origin.name, field=place.field.rpartition(", ")[2])
        return Message(text, place, code)


SomeDeck = TypeVar("SomeDeck", bound=Deck)


class Finding(NamedTuple):
    """What a program's checks say about the field or record at `path`."""

    path: str
    text: str
    warning: str = ""
    """The code of a finding that only warns. One without a code stops the job."""


def with_readings(deck: SomeDeck, readings: Mapping[str, Reading]) -> SomeDeck:
    """Return a copy of `deck` in which each path has the value, and the place, of its new reading."""
    origin = deck.origin
    # What the reader said about a value that has gone no longer holds.
    replaced = {origin.readings[path].place for path in readings if path in origin.readings}
    warnings = tuple(warning for warning in origin.warnings if warning.place not in replaced)
    for path, reading in readings.items():
        deck = _with_value(deck, path.split("."), reading.value)
    return replace(deck, origin=replace(origin, readings={**origin.readings, **readings}, warnings=warnings))


def _value_at(fields: Any, path: str) -> Any:
    """Return what `path` names among a deck's `fields`, or None if they have nothing there."""
    for step in path.split("."):
        if isinstance(fields, tuple) and step.isdecimal():
            fields = next(iter(fields[int(step) - 1 :]), None)
        else:
            fields = fields.get(step) if isinstance(fields, dict) else getattr(fields, step, None)
    return fields


def _with_value(holder: Any, steps: list[str], value: object) -> Any:
    if not steps:
        return value
    step, *rest = steps
    if step.isdecimal():
        index = int(step) - 1
        return (*holder[:index], _with_value(holder[index], rest, value), *holder[index + 1 :])
    return replace(holder, **{step: _with_value(getattr(holder, step), rest, value)})


def _plain_changes(record: Any) -> dict[str, Any]:
    """Return new values for the fields that a script has filled with lists, arrays or numpy numbers."""
    record_type: type = type(record)
    values = ((declared.name, getattr(record, declared.name)) for declared in parameters_of(record_type))
    return {name: plain for name, value in values if (plain := _plain(value)) is not value}


def _plain(value: Any) -> Any:
    if type(value) in (float, int, bool, str, types.NoneType):
        return value
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, list | tuple | range):
        items = tuple(map(_plain, value))
        # An unchanged tuple is kept, so that the record round it need not be rebuilt.
        return value if type(value) is tuple and all(map(operator.is_, items, value)) else items
    if dataclasses.is_dataclass(value) and not isinstance(value, type) and (changes := _plain_changes(value)):
        return replace(value, **changes)
    return value
