"""Judging paired rows, cell by cell."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from deckrun.compare.pairing import partners
from deckrun.core.result import is_complex_part
from deckrun.printouts.sheet import Sheet
from deckrun.printouts.tolerance import HALF_A_DIGIT, Criteria, Null

# Two computed columns agree to this share of their peak: processors differ in the last bits.
_COMPUTED_NOISE = 1e-9
# Computed values have no last digit. Unless told otherwise they agree to what the originals' arithmetic could hold.
_SINGLE_PRECISION = 1e-6


@dataclass(frozen=True)
class Difference:
    """One cell of a pair of rows. `size` is None where only one side has a number."""

    keys: Mapping[str, str | float | None]
    column: str
    first: str | float | None
    second: str | float | None
    size: float | None
    allowed: float
    line: int
    """The row's line in the file it was read from; 0 if both sides were computed."""

    @property
    def row(self) -> str:
        return ", ".join(f"{name} {value}" for name, value in self.keys.items())


def shown(value: str | float | None, digits: int = 9) -> str:
    """Return a cell or a difference as a reader should see it."""
    if isinstance(value, str):
        return value
    # Rounding first keeps 650 from being written as 6.5e+02.
    return "none" if value is None or not np.isfinite(value) else f"{float(f'{value:.{digits}g}'):.12g}"


@dataclass(frozen=True, eq=False)
class Verdicts:
    """Two sheets of paired rows, and matrices with a row for each pair and a column for each of `columns`."""

    first: Sheet
    second: Sheet
    columns: tuple[str, ...]
    compared: NDArray[np.bool_]
    unreadable: NDArray[np.bool_]
    error: NDArray[np.float64]
    """0 where the cell was not compared, and infinite where only one side has a number."""
    allowed: NDArray[np.float64]
    criteria: Criteria

    @property
    def differs(self) -> NDArray[np.bool_]:
        return self.error > self.allowed

    @property
    def row_differs(self) -> NDArray[np.bool_]:
        return np.asarray(self.differs.any(axis=1))

    @property
    def rows_compared(self) -> int:
        return int(self.compared.any(axis=1).sum())

    @property
    def rows_different(self) -> int:
        return int(self.row_differs.sum())

    @property
    def excess(self) -> NDArray[np.float64]:
        """Each error as a multiple of what is allowed."""
        with np.errstate(over="ignore"):
            return self.error / np.maximum(self.allowed, np.finfo(float).tiny)

    def cell(self, row: int, position: int) -> Difference:
        name, error = self.columns[position], float(self.error[row, position])
        return Difference(
            {key: column.item(row) for key, column in self.second.keys.items()},
            name,
            self.first.columns[name].item(row),
            self.second.columns[name].item(row),
            error if np.isfinite(error) else None,
            float(self.allowed[row, position]),
            int(self.second.lines[row] or self.first.lines[row]),
        )


def judge(first: Sheet, second: Sheet, criteria: Criteria) -> Verdicts:
    """Compare the columns that two sheets of paired rows share."""
    wanted = second.columns if criteria.only is None else criteria.only
    names = tuple(name for name in wanted if name in first.columns and name in second.columns)
    shape = (len(second), len(names))
    compared, unreadable = np.zeros(shape, bool), np.zeros(shape, bool)
    error, allowed = np.zeros(shape), np.zeros(shape)
    in_null = _in_null(first, second, criteria.null)
    for position, name in enumerate(names):
        one, other = first.columns[name], second.columns[name]
        counts = ~in_null if criteria.null and name in criteria.null.ignore else True
        compared[:, position] = one.present & other.present & counts
        unreadable[:, position] = (one.unreadable | other.unreadable) & counts
        if one.is_text or other.is_text:
            error[:, position] = np.where(one.as_text() == other.as_text(), 0, np.inf)
            continue
        # A blank cell is no loss where the other side has no value either.
        unreadable[:, position] &= ~(np.isnan(one.values) & np.isnan(other.values) & (one.present | other.present))
        error[:, position] = _distance(one.values, other.values, criteria.periods.get(name))
        last_digit = np.maximum(one.last_digit, other.last_digit)
        # A relative tolerance is a share of the printed value, whichever side holds it.
        reference = np.where(one.last_digit > other.last_digit, one.values, other.values)
        reference = np.where(np.isfinite(reference), reference, 0)
        tolerance, peak = criteria.tolerance(name), _peak(second, name)
        unprinted = np.full(len(second), _COMPUTED_NOISE * peak)
        if tolerance == HALF_A_DIGIT:
            unprinted = np.maximum(
                unprinted, _SINGLE_PRECISION * (peak if is_complex_part(name) else np.abs(reference))
            )
        allowed[:, position] = np.maximum(
            tolerance.allowance(reference, last_digit), np.where(last_digit == 0, unprinted, 0)
        )
    return Verdicts(first, second, names, compared, unreadable, np.where(compared, error, 0), allowed, criteria)


def pair_and_judge(first: Sheet, second: Sheet, keys: Sequence[str], criteria: Criteria) -> Verdicts:
    """Compare each row of `second` that has a partner in `first` with that partner."""
    rows = partners(second, first, keys)
    paired = rows >= 0
    return judge(first.take(rows[paired]), second.take(paired), criteria)


def _distance(one: NDArray[np.float64], other: NDArray[np.float64], period: float | None) -> NDArray[np.float64]:
    with np.errstate(invalid="ignore", over="ignore"):
        distance = np.abs(one - other)
        if period:
            distance = np.abs((distance + period / 2) % period - period / 2)
    same = (one == other) | (np.isnan(one) & np.isnan(other))
    return np.where(same, 0, np.where(np.isnan(distance), np.inf, distance))


def _peak(sheet: Sheet, name: str) -> float:
    """Return the largest size in a column. The two parts of a complex number share one."""
    names = (name[:-2] + "re", name[:-2] + "im") if is_complex_part(name) else (name,)
    columns = [sheet.columns[part] for part in names if part in sheet.columns and not sheet.columns[part].is_text]
    return max(float(np.abs(column.values[np.isfinite(column.values)]).max(initial=0)) for column in columns)


def _in_null(first: Sheet, second: Sheet, null: Null | None) -> NDArray[np.bool_]:
    if null is None or null.column not in first.columns or null.column not in second.columns:
        return np.zeros(len(second), bool)
    # A level that cannot be read leaves the other side to decide.
    return np.fmax(first.columns[null.column].values, second.columns[null.column].values) < null.below
