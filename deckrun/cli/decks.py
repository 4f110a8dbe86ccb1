"""`deckrun decks`: the bundled decks."""

from __future__ import annotations

import argparse
import sys

from deckrun.cli.exit_codes import DONE
from deckrun.workflows.catalogue import catalogue

EXAMPLE = """
deckrun decks bayliss
deckrun decks osuap/b04-747-elevation > 747.deck
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", metavar="NAME", nargs="?", help="a deck to print, a program whose decks to list, or words to search for"
    )
    parser.add_argument(
        "--titles", action="store_true", help="show titles and figures in a pipe too, which otherwise gets names alone"
    )


def execute(args: argparse.Namespace) -> int:
    sys.stdout.write(catalogue(args.name, with_titles=args.titles or sys.stdout.isatty()))
    return DONE
