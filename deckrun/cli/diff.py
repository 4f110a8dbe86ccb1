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
    pairs = {"type": common.setting, "action": "append", "default": []}
    parser.add_argument(
        "--tolerance",
        metavar="COLUMN=AMOUNT",
        help="such as db=0.5, phase=2, field=1e-3 or all=1%% (default: those of verify); may be repeated",
        **pairs,  # type: ignore[arg-type]
    )
    parser.add_argument("--columns", metavar="LIST", default="", help="compare only these, such as db,phase")
    parser.add_argument(
        "--where",
        metavar="KEY=VALUE",
        help="compare only these rows, such as component=E-THETA; may be repeated",
        **pairs,  # type: ignore[arg-type]
    )
    parser.add_argument("--worst", metavar="N", type=_row_count, default=10, help="rows to show (default: 10)")
    parser.add_argument("--format", choices=("text", "json"), default="text", help="default: text")
    common.add_model_option(parser)
    common.add_set_option(parser)
    common.add_reading_options(parser)


def execute(args: argparse.Namespace) -> int:
    from deckrun.compare.diff import diff
    from deckrun.compare.diff_summary import as_json, as_text

    if args.models == (args.second is not None):
        raise DeckrunError("name two things to compare, or one deck with --models")
    if args.plot:
        figure_format(args.plot)
    refuse_overwrite([args.plot], [args.first, args.second])
    first, second = _sides(args)
    common.print_warnings(dict.fromkeys(first.warnings + second.warnings))
    columns = args.columns.replace(",", " ").split()
    outcome = diff(first, second, tolerances=dict(args.tolerance), columns=columns, where=dict(args.where))
    if args.plot:
        from deckrun.compare.plots import diff_figure

        save_figure(diff_figure(outcome), args.plot)
    sys.stdout.write(as_json(outcome) if args.format == "json" else as_text(outcome, args.worst))
    return 0 if outcome.ok else 1


def _sides(args: argparse.Namespace) -> list[Side]:
    from deckrun.compare.sides import run_side, side_of

    if args.models:
        decks = common.read_decks(args.first, args)
        return [run_side(args.first, decks, model) for model in MODELS]
    reading = {"settings": dict(args.settings), "blanks_are_zeros": args.blanks_are_zeros}
    sides = [side_of(path, args.model, args.program, **reading) for path in (args.first, args.second)]
    if args.settings and not any(side.kind.startswith("deck") for side in sides):
        raise DeckrunError("--set changes a deck, and neither side is one")
    return sides


def _row_count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number, found {text!r}")
    return int(text)
