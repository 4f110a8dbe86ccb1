"""How `Result.plot` reaches the programs, which stand above it. The package hands the function down as it loads."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any


class Plotter:
    draw: Callable[[Any], Any]
    """Returns the figure of a result."""


PLOTTER = Plotter()
