"""`deckrun export`: a pattern in another tool's format."""

from __future__ import annotations

import argparse

from deckrun.cli import common, jobs
from deckrun.errors import DeckrunError
from deckrun.output.files import refuse_overwrite

EXAMPLE = """
deckrun export osuap/b04-747-elevation --model corrected -o 747.ffs
deckrun export paas/run01 --step 0.5 --frequency-ghz 9.4 -o array.ffd
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    jobs.add_deck_arguments(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        required=True,
        help=".cut (GRASP), .ffs (CST), .ffd (HFSS), .msi or .pln (Planet), .out (NEC-2) or .npz (numpy)",
    )
    parser.add_argument("--format", type=str.lower, help="cut, ffs, ffd, msi, nec or npz; default: by the suffix of -o")
    common.add_model_option(parser)
    parser.set_defaults(model=None)
    common.add_set_option(parser)
    parser.add_argument(
        "--step", metavar="DEG", type=float, help="the whole sphere's step (default: 1, or for .cut the deck's cuts)"
    )
    parser.add_argument("--frequency-ghz", metavar="F", type=float, help="the frequency of a deck in wavelengths")


def execute(args: argparse.Namespace) -> int:
    from deckrun.migrate.exports import export

    if args.output == "-":
        raise DeckrunError("an export goes to a file; name one with -o")
    refuse_overwrite([args.output], [args.deck])
    deck, model = jobs.read_job(args)
    deck = common.apply_settings(deck, args)
    warnings = export(
        deck, args.output, model, format=args.format, step_deg=args.step, frequency_ghz=args.frequency_ghz
    )
    common.print_warnings(warnings)
    return 0
