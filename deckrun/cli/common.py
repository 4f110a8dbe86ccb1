"""The options and chores that several commands share."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING, Any

from deckrun.errors import InputError, Message
from deckrun.output.files import atomic_write
from deckrun.programs import MODELS, PROGRAMS

if TYPE_CHECKING:
    from deckrun.schema import Deck

DECK_HELP = "a file of cards, a TOML study, - for standard input, or a bundled name (see `deckrun decks`)"
MAX_JOBS = 256


class Pairs(argparse.Action):
    """Gathers an option's `NAME=VALUE` pairs in a dictionary, which is None if there are none."""

    def __call__(self, _parser: object, args: argparse.Namespace, text: Any, _option: object = None) -> None:
        name, equals, value = text.partition("=")
        name, pairs = name.strip(), getattr(args, self.dest) or {}
        if not equals or not name:
            raise argparse.ArgumentError(self, f"expected {self.metavar}, found {text!r}")
        if name.lower() in map(str.lower, pairs):
            raise argparse.ArgumentError(self, f"{name} is set twice; give it once")
        setattr(args, self.dest, {**pairs, name: value})


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add `--program` and `--blanks-are-zeros`."""
    parser.add_argument("--program", type=str.lower, choices=PROGRAMS, help="the program, if it is not recognised")
    parser.add_argument(
        "--blanks-are-zeros",
        action="store_true",
        help="read blanks after the digits of a card field as zeros, as FORTRAN 66 did",
    )


def add_set_option(parser: argparse.ArgumentParser) -> None:
    """Add `--set`, which gathers values by name in `settings`."""
    parser.add_argument(
        "--set",
        dest="settings",
        metavar="NAME=VALUE",
        action=Pairs,
        help="change one value of the deck; may be repeated",
    )


def add_model_option(parser: argparse.ArgumentParser) -> None:
    """Add `--model`."""
    parser.add_argument(
        "--model", choices=MODELS, default="legacy", help="the original, faults and all (default), or today's physics"
    )


def add_jobs_option(parser: argparse.ArgumentParser) -> None:
    """Add `--jobs`, which defaults to the number of cores."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    parser.add_argument(
        "--jobs", metavar="N", type=_job_count, default=min(cores, MAX_JOBS), help="cores to use (default: all)"
    )


def read_decks(path: str, args: argparse.Namespace) -> list[Deck]:
    """Return the decks in `path`, read as the reading options say, with any `--set` applied."""
    from deckrun.api import read_all

    return [apply_settings(deck, args) for deck in read_all(path, args.program, blanks_are_zeros=args.blanks_are_zeros)]


def read_all_decks(paths: Iterable[str], args: argparse.Namespace) -> tuple[list[Deck], list[Message]]:
    """Return the decks of the files that can be read, and the errors of the others."""
    decks: list[Deck] = []
    errors: list[Message] = []
    for path in paths:
        try:
            decks += read_decks(path, args)
        except InputError as error:
            errors += error.messages
    return decks, errors


def numbered_paths(path: str | None, count: int) -> list[str | None]:
    """Return `path` for a single job, and `stem-1.png`, `stem-2.png`... for several."""
    stem, suffix = os.path.splitext(path or "")
    return [f"{stem}-{number}{suffix}" if path and count > 1 else path for number in range(1, count + 1)]


def apply_settings(deck: Deck, args: argparse.Namespace) -> Deck:
    """Return `deck` with the values of `--set`, if the command has any."""
    if not getattr(args, "settings", None):
        return deck
    from deckrun.migrate.settings import with_settings

    return with_settings(deck, args.settings)


def print_warnings(warnings: Iterable[Message]) -> None:
    """Print each warning on standard error."""
    for warning in warnings:
        print(f"deckrun: warning: {warning}", file=sys.stderr)


@contextmanager
def output_stream(path: str | None) -> Iterator[IO[str]]:
    """Yield standard output, or a file that is written whole or not at all."""
    if path is None or path == "-":
        yield sys.stdout
    else:
        with atomic_write(path) as stream:
            yield stream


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


def _job_count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= MAX_JOBS:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1 to {MAX_JOBS}, found {text!r}")
    return int(text)
