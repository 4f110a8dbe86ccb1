"""`deckrun convert`: cards to a TOML study, and back."""

from __future__ import annotations

import argparse
import sys

from deckrun.cli import common, jobs
from deckrun.migrate.conversion import FORMATS, convert, deck_text
from deckrun.output.files import refuse_overwrite

EXAMPLE = """
deckrun convert osuap/b04-747-elevation -o 747.toml
deckrun convert 747.toml --set FREQ=1.5 -o 747.deck
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    jobs.add_deck_arguments(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="a .toml study; any other name gets cards")
    parser.add_argument("--format", choices=FORMATS, help="default: by the suffix of -o, or else toml")
    common.add_set_option(parser)


def execute(args: argparse.Namespace) -> int:
    refuse_overwrite([args.output], [args.deck])
    decks = [common.apply_settings(job.deck, args) for job in jobs.read_jobs(args)]
    common.print_warnings(warning for deck in decks for warning in deck.origin.warnings)
    if args.output not in (None, "-"):
        convert(decks, args.output, format=args.format)
        return 0
    sys.stdout.write(deck_text(decks, args.format or "toml"))
    return 0
