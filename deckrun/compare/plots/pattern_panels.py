"""Two patterns on one grid, with their difference beneath: of level, and of phase where that differs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import permutations
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.compare.levels import NULL_DB, angle_key, component_key, cuts, keys_of_row, levels_db
from deckrun.compare.matching import Verdicts
from deckrun.compare.plots.styles import FIRST, FLAGGED, GAP, SECOND
from deckrun.core.schema import Deck
from deckrun.patterns.frames import DOWNWARD, UPWARD
from deckrun.physics.array_types import Reals
from deckrun.physics.decibels import FLOOR_DB
from deckrun.plots.figures import literal
from deckrun.plots.labels import DEGREES, name_of, tick_degrees, with_unit
from deckrun.plots.polar import PolarGrid
from deckrun.printouts.table_rules import Bins, Cuts
from deckrun.programs.registry import PROGRAMS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from deckrun.compare.diff_outcome import TableDiff

_MOST_PANELS = 2
_LEAST_SPREAD = 1e-4
"""A cut whose field varies by less than this is a single direction."""
_LEAST_SPAN_DB, _LEAST_SPAN_DEG = 0.05, 0.1
"""A panel of differences spans at least this much either way, so that rounding noise does not fill it."""
_WIDEST_STEP = 3.5
"""A curve is broken where more rows than this are missing."""
_MOST_LARGE_MARKS = 40
"""More rings than this would hide the curve, so they are drawn small."""


class CutPanel(NamedTuple):
    """One cut through a pattern."""

    title: str
    axis: str
    position: Reals
    levels_db: Reals
    """A row for each side."""
    differs: NDArray[np.bool_]
    phases: Mapping[str, tuple[Reals, NDArray[np.bool_]]]
    """For each column of phase that differs somewhere: second less first, and where that is out of tolerance."""
    is_polar: bool
    wholes: Sequence[tuple[Reals, Reals] | None] = (None, None)
    """The angles and levels all round the cut, for a side that has more than was compared."""


def panels_of(table: TableDiff, known: Mapping[str, str]) -> list[CutPanel]:
    """Return the cuts to draw, or none if the table holds no pattern. `known` has the program's axis labels."""
    ours, theirs = levels_db(table.verdicts.first), levels_db(table.verdicts.second)
    if ours is None or theirs is None:
        return []
    both_db = np.array([ours, theirs + table.second_offset_db])
    panels = _angle_panels(table, both_db, known) or _principal_panels(table.verdicts, both_db)
    if table.is_void is None:
        return panels
    # Two models are meant to differ, so rings and phases would only hide their levels.
    on_scale = (panel for panel in panels if panel.levels_db.max() > both_db.max() + FLOOR_DB)
    return [panel._replace(differs=np.zeros_like(panel.differs), phases={}) for panel in on_scale] or panels


def _angle_panels(table: TableDiff, both_db: Reals, known: Mapping[str, str]) -> list[CutPanel]:
    """Return the cuts that differ most. Where cuts have two components, return both components of one cut."""
    verdicts, sheet = table.verdicts, table.verdicts.second
    if (key := angle_key(sheet)) is None:
        return []
    angle_deg, differs, is_finite = sheet.keys[key].values, verdicts.row_differs, np.isfinite(both_db.sum(axis=0))
    found = [(label, rows[is_finite[rows]]) for label, rows in cuts(sheet)]
    found = [(label, rows) for label, rows in found if both_db[:, rows].max(initial=NULL_DB) > NULL_DB]
    if component_key(sheet) and found:
        worst = max(found, key=lambda cut: differs[cut[1]].sum())[0].partition(", ")[2]
        found = [cut for cut in found if cut[0].partition(", ")[2] == worst]
    elif len(found) > _MOST_PANELS:
        # A cone at a pole is one direction, which may differ in every row and still shows nothing.
        spread = {label: np.ptp(10 ** (both_db[:, rows] / 20), axis=1).max() for label, rows in found}
        found.sort(key=lambda cut: (spread[cut[0]] < _LEAST_SPREAD, -differs[cut[1]].sum(), -spread[cut[0]]))
    declared = sheet.rules.pattern.axis if isinstance(sheet.rules.pattern, Cuts) else None
    axis = known.get(declared or key) or with_unit(name_of(key), DEGREES)
    panels = []
    for label, unordered in found[:_MOST_PANELS]:
        rows = unordered[np.argsort(angle_deg[unordered])]
        wholes = [whole_cut and whole_cut(keys_of_row(sheet, rows[0])) for whole_cut in table.whole_cuts]
        position, cut_db, phases = angle_deg[rows], both_db[:, rows], _phases(verdicts, rows)
        panels.append(CutPanel(label, axis, position, cut_db, differs[rows], phases, is_polar=True, wholes=wholes))
    return panels


