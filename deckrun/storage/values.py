"""One field's value, from text or from Python, as the type that its declaration asks for.

Each function raises a ValueError that says what was expected.
"""

from __future__ import annotations

import math
import re
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any, TypeGuard

from deckrun.cards.numbers import read_value
from deckrun.core.schema import Parameter
from deckrun.storage.units import converted, other_names, require_units_throughout, split_unit, units_like

NO_VALUE = "none"
"""How text and TOML, which have no null, leave an optional field without a value."""
_WANTED = {int: "a whole number", float: "a number", bool: "true or false", str: "text in quotes"}
_LARGEST_WHOLE = 2**63


def typed_value(declared: Parameter, value: object) -> Any:
    """Return `value` as the field holds it. Text is never taken for a number."""
    if declared.optional and _means_none(declared, value):
        return None
    if not declared.repeated:
        return _typed_item(declared, value)
    return tuple(_typed_item(declared, item) for item in (value if is_list(value) else [value]))


def value_from_text(declared: Parameter, text: str, unit: str) -> Any:
    """Return the value that `text` spells, in `unit`. The items of a list are parted by commas or blanks."""
    if declared.optional and _means_none(declared, text.strip()):
        return None
    if not declared.repeated:
        return _item_from_text(declared, text, unit)
    listed = text.strip().removeprefix("[").removesuffix("]").strip()
    # A blank before a word parts a number from its unit, not from the next item.
    items = re.split(r"\s*,\s*|\s+(?![A-Za-z\s])" if units_like(unit) else r"\s*,\s*|\s+", listed) if listed else []
    require_units_throughout(items, unit)
    return tuple(_item_from_text(declared, item, unit) for item in items)


def is_list(value: object) -> TypeGuard[Iterable[Any]]:
    """Say whether `value` is several values: a list, a tuple, a range or an array."""
    return (
        isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping) and getattr(value, "ndim", 1) > 0
    )


def is_free_text(declared: Parameter) -> bool:
    """Say whether the field takes any text, as a title does."""
    return declared.kinds[0] is str and not declared.spec.choices


def as_setting(value: object) -> str:
    """Return a value as text that `value_from_text` reads back."""
    if isinstance(value, tuple):
        return as_setting(value[0]) if len(value) == 1 else f"[{', '.join(map(as_setting, value))}]"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return NO_VALUE if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def shown(value: object) -> str:
    """Return a short form of what was found, for a message."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, int) and abs(value) >= _LARGEST_WHOLE:
        return "a number that is too large"
    return "nothing" if value is None else reprlib.repr(value)


def _means_none(declared: Parameter, value: object) -> bool:
    if not isinstance(value, str) or is_free_text(declared) or _choice(declared, value) in declared.spec.choices:
        return value is None
    return value.lower() == NO_VALUE


def _choice(declared: Parameter, text: str) -> Any:
    choices = declared.spec.choices
    by_number = {str(number): choice for number, choice in enumerate(choices, 1) if declared.spec.is_numbered}
    by_word = dict(declared.spec.synonyms) | {str(choice).lower(): choice for choice in choices}
    return (by_number | by_word).get(text.strip().lower(), text)


def _item_from_text(declared: Parameter, text: str, unit: str) -> Any:
    kind = declared.kinds[0]
    if (number := declared.spec.number_named(text)) is not None:
        return number
    text, given_unit = split_unit(text, unit)
    value = _typed_item(declared, text if kind is str else read_value(text.replace("−", "-"), kind))
    return converted(value, given_unit or unit, unit)


def _typed_item(declared: Parameter, value: Any) -> Any:
    kind = declared.kinds[0]
    if getattr(value, "ndim", None) == 0:
        value = value.item()
    if isinstance(value, str) and (number := declared.spec.number_named(value)) is not None:
        return number
    if declared.spec.is_numbered and isinstance(value, int):
        value = str(value)
    if kind is str and isinstance(value, str):
        # Bytes on a command line that are not UTF-8 arrive as lone surrogates, which no file can hold.
        return _choice(declared, value.encode(errors="replace").decode())
    if kind is bool and isinstance(value, bool):
        return value
    if kind in (int, float) and isinstance(value, int | float) and not isinstance(value, bool):
        if isinstance(value, float) and not math.isfinite(value):
            raise ValueError(f"expected a finite number, found {value}")
        if kind is float and isinstance(value, float):
            return float(value)
        if abs(value) < _LARGEST_WHOLE and (kind is float or value == math.floor(value)):
            return kind(value)
    hint = _quoted_hint(declared, value) if isinstance(value, str) else ""
    raise ValueError(f"expected {_WANTED[kind]}, found {shown(value)}{hint}")


def _quoted_hint(declared: Parameter, text: str) -> str:
    """Say how to write a number, a flag, or a number with its unit, that was put in quotes."""
    if re.fullmatch(r"[-+.\d]+|true|false", text):
        return "; remove the quotes"
    keys = {unit.lower(): key for key, unit in ({declared.name: declared.spec.unit} | other_names(declared)).items()}
    found = re.fullmatch(r"([-+.\d]+) *([a-z]+)", text.lower())
    return f"; the unit belongs in the key, as {keys[found[2]]} = {found[1]}" if found and found[2] in keys else ""
