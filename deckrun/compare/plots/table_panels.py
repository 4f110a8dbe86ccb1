"""A table that is no pattern: a column against its key, or the scalar results of one row side by side."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from deckrun.compare.levels import groups
from deckrun.compare.matching import Verdicts, shown
from deckrun.compare.plots.styles import FIRST, FLAGGED, SECOND
from deckrun.plots.figures import literal
from deckrun.plots.labels import axis_label
from deckrun.printouts.sheet import Sheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_MOST_LABELS = 40
_SMALLEST_EXCESS = 1e-3
_LARGEST_EXCESS = 1e9


def draw_table(figure: Figure, verdicts: Verdicts, known: Mapping[str, str], x: str = "", y: str = "") -> None:
    """Draw column `y` against key `x`, and beneath it every cell's error as a multiple of its tolerance.

    `known` has the label of each column whose own name does not say what it holds.
    """
    second = verdicts.second
    excess = np.where(verdicts.compared, np.clip(verdicts.excess, _SMALLEST_EXCESS, _LARGEST_EXCESS), 0)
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
    for sheet, style, marker in ((verdicts.first, FIRST, "_"), (second, SECOND, ".")):
        column = sheet.columns[y]
        values = np.full(len(column), np.nan) if column.is_text else column.values
        line = {"linewidth": 0.5 if dense else 1.3} if joined else {"linestyle": ""}
        marks = {
            "marker": "" if joined and (dense or style is FIRST) else marker,
            "markersize": 12 if style is FIRST else 6,
        }
        top.plot(np.append(position, np.nan)[path], np.append(values, np.nan)[path], **(style | line | marks))
    top.set_ylabel(literal(axis_label(y, known)))
    rows, columns = np.nonzero(verdicts.compared)
    differs = verdicts.differs[rows, columns]
    bottom.axhline(1, color="0.3", linewidth=0.8)
    bottom.plot(
        position[rows[~differs]], excess[rows, columns][~differs], ".", color="0.45", markersize=2 if dense else 4
    )
    bottom.plot(position[rows[differs]], excess[rows, columns][differs], **FLAGGED)
    bottom.set(yscale="log", ylabel="Error ÷ tolerance,\nall columns", xlabel=literal(axis_label(x or "row", known)))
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
        names = [literal(label.rpartition("/")[2]) for label in labels]
        axes.set_xticks(range(len(labels)), names, rotation=90 if len(labels) > 6 else 0, fontsize="small")
    return position.astype(float)


def draw_row(figure: Figure, verdicts: Verdicts, known: Mapping[str, str]) -> None:
    """Draw one row: a line for each column, with both values, the tolerance, and the error as a multiple of it."""
    positions = np.flatnonzero(verdicts.compared[0])[:_MOST_LABELS]
    cells = [verdicts.cell(0, position) for position in positions]
    words, axes = figure.subplots(1, 2, sharey=True, width_ratios=(3, 1.3))
    rows = [
        ("", "A", "B", "allowed"),
        *(
            (axis_label(cell.column, known), shown(cell.first, 7), shown(cell.second, 7), shown(cell.allowed, 2))
            for cell in cells
        ),
    ]
    for line, row in enumerate(rows, -1):
        for place, text in zip((0.0, 0.6, 0.82, 1.0), row, strict=True):
            style = {"ha": "right" if place else "left", "va": "center", "weight": "bold" if line < 0 else "normal"}
            words.text(place, line, literal(text), fontsize="small", **style)
    words.set_axis_off()
    excess, lines = np.clip(verdicts.excess[0, positions], _SMALLEST_EXCESS, _LARGEST_EXCESS), np.arange(len(cells))
    differs = verdicts.differs[0, positions]
    axes.axvline(1, color="0.3", linewidth=0.8)
    axes.plot(excess[~differs], lines[~differs], ".", color="0.45")
    axes.plot(excess[differs], lines[differs], **FLAGGED)
    limits = _SMALLEST_EXCESS / 3, max(10, 5 * excess.max(initial=1))
    axes.set(xscale="log", xlim=limits, ylim=(len(cells) - 0.5, -1.5), yticks=[], xlabel="Error ÷ tolerance")
    axes.minorticks_off()
    axes.grid(color="0.92")
