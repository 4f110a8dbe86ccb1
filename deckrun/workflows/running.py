"""`deckrun run`: choosing where the results go, and telling the user how it went."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING

from deckrun.errors import DeckrunError, Message, printable
from deckrun.files import atomic_write, refuse_overwrite
from deckrun.programs.protocol import Dialogue
from deckrun.programs.registry import PROGRAMS
from deckrun.result import Result
from deckrun.schema import Deck
from deckrun.workflows.console import ProgressBar, print_error, print_warnings
from deckrun.workflows.inputs import load_file
from deckrun.workflows.outputs import figure_format, numbered_paths, output_stream
from deckrun.workflows.replay import Destination, ReplayOptions, replay, run_deck
from deckrun.workflows.saving import write_results
from deckrun.workflows.suffixes import PICTURES, chosen_format, promised_format

if TYPE_CHECKING:
    from deckrun.workflows.archive import Archive
    from deckrun.workflows.batch import Outcome

_NAMES_SHOWN = 20


def run_files(
    paths: Sequence[str],
    options: ReplayOptions,
    *,
    output: str | None,
    output_format: str | None,
    plot: str | None,
    workers: int,
) -> bool:
    """Run the decks in some files and folders, and say whether all of them ran."""
    to_folder = output is not None and (os.path.isdir(output) or output.endswith(("/", os.sep)))
    if paths and (to_folder or any(map(os.path.isdir, paths))):
        options = replace(options, output_format=output_format or "listing")
        return _run_batch(paths, options, None if output == "-" else output, plot, workers)
    program = options.reading.program
    if not paths and not program:
        raise DeckrunError("name a deck to run, or - for standard input; `deckrun decks` lists the bundled ones")
    if not paths and program and (dialogue := PROGRAMS[program].dialogue) and sys.stdin.isatty():
        if output or plot or output_format:
            raise DeckrunError("the live dialogue only prints; for -o, --format or --plot, put the answers in a deck")
        _converse(dialogue, options, workers)
        return True
    refuse_overwrite([output], paths)
    options = replace(
        options,
        plot_format=plot and figure_format(plot),
        output_format=chosen_format(output, output_format, ("listing", "csv", "json", "npz")),
    )
    destination = _NamedFiles(paths, output, plot, options)
    replay(map(load_file, paths or ["-"]), options, destination, workers, ProgressBar("step"))
    return True


class _NamedFiles(Destination):
    """The file or stream of `-o`, which takes every job, and the pictures of `--plot`."""

    def __init__(self, inputs: Sequence[str], output: str | None, plot: str | None, options: ReplayOptions) -> None:
        self._inputs, self._output, self._plot, self._options = inputs, output, plot, options

    def expect(self, job_count: int) -> None:
        self._job_count, self._plots = job_count, numbered_paths(self._plot, job_count)
        refuse_overwrite([self._output, *self._plots], self._inputs)
        if self._options.output_format == "npz" and (job_count > 1 or self._options.table):
            raise DeckrunError(f"{self._output}: an NPZ file holds all the tables of one job; use .json instead")

    def take_warnings(self, warnings: Sequence[Message]) -> None:
        print_warnings(warnings)

    def take_picture(self, job_number: int, picture: bytes) -> None:
        with atomic_write(self._plots[job_number - 1], binary=True) as stream:
            stream.write(picture)

    def take_results(self, results: Iterator[Result]) -> None:
        output_format, table = self._options.output_format, self._options.table
        with output_stream(self._output, binary=output_format == "npz") as stream:
            write_results(results, output_format, stream, table=table, numbered=self._job_count > 1)


def _run_batch(
    paths: Sequence[str], options: ReplayOptions, folder: str | None, plot: str | None, workers: int
) -> bool:
    from deckrun.parallel import IN_FLIGHT_PER_WORKER, process_pool
    from deckrun.workflows.archive import find_decks
    from deckrun.workflows.batch import outcomes

    if folder and not os.path.isdir(folder) and (promised_format(folder) or folder.lower().endswith(".txt")):
        raise DeckrunError(f"{folder}: the results of a folder go in a folder; for one file, leave out -o and use >")
    options = replace(options, plot_format=plot and plot.lower().lstrip("*."))
    if options.plot_format and not (folder and options.plot_format in PICTURES):
        raise DeckrunError("to draw every deck of a batch, give -o FOLDER and --plot png, svg or pdf")
    archive = find_decks(paths, folder)
    if not archive.entries:
        raise DeckrunError(f"{paths[0]}: the folder holds no decks{_skipped(archive)}")
    workers = min(workers, len(archive.entries))
    failed: list[str] = []
    with (
        process_pool(workers) as pool,
        closing(outcomes(archive.entries, folder, options, pool, workers * IN_FLIGHT_PER_WORKER)) as stream,
    ):
        results = _reported(stream, len(archive.entries), failed)
        write_results(results, options.output_format, sys.stdout, table=options.table, numbered=True)
    summary = f"{len(archive.entries) - len(failed)} of {len(archive.entries)} files ran"
    summary += f" into {folder}" if folder else ""
    summary += f"; {len(failed)} failed: {_some(failed)}" if failed else ""
    print(printable(summary + _skipped(archive)), file=sys.stdout if folder else sys.stderr)
    return not failed


def _reported(stream: Iterable[Outcome], total: int, failed: list[str]) -> Iterator[Result]:
    """Print each file's warnings or error, note those that failed, and yield any results not yet written."""
    progress = ProgressBar("deck")
    for done, outcome in enumerate(stream, 1):
        if outcome.warnings or outcome.error:
            progress.clear()
        print_warnings(outcome.warnings)
        if outcome.error:
            failed.append(outcome.path)
            print_error(outcome.error)
        yield from outcome.results
        progress(done, total)


def _skipped(archive: Archive) -> str:
    return f"; {len(archive.skipped)} skipped by name: {_some(archive.skipped, 3)}" if archive.skipped else ""


def _some(names: list[str], most: int = _NAMES_SHOWN) -> str:
    return ", ".join(names[:most]) + ", ..." * (len(names) > most)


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
