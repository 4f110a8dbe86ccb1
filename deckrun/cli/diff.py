"""`deckrun diff`: compare two decks, listings, saved results or measurements."""

from __future__ import annotations

import argparse
import sys
from typing import TYPE_CHECKING

from deckrun.cli import common
from deckrun.errors import DeckrunError
from deckrun.output.files import figure_format, refuse_overwrite, save_figure
from deckrun.programs import MODELS

if TYPE_CHECKING:
    from deckrun.compare.sides import Side

EXAMPLE = """
deckrun diff my.deck printout-1977.txt
deckrun diff osuap/b04-747-elevation measured.txt --tolerance db=3 --plot overlay.png
deckrun diff osuap/b01-747-roll --models
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("first", metavar="A", help="a deck, a listing, a saved result, or two columns of angle and dB")
    parser.add_argument("second", metavar="B", nargs="?", help="another of those")
    parser.add_argument("--models", action="store_true", help="compare the legacy model of deck A with the corrected")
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
    common.add_model_option(parser)
    common.add_set_option(parser)
    common.add_reading_options(parser)


def execute(args: argparse.Namespace) -> int:
    from deckrun.compare.diff import diff_sides
    from deckrun.compare.selection import Selection

    if args.models == (args.second is not None):
        raise DeckrunError("name two things to compare, or one deck with --models")
    if args.plot:
        figure_format(args.plot)
    refuse_overwrite([args.plot], [args.first, args.second])
    selection = Selection(args.tolerance or {}, tuple(args.columns.replace(",", " ").split()), args.where or {})
    first, second = _sides(args)
    outcome = diff_sides(first, second, selection)
    common.print_warnings(outcome.warnings)
    if args.plot:
        save_figure(outcome.plot(), args.plot)
    sys.stdout.write(outcome.to_json() if args.format == "json" else outcome.summary(args.worst))
    return 0 if outcome.ok else 1


def _sides(args: argparse.Namespace) -> list[Side]:
    from deckrun.compare.sides import read_side, run_side

    if args.models:
        decks = common.read_decks(args.first, args)
        return [run_side(args.first, decks, model) for model in MODELS]
    reading = {"settings": args.settings, "blanks_are_zeros": args.blanks_are_zeros}
    sides = [read_side(path, args.model, args.program, **reading) for path in (args.first, args.second)]
    if args.settings and not any(side.kind.startswith("deck") for side in sides):
        raise DeckrunError("--set changes a deck, and neither side is one")
    return sides


def _row_count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number, found {text!r}")
    return int(text)
