"""`deckrun survey`: what each file of an archive is, and which printout came from which deck."""

from __future__ import annotations

import argparse
import sys

from deckrun.cli import common
from deckrun.cli.console import ProgressBar, reporting
from deckrun.cli.exit_codes import DIFFERENT, DONE
from deckrun.core.errors import DeckrunError
from deckrun.workflows.output.pictures import claim_report
from deckrun.workflows.output.suffixes import chosen_format
from deckrun.workflows.output.writing import Outputs
from deckrun.workflows.survey.inventory import Inventory
from deckrun.workflows.survey.surveying import Survey

_WRITERS = {"text": Survey.summary, "csv": Survey.to_csv, "json": Survey.to_json}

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
    write = _WRITERS[chosen_format(args.output, args.format, tuple(_WRITERS))]
    inventory = Inventory(args.folders, args.jobs)
    # What an earlier survey wrote into the folder is no part of the archive, so this one may replace it.
    is_from_survey = Outputs(command="survey").is_from_earlier_run
    inventory.leave_out([path for path in (args.output, args.report) if path and is_from_survey(path)])
    if not inventory.items:
        raise DeckrunError(f"{args.folders[0]}: the folder holds no files")
    outputs = Outputs(inventory.paths_on_disk, sys.stdout, command="survey")
    outputs.claim(args.output)
    claim_report(outputs, args.report)
    outcome = Survey(inventory, args.models, ProgressBar("step"))
    with reporting(outputs):
        if args.report:
            outputs.write(args.report, outcome.to_html())
        outputs.write(args.output, write(outcome))
    return DONE if outcome.ok else DIFFERENT
