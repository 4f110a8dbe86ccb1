"""Blank matplotlib figures that need no display, and safe text for them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from deckrun.core.errors import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def new_figure(width_in: float, height_in: float, title: str = "") -> Figure:
    """Return an empty figure that belongs to no window, headed by the user's `title`."""
    from deckrun.plots.showing import ShowableFigure

    figure = ShowableFigure(figsize=(width_in, height_in), layout="constrained")
    if title:
        figure.suptitle(literal(title), wrap=True)
    return figure


def literal(text: str) -> str:
    """Return users' text in the form that matplotlib draws as it stands, never as mathematics."""
    return printable(text).replace("$", r"\$")
