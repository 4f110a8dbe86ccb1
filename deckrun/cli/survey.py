"""`deckrun survey`: what each file of an archive is, and which printout came from which deck."""

from __future__ import annotations

import argparse

from deckrun.cli import common
from deckrun.cli.exit_codes import DIFFERENT, DONE

EXAMPLE = """
deckrun survey archive/
deckrun survey archive/ reels.zip --models --report survey.html -o survey.csv
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folders", metavar="FOLDER", nargs="+", action=common.Paths, help="a folder, or a zip, tar or tape image"
    )
    parser.add_argument("--report", metavar="FILE.html", help="write one self-contained page, with plots and checksums")
    parser.add_argument("--models", action="store_true", help="also find what the original's faults cost each deck")
    parser.add_argument("--format", choices=("text", "csv", "json"), help="default: by the suffix of -o, or else text")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the rows to this file")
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