def _phases(verdicts: Verdicts, rows: NDArray[np.int64]) -> dict[str, tuple[Reals, NDArray[np.bool_]]]:
    phases = {}
    for position, name in enumerate(verdicts.columns):
        if name.endswith("phase") and (differs := verdicts.differs[rows, position]).any():
            turn_deg = verdicts.second.columns[name].values[rows] - verdicts.first.columns[name].values[rows]
            phases[name] = np.where(verdicts.compared[rows, position], (turn_deg + 180) % 360 - 180, np.nan), differs
    return phases


def _principal_panels(verdicts: Verdicts, both_db: Reals) -> list[CutPanel]:
    """Return the two cuts through the peak of a far field on a grid of bins."""
    keys, grid = verdicts.second.keys, verdicts.second.rules.pattern
    if not isinstance(grid, Bins) or not keys.keys() >= set(grid.keys):
        return []
    both_db, panels = np.nan_to_num(both_db, nan=NULL_DB), []
    places = _bin_angles_deg(verdicts, grid) or {key: keys[key].values for key in grid.keys}
    for axis, (along, across) in enumerate(permutations(places)):
        bins, held = keys[grid.keys[axis]].values, keys[grid.keys[1 - axis]].values
        peak = both_db[0].argmax()
        rows = np.flatnonzero((held == held[peak]) & np.isfinite(places[along]))
        rows = rows[np.unique(bins[rows], return_index=True)[1]]
        unit, unit_sign = ("bins of the transform", "") if along in grid.keys else ("degrees from broadside", "°")
        title, label = f"{across} = {places[across][peak]:z.4g}{unit_sign}", with_unit(along, unit)
        cut_db, differs = both_db[:, rows], verdicts.row_differs[rows]
        panels.append(CutPanel(title, label, places[along][rows], cut_db, differs, phases={}, is_polar=False))
    return panels


def _bin_angles_deg(verdicts: Verdicts, grid: Bins) -> dict[str, Reals] | None:
    """Return each bin's two angles, if both sides give it the same direction. They are NaN beyond the horizon."""
    first, second = verdicts.first.columns, verdicts.second.columns
    if not grid.sines or not all(name in first and name in second for name in grid.sines):
        return None
    if not all(np.allclose(first[name].values, second[name].values) for name in grid.sines):
        return None
    sines = np.array([first[name].values for name in grid.sines])
    sines[:, np.hypot(*sines) > 1] = np.nan
    return {f"arcsin {name}": np.degrees(np.arcsin(values)) for name, values in zip(grid.sines, sines, strict=True)}


