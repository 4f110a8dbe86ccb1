"""The strip at the foot of a plot that carries its caveat."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

from deckrun.plots.figures import literal
from deckrun.plots.palette import QUIET_INK, WARNING_INK

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from deckrun.core.caveats import Caveat

_FONT_PT = 8
_LINE_IN = 1.35 * _FONT_PT / 72
_CHARACTER_IN = 0.56 * _FONT_PT / 72  # a little more than the mean width of prose in DejaVu Sans
_MARGIN_IN = 0.1
_MOST_WARNINGS = 8
_MOST_LINES_EACH = 4


def add_caveat(figure: Figure, *caveats: Caveat) -> float:
    """Make `figure` taller by a strip at its foot, write `caveats` there, and return the strip's height in inches.

    A constrained layout is kept above the strip, though not a legend or label that is placed outside at the bottom.
    A figure that is laid out by hand calls this first, and adds the height to its bottom margin.
    """
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    width_in, body_in = figure.get_size_inches()
    columns = int((width_in - 2 * _MARGIN_IN) / _CHARACTER_IN)
    lines = [line for caveat in caveats for line in _wrapped(caveat, columns)]
    strip_in = len(lines) * _LINE_IN + _MARGIN_IN
    figure.set_size_inches(width_in, body_in + strip_in)
    if isinstance(engine := figure.get_layout_engine(), ConstrainedLayoutEngine):
        share = strip_in / (body_in + strip_in)
        engine.set(rect=(0, share, 1, 1 - share))
    for number, (line, ink) in enumerate(lines, 1):
        place = _MARGIN_IN, _MARGIN_IN + (len(lines) - number) * _LINE_IN
        figure.text(*place, literal(line), transform=figure.dpi_scale_trans, size=_FONT_PT, color=ink, in_layout=False)
    return strip_in


def _wrapped(caveat: Caveat, columns: int) -> list[tuple[str, str]]:
    """Return each line with its colour. The model and its assumptions run together as one paragraph."""
    warnings = caveat._replace(assumptions=()).details()
    if len(warnings) > _MOST_WARNINGS:
        warnings[_MOST_WARNINGS - 1 :] = [f"The run gave {len(warnings) - _MOST_WARNINGS + 1} more warnings."]
    opening = textwrap.wrap(" ".join(caveat._replace(warnings=()).lines()), columns)
    warned = (textwrap.wrap(text, columns, subsequent_indent="   ", max_lines=_MOST_LINES_EACH) for text in warnings)
    return [(line, QUIET_INK) for line in opening] + [(line, WARNING_INK) for lines in warned for line in lines]
