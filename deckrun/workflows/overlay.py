"""The plot of a sweep: one curve a case, or one figure against the values swept."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from deckrun.errors import DeckrunError, nearest_hint
from deckrun.physics.levels import level_db
from deckrun.plots.figures import literal, new_figure
from deckrun.printouts.rules import Bins, TableRules
from deckrun.programs.registry import PROGRAMS
from deckrun.result import LEVEL, Result, Table, is_complex_part
from deckrun.schema import Origin
from deckrun.storage.values import as_setting
from deckrun.workflows.cases import Case, label

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.typing import NDArray

_TOTAL_FIELD = "total field (dB)"
_FLOOR_DB = -400
_NULL_DB = -200
_DECIBEL_RANGE = 60
_DISTINCT_COLOURS = 10
_LEGEND_ENTRIES = 12
_MOST_MARKERS = 30


class Curve(NamedTuple):
    """One line of the plot, and what its axes are."""

    x: NDArray[Any]
    y: NDArray[Any]
    x_name: str
    y_name: str
    held: Case
    """The values of the table's other keys."""


def overlay(cases: Sequence[Case], results: Sequence[Result], column: str | None) -> Figure:
    """Draw `column`, or the pattern, of each case. Where a case has only one point, draw it against the cases."""
    first = results[0]
    varied = [name for name in cases[0] if any(case[name] != cases[0][name] for case in cases)]
    cases = [{name: case[name] for name in varied or case} for case in cases]
    curves = [] if column in first.figures else [_curve(_curve_table(result, column)) for result in results]
    if any(len(curve.x) > 1 for curve in curves):
        lines = list(zip(map(label, cases), curves, strict=True))
    elif curves:
        lines = _across_cases(cases, [curve.y[0] if len(curve.y) else None for curve in curves], curves[0].y_name)
    else:
        lines = _across_cases(cases, [result.figures.get(str(column)) for result in results], str(column))
    figure = new_figure(9, 5, first.title if "title" not in map(str.lower, varied) else "")
    _draw(figure, lines, f"{first.model} model")
    return figure


def figures_only(result: Result) -> Result:
    """Return `result` without what a summary does not need: its tables, and the places of its deck's values."""
    return replace(result, deck=replace(result.deck, origin=Origin(result.deck.origin.name)), tables=())


def curve_only(column: str | None, result: Result) -> Result:
    """Return `result` with no more rows than `overlay` draws."""
    tables = () if column in result.figures else (_curve_table(result, column),)
    return replace(figures_only(result), tables=tables)


def _curve_table(result: Result, column: str | None) -> Table:
    """Return the rows of one curve: its keys, of which the last runs along it, and then its one column."""
    table = _table_with(result, column)
    rules = _rules(result, table)
    column = column or _default_column(table, rules)
    y = table.columns[column] if column in table.columns else _level(table)
    numeric = [key for key in table.keys if table[key].dtype.kind in "fiu"]
    along = max(numeric, key=lambda key: len(np.unique(table[key])), default=None)
    held = [key for key in table.keys if key != along and len(table)]
    # An array's beam may be steered anywhere, so its cut follows the peak.
    chosen = int(np.argmax(_level(table))) if isinstance(rules.pattern, Bins) else 0
    rows = np.ones(len(table), bool)
    for key in held:
        rows &= table[key] == table[key][chosen]
    keys = {key: table[key][rows] for key in held}
    keys |= {along: table[along][rows]} if along else {"row": np.arange(1, rows.sum() + 1)}
    return Table(table.name, keys | {column: y[rows]}, tuple(keys))


def _table_with(result: Result, column: str | None) -> Table:
    tables = sorted(result.tables, key=lambda table: not _rules(result, table).is_swept)
    for table in tables:
        if column in _plottable(table) or (column is None and _plottable(table)):
            return table
    valid = list(dict.fromkeys([*result.figures, *(name for table in tables for name in _plottable(table))]))
    hint = nearest_hint(column or "", valid) or f"; choose from {', '.join(valid)}"
    raise DeckrunError(f"there is no column or figure {column or ''!r} to plot{hint}")


