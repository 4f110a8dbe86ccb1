"""`deckrun export`: a pattern in another tool's format, or the metal for a full-wave solver."""

from __future__ import annotations

import argparse

from deckrun.cli import common
from deckrun.cli.exit_codes import DONE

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
        help="the pattern as .cut (GRASP), .ffs (CST), .ffd (HFSS), .ffe (Feko), .msi or .pln (Planet), .out (NEC-2),"
        " .npz (numpy) or .mat (MATLAB); or the metal as .nec (a NEC-2 deck), .stl, .nas (NASTRAN) or .msh (Gmsh)",
    )
    parser.add_argument(
        "--format",
        type=str.lower,
        help="cut, ffs, ffd, ffe, msi, nec, npz, mat, nec-deck, stl, nas or msh; default: by the suffix of -o",
    )
    common.add_model_option(parser)
    parser.set_defaults(model=None)
    common.add_set_option(parser)
    parser.add_argument(
        "--step",
        metavar="DEG",
        type=float,
        help="the whole sphere's step (default: 1; for .cut the deck's cuts; for .nec 2 or finer)",
    )
    parser.add_argument("--frequency-ghz", metavar="F", type=float, help="the frequency of a deck in wavelengths")
    parser.add_argument(
        "--cells", metavar="N", type=float, help="the metal's cells in a wavelength (default: 10, or 20 along dipoles)"
    )


def execute(args: argparse.Namespace) -> int:
    from deckrun.workflows.exports import export_file

    export_file(
        args.deck,
        common.read_options(args),
        args.job,
        args.output,
        args.model,
        format=args.format,
        step_deg=args.step,
        frequency_ghz=args.frequency_ghz,
        cells=args.cells,
    )
    return DONE
