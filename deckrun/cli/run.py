"""`deckrun run`: decks in, listings and plots out."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING

from deckrun.cli import common
from deckrun.cli.console import ProgressBar, print_error, print_remark, print_warnings, reporting
from deckrun.cli.exit_codes import DONE, FAILED
from deckrun.core.errors import DeckrunError, Message, Place, printable
from deckrun.core.result import Result
from deckrun.core.schema import Deck
from deckrun.programs.protocol import Dialogue
from deckrun.programs.registry import PROGRAMS
from deckrun.workflows.inputs import load_file
from deckrun.workflows.output.pictures import claim_pictures, picture_format
from deckrun.workflows.output.saving import BINARY_FORMATS, require_writable, write_results
from deckrun.workflows.output.suffixes import PICTURES, chosen_format, names_a_file
from deckrun.workflows.output.writing import STANDARD_STREAM, Outputs
from deckrun.workflows.run.replay import Destination, ReplayOptions, replay, run_deck

if TYPE_CHECKING:
    from deckrun.workflows.run.batch import Outcome
    from deckrun.workflows.run.picking import Picked

_NAMES_SHOWN = 20
"""The summary names this many files of each kind. Each file of a longer list has a message of its own."""

DESCRIPTION = """
Run decks, and print the listing of each job.

With -o the results go to a file, whose suffix chooses the format. If a DECK
or -o is a folder, every deck gets a file of its own, and a bad deck stops no
other.
"""
EXAMPLE = """
deckrun run osuap/b04-747-elevation --plot 747.png
deckrun run my.deck --model corrected --set FREQ=1.5 -o my.json
deckrun run archive/ -o results/ --format csv
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "decks",
        metavar="DECK",
        nargs="*",
        action=common.Paths,
        help=f"{common.DECK_HELP}. It may also be a folder of decks.",
    )
    common.add_model_option(parser)
    parser.add_argument(
        "--format",
        choices=("listing", "csv", "json", "mat"),
        help="Write this format. By default the suffix of -o chooses it, which may also be .npz; otherwise it is a"
        " listing.",
    )
    parser.add_argument(
        "--table",
        metavar="NAME",
        help="Write only this table of the result. CSV holds one table, by default the first; JSON holds all by"
        " default.",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="PATH",
        help="Write to this file in place of standard output. If it is a folder, write a file in it for each deck.",
    )
    parser.add_argument(
        "--plot",
        metavar="PATH",
        help="Draw the result in this .png, .svg or .pdf file. Several jobs give NAME-1.png, NAME-2.png and so on. If"
        " -o is a folder, give only the word png, svg or pdf.",
    )
    common.add_set_option(parser)
    parser.add_argument(
        "--rays",
        metavar="LIST",
        help="Keep only these families of an aircraft's rays, parted by commas: direct, creeping, reflected,"
        " diffracted.",
    )
    parser.add_argument(
        "--shares", action="store_true", help="Keep and plot the field of each family of rays, as well as their sum."
    )
    common.add_jobs_option(parser)
    common.add_reading_options(parser)


def execute(args: argparse.Namespace) -> int:
    options = ReplayOptions(common.read_options(args), args.model, args.rays, args.shares, table=args.table)
    all_ran = _run_files(
        args.decks, options, output=args.output, output_format=args.format, plot=args.plot, workers=args.jobs
    )
    return DONE if all_ran else FAILED


def _run_files(
    paths: Sequence[str],
    options: ReplayOptions,
    *,
    output: str | None,
    output_format: str | None,
    plot: str | None,
    workers: int,
) -> bool:
    """Run the decks in some files and folders, and say whether all of them ran."""
    if output_format in BINARY_FORMATS and output in (None, STANDARD_STREAM):
        raise DeckrunError(f"--format {output_format} is not text; name a file or a folder with -o")
    to_folder = output is not None and (os.path.isdir(output) or output.endswith(("/", os.sep)))
    if paths and (to_folder or any(map(os.path.isdir, paths))):
        options = replace(options, output_format=output_format or "listing")
        return _run_batch(paths, options, None if output == "-" else output, plot, workers)
    program = options.reading.program
    if not paths and not program:
        raise DeckrunError("name a deck to run, or - for standard input; `deckrun decks` lists the bundled ones")
    if not paths and program and (dialogue := PROGRAMS[program].dialogue) and sys.stdin and sys.stdin.isatty():
        if output or plot or output_format:
            raise DeckrunError("the live dialogue only prints; for -o, --format or --plot, put the answers in a deck")
        _converse(dialogue, options, workers)
        return True
    paths = paths or [STANDARD_STREAM]
    outputs = Outputs(paths, sys.stdout)
    outputs.claim(output)
    options = replace(
        options,
        plot_format=plot and picture_format(plot),
        output_format=chosen_format(output, output_format, ("listing", "csv", "json", *BINARY_FORMATS)),
    )
    require_writable(options.output_format, options.table)
    with reporting(outputs):
        replay(
            map(load_file, paths), options, _NamedFiles(outputs, output, plot, options), workers, ProgressBar("step")
        )
    return True


