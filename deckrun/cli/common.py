"""The options that several commands share."""

from __future__ import annotations

import argparse
import glob
import os
from typing import Any

from deckrun.programs.protocol import MODELS
from deckrun.programs.registry import PROGRAMS
from deckrun.workflows.inputs import ReadOptions

DECK_HELP = "This is a file of cards, a TOML study, a name that `deckrun decks` lists, or - for standard input"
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


class Paths(argparse.Action):
    """Takes the names of inputs, and expands a wildcard that names no file. On Windows the shell does not."""

    def __call__(self, _parser: object, args: argparse.Namespace, given: Any, _option: object = None) -> None:
        if isinstance(given, list):
            setattr(args, self.dest, [path for pattern in given for path in _matches(pattern)])
            return
        first, *others = _matches(given) if given else [given]
        if others:
            raise argparse.ArgumentError(self, f"{given} matches {len(others) + 1} files; expected one")
        setattr(args, self.dest, first)


def _matches(pattern: str) -> list[str]:
    if os.path.lexists(pattern) or not {"*", "?"} & set(pattern):
        return [pattern]
    # Windows has no sets of characters, so a bracket there is part of a name.
    return sorted(glob.glob(pattern.replace("[", "[[]"))) or [pattern]


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add `--program` and `--blanks-are-zeros`."""
    parser.add_argument(
        "--program",
        type=str.lower,
        choices=PROGRAMS,
        help="Read the cards as this program's. By default deckrun tells the program from the cards.",
    )
    parser.add_argument(
        "--blanks-are-zeros",
        action="store_true",
        help="Read blanks after the digits of a card's field as zeros, as FORTRAN 66 did.",
    )


def add_job_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the one deck, `--job` and the reading options."""
    parser.add_argument(
        "deck",
        metavar="DECK",
        action=Paths,
        help=f"{DECK_HELP}. It may also be a saved result, whose deck is then taken.",
    )
    parser.add_argument("--job", metavar="N", type=int, help="Take the Nth job of a file that holds several.")
    add_reading_options(parser)


def read_options(args: argparse.Namespace) -> ReadOptions:
    """Return what the reading options say, with the values of `--set` if the command has that option."""
    return ReadOptions(args.program, args.blanks_are_zeros, getattr(args, "settings", None) or {})


def add_set_option(parser: argparse.ArgumentParser) -> None:
    """Add `--set`, which gathers values by name in `settings`."""
    parser.add_argument(
        "--set",
        dest="settings",
        metavar="NAME=VALUE",
        action=Pairs,
        help="Change one value of the deck, as in FREQ=1.5 or ZS=3m. `deckrun check` shows the names. It may be"
        " repeated.",
    )


def add_model_option(parser: argparse.ArgumentParser, *, takes_results: bool = False) -> None:
    """Add `--model`. Where a saved result may stand for the deck, its model is the default."""
    default = "legacy, or the model of a saved result" if takes_results else "legacy"
    parser.add_argument(
        "--model",
        choices=MODELS,
        default=None if takes_results else "legacy",
        help="The legacy model computes what the original did, with its faults, and the corrected model is free of"
        f" them. The default is {default}.",
    )


def add_report_option(parser: argparse.ArgumentParser, contents: str) -> None:
    """Add `--report`, for a page with plots and these further `contents`."""
    parser.add_argument(
        "--report",
        metavar="FILE.html",
        help=f"Also write a report with plots and {contents}, as one page that needs no other file.",
    )


def add_jobs_option(parser: argparse.ArgumentParser) -> None:
    """Add `--jobs`, which defaults to the number of cores."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    parser.add_argument(
        "--jobs",
        metavar="N",
        type=_job_count,
        default=min(cores, MAX_JOBS),
        help="Use at most N processor cores. The default is all of them.",
    )


def _job_count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= MAX_JOBS:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1 to {MAX_JOBS}, found {text!r}")
    return int(text)
