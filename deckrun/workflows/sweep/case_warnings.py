"""The warnings of a sweep's cases: which cases are out of range, and each warning once, with the cases that gave it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from deckrun.core.errors import Message
from deckrun.core.overviews import counted
from deckrun.core.result import Result
from deckrun.workflows.sweep.cases import Case, label

_MOST_CASES_NAMED = 3
_MOST_READINGS = 4
"""A warning that quotes a swept value reads anew in each case. Past this many readings, one line stands for all."""
_NUMBER = re.compile(r"[-+]?\d[\d,]*(\.\d+)?(e[-+]?\d+)?")


class _CaseWarning(NamedTuple):
    case_index: int
    message: Message


def range_codes(result: Result) -> tuple[str, ...]:
    """Return the code of each way in which a result is outside its model's range."""
    return tuple(dict.fromkeys(warning.code for warning in result.warnings if warning.is_out_of_range))


def grouped_warnings(cases: Sequence[Case], results: Sequence[Result]) -> tuple[Message, ...]:
    """Return each distinct warning once, with the cases that gave it unless all did. Those of range come first."""
    by_wording: dict[tuple[str, str, str], list[_CaseWarning]] = defaultdict(list)
    for index, result in enumerate(results):
        for warning in result.warnings:
            wording = warning.code, warning.place.field if warning.place else "", _NUMBER.sub("#", warning.text)
            by_wording[wording].append(_CaseWarning(index, warning))
    grouped = (warning for alike in by_wording.values() for warning in _lines(cases, alike))
    return tuple(sorted(grouped, key=lambda warning: not warning.is_out_of_range))


def _lines(cases: Sequence[Case], alike: Sequence[_CaseWarning]) -> Iterator[Message]:
    """Yield the lines that stand for warnings which differ at most in their numbers."""
    by_text: dict[str, list[_CaseWarning]] = defaultdict(list)
    for given in alike:
        by_text[given.message.text].append(given)
    if len(by_text) > _MOST_READINGS:
        first, *others = by_text.values()
        rest = sorted((given for same in others for given in same), key=lambda given: given.case_index)
        yield _with_remark(first, f"at {_named(cases, first)}; and with other numbers at {_named(cases, rest)}")
        return
    for same in by_text.values():
        in_every_case = len({given.case_index for given in same}) == len(cases)
        if in_every_case and all(given.message == same[0].message for given in same):
            yield same[0].message
        else:
            yield _with_remark(same, f"at {_named(cases, same)}")


def _with_remark(same: Sequence[_CaseWarning], remark: str) -> Message:
    return replace(same[0].message, text=f"{same[0].message.text} ({remark})")


def _named(cases: Sequence[Case], warnings: Sequence[_CaseWarning]) -> str:
    indices = list(dict.fromkeys(given.case_index for given in warnings))
    names = [label(cases[index]) for index in indices[:_MOST_CASES_NAMED]]
    if len(indices) > len(names):
        names.append(f"and {counted(len(indices) - len(names), 'more case')}")
    return "; ".join(names)
