"""`deckrun convert`: cards to a TOML study, and back."""

from __future__ import annotations

import argparse
import sys

from deckrun.cli import common
from deckrun.cli.console import print_warnings, reporting
from deckrun.cli.exit_codes import DONE
from deckrun.workflows.conversion import FORMATS, deck_text
from deckrun.workflows.inputs import read_jobs
from deckrun.workflows.output.suffixes import chosen_format
from deckrun.workflows.output.writing import STANDARD_STREAM, Outputs

DESCRIPTION = """
Turn cards into a TOML study, which names and explains each value, or turn a
study into cards.

A value that cards cannot hold exactly is refused, and is never rounded.
"""
EXAMPLE = """
deckrun convert osuap/b04-747-elevation -o 747.toml
deckrun convert 747.toml --set FREQ=1.5 -o 747.deck
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_job_arguments(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="Write to this file in place of standard output. A name that ends in .toml gets a study, and one such as"
        " my.deck gets cards.",
    )
    parser.add_argument(
        "--format",
        choices=FORMATS,
        help="Write this format, whatever the file is called. Standard output gets toml by default.",
    )
    common.add_set_option(parser)


def execute(args: argparse.Namespace) -> int:
    outputs = Outputs([args.deck], sys.stdout)
    outputs.claim(args.output)
    decks = [deck for deck, _ in read_jobs(args.deck, common.read_options(args), args.job)]
    print_warnings(warning for deck in decks for warning in deck.origin.warnings)
    if args.output in (None, STANDARD_STREAM):
        output_format = args.format or "toml"
    else:
        output_format = chosen_format(args.output, args.format, FORMATS)
    with reporting(outputs):
        outputs.write(args.output, deck_text(decks, output_format))
    return DONE
