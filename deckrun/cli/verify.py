"""`deckrun verify`: replay the published tables."""

from __future__ import annotations

import argparse

from deckrun.cli import common
from deckrun.cli.exit_codes import DIFFERENT, DONE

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
    from deckrun.workflows.comparing import verify_tables

    passes = verify_tables(args.names, report=args.report, as_json=args.format == "json", with_cells=args.cells)
    return DONE if passes else DIFFERENT
