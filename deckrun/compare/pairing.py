"""Finding, for each row of one table, the row of another that has the same keys."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deckrun.printouts.sheet import Column, Sheet

_SAME_KEY = 1e-9


def partners(ours: Sheet, theirs: Sheet, keys: Sequence[str], *, share: bool = False) -> NDArray[np.int64]:
    """Return the row of `theirs` that pairs with each row of `ours`, or -1.

    Rows with equal keys pair in order of appearance. With `share`, those left over take the last partner again.
    """
    if not len(ours) or not len(theirs):
        return np.full(len(ours), -1)
    our_identity, their_identity = _identities(ours, theirs, keys)
    order = np.argsort(their_identity, kind="stable")
    first = np.searchsorted(their_identity[order], our_identity, "left")
    end = np.searchsorted(their_identity[order], our_identity, "right")
    wanted = first + _earlier_equals(our_identity)
    if share:
        wanted = np.minimum(wanted, end - 1)
    return np.where((first <= wanted) & (wanted < end), order[np.minimum(wanted, len(order) - 1)], -1)


def repeats(ours: Sheet, theirs: Sheet, keys: Sequence[str]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return, for each row of each sheet, how many rows above it have the same keys."""
    our_identity, their_identity = _identities(ours, theirs, keys)
    return _earlier_equals(our_identity), _earlier_equals(their_identity)


def row_identities(columns: Iterable[NDArray[Any]], length: int) -> NDArray[np.int64]:
    """Number `length` rows, so that those equal in all `columns` have equal numbers."""
    identity = np.zeros(length, int)
    for values in columns:
        distinct, codes = np.unique(values, return_inverse=True)
        identity = np.unique(identity * len(distinct) + codes, return_inverse=True)[1]
    return identity


def _identities(ours: Sheet, theirs: Sheet, keys: Sequence[str]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Number the rows of both sheets, so that rows with equal keys have equal numbers."""
    columns = (_common_values(ours.all_columns[key], theirs.all_columns[key]) for key in keys)
    identity = row_identities(columns, len(ours) + len(theirs))
    return identity[: len(ours)], identity[len(ours) :]


def _common_values(ours: Column, theirs: Column) -> NDArray[Any]:
    """Return both columns end to end, with values that name the same row made equal."""
    if ours.is_text or theirs.is_text:
        return np.concatenate([ours.as_text(), theirs.as_text()])
    if ours.last_digit.max() >= theirs.last_digit.max():
        return np.concatenate([_snapped(ours, theirs.values), theirs.values])
    return np.concatenate([ours.values, _snapped(theirs, ours.values)])


def _snapped(coarse: Column, exact: NDArray[np.float64]) -> NDArray[np.float64]:
    grid = np.unique(exact[np.isfinite(exact)])
    if not len(grid):
        return coarse.values
    nearest = grid[np.searchsorted(grid[1:] / 2 + grid[:-1] / 2, coarse.values)]
    reach = coarse.last_digit / 2 + _SAME_KEY * np.maximum(np.abs(nearest), 1e-3)
    return np.where(np.abs(nearest - coarse.values) <= reach, nearest, coarse.values)


def _earlier_equals(identity: NDArray[np.int64]) -> NDArray[np.int64]:
    order = np.argsort(identity, kind="stable")
    counts = np.empty(len(identity), int)
    counts[order] = np.arange(len(identity)) - np.searchsorted(identity[order], identity[order])
    return counts
