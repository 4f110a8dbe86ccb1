"""Where a command's words go: results to standard output, warnings and progress to standard error."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, TYPE_CHECKING, Any

from deckrun.core.errors import DeckrunError, Message

if TYPE_CHECKING:
    from deckrun.workflows.output.writing import Outputs


def print_warnings(warnings: Iterable[Message]) -> None:
    """Print each warning on standard error."""
    for warning in warnings:
        print_remark(f"deckrun: warning: {warning}")


def print_error(error: DeckrunError | str) -> None:
    """Print an error on standard error."""
    print_remark(f"deckrun: error: {error}")


def print_remark(text: str, stream: IO[str] | None = None) -> None:
    """Print a line that is no result, by default on standard error. A stream that cannot take it stops no job."""
    stream = stream or sys.stderr
    try:
        print(text, file=stream, flush=True)
    except OSError:
        silence(stream)


def silence(stream: IO[str]) -> None:
    """Send a standard stream that has failed to nowhere. Python would flush it again at exit, and complain."""
    with suppress(OSError):
        descriptor = stream.fileno()
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


@contextmanager
def reporting(outputs: Outputs) -> Iterator[None]:
    """Write `outputs` together, then warn of each file in the way that was kept under another name."""
    try:
        with outputs:
            yield
    finally:
        print_warnings(outputs.warnings)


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
