"""Tables that are antenna patterns: their levels in dB, their cuts, and how far two of them lie apart."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from deckrun.compare.pairing import row_identities
from deckrun.errors import DeckrunError
from deckrun.physics.levels import FLOOR_DB, level_db
from deckrun.printouts.rules import Bins, Cuts
from deckrun.printouts.sheet import Column, Sheet
from deckrun.result import LEVEL

if TYPE_CHECKING:
    from numpy.typing import NDArray

NULL_DB = -110.0
"""Below this a level is rounding noise, on the UNIVAC and in a measurement alike."""

# A level is interpolated between neighbouring rows, but not across lost ones.
_WIDEST_GAP = 1.5


@dataclass(frozen=True)
class LevelDifference:
    """The absolute difference in dB between corresponding points, as in Appendix B of FAA-RD-77-121.

    Levels are held at the plots' floor, 40 dB under the peak, and points at which both lie below it are left out.
    """

    pattern: str
    points: int
    mean_db: float
    deviation_db: float
    largest_db: float


def angle_key(sheet: Sheet) -> str | None:
    """Return the key that is the angle round a cut, in degrees, if the table holds cuts."""
    pattern = sheet.rules.pattern
    return pattern.angle if isinstance(pattern, Cuts) and pattern.angle in sheet.keys else None


def component_key(sheet: Sheet) -> str | None:
    """Return the key that tells the polarisations of one cut apart, if the table has one."""
    pattern = sheet.rules.pattern
    return pattern.component if isinstance(pattern, Cuts) and pattern.component in sheet.keys else None


def levels_db(sheet: Sheet) -> NDArray[np.float64] | None:
    """Return the level of each row of a pattern, or None if the table holds no pattern."""
    columns = {name: column.values for name, column in sheet.columns.items() if not column.is_text}
    pattern = sheet.rules.pattern
    if isinstance(pattern, Bins) and {"re", "im"} <= columns.keys():
        return level_db(np.hypot(columns["re"], columns["im"]), 2 * NULL_DB)
    return columns.get(LEVEL) if angle_key(sheet) else None


def groups(sheet: Sheet, keys: list[str]) -> Iterator[tuple[str, NDArray[np.int64]]]:
    """Yield a label and the rows for each combination of `keys`, in order of appearance."""
    codes = row_identities((sheet.keys[key].values for key in keys), len(sheet))
    order = np.argsort(codes, kind="stable")
    for rows in sorted(np.split(order, np.flatnonzero(np.diff(codes[order])) + 1), key=lambda rows: rows[:1].tolist()):
        if len(rows):
            items = [(key, sheet.keys[key].item(rows[0])) for key in keys]
            yield ", ".join(item if isinstance(item, str) else f"{key} {item}" for key, item in items), rows


def cuts(sheet: Sheet) -> list[tuple[str, NDArray[np.int64]]]:
    """Return a label and the rows of each cut round the angle."""
    return list(groups(sheet, [key for key in sheet.keys if key != angle_key(sheet)]))


def level_differences(first: Sheet, second: Sheet) -> Iterator[LevelDifference]:
    """Yield the statistics of each pattern in two sheets of paired rows. All its directions are taken together."""
    ours, theirs, pattern = levels_db(first), levels_db(second), second.rules.pattern
    if ours is None or theirs is None or pattern is None:
        return
    direction_keys = pattern.keys if isinstance(pattern, Bins) else (pattern.angle, pattern.cone)
    for label, rows in groups(second, [key for key in second.keys if key not in direction_keys]):
        both = np.array([ours[rows], theirs[rows]])
        both = both[:, ~np.isnan(both).any(axis=0) & (both < np.inf).all(axis=0)]
        if not both.size or both.max() <= NULL_DB:
            continue
        floor_db = both.max() + FLOOR_DB
        gap = np.abs(np.diff(np.maximum(both[:, both.max(axis=0) > floor_db], floor_db), axis=0))
        yield LevelDifference(label or second.name, gap.size, float(gap.mean()), float(gap.std()), float(gap.max()))


def at_measured_angles(pattern: Sheet, measured: Sheet) -> tuple[Sheet, Sheet, str]:
    """Return one cut of `pattern` at the angles of a measurement, the measurement, and a note on what was done.

    A measurement has its own zero, so both are taken relative to their peaks over the angles that they share.
    """
    label, angle_deg, level = _strongest_cut(pattern)
    wanted_deg = measured.keys["angle"].values
    sampled = _interpolated(angle_deg, level, wanted_deg)
    observed = measured.columns["db"]
    shared = ~np.isnan(sampled) & observed.present
    # One level, taken relative to itself, would match anything.
    if len(np.unique(wanted_deg[shared] % 360)) < 2:
        raise DeckrunError("no rows were compared: the measurement needs levels at two or more of the pattern's angles")
    peaks = sampled[shared].max(), observed.values[shared].max()
    ours = Column.computed(np.maximum(sampled - peaks[0], NULL_DB))
    theirs = replace(observed, values=np.maximum(observed.values - peaks[1], NULL_DB).round(12))
    covered = ~np.isnan(sampled)
    note = f"Levels are relative to each side's peak: {peaks[0]:.2f} dB in {label or 'the other pattern'}"
    return (
        replace(measured, columns={"db": ours}, lines=0 * measured.lines).take(covered),
        replace(measured, columns={"db": theirs}),
        f"{note}, and {peaks[1]:.2f} dB in the measurement.",
    )


def _strongest_cut(pattern: Sheet) -> tuple[str, NDArray[np.float64], NDArray[np.float64]]:
    """Return the only cut, or the stronger of one cut's two components."""
    key, level = angle_key(pattern), levels_db(pattern)
    assert key is not None and level is not None
    for name in (name for name in pattern.keys if name not in (key, component_key(pattern))):
        if len(np.unique(pattern.keys[name].values)) > 1:
            example = f"{name}={pattern.keys[name].item(0)}"
            raise DeckrunError(
                f"a measurement is one cut, and the other side has several; choose with --where {example}"
            )
    label, rows = max(cuts(pattern), key=lambda cut: np.nan_to_num(level[cut[1]], nan=-np.inf).max())
    rows = rows[~np.isnan(level[rows])]
    angle_deg, first = np.unique(pattern.keys[key].values[rows], return_index=True)
    return label, angle_deg, level[rows[first]]


def _interpolated(
    angle_deg: NDArray[np.float64], level: NDArray[np.float64], wanted_deg: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Return the level at each wanted angle, linear in field between rows, or NaN where no rows are near."""
    if len(angle_deg) < 2:
        return np.full(len(wanted_deg), np.nan)
    outside = (wanted_deg < angle_deg[0]) | (wanted_deg > angle_deg[-1])
    wanted_deg = np.where(outside, (wanted_deg - angle_deg[0]) % 360 + angle_deg[0], wanted_deg)
    angle_deg, level = np.append(angle_deg, angle_deg[0] + 360 + 1e-9), np.append(level, level[0])
    steps = np.diff(angle_deg)
    below = np.clip(np.searchsorted(angle_deg, wanted_deg, "right") - 1, 0, len(steps) - 1)
    near = (steps[below] <= _WIDEST_GAP * np.median(steps)) | (wanted_deg == angle_deg[below])
    field = np.interp(wanted_deg, angle_deg, 10 ** (np.minimum(level, 1000) / 20))
    return np.where(near, level_db(field, -600), np.nan)
