"""`deckrun run` on folders: one output a deck, and a summary."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import closing

from deckrun.cli import common
from deckrun.cli.main import EXIT_BAD_INPUT
from deckrun.errors import DeckrunError, printable
from deckrun.migrate.archive import Archive, find_decks
from deckrun.migrate.batch import BatchOptions, Outcome, outcomes
from deckrun.migrate.results import write_results
from deckrun.output.suffixes import PICTURES, promised_format
from deckrun.parallel import IN_FLIGHT_PER_WORKER, process_pool
from deckrun.result import Result

_NAMES_SHOWN = 20


def execute_batch(args: argparse.Namespace) -> int:
    output = None if args.output == "-" else args.output
    if output and not os.path.isdir(output) and (promised_format(output) or output.lower().endswith(".txt")):
        raise DeckrunError(f"{output}: the results of a folder go in a folder; for one file, leave out -o and use >")
    options = _options(args, output)
    archive = find_decks(args.decks, output)
    if not archive.entries:
        raise DeckrunError(f"{args.decks[0]}: the folder holds no decks{_skipped(archive)}")
    workers = min(args.jobs, len(archive.entries))
    failed: list[str] = []
    with (
        process_pool(workers) as pool,
        closing(outcomes(archive.entries, output, options, pool, workers * IN_FLIGHT_PER_WORKER)) as stream,
    ):
        results = _reported(stream, len(archive.entries), failed)
        write_results(results, args.format, sys.stdout, table=args.table, numbered=True)
    summary = f"{len(archive.entries) - len(failed)} of {len(archive.entries)} files ran"
    summary += f" into {output}" if output else ""
    summary += f"; {len(failed)} failed: {_some(failed)}" if failed else ""
    print(printable(summary + _skipped(archive)), file=sys.stdout if output else sys.stderr)
    return EXIT_BAD_INPUT if failed else 0


def _options(args: argparse.Namespace, output: str | None) -> BatchOptions:
    plot_format = args.plot and args.plot.lower().lstrip("*.")
    if plot_format and not (output and plot_format in PICTURES):
        raise DeckrunError("to draw every deck of a batch, give -o FOLDER and --plot png, svg or pdf")
    return BatchOptions(
        model=args.model,
        output_format=args.format,
        settings=args.settings or {},
        table=args.table,
        plot_format=plot_format,
        rays=args.rays,
        shares=args.shares,
        program=args.program,
        blanks_are_zeros=args.blanks_are_zeros,
    )


def _reported(stream: Iterable[Outcome], total: int, failed: list[str]) -> Iterator[Result]:
    """Print each file's warnings or error, note those that failed, and yield any results not yet written."""
    progress = common.ProgressBar("deck")
    for done, outcome in enumerate(stream, 1):
        if outcome.warnings or outcome.error:
            progress.clear()
        common.print_warnings(outcome.warnings)
        if outcome.error:
            failed.append(outcome.path)
            print(f"deckrun: error: {outcome.error}", file=sys.stderr)
        yield from outcome.results
        progress(done, total)


def _skipped(archive: Archive) -> str:
    return f"; {len(archive.skipped)} skipped by name: {_some(archive.skipped, 3)}" if archive.skipped else ""


def _some(names: list[str], most: int = _NAMES_SHOWN) -> str:
    return ", ".join(names[:most]) + ", ..." * (len(names) > most)
