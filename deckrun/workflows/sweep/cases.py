"""The values that a sweep gives to one field: lists and ranges, from text or from Python; and naming its cases."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

from deckrun.cards.numbers import read_number
from deckrun.storage.settings import Target, checked_value
from deckrun.storage.units import converted, require_units_throughout, split_unit
from deckrun.storage.values import NO_VALUE, as_setting, is_free_text, is_list

Case = Mapping[str, Any]
"""The value of each swept name, in one run of a sweep. A number given in another unit keeps it, as the text `2m`."""

MAX_CASES = 10_000
_TOO_MANY = f"a sweep may have at most {MAX_CASES:,} cases"
_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^][]*\])")
_RANGE_FORM = "a range is FIRST:LAST:STEP"


def label(case: Case) -> str:
    """Return a case as `NAME=VALUE, ...`."""
    return ", ".join(f"{name}={as_setting(value)}" for name, value in case.items())


def swept_values(target: Target, given: object) -> list[Any]:
    """Return the values that `given` lists for a field, or raise a ValueError.

    Text is `A,B,C`, where an item may be a range `FIRST:LAST:STEP`, or a list in brackets for a field that holds a
    list. Free text, such as a title, is always one value.
    """
    declared = target.declared
    if unit := _unit_given(target, given):
        return [f"{as_setting(value)}{unit}" for value in swept_values(target._replace(unit=unit), given)]
    if not isinstance(given, str):
        items = list(islice(given, MAX_CASES + 1)) if is_list(given) else [given]
    elif is_free_text(declared):
        items = [given]
    else:
        items = []
        require_units_throughout(re.split(r"[][,:]", given), target.unit)
        for item in _COMMA_OUTSIDE_BRACKETS.split(given):
            if not item.strip():
                raise ValueError(f"a value is missing in {given!r}")
            is_range = ":" in item and "[" not in item and declared.kinds[0] in (int, float)
            items += _range(item, declared.kinds[0], target.unit) if is_range else [item]
            if len(items) > MAX_CASES:
                break
    if not items:
        raise ValueError("expected at least one value")
    if len(items) > MAX_CASES:
        raise ValueError(_TOO_MANY)
    return [checked_value(target, item) for item in items]


def numbers_and_unit(target: Target, values: Sequence[Any]) -> tuple[list[Any], str]:
    """Return one name's values over the cases, as numbers where they were written with a unit, and their unit."""
    unit = _unit_given(target, values[0]) or target.unit
    if unit == target.unit:
        return list(values), unit
    return [checked_value(target._replace(unit=unit), value) for value in values], unit


def _unit_given(target: Target, given: object) -> str | None:
    """Return the last unit in text that lists plain numbers, unless that is the target's own."""
    if not isinstance(given, str) or target.declared.repeated or NO_VALUE in given.lower():
        return None
    units = [unit for text in re.split("[,:]", given) if (unit := split_unit(text, target.unit)[1])]
    return units[-1] if units and units[-1] != target.unit else None


def _range(text: str, kind: Any, own_unit: str) -> list[Any]:
    """Count in decimals, so that 0:1:0.1 holds 0.3 itself and ends on 1."""
    parts = text.replace("−", "-").split(":")
    if len(parts) > 3:
        raise ValueError(f"{_RANGE_FORM}, not {text!r}")
    numbers = [split_unit(part, own_unit) for part in parts]
    # The range is counted in the unit that it is written in, where its steps are round.
    unit = next((given for _, given in reversed(numbers) if given), own_unit)
    values = (converted(read_number(number, kind), given or unit, unit) for number, given in numbers)
    first, last, *steps = (Decimal(repr(value)) for value in values)
    step = steps[0] if steps else Decimal(1).copy_sign(last - first)
    if not step:
        raise ValueError(f"the step of {text!r} is zero")
    count = (last - first) / step
    if count >= MAX_CASES:
        raise ValueError(_TOO_MANY)
    # Insisting on this also catches the order FIRST:STEP:LAST of other tools.
    if count < 0 or count != count.to_integral_value():
        raise ValueError(f"steps of {kind(step):g} from {kind(first):g} do not land on {kind(last):g}; {_RANGE_FORM}")
    return [converted(kind(first + index * step), unit, own_unit) for index in range(int(count) + 1)]
