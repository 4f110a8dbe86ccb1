"""`deckrun decks`: the bundled decks."""

from __future__ import annotations

import argparse
import sys

from deckrun.cli.exit_codes import DONE
from deckrun.workflows.catalogue import catalogue

EXAMPLE = "deckrun decks osuap/b04-747-elevation > 747.deck"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?", help="a deck to print, or a program whose decks to list")


def execute(args: argparse.Namespace) -> int:
    sys.stdout.write(catalogue(args.name))
    return DONE
