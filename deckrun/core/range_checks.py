"""The checks that need only a deck's declaration, and so serve every program: types, ranges, empty lists and limits."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from deckrun.core.schema import Deck, Finding, Parameter, parameters_of, walk


def range_findings(record: Any, prefix: str = "") -> Iterator[Finding]:
    """Yield a finding for each field whose value is not of its declared type, or is outside its declared range."""
    record_type: type = type(record)
    for declared in parameters_of(record_type):
        path, value = prefix + declared.name, getattr(record, declared.name)
        if value is None and declared.optional:
            continue
        if declared.repeated and not isinstance(value, tuple):
            yield Finding(path, f"expected a list, found {type(value).__name__}")
            continue
        for position, item in enumerate(value if declared.repeated else (value,), 1):
            if refusal := _type_refusal(declared, item) or declared.spec.refusal(item):
                yield Finding(path, refusal)
                break
            if declared.holds_records:
                yield from range_findings(item, f"{path}.{position}." if declared.repeated else f"{path}.")


def empty_lists(deck: Deck) -> Iterator[Finding]:
    """Yield a finding for each list that needs a value and has none. Cards cannot spell one, but a study or a script
    can."""
    for path, declared, value in walk(deck):
        if declared.repeated and declared.default != () and not len(value):
            yield Finding(path, f"{declared.spec.symbol} needs at least one value")


def past_limit(path: str, what: str, count: float, limit: int) -> Iterator[Finding]:
    """Yield a finding if the job has more than `limit` of `what`."""
    if count > limit:
        yield Finding(path, f"this job has {math.ceil(count):,} {what}; the limit is {limit:,}")


def _type_refusal(declared: Parameter, value: object) -> str | None:
    kinds = (int, float) if declared.kinds == (float,) else declared.kinds
    if isinstance(value, kinds) and isinstance(value, bool) == (bool in kinds):
        return None
    return f"expected {' or '.join(kind.__name__ for kind in declared.kinds)}, found {type(value).__name__}"
