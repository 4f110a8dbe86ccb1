"""A figure that shows itself on request. Importing this imports matplotlib."""

from __future__ import annotations

import io
from typing import Any

from matplotlib.figure import Figure


class ShowableFigure(Figure):
    """matplotlib shows only the figures that pyplot has made, and pyplot keeps each one until it is closed."""

    def show(self, warn: bool = True) -> None:
        """Show the figure in a window and wait until that is closed, or show it under a notebook's cell."""
        from matplotlib import pyplot

        if self.canvas.manager is None or not pyplot.fignum_exists(self.canvas.manager.num):
            this_figure: Any = lambda *_, **__: self  # noqa: E731
            pyplot.figure(FigureClass=this_figure)
        pyplot.show()

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png")
        return content.getvalue()
