"""The plot of a sweep: one curve a case, or scalar results against the values swept."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deckrun.core.caveats import Caveat
from deckrun.core.errors import DeckrunError, nearest_hint
from deckrun.core.result import Result, Table, is_complex_part
from deckrun.core.schema import Deck, Origin
from deckrun.physics.decibels import level_db
from deckrun.plots.figures import literal, new_figure
from deckrun.plots.footnote import add_caveat
from deckrun.plots.labels import DECIBELS, DEGREES, axis_label, spelt_unit, tick_degrees, unit_of, with_unit
from deckrun.plots.palette import COLOURS, GRID, LEVELS_MAP, curve_style
from deckrun.printouts.table_rules import Bins, TableRules
from deckrun.programs.registry import PROGRAMS
from deckrun.storage.settings import targets_named
from deckrun.storage.values import as_setting
from deckrun.workflows.sweep.case_warnings import grouped_warnings, range_codes
from deckrun.workflows.sweep.cases import Case, label, numbers_and_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TOTAL_FIELD = "total_field_db"
_ROW = "row"
_FLOOR_DB = -400
_NULL_DB = -200
_DECIBEL_RANGE = 60
_MOST_TICKS = 12
_LEGEND_ENTRIES = 12
_MOST_MARKERS = 30
_CROSSES_A_CURVE = 24
_OUT_OF_RANGE = "out of range"
_GREEK = {"theta": "θ", "phi": "φ"}


class Curve(NamedTuple):
    """One line of the plot, and what its axes are."""

    x: NDArray[Any]
    y: NDArray[Any]
    x_name: str
    y_name: str
    held: Case
    """The values of the table's other keys."""
    x_label: str = ""
    x_unit: str = ""
    """Both are given where x is a swept value, and so has no column to take them from."""
    is_outside: Sequence[bool] = ()
    """For each point, whether its case is outside the model's range."""


def overlay(cases: Sequence[Case], results: Sequence[Result], column: str | None) -> Figure:
    """Draw `column`, or the pattern, of each case. Where a case has only one point, draw it against the cases."""
    first = results[0]
    program = PROGRAMS[first.program]
    known = program.rules.RULES.labels
    caveat = _shared_caveat(cases, results)
    varied = [name for name in cases[0] if any(case[name] != cases[0][name] for case in cases)]
    cases = [_by_name(first.deck, {name: case[name] for name in varied or case}) for case in cases]
    curves = [] if column in first.figures else [_curve(_curve_table(result, column)) for result in results]
    outside = [bool(range_codes(result)) for result in results]
    if curves and curves[0].x.dtype.kind == "U":
        lines = _named_rows(first.deck, cases, outside, curves)
    elif any(len(curve.x) > 1 for curve in curves):
        lines = [
            (_case_label(first.deck, case), curve._replace(is_outside=[is_outside] * len(curve.x)))
            for case, curve, is_outside in zip(cases, curves, outside, strict=True)
        ]
    elif curves:
        points = [curve.y[0] if len(curve.y) else None for curve in curves]
        lines = _across_cases(first.deck, cases, outside, points, curves[0].y_name)
        # The one point of each curve holds the key along it still too.
        held = _shared_keys(
            [c._replace(held={**c.held, c.x_name: c.x[0].item()}) for c in curves if len(c.x)] or curves
        )
        lines = [(name, line._replace(held={key: held[key] for key in held if key != _ROW})) for name, line in lines]
    else:
        points = [result.figures.get(str(column)) for result in results]
        lines = _across_cases(first.deck, cases, outside, points, str(column))
    figure = new_figure(9, 5, first.title if "title" not in map(str.lower, varied) else "")
    _draw(figure, lines, known)
    add_caveat(figure, caveat)
    return figure


def _case_label(deck: Deck, case: Case) -> str:
    """Return a case for the legend, with each number's unit."""
    numeric = (name for name, value in case.items() if np.asarray(value).dtype.kind in "fi")
    units = {name: targets_named(deck, name)[0].unit for name in numeric}
    return label({**case, **{name: f"{as_setting(case[name])} {unit}" for name, unit in units.items() if unit}})


def _by_name(deck: Deck, case: Case) -> Case:
    """Return a case with the name of each choice that has one, in place of its number."""
    specs = {name: targets_named(deck, name)[0].declared.spec for name in case if isinstance(case[name], int)}
    named = {name: spec.names[spec.choices.index(case[name])] for name, spec in specs.items() if spec.names}
    return {**case, **named}


def _shared_keys(curves: Sequence[Curve]) -> Case:
    """Return the keys that every curve holds at one value."""
    first, *others = (curve.held for curve in curves)
    return {key: value for key, value in first.items() if all(other.get(key) == value for other in others)}