class _NamedFiles(Destination):
    """The file or stream of `-o`, which takes every job, and the pictures of `--plot`."""

    def __init__(self, outputs: Outputs, output: str | None, plot: str | None, options: ReplayOptions) -> None:
        self._outputs, self._output, self._plot, self._options = outputs, output, plot, options

    def expect(self, job_count: int) -> None:
        self._job_count, self._plots = job_count, claim_pictures(self._outputs, self._plot, job_count)
        if self._options.output_format == "npz" and (job_count > 1 or self._options.table):
            raise DeckrunError(f"{self._output}: an NPZ file holds all the tables of one job; use .json instead")

    def take_warnings(self, warnings: Sequence[Message]) -> None:
        print_warnings(warnings)

    def take_picture(self, job_number: int, content: bytes) -> None:
        self._outputs.write(self._plots[job_number - 1], content)

    def take_results(self, results: Iterator[Result]) -> None:
        output_format = self._options.output_format
        with self._outputs.open(self._output, binary=output_format in BINARY_FORMATS) as stream:
            write_results(results, output_format, stream, numbered=self._job_count > 1)


def _run_batch(
    paths: Sequence[str], options: ReplayOptions, folder: str | None, plot: str | None, workers: int
) -> bool:
    from deckrun.workflows.run.batch import outcomes
    from deckrun.workflows.run.picking import find_decks

    if folder and not os.path.isdir(folder) and names_a_file(folder):
        raise DeckrunError(f"{folder}: the results of a folder go in a folder; for one file, leave out -o and use >")
    options = replace(options, plot_format=plot and plot.lower().lstrip("*."))
    if options.plot_format and not (folder and options.plot_format in PICTURES):
        raise DeckrunError("to draw every deck of a batch, give -o FOLDER and --plot png, svg or pdf")
    archive = find_decks(paths, folder, is_program_named=bool(options.reading.program))
    if not archive.entries:
        raise DeckrunError(f"{paths[0]}: the folder holds no decks{_skipped(archive)}")
    if len(archive.skipped) > _NAMES_SHOWN:
        print_warnings(Message(f"skipped {reason}", Place(path), "skipped") for path, reason in archive.skipped)
    failed: list[str] = []
    with closing(outcomes(archive.entries, folder, options, workers)) as stream:
        results = _reported(stream, len(archive.entries), failed)
        write_results(results, options.output_format, sys.stdout, numbered=True, named=True)
    summary = f"{len(archive.entries) - len(failed)} of {len(archive.entries)} files ran"
    summary += f" into {folder}" if folder else ""
    summary += f"; {len(failed)} failed: {_some(failed)}" if failed else ""
    print_remark(printable(summary + _skipped(archive)), sys.stdout if folder else sys.stderr)
    return not failed


def _reported(stream: Iterable[Outcome], total: int, failed: list[str]) -> Iterator[Result]:
    """Print each file's warnings or error, note those that failed, and yield any results not yet written."""
    progress = ProgressBar("deck")
    for done, outcome in enumerate(stream, 1):
        if outcome.warnings or outcome.error:
            progress.clear()
        if outcome.error:
            failed.append(outcome.path)
            print_error(outcome.error)
        print_warnings(outcome.warnings)
        yield from outcome.results
        progress(done, total)


def _skipped(archive: Picked) -> str:
    by_reason: dict[str, list[str]] = {}
    for path, reason in archive.skipped:
        by_reason.setdefault(reason, []).append(path)
    return "".join(f"; {len(paths)} skipped {reason}: {_some(paths)}" for reason, paths in by_reason.items())


def _some(names: list[str]) -> str:
    return ", ".join(names if len(names) <= _NAMES_SHOWN else [*names[:_NAMES_SHOWN], "..."])


def _converse(dialogue: Dialogue, options: ReplayOptions, workers: int) -> None:
    def ask(prompt: str) -> str | None:
        try:
            return input(prompt)
        except EOFError:
            return None

    def run(deck: Deck) -> Result:
        result = run_deck(options.reading.applied(deck), options, workers, ProgressBar("step"))
        print_warnings(result.warnings)
        return result

    dialogue.converse(ask, lambda text: print(text, end="", flush=True), run)
