"""Checking the arguments of the public functions. An argument's name says what it must be, in every function."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from numbers import Integral, Real
from typing import Any, NamedTuple, ParamSpec, TypeVar

from deckrun.core.errors import DeckrunError, nearest_hint
from deckrun.core.result import Result
from deckrun.core.schema import Deck

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")
_Test = Callable[[Any], bool]


class _Kind(NamedTuple):
    expected: str
    fits: _Test
    item_fits: _Test | None = None
    """If several values may be given, as any iterable, this tests each of them."""


def _instance(*types: type) -> _Test:
    return lambda value: isinstance(value, types)


def _is_path(value: object) -> bool:
    name = os.fspath(value) if isinstance(value, os.PathLike) else value
    return isinstance(name, str) and "\0" not in name


def _is_count(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= 1


def _is_by_name(value: object) -> bool:
    """Say whether values are looked up by name, as in a Mapping or a row of a data frame."""
    return callable(getattr(value, "items", None)) and all(isinstance(name, str) for name, _ in value.items())  # type: ignore[attr-defined]


def _is_deck(value: object) -> bool:
    return isinstance(value, Deck) or _is_path(value)


def _is_comparable(value: object) -> bool:
    return _is_path(value) or isinstance(value, Deck | Result)


_TEXT = _Kind("text", _instance(str))
_PATH = _Kind("a path, as text or a Path", _is_path)
_NUMBER = _Kind("a number", _instance(Real))
_COUNT = _Kind("a whole number, 1 or more", _is_count)
_FLAG = _Kind("True or False", lambda value: value is None or (isinstance(value, Real) or hasattr(value, "dtype")))
_NAMES = _Kind("a name or a list of names", _instance(str), _instance(str))
_SIDE = _Kind("a path, a Deck, a Result, or a list of decks or results", _is_comparable, _instance(Deck, Result))
_DECK = "a Deck, or the path or bundled name of one"
_KINDS = {
    "deck": _Kind(_DECK, _is_deck, _instance(Deck)),
    "decks": _Kind(f"{_DECK}, or a list of them", _is_deck, _is_deck),
    "result": _Kind("a Result, such as deckrun.run(deck) returns", _instance(Result)),
    "content": _Kind("text or bytes", _instance(str, bytes, bytearray)),
    "paths": _Kind("a path or a list of paths", _is_path, _is_path),
    "settings": _Kind('values by name, such as {"FREQ": 2}', _is_by_name),
    "values": _Kind('lists of values by name, such as {"FREQ": [1, 2]}', _is_by_name),
    "tolerances": _Kind('amounts by column, such as {"db": 0.5}', _is_by_name),
    "where": _Kind("values by key", _is_by_name),
    "executor": _Kind("an executor, with a method submit", lambda value: callable(getattr(value, "submit", None))),
    "progress": _Kind("a function of the steps done and the steps in all", callable),
    "worst": _Kind("a whole number, 0 or more", lambda value: isinstance(value, Integral) and int(value) >= 0),
    "name": _PATH,
    "words": _TEXT,
    **dict.fromkeys(("first", "second"), _SIDE),
    **dict.fromkeys(("path", "output"), _PATH),
    **dict.fromkeys(("program", "model", "format", "names", "column", "level", "angle_unit"), _TEXT),
    "level_column": _Kind("a heading, or a number from 1", _instance(str, Integral)),
    "angle_column": _Kind(
        "a heading, or a number from 1, or a pair of them",
        lambda value: all(map(_instance(str, Integral), value if isinstance(value, tuple | list) else [value])),
    ),
    **dict.fromkeys(("rays", "columns"), _NAMES),
    **dict.fromkeys(("workers", "in_flight"), _COUNT),
    **dict.fromkeys(("step_deg", "frequency_ghz", "floor_db", "cells"), _NUMBER),
    **dict.fromkeys(("blanks_are_zeros", "shares", "models", "with_cells"), _FLAG),
}


def checks_arguments(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Make a public function raise a DeckrunError, before any work, for an argument of the wrong kind."""
    signature = inspect.signature(function)

    @wraps(function)
    def checked(*arguments: Arguments.args, **options: Arguments.kwargs) -> Returned:
        if stray := next((name for name in options if name not in signature.parameters), None):
            raise TypeError(f"{function.__name__} has no option {stray}{nearest_hint(stray, signature.parameters)}")
        bound = signature.bind(*arguments, **options)
        for name, value in bound.arguments.items():
            parameter = signature.parameters[name]
            if parameter.kind == parameter.VAR_POSITIONAL:
                for item in value:
                    _checked(function.__name__, name, item)
            elif name != "self" and not (value is None and parameter.default is None):
                bound.arguments[name] = _checked(function.__name__, name, value)
        return function(*bound.args, **bound.kwargs)

    return checked


def _checked(function: str, name: str, value: object) -> object:
    """Return the argument, with an iterable made a list, since testing its items may have used it up."""
    kind = _KINDS[name]
    if kind.fits(value):
        return value
    found = repr(value) if isinstance(value, int) and abs(value) < 1000 else type(value).__name__
    if kind.item_fits and isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Result):
        items = list(value)
        if not (strays := [item for item in items if not kind.item_fits(item)]):
            return items
        found = f"a list that holds {type(strays[0]).__name__}"
    raise DeckrunError(f"{function}: for {name}, expected {kind.expected}, not {found}")
