"""`deckrun sweep`: one deck over lists and ranges of values."""

from __future__ import annotations

import argparse

from deckrun.cli import common
from deckrun.cli.exit_codes import DONE

DESCRIPTION = """
Run a deck with every combination of the values given, and print a row of
scalar results for each case.
"""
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
        help="Give NAME a list A,B,C, a range FIRST:LAST:STEP, or one value. Repeat the option to sweep several names.",
    )
    common.add_model_option(parser, takes_results=True)
    parser.add_argument(
        "--format",
        choices=("table", "csv", "json"),
        help="Write the rows in this format. By default the suffix of -o chooses it, which may also be .npz or .mat;"
        " otherwise it is a table.",
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="Write the rows to this file in place of standard output."
    )
    parser.add_argument(
        "--plot", metavar="PATH", help="Draw all the cases on one plot, in this .png, .svg or .pdf file."
    )
    parser.add_argument(
        "--column",
        metavar="NAME",
        help="Plot this column or scalar result. The default is the coverage if the study has sectors, and otherwise"
        " the pattern.",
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
