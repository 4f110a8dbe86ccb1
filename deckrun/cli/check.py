"""`deckrun check`: what was read from each card."""

from __future__ import annotations

import argparse
from functools import partial

from deckrun.cli import common
from deckrun.cli.exit_codes import DONE
from deckrun.errors import DeckrunError
from deckrun.workflows.checking import check_files

DESCRIPTION = """
Show each card under a column ruler with the value read from each field, and
report the deck's errors and warnings. No pattern is computed.

With --plot it also draws an aircraft, so that you can see what you described.
"""
EXAMPLE = """
deckrun check osuap/b12-f4h-roll --plot three-views.png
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
    common.add_set_option(parser)
    common.add_reading_options(parser)


def execute(args: argparse.Namespace) -> int:
    if not (args.mesh or args.wires or args.cells is not None):
        check_files(args.decks, common.read_options(args), args.plot)
        return DONE
    if not args.plot:
        raise DeckrunError("--mesh, --wires and --cells say what to draw; name the picture with --plot")
    from deckrun.workflows.geometry import drawn_geometry

    draw = partial(drawn_geometry, as_wires=args.wires, cells=args.cells)
    check_files(args.decks, common.read_options(args), args.plot, draw)
    return DONE
