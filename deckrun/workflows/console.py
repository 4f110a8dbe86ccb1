"""Where a command's words go: results to standard output, warnings and progress to standard error."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import Any

from deckrun.errors import DeckrunError, Message


def print_warnings(warnings: Iterable[Message]) -> None:
    """Print each warning on standard error."""
    for warning in warnings:
        print(f"deckrun: warning: {warning}", file=sys.stderr)


def print_error(error: DeckrunError) -> None:
    """Print an error on standard error."""
    print(f"deckrun: error: {error}", file=sys.stderr)


class ProgressBar:
    """A `progress(done, total)` callback that draws a bar on standard error, if that is a terminal."""

    def __init__(self, unit: str) -> None:
        self._unit = unit
        self._bar: Any = None

    def __call__(self, done: int, total: int) -> None:
        if self._bar is None and done < total and sys.stderr.isatty():
            from tqdm import tqdm

            self._bar = tqdm(total=total, unit=self._unit, leave=False, delay=0.3)
        if self._bar is not None:
            self._bar.update(done - self._bar.n)
            if done >= total:
                self._bar.close()
                self._bar = None

    def clear(self) -> None:
        """Wipe the bar, so that a message can take its line."""
        if self._bar is not None:
            self._bar.clear()
