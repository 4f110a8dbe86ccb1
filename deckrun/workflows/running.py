"""`deckrun run`: choosing where the results go, and telling the user how it went."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING

from deckrun.errors import DeckrunError, Message, Place, printable
from deckrun.programs.protocol import Dialogue
from deckrun.programs.registry import PROGRAMS
from deckrun.result import Result
from deckrun.schema import Deck
from deckrun.workflows.console import ProgressBar, print_error, print_remark, print_warnings, reporting
from deckrun.workflows.inputs import load_file
from deckrun.workflows.outputs import STANDARD_STREAM, Outputs
from deckrun.workflows.pictures import claim_pictures, picture_format
from deckrun.workflows.replay import Destination, ReplayOptions, replay, run_deck
from deckrun.workflows.saving import BINARY_FORMATS, require_writable, write_results
from deckrun.workflows.suffixes import PICTURES, chosen_format, names_a_file

if TYPE_CHECKING:
    from deckrun.workflows.batch import Outcome
    from deckrun.workflows.picking import Picked

_NAMES_SHOWN = 20
"""The summary names this many files of each kind. Each file of a longer list has a message of its own."""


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
    outputs = Outputs(paths)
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
    from deckrun.workflows.batch import outcomes
    from deckrun.workflows.picking import find_decks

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
    return ", ".join(names[:_NAMES_SHOWN]) + ", ..." * (len(names) > _NAMES_SHOWN)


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
