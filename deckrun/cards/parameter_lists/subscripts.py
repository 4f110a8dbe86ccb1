"""Which elements of a list an item sets: `D=`, `D(3)=`, `D(1:2)=` or `D(1:5:2)=`."""

from __future__ import annotations

import re

from deckrun.cards.parameter_lists.groups import MAX_LIST_VALUES, TOO_MANY_VALUES

_BOUND = r"([+-]?[0-9]{1,9})"
_SUBSCRIPT = re.compile(rf"\( *{_BOUND}? *(?:(:) *{_BOUND}? *(?:: *{_BOUND} *)?)?\)")


def positions(subscript: str, count: int) -> range:
    """Return where `count` values go, counted from 1, or raise a ValueError.

    As in gfortran, the values after `D(3)=` run on from there, and a section may be given fewer than it holds.
    """
    found = _SUBSCRIPT.fullmatch(subscript or "(1)")
    if not found or not (found[1] or found[2]):
        raise ValueError(f"expected a subscript such as (3) or (1:4), found {subscript}")
    first, step = int(found[1] or 1), int(found[4] or 1)
    last = int(found[3] or MAX_LIST_VALUES)
    if min(first, last) < 1 or not step:
        raise ValueError(f"subscripts count from 1, in steps that are not 0; found {subscript}")
    section = range(first, last + (1 if step > 0 else -1), step)
    if max(first, last) > MAX_LIST_VALUES or (count > len(section) and not found[3]):
        raise ValueError(TOO_MANY_VALUES)
    if count > len(section):
        raise ValueError(f"{subscript} has room for {len(section)} values, and {count} are given")
    return section[:count]
