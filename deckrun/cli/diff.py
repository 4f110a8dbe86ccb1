"""`deckrun diff`: compare two decks, listings, saved results or patterns."""

from __future__ import annotations

import argparse

from deckrun.cli import common
from deckrun.cli.exit_codes import DIFFERENT, DONE
from deckrun.errors import DeckrunError
from deckrun.patterns.tables.options import ANGLE_UNITS, LEVELS, TableOptions

EXAMPLE = """
deckrun diff my.deck printout-1977.txt
deckrun diff my.deck printout-1977.txt --models --report signed.html
deckrun diff osuap/b04-747-elevation measured.txt --tolerance db=3 --plot overlay.png
deckrun diff osuap/b01-747-roll --models
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "first",
        metavar="A",
        action=common.Paths,
        help="a deck, a listing, a saved result, a measured table, or another tool's pattern file",
    )
    # With nargs="?", argparse before Python 3.12 would refuse an option between A and B.
    parser.add_argument(
        "second", metavar="B", action=common.Paths, help="another of those; left out with --models"
    ).required = False
    parser.add_argument(
        "--models",
        action="store_true",
        help="compare the legacy model of deck A with the corrected; with B, add that to the report",
    )
    parser.add_argument("--report", metavar="FILE.html", help="write one self-contained page, with plots and checksums")
    parser.add_argument("--plot", metavar="PATH", help="draw both, with their difference, to a .png, .svg or .pdf")
    parser.add_argument(
        "--tolerance",
        metavar="COLUMN=AMOUNT",
        help="such as db=0.5, phase=2, field=1e-3 or all=1%% (default: those of verify); may be repeated",
        action=common.Pairs,
    )
    parser.add_argument("--columns", metavar="LIST", default="", help="compare only these, such as db,phase")
    parser.add_argument(
        "--where",
        metavar="KEY=VALUE",
        help="compare only these rows, such as component=E-THETA; may be repeated",
        action=common.Pairs,
    )
    parser.add_argument("--worst", metavar="N", type=_row_count, default=10, help="rows to show (default: 10)")
    parser.add_argument("--format", choices=("text", "json"), default="text", help="default: text")
    measured = parser.add_argument_group("measured tables and pattern files")
    measured.add_argument(
        "--level", choices=LEVELS, type=str.lower, help="what a table's levels are (default: as its headings say)"
    )
    measured.add_argument("--angle-unit", choices=ANGLE_UNITS, type=str.lower, help="default: as its headings say")
    for role in ("angle", "level"):
        measured.add_argument(
            f"--{role}-column", metavar="COLUMN", help=f"the column of the {role}, by heading or by number from 1"
        )
    measured.add_argument(
        "--floor", metavar="DB", type=float, help="lower levels count as this one (default: -40, or -60 for a solver)"
    )
    common.add_model_option(parser)
    common.add_set_option(parser)
    common.add_reading_options(parser)


def execute(args: argparse.Namespace) -> int:
    from deckrun.compare.selection import Selection
    from deckrun.workflows.comparing import diff_files

    if args.models == (args.second is not None) and not (args.models and args.report):
        raise DeckrunError("name two things to compare, or one deck with --models; only a --report has room for both")
    selection = Selection(
        args.tolerance or {}, tuple(args.columns.replace(",", " ").split()), args.where or {}, args.floor
    )
    agrees = diff_files(
        args.first,
        args.second,
        common.read_options(args),
        args.model,
        selection,
        TableOptions(args.level, args.angle_unit, args.angle_column, args.level_column),
        plot=args.plot,
        report=args.report,
        with_models=args.models,
        as_json=args.format == "json",
        worst=args.worst,
    )
    return DONE if agrees else DIFFERENT


def _row_count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number, found {text!r}")
    return int(text)
