"""`deckrun check`: what was read from each card."""

from __future__ import annotations

import argparse
import sys
from functools import partial
from typing import TYPE_CHECKING

from deckrun import api
from deckrun.cards.echo import echo
from deckrun.cli import common
from deckrun.cli.console import print_warnings, reporting
from deckrun.cli.exit_codes import DONE
from deckrun.core.errors import DeckrunError, InputError
from deckrun.programs.protocol import MODELS
from deckrun.workflows.inputs import load_file, read_decks, refuse_folders
from deckrun.workflows.output.pictures import claim_pictures, picture, picture_format
from deckrun.workflows.output.writing import Outputs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from deckrun.core.schema import Deck

DESCRIPTION = """
Show each card under a column ruler with the value read from each field, and
report the deck's errors and warnings. No pattern is computed.

It warns of an aircraft that is outside the range of --model, as a run would.

With --plot it also draws an aircraft, so that you can see what you described.
"""
EXAMPLE = """
deckrun check osuap/b12-f4h-roll --plot three-views.png
deckrun check osuap/b09-cessna150-roll --model corrected --set FREQ=120MHz
deckrun check osuap/b09-cessna150-roll --set UP=-x --plot belly.png
deckrun check osuap/b12-f4h-roll --plot mesh.png --mesh --cells 2
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("decks", metavar="DECK", nargs="+", action=common.Paths, help=f"{common.DECK_HELP}.")
    parser.add_argument(
        "--plot", metavar="PATH", help="Draw three views of the aircraft in this .png, .svg or .pdf file."
    )
    drawn = parser.add_mutually_exclusive_group()
    drawn.add_argument(
        "--mesh",
        action="store_true",
        help="In place of the views, draw the triangles that an export to .stl, .nas or .msh would hold.",
    )
    drawn.add_argument(
        "--wires", action="store_true", help="In place of the views, draw the wires that an export to .nec would hold."
    )
    parser.add_argument(
        "--cells",
        metavar="N",
        type=float,
        help="Draw the mesh or the wires with N cells in a wavelength, as export would.",
    )
    parser.add_argument(
        "--model",
        choices=MODELS,
        help="Warn as a run with this model would. By default the range of the corrected model is checked if the study"
        " uses a key that only it has, and otherwise no range is.",
    )
    common.add_set_option(parser)
    common.add_reading_options(parser)


def execute(args: argparse.Namespace) -> int:
    draws_metal = args.mesh or args.wires or args.cells is not None
    if draws_metal and not args.plot:
        raise DeckrunError("--mesh, --wires and --cells say what to draw; name the picture with --plot")
    draw = partial(api.three_views, model=args.model)
    if draws_metal:
        draw = partial(_drawn_metal, as_wires=args.wires, cells=args.cells)
    refuse_folders(args.decks)
    decks, errors = read_decks(map(load_file, args.decks), common.read_options(args))
    outputs = Outputs(args.decks, sys.stdout)
    outputs.claim(None)
    plot_paths = claim_pictures(outputs, args.plot, len(decks))
    for index, deck in enumerate(decks):
        sys.stdout.write(f"\n{echo(deck)}" if index else echo(deck))
        sys.stdout.flush()
        try:
            print_warnings(api.check(deck, args.model))
        except InputError as error:
            errors += error.messages
    if errors:
        raise InputError(*errors)
    with reporting(outputs):
        for deck, path in zip(decks, plot_paths, strict=False):
            outputs.write(path, picture(partial(draw, deck), picture_format(path)))
    return DONE


def _drawn_metal(deck: Deck, as_wires: bool, cells: float | None) -> Figure:
    from deckrun.workflows.export.metal import drawn_geometry

    figure, warnings = drawn_geometry(deck, as_wires, cells)
    print_warnings(warnings)
    return figure
