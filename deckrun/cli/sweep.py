"""`deckrun sweep`: one deck over lists and ranges of values."""

from __future__ import annotations

import argparse

from deckrun.cli import common
from deckrun.cli.exit_codes import DONE

EXAMPLE = """
deckrun sweep osuap/b04-747-elevation --set FREQ=0.5,1,2 --plot 747.png
deckrun sweep osuap/starter --model corrected --set ZS=2m:6m:2m --plot places.png
deckrun sweep paas/run20 --set NBAR=4:8 --set DB=25:40:5 -o tapers.csv
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_job_arguments(parser)
    parser.add_argument(
        "--set",
        dest="values",
        metavar="NAME=VALUES",
        action=common.Pairs,
        required=True,
        help="A,B,C or FIRST:LAST:STEP or one value; when repeated, every combination is run",
    )
    common.add_model_option(parser)
    parser.set_defaults(model=None)
    parser.add_argument(
        "--format",
        choices=("table", "csv", "json"),
        help="default: by the suffix of -o (also .npz and .mat), or else table",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write the summary to this file")
    parser.add_argument("--plot", metavar="PATH", help="overlay the cases in a .png, .svg or .pdf")
    parser.add_argument(
        "--column",
        metavar="NAME",
        help="the column or scalar result to plot (default: the coverage, or else the pattern)",
    )
    common.add_jobs_option(parser)


def execute(args: argparse.Namespace) -> int:
    from deckrun.workflows.sweeping import sweep_file

    sweep_file(
        args.deck,
        common.read_options(args),
        args.job,
        args.values,
        args.model,
        output=args.output,
        output_format=args.format,
        plot=args.plot,
        column=args.column,
        workers=args.jobs,
    )
    return DONE
