"""`deckrun survey`: what each file of an archive is, and which printout came from which deck."""

from __future__ import annotations

import argparse

from deckrun.cli import common
from deckrun.cli.exit_codes import DIFFERENT, DONE

DESCRIPTION = """
Tell what each file of an archive is, find the copies, pair each printout with
its deck, and compare the two. Only the files that you name are written.

The exit code is 1 if a deck is broken or a printout differs, and 0 if not.
"""
EXAMPLE = """
deckrun survey archive/
deckrun survey archive/ reels.zip --models --report survey.html -o survey.csv
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folders",
        metavar="FOLDER",
        nargs="+",
        action=common.Paths,
        help="This is a folder, a zip or tar archive, or a tape image. Several count as one archive.",
    )
    common.add_report_option(parser, "checksums")
    parser.add_argument(
        "--models",
        action="store_true",
        help="Also run each deck with the corrected model, and say how far the original's faults move its results.",
    )
    parser.add_argument(
        "--format",
        choices=("text", "csv", "json"),
        help="Write the rows in this format. By default the suffix of -o chooses it; otherwise it is text.",
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="Write the rows to this file in place of standard output."
    )
    common.add_jobs_option(parser)


def execute(args: argparse.Namespace) -> int:
    from deckrun.workflows.survey.surveying import survey_folders

    is_sound = survey_folders(
        args.folders,
        output=args.output,
        output_format=args.format,
        report=args.report,
        models=args.models,
        workers=args.jobs,
    )
    return DONE if is_sound else DIFFERENT
