"""`deckrun verify`: replay the published tables."""

from __future__ import annotations

import argparse
import sys

from deckrun.cli import common
from deckrun.cli.console import reporting
from deckrun.cli.exit_codes import DIFFERENT, DONE
from deckrun.compare.verify.verifying import verify
from deckrun.workflows.output.pictures import claim_report, default_settings
from deckrun.workflows.output.writing import Outputs

DESCRIPTION = """
Compute the tables that the five documents publish, and compare them with the
published numbers. This tests the legacy model.

The exit code is 0 if every cell matches or is a known difference, and 1 if
not.
"""
EXAMPLE = """
deckrun verify --report fidelity.html
deckrun verify osuap/a2 paas --format json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "names",
        metavar="NAME",
        nargs="*",
        help="Check only the tables of this program, or only this table. By default all are checked.",
    )
    common.add_report_option(parser, "reasons")
    parser.add_argument("--cells", action="store_true", help="List each cell that differs, with its reason.")
    parser.add_argument(
        "--format",
        choices=("text", "json"),
        default="text",
        help="Print the outcome in this format. The default is text.",
    )


def execute(args: argparse.Namespace) -> int:
    outputs = Outputs((), sys.stdout)
    claim_report(outputs, args.report)
    verification = verify(*args.names)
    with reporting(outputs):
        if args.report:
            with default_settings():
                outputs.write(args.report, verification.to_html())
        outputs.write(None, verification.to_json() if args.format == "json" else verification.summary(args.cells))
    return DONE if verification.ok else DIFFERENT
