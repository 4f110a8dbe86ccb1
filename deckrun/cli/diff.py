"""`deckrun diff`: compare two decks, listings, saved results or patterns."""

from __future__ import annotations

import argparse
import sys
from dataclasses import replace

from deckrun.cards.containers import container_kind
from deckrun.cards.text import decode_lines
from deckrun.cli import common
from deckrun.cli.console import print_warnings, reporting
from deckrun.cli.exit_codes import DIFFERENT, DONE
from deckrun.compare.diff.diffing import Diff, diff_inputs, diff_models
from deckrun.compare.diff.reading import SideOptions
from deckrun.compare.selection import EVERYTHING, Selection
from deckrun.compare.sides import Checksum
from deckrun.core.errors import DeckrunError, InputError
from deckrun.patterns.tables.options import ANGLE_UNITS, LEVELS, TableOptions
from deckrun.workflows.inputs import ReadOptions, load_file, refuse_folders
from deckrun.workflows.output.pictures import claim_pictures, claim_report, default_settings, picture, picture_format
from deckrun.workflows.output.writing import Outputs

DESCRIPTION = """
Compare a deck with a printout, a measurement or another tool's far field, or
compare any two of these. deckrun tells what each file is from its content.

The exit code is 0 if all that was compared agrees, 1 if something differs,
and 2 if nothing could be compared.
"""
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
        help="This is a deck, a study, a printout, a saved result, a measured table or another tool's pattern file.",
    )
    # With nargs="?", argparse before Python 3.12 would refuse an option between A and B.
    parser.add_argument(
        "second", metavar="B", action=common.Paths, help="This is another such file. It may be left out with --models."
    ).required = False
    parser.add_argument(
        "--models",
        action="store_true",
        help="Compare the legacy model of deck A with its corrected model. If B is given too, add that comparison to"
        " the page of --report.",
    )
    common.add_report_option(parser, "checksums")
    parser.add_argument(
        "--plot", metavar="PATH", help="Draw both sides and their difference in this .png, .svg or .pdf file."
    )
    parser.add_argument(
        "--tolerance",
        metavar="COLUMN=AMOUNT",
        help="Allow a column to differ by this much, as in db=0.5, phase=2, field=1e-3 or all=1%%. It may be"
        " repeated. By default a printout has the tolerances of verify, and a measured pattern has 1 dB.",
        action=common.Pairs,
    )
    parser.add_argument("--columns", metavar="LIST", default="", help="Compare only these columns, as in db,phase.")
    parser.add_argument(
        "--where",
        metavar="KEY=VALUE",
        help="Compare only the rows that have this value, as in component=E-THETA. It may be repeated.",
        action=common.Pairs,
    )
    parser.add_argument(
        "--worst", metavar="N", type=_row_count, default=10, help="Show the N rows that differ most. The default is 10."
    )
    parser.add_argument(
        "--format",
        choices=("text", "json"),
        default="text",
        help="Print the outcome in this format. The default is text.",
    )
    measured = parser.add_argument_group("measured tables and pattern files")
    measured.add_argument(
        "--level",
        choices=LEVELS,
        type=str.lower,
        help="Say what a table's levels are: gain in dB, loss in dB, linear field or linear power. By default its"
        " headings tell.",
    )
    measured.add_argument(
        "--angle-unit",
        choices=ANGLE_UNITS,
        type=str.lower,
        help="Say what unit a table's angles have. By default its headings tell.",
    )
    measured.add_argument(
        "--angle-column",
        metavar="COLUMN",
        help="Take the angle from this column. Give its heading, or its number counted from 1. For a sphere, name two"
        " columns as THETA,PHI.",
    )
    measured.add_argument(
        "--level-column",
        metavar="COLUMN",
        help="Take the level from this column, and set the others aside. Give its heading, or its number counted"
        " from 1.",
    )
    measured.add_argument(
        "--floor",
        metavar="DB",
        type=float,
        help="Count every lower level as this one, in dB relative to the peak. The default is -40, or -60 for a"
        " solver's far field.",
    )
    common.add_model_option(parser)
    common.add_set_option(parser)
    common.add_reading_options(parser)


def execute(args: argparse.Namespace) -> int:
    first, second, plot, report = args.first, args.second, args.plot, args.report
    if args.models == (second is not None) and not (args.models and report):
        raise DeckrunError("name two things to compare, or one deck with --models; only a --report has room for both")
    columns = tuple(args.columns.replace(",", " ").split())
    selection = Selection(args.tolerance or {}, columns, args.where or {}, args.floor)
    reading = common.read_options(args)
    table = TableOptions(args.level, args.angle_unit, args.angle_column, args.level_column)
    refuse_folders([first, second])
    outputs = Outputs([first, second], sys.stdout)
    outputs.claim(None)
    claim_pictures(outputs, plot)
    claim_report(outputs, report)
    if second is None:
        outcome = _of_models(first, reading, selection)
    else:
        how = SideOptions(
            args.model,
            table,
            program=reading.program,
            settings=reading.settings,
            blanks_are_zeros=reading.blanks_are_zeros,
        )
        outcome = diff_inputs(first, second, how, selection)
    cost = _cost(outcome) if args.models and second else None
    print_warnings(dict.fromkeys(outcome.warnings + (cost.warnings if cost else ())))
    with reporting(outputs):
        if plot:
            outputs.write(plot, picture(outcome.plot, picture_format(plot)))
        if report:
            from deckrun.compare.diff.diff_page import diff_page

            with default_settings():
                outputs.write(report, diff_page(outcome, cost, args.worst))
        outputs.write(None, outcome.to_json() if args.format == "json" else outcome.summary(args.worst))
    return DONE if outcome.ok else DIFFERENT


def _of_models(path: str, reading: ReadOptions, selection: Selection) -> Diff:
    file = load_file(path)
    if isinstance(file, InputError):
        raise file
    outcome = diff_models(path, reading.decks_in(file), selection)
    cards = () if container_kind(file.data) else tuple(decode_lines(file.data, file.name))
    checksum = Checksum.of(file.data)
    first, second = (
        replace(side, settings=reading.settings, cards=cards, checksum=checksum)
        for side in (outcome.first, outcome.second)
    )
    return replace(outcome, first=first, second=second)


def _cost(outcome: Diff) -> Diff:
    """Compare the two models of the deck that one side of `outcome` was computed from."""
    side = next((side for side in (outcome.first, outcome.second) if side.results), None)
    if side is None:
        raise DeckrunError("--models needs a deck, and neither side is one")
    return diff_models(side.name, [result.deck for result in side.results], EVERYTHING)


def _row_count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number, found {text!r}")
    return int(text)
