"""Running a whole archive. Workers only compute: this process reads and writes every file."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, takewhile
from pathlib import Path

from deckrun.core.arguments import checks_arguments
from deckrun.core.errors import DeckrunError, InputError, Message, Place, explained
from deckrun.core.files import PathName
from deckrun.core.overviews import HasOverview, Overview, by_attribute, warned
from deckrun.core.parallel import DEFAULT_IN_FLIGHT, futures_in_order
from deckrun.core.result import Result
from deckrun.programs.protocol import require_model
from deckrun.workflows.inputs import InputFile, ReadOptions
from deckrun.workflows.output.saving import SUFFIX_BY_FORMAT, file_content, require_writable
from deckrun.workflows.output.suffixes import require_format
from deckrun.workflows.output.writing import Outputs
from deckrun.workflows.run.picking import Entry, find_decks
from deckrun.workflows.run.replay import Destination, ReplayOptions, replay


@dataclass(frozen=True, repr=False)
class Outcome(HasOverview):
    """What became of one file of a batch."""

    path: str
    error: DeckrunError | None = None
    warnings: tuple[Message, ...] = ()
    files: tuple[Path, ...] = ()
    """What was written, if the batch had an output folder."""
    results: tuple[Result, ...] = ()
    """One for each job in the file, if the batch had no output folder."""

    def _overview(self) -> Overview:
        faults = str(self.error).splitlines()[:1] if self.error else []
        written = [f"wrote {path}" for path in self.files]
        heading = f"Outcome of {self.path}: {'failed' if self.error else 'ran'}"
        return Overview(
            heading, by_attribute(self.results, "program", "model", "title"), faults + written + warned(self.warnings)
        )


class Outcomes(HasOverview, list[Outcome]):
    """The outcome of each file that a batch tried, in order."""

    skipped: tuple[str, ...] = ()
    """The files that it passed over: those that hold no deck, backups, and the decks in its output folder."""

    def _overview(self) -> Overview:
        faults = [str(outcome.error).partition("\n")[0] for outcome in self if outcome.error]
        rows = {
            "path": [outcome.path for outcome in self],
            "ran": [not outcome.error for outcome in self],
            "warnings": [len(outcome.warnings) for outcome in self],
        }
        return Overview(
            f"Batch: {len(self) - len(faults):,} of {len(self):,} files ran, {len(self.skipped):,} skipped",
            rows,
            faults,
        )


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

    def take_picture(self, job_number: int, content: bytes) -> None:
        job = f".job{job_number}" if self._is_stack else ""
        self.contents[f"{job}.{self._options.plot_format}"] = content

    def take_results(self, results: Iterator[Result]) -> None:
        if not self._as_files:
            self.results = tuple(results)
            return
        # The output's own name tells its deck. Only JSON and MAT have room to say so too, without a change of layout.
        output_format = self._options.output_format
        content = file_content(results, output_format, numbered=self._is_stack, named=output_format in ("json", "mat"))
        self.contents = {SUFFIX_BY_FORMAT[output_format]: content, **self.contents}


@checks_arguments
def run_batch(
    paths: PathName | Iterable[PathName],
    output: PathName | None = None,
    model: str = "legacy",
    *,
    format: str = "listing",
    settings: Mapping[str, object] | None = None,
    executor: Executor | None = None,
    in_flight: int = DEFAULT_IN_FLIGHT,
    progress: Callable[[int, int], None] | None = None,
) -> Outcomes:
    """Run every deck in some files and folders, and return one outcome a file, in order. A bad deck stops no other.

    With an `output` folder each file's results are written there as `listing`, `csv`, `json` or `mat`; without one
    they are returned. A file in the way is kept as `save` keeps it. `executor` may be any executor, and needs no access
    to the files. It is given at most `in_flight` decks at a time, so keep that above its number of workers. `progress`
    is told the files done and in all.
    """
    archive = find_decks([paths] if isinstance(paths, str | os.PathLike) else paths, output)
    options = ReplayOptions(
        ReadOptions(settings=dict(settings.items()) if settings is not None else {}), model, output_format=format
    )
    done = Outcomes()
    done.skipped = tuple(path for path, _ in archive.skipped)
    with closing(outcomes(archive.entries, output, options, executor or 1, in_flight)) as stream:
        for outcome in stream:
            done.append(outcome)
            if progress:
                progress(len(done), len(archive.entries))
    return done


def outcomes(
    entries: list[Entry],
    folder: PathName | None,
    options: ReplayOptions,
    workers: int | Executor,
    in_flight: int = DEFAULT_IN_FLIGHT,
) -> Generator[Outcome]:
    """Yield the outcome of each entry in turn."""
    outputs = Outputs(entry.container or entry.path for entry in entries)
    _prepare(entries, outputs, folder, options)
    work = partial(_work, options, folder is not None)
    files = (entry.load() for entry in entries)
    with closing(futures_in_order(work, files, len(entries), workers, in_flight)) as futures:
        for entry, future in zip(entries, futures, strict=True):
            try:
                parcel = future.result()
                paths = () if folder is None else _write(parcel, outputs, Path(folder, entry.stem))
            except Exception as error:  # even a fault of deckrun's own must not lose the rest of the archive
                older = () if folder is None else _older_files(outputs, Path(folder, entry.stem), options)
                yield Outcome(entry.path, _located(error, entry.path), tuple(older))
            else:
                warnings = (*_placed(parcel.warnings, entry.path), *outputs.warnings)
                yield Outcome(entry.path, None, warnings, paths, parcel.results)


def _prepare(entries: list[Entry], outputs: Outputs, folder: PathName | None, options: ReplayOptions) -> None:
    """Refuse at once what would fail for every deck, or would make a result of an input."""
    require_model(options.model)
    require_format(options.output_format, tuple(SUFFIX_BY_FORMAT))
    require_writable(options.output_format, options.table)
    if folder is None:
        return
    if os.path.exists(folder) and not os.path.isdir(folder):
        raise DeckrunError(f"{folder}: this is a file; the results of a folder go in a folder")
    for entry in entries:
        outputs.refuse_input(os.path.join(folder, entry.stem + SUFFIX_BY_FORMAT[options.output_format]))
    _make_folder(Path(folder))


def _work(options: ReplayOptions, as_files: bool, file: InputFile | InputError) -> _Parcel:
    parcel = _Parcel(options, as_files)
    replay([file], options, parcel)
    return parcel


def _write(parcel: _Parcel, outputs: Outputs, stem: Path) -> tuple[Path, ...]:
    """Write all of one file's outputs, or none."""
    contents = {Path(f"{stem}{ending}"): content for ending, content in parcel.contents.items()}
    _make_folder(stem.parent)
    with outputs:
        for path, content in contents.items():
            outputs.claim(path)
            outputs.write(path, content)
    return tuple(contents)


def _older_files(outputs: Outputs, stem: Path, options: ReplayOptions) -> Iterator[Message]:
    """Yield a warning for each file that stands where a failed deck's output would have gone."""
    paths = [Path(f"{stem}{SUFFIX_BY_FORMAT[options.output_format]}")]
    if options.plot_format:
        stacked = (Path(f"{stem}.job{number}.{options.plot_format}") for number in count(1))
        paths += [Path(f"{stem}.{options.plot_format}"), *takewhile(os.path.isfile, stacked)]
    for path in filter(os.path.isfile, paths):
        origin = "is from an earlier run" if outputs.is_from_earlier_run(path) else "was there earlier"
        yield Message(f"this file {origin}, and is no result of this one", Place(str(path)), "older-file")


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
    return DeckrunError(f"{path}: {explained(error)}")
