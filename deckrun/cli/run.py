"""`deckrun run`: decks in, listings and plots out."""

from __future__ import annotations

import argparse

from deckrun.cli import common
from deckrun.cli.exit_codes import DONE, FAILED
from deckrun.workflows.replay import ReplayOptions
from deckrun.workflows.running import run_files

DESCRIPTION = """
Run decks, and print the listing of each job.

With -o the results go to a file, whose suffix chooses the format. If a DECK
or -o is a folder, every deck gets a file of its own, and a bad deck stops no
other.
"""
EXAMPLE = """
deckrun run osuap/b04-747-elevation --plot 747.png
deckrun run my.deck --model corrected --set FREQ=1.5 -o my.json
deckrun run archive/ -o results/ --format csv
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "decks",
        metavar="DECK",
        nargs="*",
        action=common.Paths,
        help=f"{common.DECK_HELP}. It may also be a folder of decks.",
    )
    common.add_model_option(parser)
    parser.add_argument(
        "--format",
        choices=("listing", "csv", "json", "mat"),
        help="Write this format. By default the suffix of -o chooses it, which may also be .npz; otherwise it is a"
        " listing.",
    )
    parser.add_argument(
        "--table",
        metavar="NAME",
        help="Write only this table of the result. CSV holds one table, by default the first; JSON holds all by"
        " default.",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="PATH",
        help="Write to this file in place of standard output. If it is a folder, write a file in it for each deck.",
    )
    parser.add_argument(
        "--plot",
        metavar="PATH",
        help="Draw the result in this .png, .svg or .pdf file. Several jobs give NAME-1.png, NAME-2.png and so on. If"
        " -o is a folder, give only the word png, svg or pdf.",
    )
    common.add_set_option(parser)
    parser.add_argument(
        "--rays",
        metavar="LIST",
        help="Keep only these families of an aircraft's rays, parted by commas: direct, creeping, reflected,"
        " diffracted.",
    )
    parser.add_argument(
        "--shares", action="store_true", help="Keep and plot the field of each family of rays, as well as their sum."
    )
    common.add_jobs_option(parser)
    common.add_reading_options(parser)


def execute(args: argparse.Namespace) -> int:
    options = ReplayOptions(common.read_options(args), args.model, args.rays, args.shares, table=args.table)
    all_ran = run_files(
        args.decks, options, output=args.output, output_format=args.format, plot=args.plot, workers=args.jobs
    )
    return DONE if all_ran else FAILED
