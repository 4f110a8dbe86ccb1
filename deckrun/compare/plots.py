"""Two sides drawn over each other, solid and dashed, with their difference beneath."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib.lines import Line2D

from deckrun.compare.matching import Verdicts
from deckrun.compare.patterns import NULL_DB, angle_key, component_key, cuts, groups, levels_db
from deckrun.physics.levels import FLOOR_DB
from deckrun.plots.figures import literal, new_figure
from deckrun.plots.polar import PolarGrid
from deckrun.printouts.rules import Bins
from deckrun.printouts.sheet import Sheet
from deckrun.programs.registry import PROGRAMS
from deckrun.schema import Deck

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.typing import NDArray

    from deckrun.compare.diff_outcome import Comparison

_FIRST: dict[str, Any] = {"color": "#1f5fa8", "linestyle": "-", "linewidth": 1.3}
_SECOND: dict[str, Any] = {"color": "#e07b00", "linestyle": (0, (3, 2)), "linewidth": 1.3}
_FLAGGED: dict[str, Any] = {"color": "#c1121f", "linestyle": "", "marker": "o", "markersize": 5, "fillstyle": "none"}
_MOST_PANELS = 2
_MOST_LABELS = 40
_LONGEST_NAME = 70
# A curve is broken where more rows than this are missing.
_WIDEST_STEP = 3.5
_SMALLEST_EXCESS = 1e-3


class _Panel(NamedTuple):
    """One cut through a pattern, as each side has it."""

    title: str
    axis: str
    position: NDArray[np.float64]
    levels_db: NDArray[np.float64]
    differs: NDArray[np.bool_]


def diff_figure(outcome: Comparison) -> Figure:
    """Draw the pattern that was compared, or else the table with the most differences."""
    compared = [table for table in outcome.tables if table.compared]
    table = max(compared, key=lambda t: (levels_db(t.verdicts.second) is not None, t.different, t.compared))
    names = (f"A: {str(outcome.first)[-_LONGEST_NAME:]}", f"B: {str(outcome.second)[-_LONGEST_NAME:]}")
    decks = [result.deck for result in outcome.first.results + outcome.second.results]
    return overlay(table.verdicts, names, decks[0].title if decks else "", decks[0] if decks else None)


def overlay(
    verdicts: Verdicts, names: tuple[str, str], title: str = "", deck: Deck | None = None, x: str = "", y: str = ""
) -> Figure:
    """Draw a pattern on polar grids, round the aircraft of `deck`; any other table as column `y` against key `x`."""
    if panels := _angle_panels(verdicts) or _principal_panels(verdicts):
        figure = new_figure(max(7, 5.4 * len(panels)), 7.4, title)
        places = figure.add_gridspec(2, len(panels), height_ratios=(3, 1))
        for index, panel in enumerate(panels):
            _draw_pattern(figure, places[0, index], places[1, index], panel, deck)
    else:
        figure = new_figure(8, 4.8, title)
        _draw_table(figure, verdicts, x, y)
    handles, labels = [Line2D([], [], **_FIRST), Line2D([], [], **_SECOND)], list(map(literal, names))
    if any(line.get_marker() == "o" and np.size(line.get_xdata()) for axes in figure.axes for line in axes.lines):
        handles.append(Line2D([], [], **_FLAGGED))
        labels.append("out of tolerance")
    wide = sum(map(len, labels)) < 80
    figure.legend(handles, labels, loc="outside lower center", ncols=3 if wide else 1, frameon=False, fontsize="small")
    return figure


def _angle_panels(verdicts: Verdicts) -> list[_Panel]:
    """Return the cuts that differ most. Where cuts have two components, return both components of one cut."""
    key, ours, theirs = angle_key(verdicts.second), levels_db(verdicts.first), levels_db(verdicts.second)
    if key is None or ours is None or theirs is None:
        return []
    angle_deg, differs = verdicts.second.keys[key].values, verdicts.row_differs
    panels = []
    for label, rows in cuts(verdicts.second):
        rows = rows[np.isfinite(ours[rows]) & np.isfinite(theirs[rows])]
        rows = rows[np.argsort(angle_deg[rows])]
        both_db = np.array([ours[rows], theirs[rows]])
        if both_db.max(initial=NULL_DB) > NULL_DB:
            panels.append(
                _Panel(label, f"{key.removesuffix('_deg')}, degrees", angle_deg[rows], both_db, differs[rows])
            )
    if component_key(verdicts.second) and panels:
        worst = max(panels, key=lambda panel: panel.differs.sum()).title.partition(", ")[2]
        return [panel for panel in panels if panel.title.partition(", ")[2] == worst]
    return sorted(panels, key=lambda panel: -panel.differs.sum())[:_MOST_PANELS]


def _principal_panels(verdicts: Verdicts) -> list[_Panel]:
    """Return the two cuts through the peak of a far field on a grid of bins."""
    keys, grid = verdicts.second.keys, verdicts.second.rules.pattern
    sides = [levels_db(sheet) for sheet in (verdicts.first, verdicts.second)]
    if not isinstance(grid, Bins) or not keys.keys() >= set(grid.keys) or any(side is None for side in sides):
        return []
    both_db, panels = np.nan_to_num(np.array(sides), nan=NULL_DB), []
    for along, across in (grid.keys, grid.keys[::-1]):
        fixed = keys[across].values[both_db[0].argmax()]
        rows = np.flatnonzero(keys[across].values == fixed)
        rows = rows[np.unique(keys[along].values[rows], return_index=True)[1]]
        position, differs = keys[along].values[rows], verdicts.row_differs[rows]
        panels.append(_Panel(f"{across} = {fixed:g}", f"{along}, bins", position, both_db[:, rows], differs))
    return panels


def _draw_pattern(figure: Figure, top: Any, bottom: Any, panel: _Panel, deck: Deck | None) -> None:
    relative_db = panel.levels_db - panel.levels_db.max()
    views = PROGRAMS[deck.program].views if deck else None
    is_polar = panel.axis.endswith("degrees")
    # An array's sidelobes lie far below the floor of a polar plot.
    floor_db = FLOOR_DB if is_polar else 2 * FLOOR_DB
    if is_polar:
        grid = views.cut_grid(figure, top, deck) if views else PolarGrid(figure, top)
        axes, steps = grid.axes, np.diff(panel.position)
        gaps = np.flatnonzero(steps > _WIDEST_STEP * np.median(steps)) + 1 if len(steps) else steps.astype(int)
        for level, style in zip(relative_db, (_FIRST, _SECOND), strict=True):
            grid.draw(np.insert(panel.position, gaps, np.nan), np.insert(10 ** (level / 20), gaps, np.nan), **style)
    else:
        axes = figure.add_subplot(top, ylabel="dB", ylim=(floor_db, 2))
        for level, style in zip(relative_db, (_FIRST, _SECOND), strict=True):
            axes.plot(panel.position, level, **style)
        axes.grid(color="0.9")
    peak = f"0 dB is {panel.levels_db.max():.2f} dB" if round(panel.levels_db.max(), 2) else ""
    axes.set_title(
        literal("; ".join(part for part in (panel.title, peak) if part)),
        fontsize="medium",
        pad=44 if views else 10,
    )
    # Rings help to find a few rows, and only hide the curve when most differ. A ringed row may lie under the floor.
    ringed = panel.differs & (4 * panel.differs.sum() < len(panel.differs))
    shown_in_full = ringed & (panel.levels_db.min(axis=0) > NULL_DB)
    gap_db = np.diff(np.where(shown_in_full, relative_db, np.maximum(relative_db, floor_db)), axis=0)[0]
    below = figure.add_subplot(bottom, xlabel=panel.axis, ylabel="dashed − solid, dB")
    below.plot(panel.position, gap_db, color="0.2", linewidth=0.9)
    below.plot(panel.position[ringed], gap_db[ringed], **_FLAGGED)
    below.grid(color="0.9")


def _draw_table(figure: Figure, verdicts: Verdicts, x: str, y: str) -> None:
    second = verdicts.second
    excess = np.where(verdicts.compared, np.clip(verdicts.excess, _SMALLEST_EXCESS, 1e9), 0)
    numeric = [name for name in verdicts.columns if not second.columns[name].is_text]
    y = y or max(numeric or verdicts.columns, key=lambda name: verdicts.differs[:, verdicts.columns.index(name)].sum())
    x = x or next((key for key in reversed(list(second.keys)) if len(np.unique(second.keys[key].values)) > 1), "")
    top, bottom = figure.subplots(2, sharex=True, height_ratios=(2, 1))
    position = _positions(second, x, bottom)
    # One broken line joins the rows of each curve: hundreds of separate lines are slow to draw.
    curves = [rows[np.argsort(position[rows])] for _, rows in groups(second, [key for key in second.keys if key != x])]
    path = np.concatenate([[*rows, -1] for rows in curves])
    joined = x in second.keys and not second.keys[x].is_text and len(curves) < len(second)
    dense = len(second) > 300
    for sheet, style, marker in ((verdicts.first, _FIRST, "_"), (second, _SECOND, ".")):
        column = sheet.columns[y]
        values = np.full(len(column), np.nan) if column.is_text else column.values
        line = {"linewidth": 0.5 if dense else 1.3} if joined else {"linestyle": ""}
        marks = {
            "marker": "" if joined and (dense or style is _FIRST) else marker,
            "markersize": 12 if style is _FIRST else 6,
        }
        top.plot(np.append(position, np.nan)[path], np.append(values, np.nan)[path], **(style | line | marks))
    top.set_ylabel(literal(y))
    rows, columns = np.nonzero(verdicts.compared)
    differs = verdicts.differs[rows, columns]
    bottom.axhline(1, color="0.3", linewidth=0.8)
    bottom.plot(
        position[rows[~differs]], excess[rows, columns][~differs], ".", color="0.45", markersize=2 if dense else 4
    )
    bottom.plot(position[rows[differs]], excess[rows, columns][differs], **_FLAGGED)
    bottom.set(yscale="log", ylabel="error ÷ tolerance,\nall columns", xlabel=literal(x or "row"))
    bottom.minorticks_off()
    bottom.yaxis.set_major_formatter("{x:g}")
    for axes in (top, bottom):
        axes.grid(color="0.92")


def _positions(sheet: Sheet, x: str, axes: Any) -> NDArray[np.float64]:
    """Return where each row goes along the axis, and label the axis if the key is text."""
    key = sheet.all_columns.get(x)
    if key is None:
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
        return np.arange(1.0, len(sheet) + 1)
    if not key.is_text:
        return key.values
    labels, position = np.unique(key.values, return_inverse=True)
    if len(labels) <= _MOST_LABELS:
        shown = [literal(label.rpartition("/")[2]) for label in labels]
        axes.set_xticks(range(len(labels)), shown, rotation=90 if len(labels) > 6 else 0, fontsize="small")
    return position.astype(float)
