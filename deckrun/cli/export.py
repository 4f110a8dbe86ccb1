"""`deckrun export`: a pattern in another tool's format, or the geometry for a full-wave solver."""

from __future__ import annotations

import argparse
import sys

from deckrun.cli import common
from deckrun.cli.console import print_remark, print_warnings, reporting
from deckrun.cli.exit_codes import DONE
from deckrun.core.errors import DeckrunError
from deckrun.workflows.export.exporting import write_export
from deckrun.workflows.inputs import read_job
from deckrun.workflows.output.writing import Outputs

DESCRIPTION = """
Write a deck's pattern for another tool, or its geometry for a full-wave
solver. The suffix of -o chooses the format.

  pattern    .cut GRASP, .ffs CST, .ffd HFSS, .ffe Feko, .msi or .pln Planet,
             .out a NEC-2 listing
  geometry   .nec a NEC-2 input deck, .stl STL, .nas NASTRAN, .msh Gmsh
  tables     .npz numpy, .mat MATLAB and Octave
"""
EXAMPLE = """
deckrun export osuap/b04-747-elevation --model corrected -o 747.ffs
deckrun export paas/run01 --step 0.5 --frequency-ghz 9.4 -o array.ffd
deckrun export osuap/b09-cessna150-roll --set FREQ=0.12 -o cessna.nec
deckrun export osuap/b12-f4h-roll --cells 2 -o f4h.stl
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_job_arguments(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        required=True,
        help="Write to this file.",
    )
    parser.add_argument(
        "--format",
        type=str.lower,
        help="Write this format, whatever the file is called: cut, ffs, ffd, ffe, msi, nec (the listing), nec-deck"
        " (the input deck), stl, nas, msh, npz or mat.",
    )
    common.add_model_option(parser, takes_results=True)
    common.add_set_option(parser)
    parser.add_argument(
        "--step",
        metavar="DEG",
        type=float,
        help="Sample the whole sphere in steps of so many degrees. The default is 1. But by default a .cut file holds"
        " the deck's own cuts if it has any, and a .nec deck asks for 2, or less for a large antenna.",
    )
    parser.add_argument(
        "--frequency-ghz",
        metavar="F",
        type=float,
        help="Give this frequency to a deck whose lengths are in wavelengths. The default is 0.3.",
    )
    parser.add_argument(
        "--cells",
        metavar="N",
        type=float,
        help="Divide the geometry into N cells in a wavelength. The default is 10 for an aircraft, and 20 along a"
        " dipole.",
    )


def execute(args: argparse.Namespace) -> int:
    if args.output == "-":
        raise DeckrunError("an export goes to a file; name one with -o")
    outputs = Outputs([args.deck], sys.stdout)
    outputs.claim(args.output)
    deck, model = read_job(args.deck, common.read_options(args), args.job, args.model)
    with reporting(outputs):
        warnings = write_export(
            deck, outputs, args.output, model, args.format, args.step, args.frequency_ghz, args.cells, print_remark
        )
        print_warnings(warnings)
    return DONE
