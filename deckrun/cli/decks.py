"""`deckrun decks`: the bundled decks."""

from __future__ import annotations

import argparse
import sys

from deckrun.cli.exit_codes import DONE
from deckrun.workflows.catalogue import catalogue

DESCRIPTION = """
List the decks that come with deckrun, search them, or print one.

Every command takes the name of a bundled deck in place of a file.
"""
EXAMPLE = """
deckrun decks bayliss
deckrun decks osuap/b04-747-elevation > 747.deck
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name",
        metavar="NAME",
        nargs="?",
        help="This is the deck to print, a program whose decks to list, or words to search for. Without it, all are"
        " listed.",
    )
    parser.add_argument(
        "--titles",
        action="store_true",
        help="Show each deck's title, and the figures of its report that it gives, even in a pipe. A pipe otherwise"
        " gets the names alone.",
    )


def execute(args: argparse.Namespace) -> int:
    sys.stdout.write(catalogue(args.name, with_titles=args.titles or sys.stdout.isatty()))
    return DONE
