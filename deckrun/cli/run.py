"""`deckrun run`: decks in, listings and plots out."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from deckrun import api
from deckrun.cli import common
from deckrun.errors import DeckrunError
from deckrun.output.files import figure_format, refuse_overwrite, save_figure
from deckrun.programs import PROGRAMS
from deckrun.result import Result
from deckrun.schema import Deck

EXAMPLE = """
deckrun run osuap/b04-747-elevation --plot 747.png
deckrun run my.deck --model corrected --set FREQ=1.5 -o my.json
deckrun run archive/ -o results/ --format csv
"""
_FORMAT_BY_SUFFIX = {".json": "json", ".jsonl": "json", ".csv": "csv"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("decks", metavar="DECK", nargs="*", help=f"{common.DECK_HELP}; or a folder of decks")
    common.add_model_option(parser)
    parser.add_argument(
        "--format", choices=("listing", "csv", "json"), help="default: by the suffix of -o, or else listing"
    )
    parser.add_argument("-o", "--output", metavar="PATH", help="write to this file, or one file a deck in this folder")
    parser.add_argument("--plot", metavar="PATH", help="draw to a .png, .svg or .pdf; several jobs are numbered")
    common.add_set_option(parser)
    parser.add_argument("--rays", metavar="LIST", help="aircraft rays to keep: direct,creeping,reflected,diffracted")
    parser.add_argument("--shares", action="store_true", help="also keep and plot the field of each ray family")
    common.add_jobs_option(parser)
    common.add_reading_options(parser)


def execute(args: argparse.Namespace) -> int:
    if _is_batch(args):
        from deckrun.cli.batch import execute_batch

        args.format = args.format or "listing"
        return execute_batch(args)
    if not args.decks and args.program == "sims" and sys.stdin.isatty():
        return _converse(args)
    if not args.decks and not args.program:
        raise DeckrunError("name a deck to run, or - for standard input; `deckrun decks` lists the bundled ones")
    if args.plot:
        figure_format(args.plot)
    decks = [deck for path in args.decks or ["-"] for deck in common.read_decks(path, args)]
    for deck in decks:
        api.check(deck)
    plot_paths = list(_plot_paths(args.plot, len(decks)))
    refuse_overwrite([args.output, *plot_paths], args.decks)
    output_format = args.format or _FORMAT_BY_SUFFIX.get(Path(args.output or "").suffix.lower(), "listing")
    with common.output_stream(args.output) as stream:
        for index, (deck, plot_path) in enumerate(zip(decks, plot_paths, strict=True)):
            result = _run(deck, args)
            if plot_path:
                save_figure(api.plot(result), plot_path)
            if index and output_format != "json":
                stream.write("\n")
            _write(result, output_format, stream)
    return 0


def _is_batch(args: argparse.Namespace) -> bool:
    to_folder = args.output is not None and (os.path.isdir(args.output) or args.output.endswith(("/", os.sep)))
    return bool(args.decks) and (to_folder or any(map(os.path.isdir, args.decks)))


def _plot_paths(path: str | None, job_count: int) -> Iterator[str | None]:
    stem, suffix = os.path.splitext(path or "")
    for number in range(1, job_count + 1):
        yield f"{stem}-{number}{suffix}" if path and job_count > 1 else path


def _run(deck: Deck, args: argparse.Namespace) -> Result:
    progress = common.ProgressBar("step")
    result = api.run(deck, args.model, rays=args.rays, shares=args.shares, workers=args.jobs, progress=progress)
    common.print_warnings(result.warnings)
    return result


def _write(result: Result, output_format: str, stream: IO[str]) -> None:
    if output_format == "listing":
        stream.writelines(PROGRAMS[result.program].listing(result))
        return
    from deckrun.output.saved import write_csv, write_json

    (write_json if output_format == "json" else write_csv)(result, stream)


def _converse(args: argparse.Namespace) -> int:
    from deckrun.programs.sims.dialogue import converse

    if args.output or args.plot or args.format:
        raise DeckrunError("the live dialogue only prints; for -o, --format or --plot, put the answers in a deck")

    def ask(prompt: str) -> str | None:
        try:
            return input(prompt)
        except EOFError:
            return None

    converse(
        ask, lambda text: print(text, end="", flush=True), lambda deck: _run(common.apply_settings(deck, args), args)
    )
    return 0