def _shared_caveat(cases: Sequence[Case], results: Sequence[Result]) -> Caveat:
    """Return the caveat, with the assumptions that every case shares. One that is swept is in the legend."""
    program, model = PROGRAMS[results[0].program], results[0].model
    first, *others = (program.caveat(result.deck, model, ()).assumptions for result in results)
    shared = [phrase for phrase in first if all(phrase in other for other in others)]
    return Caveat(model, shared, grouped_warnings(cases, results))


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
    if column is None and rules.swept_cut:
        return rules.swept_cut(result)
    column = column or _default_column(table, rules)
    y = table.columns[column] if column in table.columns else _level(table)
    numeric = [key for key in table.keys if table[key].dtype.kind in "fiu" or _has_named_rows(table)]
    along = max(numeric, key=lambda key: len(np.unique(table[key])), default=None)
    held = [key for key in table.keys if key != along and len(table)]
    # An array's beam may be steered anywhere, so its cut follows the peak.
    chosen = int(np.argmax(_level(table))) if isinstance(rules.pattern, Bins) else 0
    rows = np.ones(len(table), bool)
    for key in held:
        rows &= table[key] == table[key][chosen]
    keys = {key: table[key][rows] for key in held}
    keys |= {along: table[along][rows]} if along else {_ROW: np.arange(1, rows.sum() + 1)}
    return Table(table.name, keys | {column: y[rows]}, tuple(keys))


def _table_with(result: Result, column: str | None) -> Table:
    """Return the table that has `column`. One whose rows the user named, as sectors of coverage, comes first."""
    tables = sorted(result.tables, key=lambda table: (not _has_named_rows(table), not _rules(result, table).is_swept))
    for table in tables:
        if column in _plottable(table) or (column is None and _plottable(table)):
            return table
    valid = list(dict.fromkeys([*result.figures, *(name for table in tables for name in _plottable(table))]))
    hint = nearest_hint(column or "", valid) or f"; choose from {', '.join(valid)}"
    raise DeckrunError(f"there is no column or scalar result {column or ''!r} to plot{hint}")


def _has_named_rows(table: Table) -> bool:
    return len(table.keys) == 1 and len(table) > 0 and table[table.keys[0]].dtype.kind == "U"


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
    return Curve(table[along], table[column], along, y_name=column, held={key: table[key][0].item() for key in held})


def _across_cases(
    deck: Deck, cases: Sequence[Case], outside: Sequence[bool], values: Sequence[Any], y_name: str
) -> list[tuple[str, Curve]]:
    """Return lines along the swept name that has the most values, one for each combination of the others."""
    *others, along = sorted(cases[0], key=lambda name: len({case[name] for case in cases})) or ["case"]
    settings: list[Any] = [1]
    x_label, unit = "Case", ""
    if cases[0]:
        target = targets_named(deck, along)[0]
        spec, (settings, unit) = target.declared.spec, numbers_and_unit(target, [case[along] for case in cases])
        x_label = with_unit(f"{spec.about}, {spec.symbol}" if spec.symbol else spec.about, unit)
    points: dict[str, list[tuple[Any, float, bool]]] = {}
    for case, x, value, is_outside in zip(cases, settings, values, outside, strict=True):
        x = x[0] if isinstance(x, tuple) and len(x) == 1 else x
        point = x if type(x) in (int, float) else literal(as_setting(x)), np.nan if value is None else value, is_outside
        points.setdefault(_case_label(deck, {name: case[name] for name in others}), []).append(point)
    lines = []
    for name, line in points.items():
        x, y, marks = zip(*line, strict=True)
        curve = Curve(np.array(x), np.array(y), along, y_name, held={}, x_label=x_label, x_unit=spelt_unit(unit))
        lines.append((name, curve._replace(is_outside=marks)))
    return lines


def _named_rows(
    deck: Deck, cases: Sequence[Case], outside: Sequence[bool], curves: Sequence[Curve]
) -> list[tuple[str, Curve]]:
    """Return a line across the cases for each named row."""
    rows = [dict(zip(curve.x.tolist(), curve.y.tolist(), strict=True)) for curve in curves]
    return [
        (", ".join(filter(None, (name, others))), line)
        for name in dict.fromkeys(name for row in rows for name in row)
        for others, line in _across_cases(deck, cases, outside, [row.get(name) for row in rows], curves[0].y_name)
    ]


