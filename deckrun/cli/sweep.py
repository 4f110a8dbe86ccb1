"""`deckrun sweep`: one deck over lists and ranges of values."""

from __future__ import annotations

import argparse
import math
import shutil
import sys
from functools import partial
from typing import Any

from deckrun.cli import common
from deckrun.cli.console import ProgressBar, print_warnings, reporting
from deckrun.cli.exit_codes import DONE
from deckrun.core.errors import DeckrunError, Message, printable
from deckrun.core.result import Result
from deckrun.storage.values import as_setting
from deckrun.workflows.inputs import read_job
from deckrun.workflows.output.pictures import claim_pictures, picture, picture_format
from deckrun.workflows.output.saving import BINARY_FORMATS, write_results
from deckrun.workflows.output.suffixes import chosen_format
from deckrun.workflows.output.writing import Outputs
from deckrun.workflows.sweep.sweep_plot import curve_only, figures_only
from deckrun.workflows.sweep.sweeping import OUT_OF_RANGE, Sweep, cases_of, run_cases

DESCRIPTION = """
Run a deck with every combination of the values given, and print a row of
scalar results for each case. A case outside the model's range is marked.
"""
EXAMPLE = """
deckrun sweep osuap/b04-747-elevation --set FREQ=0.5,1,2 --plot 747.png
deckrun sweep osuap/starter --model corrected --set ZS=2m:6m:2m --plot places.png
deckrun sweep paas/run20 --set NBAR=4:8 --set DB=25:40:5 -o tapers.csv
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_job_arguments(parser)
    parser.add_argument(
        "--set",
        dest="values",
        metavar="NAME=VALUES",
        action=common.Pairs,
        required=True,
        help="Give NAME a list A,B,C, a range FIRST:LAST:STEP, or one value. Repeat the option to sweep several names.",
    )
    common.add_model_option(parser, takes_results=True)
    parser.add_argument(
        "--format",
        choices=("table", "csv", "json"),
        help="Write the rows in this format. By default the suffix of -o chooses it, which may also be .npz or .mat;"
        " otherwise it is a table.",
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="Write the rows to this file in place of standard output."
    )
    parser.add_argument(
        "--plot", metavar="PATH", help="Draw all the cases on one plot, in this .png, .svg or .pdf file."
    )
    parser.add_argument(
        "--column",
        metavar="NAME",
        help="Plot this column or scalar result. The default is the coverage if the study has sectors, and otherwise"
        " the pattern.",
    )
    common.add_jobs_option(parser)


def execute(args: argparse.Namespace) -> int:
    output, plot, column = args.output, args.plot, args.column
    if column and not plot:
        raise DeckrunError("--column chooses what --plot draws; give --plot too")
    outputs = Outputs([args.deck], sys.stdout)
    outputs.claim(output)
    claim_pictures(outputs, plot)
    output_format = chosen_format(output, args.format, ("table", "csv", "json", *BINARY_FORMATS))
    deck, model = read_job(args.deck, common.read_options(args), args.job, args.model)
    cases = cases_of(deck, args.values)
    reduce = partial(curve_only, column) if plot else figures_only
    done = run_cases(deck, cases, model, reduce, args.jobs, ProgressBar("case"))
    warnings = done.warnings
    if not plot and not any(result.figures for result in done.results):
        text = "this job has only tables, and no scalar results to sum them up; --plot overlays them"
        warnings += (Message(text, code="no-figures"),)
    print_warnings(warnings)
    with reporting(outputs):
        if plot:
            outputs.write(plot, picture(partial(done.plot, column), picture_format(plot)))
        with outputs.open(output, binary=output_format in BINARY_FORMATS) as stream:
            if output_format == "table":
                width = shutil.get_terminal_size().columns if output in (None, "-") else math.inf
                stream.write(_summary_text(done, width))
            else:
                write_results([Result(deck, model, {}, (done.summary,), warnings)], output_format, stream)
    return DONE


def _summary_text(done: Sweep, width: float) -> str:
    """Return the summary as a table to read: values set in full, and scalar results to six digits.

    Columns that do not fit in `width` go on in further blocks. Each repeats the values set and, if any case is out of
    range, ends with the codes that say why.
    """
    from tabulate import tabulate

    def cell(value: Any, is_key: bool) -> str:
        if isinstance(value, float) and math.isnan(value):
            return "-"
        return printable(as_setting(value)) if is_key or not isinstance(value, float) else f"{value:.6g}"

    summary = done.summary
    columns = {
        name: [cell(v, name in summary.keys) for v in column.tolist()] for name, column in summary.columns.items()
    }
    columns[OUT_OF_RANGE] = [",".join(codes) or "-" for codes in done.out_of_range]
    keys, marks = list(summary.keys), [OUT_OF_RANGE] if any(done.out_of_range) else []
    # tabulate pads a heading by two, and parts the columns by two more.
    widths = {name: max(len(name) + 2, *map(len, cells)) + 2 for name, cells in columns.items()}
    blocks: list[list[str]] = [[]]
    for name in (name for name in columns if name not in (*keys, OUT_OF_RANGE)):
        if blocks[-1] and sum(widths[shown] for shown in (*keys, *blocks[-1], name, *marks)) - 2 > width:
            blocks.append([])
        blocks[-1].append(name)
    tables = []
    for block in blocks:
        names = [*keys, *block, *marks]
        rows = zip(*(columns[name] for name in names), strict=True)
        headings = list(map(printable, names))
        tables.append(tabulate(rows, headings, disable_numparse=True, colalign=["right"] * len(names)))
    return "\n\n".join(tables) + "\n"