def draw_patterns(figure: Figure, panels: Sequence[CutPanel], deck: Deck | None) -> None:
    """Draw the cuts side by side on one scale, round the aircraft of `deck` if it has one."""
    has_phase = any(panel.phases for panel in panels)
    places = figure.add_gridspec(2 + has_phase, len(panels), height_ratios=(3, 1, 1)[: 2 + has_phase])
    wholes = [whole[1] for panel in panels for whole in panel.wholes if whole]
    rim_db = max(
        np.fmax.reduce(levels, axis=None, initial=NULL_DB)
        for levels in (*(panel.levels_db for panel in panels), *wholes)
    )
    for column, panel in enumerate(panels):
        floor_db = _draw_levels(figure, places[0, column], panel, rim_db, deck)
        relative_db = panel.levels_db - rim_db
        # A row that is out of tolerance may lie under the floor. If there are few, each is shown in full.
        is_in_full = (
            panel.differs & (4 * panel.differs.sum() < len(panel.differs)) & (panel.levels_db.min(axis=0) > NULL_DB)
        )
        gap_db = np.diff(np.where(is_in_full, relative_db, np.maximum(relative_db, floor_db)), axis=0)[0]
        level_axes = figure.add_subplot(places[1, column], xlabel=panel.axis, ylabel="Level, B − A\n(dB)")
        _draw_gaps(level_axes, panel, [(gap_db, panel.differs)], _LEAST_SPAN_DB)
        if panel.phases:
            label = "Phase, B − A\n(degrees)"
            phase_axes = figure.add_subplot(places[2, column], sharex=level_axes, xlabel=panel.axis, ylabel=label)
            _draw_gaps(phase_axes, panel, list(panel.phases.values()), _LEAST_SPAN_DEG)


def _draw_levels(figure: Figure, place: Any, panel: CutPanel, rim_db: float, deck: Deck | None) -> float:
    """Draw both sides, and return the floor of the grid."""
    views = PROGRAMS[deck.program].views if deck else None
    if panel.is_polar:
        floor_db = FLOOR_DB
        grid = views.cut_grid(figure, place, deck) if views else _bare_grid(figure, place, panel.title)
        axes = grid.axes
        for level, whole, style in zip(panel.levels_db, panel.wholes, (FIRST, SECOND), strict=True):
            angle_deg, level_db = _broken_at_gaps(*(whole or (panel.position, level)))
            is_sparse = not whole and any(panel.wholes) and len(level) <= _MOST_LARGE_MARKS
            grid.draw(angle_deg, 10 ** ((level_db - rim_db) / 20), **style, marker="." if is_sparse else "")
        flagged = 10 ** ((panel.levels_db[1, panel.differs] - rim_db) / 20)
        grid.draw(panel.position[panel.differs], flagged, **_marks(panel.differs))
    else:
        # An array's sidelobes lie far below the floor of a polar plot.
        floor_db = 2 * FLOOR_DB
        axes = figure.add_subplot(place, ylabel="Level (dB)", ylim=(floor_db, 2))
        for level, style in zip(panel.levels_db, (FIRST, SECOND), strict=True):
            axes.plot(panel.position, level - rim_db, **style)
        axes.grid(color="0.9")
    scale = f"levels relative to {rim_db:.2f} dB".replace("-", "−") if round(rim_db, 2) else ""
    axes.set_title(literal("; ".join(filter(None, (panel.title, scale)))), fontsize="medium", pad=44 if views else 10)
    return floor_db


def _bare_grid(figure: Figure, place: Any, plane: str) -> PolarGrid:
    """A vertical plane is drawn as seen from the side, with the front at the right."""
    return PolarGrid(figure, place, zero="E" if plane in (DOWNWARD, UPWARD) else "N", clockwise=plane != UPWARD)


def _draw_gaps(
    axes: Any, panel: CutPanel, curves: Sequence[tuple[Reals, NDArray[np.bool_]]], least_span: float
) -> None:
    for gap, differs in curves:
        axes.plot(*_broken_at_gaps(panel.position, gap), **GAP)
        axes.plot(panel.position[differs], gap[differs], **_marks(differs))
    if panel.is_polar:
        tick_degrees(axes)
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, -least_span), max(high, least_span))
    axes.grid(color="0.9")


def _broken_at_gaps(position: Reals, values: Reals) -> tuple[Reals, Reals]:
    steps = np.diff(position)
    gaps = np.flatnonzero(steps > _WIDEST_STEP * np.median(steps)) + 1 if len(steps) else steps.astype(int)
    return np.insert(position, gaps, np.nan), np.insert(values, gaps, np.nan)


def _marks(differs: NDArray[np.bool_]) -> dict[str, Any]:
    return FLAGGED if differs.sum() <= _MOST_LARGE_MARKS else FLAGGED | {"markersize": 2.2, "markeredgewidth": 0.6}
