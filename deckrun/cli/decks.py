"""`deckrun decks`: the bundled decks."""

from __future__ import annotations

import argparse
import sys

from deckrun.bundled import bundled_decks
from deckrun.errors import DeckrunError, nearest_hint

EXAMPLE = "deckrun decks osuap/b04-747-elevation > 747.deck"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?", help="a deck to print, or a program whose decks to list")


def execute(args: argparse.Namespace) -> int:
    decks = bundled_decks()
    if args.name in decks:
        sys.stdout.write(decks[args.name].read_text(encoding="utf-8"))
        return 0
    names = [name for name in decks if args.name is None or name.startswith(f"{args.name.rstrip('/')}/")]
    if not names:
        raise DeckrunError(f"there is no bundled deck {args.name!r}{nearest_hint(args.name, decks)}")
    print("\n".join(names))
    return 0
