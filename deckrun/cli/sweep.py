"""`deckrun sweep`: one deck over lists and ranges of values."""

from __future__ import annotations

import argparse
from functools import partial

from deckrun.cli import common, jobs
from deckrun.errors import DeckrunError, Message
from deckrun.migrate.results import save, write_results
from deckrun.output.files import figure_format, refuse_overwrite, save_figure
from deckrun.output.suffixes import chosen_format
from deckrun.parallel import IN_FLIGHT_PER_WORKER, process_pool
from deckrun.result import Result

EXAMPLE = """
deckrun sweep osuap/b04-747-elevation --set FREQ=0.5,1,2 --plot 747.png
deckrun sweep paas/run20 --set NBAR=4:8 --set DB=25:40:5 -o tapers.csv
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    jobs.add_deck_arguments(parser)
    parser.add_argument(
        "--set",
        dest="values",
        metavar="NAME=VALUES",
        action=common.Pairs,
        required=True,
        help="A,B,C or FIRST:LAST:STEP or one value; when repeated, every combination is run",
    )
    common.add_model_option(parser)
    parser.set_defaults(model=None)
    parser.add_argument(
        "--format", choices=("table", "csv", "json"), help="default: by the suffix of -o, or else table"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write the summary to this file")
    parser.add_argument("--plot", metavar="PATH", help="overlay the cases in a .png, .svg or .pdf")
    parser.add_argument("--column", metavar="NAME", help="the column or figure to plot (default: the pattern)")
    common.add_jobs_option(parser)


def execute(args: argparse.Namespace) -> int:
    from deckrun.migrate import overlay, sweeps

    if args.plot:
        figure_format(args.plot)
    elif args.column:
        raise DeckrunError("--column chooses what --plot draws; give --plot too")
    refuse_overwrite([args.output, args.plot], [args.deck])
    output_format = chosen_format(args.output, args.format, ("table", "csv", "json", "npz"))
    deck, model = jobs.read_job(args)
    cases = sweeps.cases_of(deck, args.values)
    reduce = partial(overlay.curve_only, args.column) if args.plot else sweeps.figures_only
    workers = min(args.jobs, len(cases))
    with process_pool(workers) as pool:
        in_flight = workers * IN_FLIGHT_PER_WORKER
        done = sweeps.run_cases(deck, cases, model, reduce, pool, in_flight, common.ProgressBar("case"))
    warnings = sweeps.grouped_warnings(done)
    if not args.plot and not any(result.figures for result in done.results):
        warnings += (Message("this job has only tables, and no figures to sum them up; --plot overlays them"),)
    common.print_warnings(warnings)
    if args.plot:
        save_figure(done.plot(args.column), args.plot)
    summary = Result(deck, model, {}, (done.summary,), warnings)
    if output_format == "npz":
        save(summary, args.output)
        return 0
    with common.output_stream(args.output) as stream:
        if output_format == "table":
            stream.write(sweeps.summary_text(summary["sweep"]))
        else:
            write_results([summary], output_format, stream)
    return 0