def _rules(result: Result, table: Table) -> TableRules:
    return PROGRAMS[result.program].rules.RULES[table.name]


def _plottable(table: Table) -> list[str]:
    return [name for name, values in table.columns.items() if name not in table.keys and values.dtype.kind in "fiu"]


def _default_column(table: Table, rules: TableRules) -> str:
    names = _plottable(table)
    if any(map(is_complex_part, names)):
        return _TOTAL_FIELD
    reals = [name for name in names if table[name].dtype.kind == "f"]
    return next(name for name in (rules.swept_column, *reals, *names) if name in names)


def _level(table: Table) -> NDArray[np.float64]:
    parts = [values for name, values in table.columns.items() if is_complex_part(name)]
    return level_db(np.linalg.norm(parts, axis=0), _FLOOR_DB)


def _curve(table: Table) -> Curve:
    *held, along, column = table.columns
    return Curve(table[along], table[column], along, column, {key: table[key][0].item() for key in held})


def _across_cases(cases: Sequence[Case], values: Sequence[Any], y_name: str) -> list[tuple[str, Curve]]:
    """The name with the most values runs along the axis, and each combination of the others is a line."""
    *others, along = sorted(cases[0], key=lambda name: len({case[name] for case in cases})) or ["case"]
    points: dict[str, list[tuple[Any, float]]] = {}
    for case, value in zip(cases, values, strict=True):
        x = case.get(along, 1)
        x = x[0] if isinstance(x, tuple) and len(x) == 1 else x
        point = x if type(x) in (int, float) else literal(as_setting(x)), np.nan if value is None else value
        points.setdefault(label({name: case[name] for name in others}), []).append(point)
    return [
        (name, Curve(np.array([x for x, _ in line]), np.array([y for _, y in line]), along, y_name, {}))
        for name, line in points.items()
    ]


def _draw(figure: Figure, lines: list[tuple[str, Curve]], model: str) -> None:
    from matplotlib import colormaps

    axes = figure.add_subplot()
    many = len(lines) > _DISTINCT_COLOURS
    drawn = []
    for index, (_, curve) in enumerate(lines):
        colour = colormaps["viridis"](0.9 * index / (len(lines) - 1)) if many else f"C{index}"
        marker = "o" if len(curve.x) <= _MOST_MARKERS else ""
        drawn += axes.plot(curve.x, curve.y, color=colour, linewidth=0.7 if many else 1.2, marker=marker, markersize=3)
    first = lines[0][1]
    shared = {key: v for key, v in first.held.items() if all(curve.held.get(key) == v for _, curve in lines)}
    x_name = f"{first.x_name}, at {label(shared)}" if shared else first.x_name
    axes.set(xlabel=literal(x_name), ylabel=literal(first.y_name), xmargin=0.01)
    axes.set_title(model, fontsize="small", loc="right")
    axes.grid(color="0.9")
    levels = np.concatenate([curve.y[curve.y > _NULL_DB] for _, curve in lines])
    if first.y_name in (_TOTAL_FIELD, LEVEL) and len(levels):
        # Low sidelobes must show, but the depth of a null says nothing.
        bottom = min(levels.max() - _DECIBEL_RANGE, np.quantile(levels, 0.3) - 10)
        axes.set_ylim(max(bottom, axes.get_ylim()[0]), levels.max() + 3)
    if lines[0][0]:
        shown = np.unique(np.linspace(0, len(lines) - 1, _LEGEND_ENTRIES).round().astype(int))
        title = f"{len(shown)} of {len(lines)} cases" if len(shown) < len(lines) else None
        names = [literal(lines[index][0])[:60] for index in shown]
        figure.legend([drawn[i] for i in shown], names, loc="outside right center", fontsize="small", title=title)
