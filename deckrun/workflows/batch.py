"""Running a whole archive. Workers only compute: this process reads and writes every file."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor, Executor
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from deckrun.errors import DeckrunError, InputError, Message, Place
from deckrun.files import PathName, atomic_write, refuse_overwrite
from deckrun.parallel import futures_in_order
from deckrun.programs.protocol import require_model
from deckrun.result import Result
from deckrun.workflows.archive import Entry, find_decks
from deckrun.workflows.inputs import InputFile, ReadOptions, load_file
from deckrun.workflows.replay import Destination, ReplayOptions, replay
from deckrun.workflows.saving import SUFFIX_BY_FORMAT, require_writable, write_results
from deckrun.workflows.suffixes import require_format


@dataclass(frozen=True)
class Outcome:
    """What became of one file of a batch."""

    path: str
    error: DeckrunError | None = None
    warnings: tuple[Message, ...] = ()
    files: tuple[Path, ...] = ()
    """What was written, if the batch had an output folder."""
    results: tuple[Result, ...] = ()
    """One for each job in the file, if the batch had no output folder."""


class _Parcel(Destination):
    """What a worker sends back for one file: its results, or the contents of its outputs."""

    def __init__(self, options: ReplayOptions, as_files: bool) -> None:
        self._options, self._as_files = options, as_files
        self.warnings: list[Message] = []
        self.results: tuple[Result, ...] = ()
        self.contents: dict[str, bytes] = {}
        """By the ending of each output's name."""

    def expect(self, job_count: int) -> None:
        self._is_stack = job_count > 1

    def take_warnings(self, warnings: Sequence[Message]) -> None:
        self.warnings += warnings

    def take_picture(self, job_number: int, picture: bytes) -> None:
        job = f".job{job_number}" if self._is_stack else ""
        self.contents[f"{job}.{self._options.plot_format}"] = picture

    def take_results(self, results: Iterator[Result]) -> None:
        if not self._as_files:
            self.results = tuple(results)
            return
        text, output_format = io.StringIO(), self._options.output_format
        write_results(results, output_format, text, table=self._options.table, numbered=self._is_stack)
        self.contents = {SUFFIX_BY_FORMAT[output_format]: text.getvalue().encode(errors="replace"), **self.contents}


def run_batch(
    paths: PathName | Iterable[PathName],
    output: PathName | None = None,
    model: str = "legacy",
    *,
    format: str = "listing",
    settings: Mapping[str, object] | None = None,
    executor: Executor | None = None,
    in_flight: int = 64,
    progress: Callable[[int, int], None] | None = None,
) -> list[Outcome]:
    """Run every deck in some files and folders, and return one outcome a file, in order. A bad deck stops no other.

    With an `output` folder each file's results are written there as `listing`, `csv` or `json`; without one they
    are returned. `executor` may be any executor, and needs no access to the files. It is given at most `in_flight`
    decks at a time, so keep that above its number of workers. `progress` is told the files done and in all.
    """
    entries = find_decks([paths] if isinstance(paths, str | os.PathLike) else paths, output).entries
    options = ReplayOptions(ReadOptions(settings=dict(settings or {})), model, output_format=format)
    done = []
    with closing(outcomes(entries, output, options, executor, in_flight)) as stream:
        for outcome in stream:
            done.append(outcome)
            if progress:
                progress(len(done), len(entries))
    return done


def outcomes(
    entries: list[Entry], output: PathName | None, options: ReplayOptions, executor: Executor | None, in_flight: int
) -> Generator[Outcome]:
    """Yield the outcome of each entry in turn."""
    _prepare(entries, output, options)
    work = partial(_work, options, output is not None)
    inputs = {os.path.realpath(entry.path) for entry in entries}
    written: set[str] = set()
    with closing(futures_in_order(work, (load_file(entry.path) for entry in entries), executor, in_flight)) as futures:
        for entry, future in zip(entries, futures, strict=True):
            try:
                parcel = future.result()
                files = {f"{entry.stem}{ending}": content for ending, content in parcel.contents.items()}
                paths = _write(files, output, inputs, written) if output is not None else ()
            except Exception as error:  # even a fault of deckrun's own must not lose the rest of the archive
                yield Outcome(entry.path, _located(error, entry.path))
            else:
                yield Outcome(entry.path, None, tuple(_placed(parcel.warnings, entry.path)), paths, parcel.results)


def _prepare(entries: list[Entry], output: PathName | None, options: ReplayOptions) -> None:
    """Refuse at once what would fail for every deck."""
    require_model(options.model)
    require_format(options.output_format, tuple(SUFFIX_BY_FORMAT))
    require_writable(options.output_format, options.table)
    if output is None:
        return
    if os.path.exists(output) and not os.path.isdir(output):
        raise DeckrunError(f"{output}: this is a file; the results of a folder go in a folder")
    mains = (os.path.join(output, entry.stem + SUFFIX_BY_FORMAT[options.output_format]) for entry in entries)
    refuse_overwrite([path for path in mains if os.path.exists(path)], [entry.path for entry in entries])
    _make_folder(Path(output))


def _work(options: ReplayOptions, as_files: bool, file: InputFile | InputError) -> _Parcel:
    parcel = _Parcel(options, as_files)
    replay([file], options, parcel)
    return parcel


def _write(files: dict[str, bytes], output: PathName, inputs: set[str], written: set[str]) -> tuple[Path, ...]:
    paths = tuple(Path(output, name) for name in files)
    for path in paths:
        real = os.path.realpath(path)
        if real in inputs or real in written:
            raise DeckrunError(f"{path} is {'an input' if real in inputs else 'the output of another deck'}")
        written.add(real)
    _make_folder(paths[0].parent)
    for path, content in zip(paths, files.values(), strict=True):
        with atomic_write(path, binary=True) as stream:
            stream.write(content)
    return paths


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise DeckrunError(f"{folder}: the folder cannot be made: {error.strerror}") from error


def _placed(messages: Iterable[Message], path: str) -> Iterator[Message]:
    """Yield the messages, placing in the file those that have no place."""
    return (replace(message, place=message.place or Place(path)) for message in messages)


def _located(error: Exception, path: str) -> DeckrunError:
    """Return `error` as one of deckrun's that names its file, and holds on to no arrays through a traceback."""
    if isinstance(error, InputError):
        return InputError(*_placed(error.messages, path))
    if isinstance(error, DeckrunError):
        return DeckrunError(f"{path}: {error}")
    if isinstance(error, BrokenExecutor):
        return DeckrunError(
            f"{path}: not finished, because its worker was killed; was memory short? Try fewer jobs at once"
        )
    return DeckrunError(f"{path}: deckrun itself failed: {type(error).__name__}: {error}")
