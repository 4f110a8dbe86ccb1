"""`deckrun check`: what was read from each card."""

from __future__ import annotations

import argparse

from deckrun.cli import common
from deckrun.cli.exit_codes import DONE
from deckrun.workflows.checking import check_files

EXAMPLE = """
deckrun check osuap/b12-f4h-roll --plot three-views.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("decks", metavar="DECK", nargs="+", action=common.Paths, help=common.DECK_HELP)
    parser.add_argument("--plot", metavar="PATH", help="draw three views of the aircraft to a .png, .svg or .pdf")
    common.add_reading_options(parser)


def execute(args: argparse.Namespace) -> int:
    check_files(args.decks, common.read_options(args), args.plot)
    return DONE
