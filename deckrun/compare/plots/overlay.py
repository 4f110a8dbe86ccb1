"""Two sides drawn over each other, solid and dashed, with their difference beneath."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.lines import Line2D

from deckrun.compare.diff_outcome import Comparison, TableDiff
from deckrun.compare.levels import levels_db
from deckrun.compare.matching import Verdicts
from deckrun.compare.plots.pattern_panels import draw_patterns, panels_of
from deckrun.compare.plots.styles import FIRST, FLAGGED, SECOND
from deckrun.compare.plots.table_panels import draw_row, draw_table
from deckrun.compare.sides import Side
from deckrun.core.caveats import Caveat
from deckrun.core.schema import Deck
from deckrun.patterns.tables.column_meanings import ANGLE
from deckrun.plots.figures import literal, new_figure
from deckrun.plots.footnote import add_caveat
from deckrun.plots.labels import axis_label
from deckrun.programs.registry import PROGRAMS

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_LONGEST_NAME = 45
_LONGEST_HEADING = 250
_LEGEND_COLUMNS = 80
_MOST_STATISTICS = 2


def diff_figure(outcome: Comparison) -> Figure:
    """Draw one table under the verdict. One that differs comes first, then a pattern, then the most differences."""
    compared = [table for table in outcome.tables if table.compared]
    table = max(compared, key=_drawing_priority)
    sides = (outcome.first, outcome.second)
    names = (f"A: {_short_name(outcome.first)}", f"B: {_short_name(outcome.second)}")
    decks = [result.deck for side in sides for result in side.results]
    statistics = [
        f"{level.pattern}: mean {level.mean_db:.2f} dB, standard deviation {level.deviation_db:.2f} dB"
        for level in table.levels()[:_MOST_STATISTICS]
    ]
    # The aircraft is drawn as its own cut sees it, which a file with directions of its own need not do.
    is_own_cut = all(side.samples is None or side.samples.directions.keys() == {ANGLE} for side in sides)
    headings = [
        decks[0].title if decks else "",
        outcome.disagreement,
        outcome.movement or outcome.conclusion,
        *statistics,
    ]
    deck = decks[0] if decks and is_own_cut else None
    known = PROGRAMS[decks[0].program].rules.RULES.labels if decks else {}
    return _figure(table, names, deck, known, headings=[line for line in headings if line], caveats=_caveats(sides))


def overlay(
    verdicts: Verdicts, names: tuple[str, str], deck: Deck, quantities: Mapping[str, str], x: str = "", y: str = ""
) -> Figure:
    """Draw a pattern on polar grids, round the aircraft of `deck`; any other table as column `y` against key `x`."""
    known = PROGRAMS[deck.program].rules.RULES.labels
    labels = {**known, **{column: axis_label(quantity, known) for column, quantity in quantities.items()}}
    return _figure(TableDiff("", verdicts, only_first=0, only_second=0, unplaced=0), names, deck, labels, x=x, y=y)


def _caveats(sides: Sequence[Side]) -> list[Caveat]:
    """Return the caveat of each side that deckrun computed. Two that read alike are given once."""
    caveats = {}
    for side in (side for side in sides if side.results):
        deck, model = side.results[0].deck, side.results[0].model
        warnings = [warning for result in side.results for warning in result.warnings]
        caveat = PROGRAMS[deck.program].caveat(deck, model, warnings)
        caveats[tuple(caveat.lines())] = caveat
    return list(caveats.values())


def _drawing_priority(table: TableDiff) -> tuple[int, ...]:
    return bool(table.different), levels_db(table.verdicts.second) is not None, table.different, table.compared


def _short_name(side: Side) -> str:
    """Name a side for the legend. A long path loses its start and long settings their end, so the model stays."""
    name = side.name if len(side.name) <= _LONGEST_NAME else f"…{side.name[-_LONGEST_NAME:]}"
    kind = side.description if len(side.description) <= _LONGEST_NAME else f"{side.description[:_LONGEST_NAME]}…"
    return f"{name} ({kind})"


def _figure(
    table: TableDiff,
    names: tuple[str, str],
    deck: Deck | None,
    known: Mapping[str, str],
    x: str = "",
    y: str = "",
    headings: Sequence[str] = (),
    caveats: Sequence[Caveat] = (),
) -> Figure:
    handles, labels = [Line2D([], [], **FIRST), Line2D([], [], **SECOND)], list(map(literal, names))
    headings_in = 0.2 * len(headings)
    if panels := panels_of(table, known):
        phase_in = 1.5 if any(panel.phases for panel in panels) else 0
        figure = new_figure(max(7, 5.4 * len(panels)), 7.4 + phase_in + headings_in)
        draw_patterns(figure, panels, deck)
    elif len(table.verdicts.second) == 1:
        figure = new_figure(8, 1.8 + 0.22 * table.verdicts.compared.sum() + headings_in)
        draw_row(figure, table.verdicts, known)
        handles = [Line2D([], [], linestyle="") for _ in names]
    else:
        figure = new_figure(8, 4.8 + headings_in)
        draw_table(figure, table.verdicts, known, x, y)
    if headings:
        figure.suptitle("\n".join(literal(line[:_LONGEST_HEADING]) for line in headings), fontsize="medium", wrap=True)
    if any(
        line.get_color() == FLAGGED["color"] and np.size(line.get_xdata())
        for axes in figure.axes
        for line in axes.lines
    ):
        handles.append(Line2D([], [], **FLAGGED))
        labels.append("out of tolerance")
    _add_legend(figure, handles, labels, add_caveat(figure, *caveats))
    return figure


def _add_legend(figure: Figure, handles: list[Line2D], labels: list[str], bottom_in: float) -> None:
    """Put the legend at this height, and keep the layout above it."""
    columns, height_in = 3 if sum(map(len, labels)) < _LEGEND_COLUMNS else 1, figure.get_figheight()
    style = {"ncols": columns, "frameon": False, "fontsize": "small", "borderaxespad": 0}
    legend = figure.legend(handles, labels, loc="lower center", bbox_to_anchor=(0.5, bottom_in / height_in), **style)
    foot = (bottom_in + legend.get_window_extent().height / figure.dpi) / height_in
    figure.set_layout_engine("constrained", rect=(0, foot, 1, 1 - foot))
