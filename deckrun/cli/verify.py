"""`deckrun verify`: replay the published tables."""

from __future__ import annotations

import argparse
import sys

from deckrun.output.files import atomic_write, refuse_overwrite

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
    from deckrun.compare.verify_summary import as_json, as_text

    refuse_overwrite([args.report], [])
    verification = verify(*args.names)
    if args.report:
        from deckrun.compare.report import as_html

        with atomic_write(args.report) as stream:
            stream.write(as_html(verification))
    sys.stdout.write((as_json if args.format == "json" else as_text)(verification))
    return 0 if verification.ok else 1
