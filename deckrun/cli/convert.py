"""`deckrun convert`: cards to a TOML study, and back."""

from __future__ import annotations

import argparse

from deckrun.cli import common
from deckrun.cli.exit_codes import DONE
from deckrun.workflows.conversion import FORMATS, convert_file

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
    convert_file(args.deck, common.read_options(args), args.job, args.output, args.format)
    return DONE
