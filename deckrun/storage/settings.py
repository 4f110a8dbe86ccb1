"""Changing a deck's values by name."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from deckrun.core.errors import InputError, Message, Place, nearest_hint
from deckrun.core.schema import Deck, Parameter, Reading, SomeDeck, parameters_of, with_readings
from deckrun.storage.units import converted, other_names
from deckrun.storage.values import typed_value, value_from_text

_EVERY = "*"
_PATHS_SHOWN = 6


class Target(NamedTuple):
    """A field of one deck that can be set."""

    path: str
    declared: Parameter
    steps: tuple[frozenset[str], ...]
    """For each step of the path, the words that may stand for it, in lower case."""
    unit: str
    """The unit of a number that is given under the name by which the field was found."""


def with_settings(deck: SomeDeck, settings: Mapping[str, object]) -> SomeDeck:
    """Return a copy of `deck` with new values, each given as itself or as text.

    A name is a symbol (`ZS`), a plain name (`z_in`) or a path (`sources.2.z_in`), in any case. One that fits
    several fields is an error, unless a `*` in it asks for them all (`*.ZS`). A length or a frequency may have another
    unit, on its name (`z_m`) or after its number (`3m`, `127MHz`).
    """
    errors: list[Message] = []
    readings: dict[str, Reading] = {}
    names: dict[str, str] = {}
    for name, given in settings.items():
        place = setting_place(deck, name)
        try:
            for target in targets_named(deck, name):
                if names.setdefault(target.path, name) != name:
                    raise ValueError(f"{names[target.path]} sets {target.path} too; give it once")
                own_unit = target.declared.spec.unit
                readings[target.path] = Reading(
                    place, converted(checked_value(target, given), target.unit, own_unit), own_unit
                )
        except ValueError as error:
            errors.append(Message(str(error), place))
    if errors:
        raise InputError(*errors)
    return with_readings(deck, readings)


def setting_place(deck: Deck, name: str) -> Place:
    """Return the place that messages about the setting `name` point to."""
    return Place(deck.origin.name, field=f"setting {name}")


def targets_named(deck: Deck, name: str) -> list[Target]:
    """Return the fields that `name` stands for, or raise a ValueError that says what to write."""
    targets = list(_targets(deck, "", ()))
    if exact := [target for target in targets if target.path == name]:
        return exact
    words = name.strip().lower().split(".")
    if subscripted := re.fullmatch(r"(\w+)\((\d+|\*)\)", words[-1]):
        words[-1:] = subscripted[2], subscripted[1]
    found = [target for target in targets if _fits(words, target.steps)]
    if not found:
        raise ValueError(_unknown(deck, words[-1], targets))
    if len(found) > 1 and not (_EVERY in words and _are_alike(found)):
        every = f", or {_EVERY}.{name.strip().partition('(')[0]} for all" if _are_alike(found) else ""
        raise ValueError(f"this name fits {len(found)} fields; write {_listed(found)}{every}")
    return [target._replace(unit=other_names(target.declared).get(words[-1], target.unit)) for target in found]


def checked_value(target: Target, given: object) -> Any:
    """Return `given` as the field's type, in the target's unit. Raise a ValueError if it is none or is out of range."""
    declared = target.declared
    value = value_from_text(declared, given, target.unit) if isinstance(given, str) else typed_value(declared, given)
    for item in () if value is None else value if declared.repeated else (value,):
        if refusal := declared.spec.refusal(converted(item, target.unit, declared.spec.unit)):
            raise ValueError(refusal)
    return value


def _targets(record: Any, prefix: str, steps: tuple[frozenset[str], ...]) -> Iterator[Target]:
    for declared in parameters_of(record.__class__):
        path, value = prefix + declared.name, getattr(record, declared.name)
        if not declared.holds_records:
            words = _words(declared.name, declared.spec.symbol, *other_names(declared))
            yield Target(path, declared, (*steps, words), declared.spec.unit)
        elif declared.repeated:
            for position, item in enumerate(value or (), 1):
                step = _words(str(position), getattr(item, "keyword", ""))
                yield from _targets(item, f"{path}.{position}.", (*steps, _words(declared.name), step))
        elif value is not None:
            yield from _targets(value, f"{path}.", (*steps, _words(declared.name, getattr(value, "keyword", ""))))


def _words(*words: str) -> frozenset[str]:
    return frozenset(word.lower() for word in words if word)


def _fits(words: list[str], steps: tuple[frozenset[str], ...]) -> bool:
    """Say whether `words` are the last steps of a path. A leading star stands for any number of steps."""
    if words[0] == _EVERY and len(words) > 1:
        words = words[1:]
    if len(words) > len(steps) or words[-1] == _EVERY:
        return False
    return all(word == _EVERY or word in step for word, step in zip(words, steps[-len(words) :], strict=True))


def _are_alike(targets: list[Target]) -> bool:
    """Say whether the fields mean the same. An antenna's `z_in` and a wing corner's do not."""
    return len({(target.declared.name, target.declared.spec.symbol) for target in targets}) == 1


def _listed(targets: list[Target]) -> str:
    shown = " or ".join(target.path for target in targets[:_PATHS_SHOWN])
    return f"{shown} ..." if len(targets) > _PATHS_SHOWN else shown


def _unknown(deck: Deck, word: str, targets: list[Target]) -> str:
    if namesakes := [target for target in targets if word in target.steps[-1]]:
        return f"the deck has no such path; write {_listed(namesakes)}"
    if owner := next(_owners(type(deck), word), None):
        return f"this belongs to {owner}, which the deck does not have; add it in the deck or its TOML study"
    symbols = [target.declared.spec.symbol for target in targets]
    hint = nearest_hint(word.upper(), symbols) or nearest_hint(word, [target.declared.name for target in targets])
    known = dict.fromkeys(target.declared.spec.symbol or target.declared.name for target in targets)
    return f"the deck has no such value{hint or '; it has ' + ', '.join(known)}"


def _owners(record_type: type, word: str) -> Iterator[str]:
    """Yield the records that have a value called `word`, whether a given deck holds them or not."""
    for declared in parameters_of(record_type):
        for kind in declared.kinds if declared.holds_records else ():
            if any(word in _words(p.name, p.spec.symbol) for p in parameters_of(kind) if not p.holds_records):
                yield getattr(kind, "keyword", declared.name)
            yield from _owners(kind, word)
