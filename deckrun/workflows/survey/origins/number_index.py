"""An index of the numbers in many printouts, in which each deck looks up its own.

Each printout gives a sample of its cells, the *probes*. They are kept in order of their row's last key and their value,
so a deck finds those that it reproduces by bisection. A probe that it finds counts for as many digits as agree.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.compare.levels import NULL_DB, levels_db
from deckrun.compare.sides import Side
from deckrun.physics.array_types import Reals
from deckrun.printouts.sheet import Column, Sheet

_MOST_PROBES = 256
"""Enough to tell two decks apart that differ in one row of forty, 998 times in 1,000."""
_FEWEST_PROBES_OF_A_TABLE = 64
"""One table of a report may hold the rows of several decks."""
_KEY_DECIMALS = 3
_FEWEST_DIGITS = 1.0
"""A count of 4 or a level of -600 is no mark of one job."""
_MOST_DIGITS = 15


class Series(NamedTuple):
    """One column of a table, along one of its keys. The key is empty if the table has no key of numbers."""

    table: str
    key: str
    column: str


class Probes(NamedTuple):
    """Some cells of one series."""

    points: NDArray[np.complex128]
    """The key plus j times the value, since numpy orders complex numbers by one part and then by the other."""
    allowed: Reals
    digits: Reals


def telling_digits(sheet: Sheet) -> Reals:
    """Return how many digits of each printed cell say something about its job, as [row, column].

    Trailing zeros say nothing, and nor does any cell of a null.
    """
    digits = np.column_stack([_significant_digits(column) for column in sheet.columns.values()])
    if (level_db := levels_db(sheet)) is not None:
        digits[level_db <= NULL_DB] = 0
    return np.where(digits > _FEWEST_DIGITS, digits, 0)


def probes_of(printout: Side) -> dict[Series, Probes]:
    """Return cells from all over a printout, whose tables have their rules. No number is taken twice."""
    probes = {}
    for sheet in (sheet for sheet in printout.sheets if len(sheet)):
        key = next((name for name, column in reversed(list(sheet.keys.items())) if not column.is_text), "")
        digits = telling_digits(sheet)
        rows, positions = np.nonzero(digits)
        values = np.column_stack([column.values for column in sheet.columns.values()])[rows, positions]
        distinct = np.sort(np.unique(np.abs(values), return_index=True)[1])
        count = min(len(distinct), max(_FEWEST_PROBES_OF_A_TABLE, _MOST_PROBES // len(printout.sheets)))
        chosen = distinct[np.linspace(0, len(distinct) - 1, count).astype(int)]
        for position, (name, column) in enumerate(sheet.columns.items()):
            if len(taken := rows[chosen][positions[chosen] == position]):
                tolerance = sheet.rules.criteria.tolerance(name)
                allowed = tolerance.allowance(column.values[taken], column.last_digit[taken])
                points = _points(sheet, key, name)[taken]
                probes[Series(sheet.name, key, name)] = Probes(points, allowed, digits[taken, position])
    return probes


def points_of(run: Side, wanted: Collection[Series]) -> dict[Series, NDArray[np.complex128]]:
    """Return the cells that a deck computes in each of the series that are wanted."""
    found = {}
    for sheet in run.sheets:
        numeric = {"", *(name for name, column in sheet.all_columns.items() if not column.is_text)}
        for series in wanted:
            if series.table == sheet.name and {series.key, series.column} <= numeric:
                points = _points(sheet, series.key, series.column)
                found[series] = np.unique(points[np.isfinite(points)])
    return found


class Hits(NamedTuple):
    """The probes that a deck reproduces, each with the digits that agree."""

    probes: NDArray[np.int64]
    printouts: NDArray[np.int64]
    digits: Reals


class NumberIndex:
    """The probes of some printouts, each of which is known by its place in the list."""

    def __init__(self, printouts: Sequence[Mapping[Series, Probes]]) -> None:
        gathered: dict[Series, list[tuple[int, Probes]]] = {}
        for owner, printout in enumerate(printouts):
            for series, probes in printout.items():
                gathered.setdefault(series, []).append((owner, probes))
        self._series: dict[Series, tuple[Probes, int, float]] = {}
        all_owners, start = [np.zeros(0, int)], 0
        for series, parts in gathered.items():
            owners = np.concatenate([np.full(len(probes.points), owner) for owner, probes in parts])
            points, allowed, digits = map(np.concatenate, zip(*(probes for _, probes in parts), strict=True))
            order = np.argsort(points)
            in_order = Probes(points[order], allowed[order], digits[order])
            self._series[series] = in_order, start, float(allowed.max())
            all_owners.append(owners[order])
            start += len(order)
        self.owners = np.concatenate(all_owners)
        """The printout of each probe."""

    @property
    def series(self) -> frozenset[Series]:
        return frozenset(self._series)

    def hits(self, deck: Mapping[Series, NDArray[np.complex128]]) -> Hits:
        """Return the probes that hold some of a deck's numbers."""
        all_probes, all_digits = [np.zeros(0, int)], [np.zeros(0)]
        for series, points in deck.items():
            probes, start, widest = self._series[series]
            first = np.searchsorted(probes.points, points - 1j * widest, "left")
            counts = np.searchsorted(probes.points, points + 1j * widest, "right") - first
            hits = np.repeat(first - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
            errors = np.abs(probes.points.imag[hits] - np.repeat(points.imag, counts))
            is_close = errors <= probes.allowed[hits]
            hits, errors = _nearest(hits[is_close], errors[is_close])
            agreeing = np.log10(np.abs(probes.points.imag[hits])) - np.log10(np.maximum(errors, np.finfo(float).tiny))
            all_probes.append(start + hits)
            all_digits.append(np.clip(agreeing, 0, probes.digits[hits]))
        found = np.concatenate(all_probes)
        return Hits(found, self.owners[found], np.concatenate(all_digits))


def _nearest(hits: NDArray[np.int64], errors: Reals) -> tuple[NDArray[np.int64], Reals]:
    """Return each probe that was hit once, with the error of the deck's nearest cell."""
    # The hits come in rising runs, which a stable sort merges quickly.
    order = np.argsort(hits, kind="stable")
    starts = np.flatnonzero(np.diff(hits[order], prepend=-1))
    return hits[order[starts]], np.minimum.reduceat(errors[order], starts)


def _points(sheet: Sheet, key: str, column: str) -> NDArray[np.complex128]:
    points = np.empty(len(sheet), complex)
    points.real = np.nan_to_num(sheet.all_columns[key].values).round(_KEY_DECIMALS) if key else 0
    points.imag = sheet.all_columns[column].values
    return points


def _significant_digits(column: Column) -> Reals:
    """Return the logarithm of each number's digits, read as a whole number without its trailing zeros."""
    is_printed = np.isfinite(column.values) & (column.last_digit > 0)
    units = np.divide(np.abs(column.values), column.last_digit, out=np.ones(len(column)), where=is_printed)
    whole = np.clip(np.rint(units), 1, 10**_MOST_DIGITS).astype(np.int64)
    while (is_round := whole % 10 == 0).any():
        whole[is_round] //= 10
    return np.log10(whole)
