"""`deckrun verify`: replay the published tables."""

from __future__ import annotations

import argparse
import sys

from deckrun.output.files import atomic_write, refuse_overwrite
from deckrun.output.suffixes import required_format

EXAMPLE = """
deckrun verify --report fidelity.html
deckrun verify osuap/a2 paas --format json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", metavar="NAME", nargs="*", help="a program, or one of its tables (default: all)")
    parser.add_argument("--report", metavar="FILE.html", help="write one self-contained page, with plots and reasons")
    parser.add_argument("--format", choices=("text", "json"), default="text", help="default: text")


def execute(args: argparse.Namespace) -> int:
    from deckrun.compare.verify import verify

    if args.report:
        required_format(args.report, ("html",), "the report")
    refuse_overwrite([args.report], [])
    verification = verify(*args.names)
    if args.report:
        with atomic_write(args.report) as stream:
            stream.write(verification.to_html())
    sys.stdout.write(verification.to_json() if args.format == "json" else verification.summary())
    return 0 if verification.ok else 1
