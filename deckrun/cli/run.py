"""`deckrun run`: decks in, listings and plots out."""

from __future__ import annotations

import argparse

from deckrun.cli import common
from deckrun.cli.exit_codes import DONE, FAILED
from deckrun.workflows.replay import ReplayOptions
from deckrun.workflows.running import run_files

EXAMPLE = """
deckrun run osuap/b04-747-elevation --plot 747.png
deckrun run my.deck --model corrected --set FREQ=1.5 -o my.json
deckrun run archive/ -o results/ --format csv
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "decks", metavar="DECK", nargs="*", action=common.Paths, help=f"{common.DECK_HELP}; or a folder of decks"
    )
    common.add_model_option(parser)
    parser.add_argument(
        "--format",
        choices=("listing", "csv", "json", "mat"),
        help="default: by the suffix of -o (also .npz), or else listing",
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
    options = ReplayOptions(common.read_options(args), args.model, args.rays, args.shares, table=args.table)
    all_ran = run_files(
        args.decks, options, output=args.output, output_format=args.format, plot=args.plot, workers=args.jobs
    )
    return DONE if all_ran else FAILED
