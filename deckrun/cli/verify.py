"""`deckrun verify`: replay the published tables."""

from __future__ import annotations

import argparse

from deckrun.cli.exit_codes import DIFFERENT, DONE

EXAMPLE = """
deckrun verify --report fidelity.html
deckrun verify osuap/a2 paas --format json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", metavar="NAME", nargs="*", help="a program, or one of its tables (default: all)")
    parser.add_argument("--report", metavar="FILE.html", help="write one self-contained page, with plots and reasons")
    parser.add_argument("--cells", action="store_true", help="list each cell that differs, with its reason")
    parser.add_argument("--format", choices=("text", "json"), default="text", help="default: text")


def execute(args: argparse.Namespace) -> int:
    from deckrun.workflows.comparing import verify_tables

    passes = verify_tables(args.names, report=args.report, as_json=args.format == "json", with_cells=args.cells)
    return DONE if passes else DIFFERENT
