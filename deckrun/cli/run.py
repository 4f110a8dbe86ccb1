"""`deckrun run`: decks in, listings and plots out."""

from __future__ import annotations

import argparse
import os
import sys

from deckrun import api
from deckrun.cli import common
from deckrun.errors import DeckrunError, InputError
from deckrun.migrate.results import save, write_results
from deckrun.output.files import figure_format, refuse_overwrite, save_figure
from deckrun.output.suffixes import chosen_format
from deckrun.result import Result
from deckrun.schema import Deck

EXAMPLE = """
deckrun run osuap/b04-747-elevation --plot 747.png
deckrun run my.deck --model corrected --set FREQ=1.5 -o my.json
deckrun run archive/ -o results/ --format csv
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("decks", metavar="DECK", nargs="*", help=f"{common.DECK_HELP}; or a folder of decks")
    common.add_model_option(parser)
    parser.add_argument(
        "--format", choices=("listing", "csv", "json"), help="default: by the suffix of -o (also .npz), or else listing"
    )
    parser.add_argument("--table", metavar="NAME", help="the one table to write as CSV (default: the first) or JSON")
    parser.add_argument("-o", "--output", metavar="PATH", help="write to this file, or one file a deck in this folder")
    parser.add_argument(
        "--plot",
        metavar="PATH",
        help="draw to a .png, .svg or .pdf (jobs are numbered); with a folder, just png, svg or pdf",
    )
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
    decks, errors = common.read_all_decks(args.decks or ["-"], args)
    for deck in decks:
        try:
            api.check(deck)
        except InputError as error:
            errors += error.messages
    if errors:
        raise InputError(*errors)
    plot_paths = common.numbered_paths(args.plot, len(decks))
    refuse_overwrite([args.output, *plot_paths], args.decks)
    output_format = _output_format(args, len(decks))
    results = (_run(deck, args, plot_path) for deck, plot_path in zip(decks, plot_paths, strict=True))
    if output_format == "npz":
        save(next(results), args.output)
    else:
        with common.output_stream(args.output) as stream:
            write_results(results, output_format, stream, table=args.table, numbered=len(decks) > 1)
    return 0


def _output_format(args: argparse.Namespace, job_count: int) -> str:
    output_format = chosen_format(args.output, args.format, ("listing", "csv", "json", "npz"))
    if output_format == "npz" and (job_count > 1 or args.table):
        raise DeckrunError(f"{args.output}: an NPZ file holds all the tables of one job; use .json instead")
    return output_format


def _is_batch(args: argparse.Namespace) -> bool:
    to_folder = args.output is not None and (os.path.isdir(args.output) or args.output.endswith(("/", os.sep)))
    return bool(args.decks) and (to_folder or any(map(os.path.isdir, args.decks)))


def _run(deck: Deck, args: argparse.Namespace, plot_path: str | None = None) -> Result:
    progress = common.ProgressBar("step")
    result = api.run(deck, args.model, rays=args.rays, shares=args.shares, workers=args.jobs, progress=progress)
    common.print_warnings(result.warnings)
    if plot_path:
        save_figure(api.plot(result), plot_path)
    return result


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
