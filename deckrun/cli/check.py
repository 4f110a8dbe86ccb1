"""`deckrun check`: what was read from each card."""

from __future__ import annotations

import argparse
import sys

from deckrun import api
from deckrun.cli import common
from deckrun.errors import InputError
from deckrun.output.echo import echo
from deckrun.output.files import figure_format, refuse_overwrite, save_figure

EXAMPLE = """
deckrun check osuap/b12-f4h-roll --plot three-views.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("decks", metavar="DECK", nargs="+", help=common.DECK_HELP)
    parser.add_argument("--plot", metavar="PATH", help="draw three views of the aircraft to a .png, .svg or .pdf")
    common.add_reading_options(parser)


def execute(args: argparse.Namespace) -> int:
    if args.plot:
        figure_format(args.plot)
    decks, errors = common.read_all_decks(args.decks, args)
    plot_paths = common.numbered_paths(args.plot, len(decks))
    refuse_overwrite(plot_paths, args.decks)
    for index, deck in enumerate(decks):
        sys.stdout.write("\n" * bool(index) + echo(deck))
        sys.stdout.flush()
        try:
            common.print_warnings(api.check(deck))
        except InputError as error:
            errors += error.messages
    if errors:
        raise InputError(*errors)
    for deck, path in zip(decks, plot_paths, strict=True):
        if path:
            save_figure(api.three_views(deck), path)
    return 0