def _draw(figure: Figure, lines: list[tuple[str, Curve]], known: Mapping[str, str]) -> None:
    from matplotlib import colormaps
    from matplotlib.lines import Line2D

    axes = figure.add_subplot()
    many = len(lines) > len(COLOURS)
    drawn = []
    for index, (_, curve) in enumerate(lines):
        style: dict[str, Any] = (
            {"color": colormaps[LEVELS_MAP](0.9 * index / (len(lines) - 1))} if many else curve_style(index)
        )
        if curve.x.dtype.kind == "U":
            style["linestyle"] = ":"  # names have nothing between them
        marker = "o" if len(curve.x) <= _MOST_MARKERS else ""
        drawn += axes.plot(curve.x, curve.y, **style, linewidth=0.7 if many else 1.2, marker=marker, markersize=3)
    first = lines[0][1]
    shared = _shared_keys([curve for _, curve in lines])
    x_label, y_label = first.x_label or axis_label(first.x_name, known), axis_label(first.y_name, known)
    axes.set(xlabel=literal(x_label), ylabel=literal(y_label), xmargin=0.01)
    axes.set_title(literal(_held_text(shared, known)), fontsize="medium")
    _tick(
        axes, np.concatenate([curve.x for _, curve in lines]), first.x_unit if first.x_label else unit_of(first.x_name)
    )
    axes.grid(color=GRID)
    axes.ticklabel_format(axis="y", useOffset=False)
    levels = np.concatenate([curve.y[curve.y > _NULL_DB] for _, curve in lines])
    if unit_of(first.y_name) in DECIBELS and len(first.x) > _MOST_MARKERS and len(levels):
        # Low sidelobes must show, but the depth of a null says nothing.
        bottom = min(levels.max() - _DECIBEL_RANGE, np.quantile(levels, 0.3) - 10)
        axes.set_ylim(max(bottom, axes.get_ylim()[0]), levels.max() + 3)
    handles, names, title = [], [], None
    if lines[0][0]:
        shown = np.unique(np.linspace(0, len(lines) - 1, _LEGEND_ENTRIES).round().astype(int))
        title = f"{len(shown)} of {len(lines)} curves" if len(shown) < len(lines) else None
        handles = [drawn[index] for index in shown]
        names = [_legend_entry(*lines[index], shared, known) for index in shown]
    if any(any(curve.is_outside) for _, curve in lines):
        _cross_out(axes, [curve for _, curve in lines], [line.get_color() for line in drawn])
        handles.append(Line2D([], [], linestyle="", marker="x", color="black"))
        names.append(_OUT_OF_RANGE)
    if handles:
        figure.legend(handles, names, loc="outside right center", fontsize="small", title=title)


def _cross_out(axes: Axes, curves: Sequence[Curve], colours: Sequence[Any]) -> None:
    """Put crosses on the points that are out of range, or along a whole curve that is."""
    x, y, inks = [], [], []
    for curve, colour in zip(curves, colours, strict=True):
        points = np.flatnonzero(curve.is_outside)
        if len(points) == len(curve.x) > _MOST_MARKERS:
            points = points[:: max(1, len(points) // _CROSSES_A_CURVE)]
        x += curve.x[points].tolist()
        y += curve.y[points].tolist()
        inks += [colour] * len(points)
    axes.scatter(x, y, marker="x", s=50, linewidths=1.2, color=inks, zorder=3)


def _legend_entry(name: str, curve: Curve, shared: Case, known: Mapping[str, str]) -> str:
    """Add the keys in which the curves differ, unless the case's name shows the value already, and any mark."""
    shown = {part.partition("=")[2].partition(" ")[0] for part in name.split(", ")}
    own = {key: value for key, value in curve.held.items() if key not in shared and as_setting(value) not in shown}
    entry = literal(f"{name} ({_held_text(own, known)})" if own else name)[:60]
    return f"{entry}, {_OUT_OF_RANGE}" if curve.is_outside and all(curve.is_outside) else entry


def _held_text(held: Case, known: Mapping[str, str]) -> str:
    """Return the keys that a curve holds still, such as `θ = 90°`."""
    texts = (
        f"{_GREEK.get(angle := key.removesuffix('_deg'), angle)} = {as_setting(value)}°"
        if unit_of(key) == DEGREES
        else f"{axis_label(key, known)} = {as_setting(value)}"
        for key, value in held.items()
    )
    return "; ".join(texts)


def _tick(axes: Axes, x: NDArray[Any], unit: str) -> None:
    """Tick the x axis at each of a few whole values, at whole numbers if there are many, or at round degrees."""
    values = np.unique(x)
    if x.dtype.kind == "i" and len(values) <= _MOST_TICKS and np.diff(values).min(initial=1) * 30 > np.ptp(values):
        axes.set_xticks(values)
    elif x.dtype.kind == "i":
        axes.locator_params(axis="x", integer=True)
    elif x.dtype.kind == "f" and unit == DEGREES and np.ptp(values) >= 90:
        tick_degrees(axes)
