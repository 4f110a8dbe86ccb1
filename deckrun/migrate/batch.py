"""Running a whole archive. Workers only compute: this process reads and writes every file."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent.futures import BrokenExecutor, Executor
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from deckrun import api
from deckrun.cards.source import MAX_DECK_BYTES, load_bytes
from deckrun.errors import DeckrunError, InputError, Message, Place
from deckrun.migrate.archive import Entry, find_decks
from deckrun.migrate.results import SUFFIX_BY_FORMAT, require_writable, write_results
from deckrun.migrate.settings import with_settings
from deckrun.output.files import PathName, atomic_write, figure_bytes, refuse_overwrite
from deckrun.parallel import futures_in_order
from deckrun.result import Result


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


@dataclass(frozen=True)
class BatchOptions:
    """How every deck of a batch is read, run and written."""

    model: str = "legacy"
    output_format: str = "listing"
    settings: Mapping[str, object] = field(default_factory=dict)
    table: str | None = None
    plot_format: str | None = None
    rays: str | None = None
    shares: bool = False
    program: str | None = None
    blanks_are_zeros: bool = False


class _Product(NamedTuple):
    """What a worker sends back: results, or the contents of files by the ending of their names."""

    warnings: tuple[Message, ...]
    results: tuple[Result, ...]
    contents: dict[str, bytes]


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
    options = BatchOptions(model, format, dict(settings or {}))
    done = []
    with closing(outcomes(entries, output, options, executor, in_flight)) as stream:
        for outcome in stream:
            done.append(outcome)
            if progress:
                progress(len(done), len(entries))
    return done


def outcomes(
    entries: list[Entry], output: PathName | None, options: BatchOptions, executor: Executor | None, in_flight: int
) -> Generator[Outcome]:
    """Yield the outcome of each entry in turn."""
    _prepare(entries, output, options)
    work = partial(_work, options, output is not None)
    inputs = {os.path.realpath(entry.path) for entry in entries}
    written: set[str] = set()
    with closing(futures_in_order(work, map(_load, entries), executor, in_flight)) as futures:
        for entry, future in zip(entries, futures, strict=True):
            try:
                product = future.result()
                files = {f"{entry.stem}{ending}": content for ending, content in product.contents.items()}
                paths = _write(files, output, inputs, written) if output is not None else ()
            except Exception as error:  # even a fault of deckrun's own must not lose the rest of the archive
                yield Outcome(entry.path, _located(error, entry.path))
            else:
                yield Outcome(entry.path, None, product.warnings, paths, product.results)


def _prepare(entries: list[Entry], output: PathName | None, options: BatchOptions) -> None:
    """Refuse at once what would fail for every deck."""
    api.require_model(options.model)
    require_writable(options.output_format, options.table)
    if output is None:
        return
    if os.path.exists(output) and not os.path.isdir(output):
        raise DeckrunError(f"{output}: this is a file; the results of a folder go in a folder")
    mains = (os.path.join(output, entry.stem + SUFFIX_BY_FORMAT[options.output_format]) for entry in entries)
    refuse_overwrite([path for path in mains if os.path.exists(path)], [entry.path for entry in entries])
    _make_folder(Path(output))


def _load(entry: Entry) -> tuple[str, bytes] | InputError:
    try:
        return load_bytes(entry.path, MAX_DECK_BYTES)
    except InputError as error:
        return error


def _work(options: BatchOptions, as_files: bool, loaded: tuple[str, bytes] | InputError) -> _Product:
    if isinstance(loaded, InputError):
        raise loaded
    name, data = loaded
    decks = api.parse(data, name, options.program, blanks_are_zeros=options.blanks_are_zeros)
    if options.settings:
        decks = [with_settings(deck, options.settings) for deck in decks]
    warnings: list[Message] = []
    contents: dict[str, bytes] = {}

    def results() -> Generator[Result]:
        for number, deck in enumerate(decks, 1):
            result = api.run(deck, options.model, rays=options.rays, shares=options.shares)
            warnings.extend(replace(warning, place=warning.place or Place(name)) for warning in result.warnings)
            if options.plot_format:
                job = f".job{number}" if len(decks) > 1 else ""
                contents[f"{job}.{options.plot_format}"] = figure_bytes(api.plot(result), options.plot_format)
            yield result

    if not as_files:
        kept = tuple(results())
        return _Product(tuple(warnings), kept, {})
    text = io.StringIO()
    write_results(results(), options.output_format, text, table=options.table, numbered=len(decks) > 1)
    main = {SUFFIX_BY_FORMAT[options.output_format]: text.getvalue().encode(errors="replace")}
    return _Product(tuple(warnings), (), main | contents)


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


def _located(error: Exception, path: str) -> DeckrunError:
    """Return `error` as one of deckrun's that names its file, and holds on to no arrays through a traceback."""
    if isinstance(error, InputError):
        return InputError(*(replace(message, place=message.place or Place(path)) for message in error.messages))
    if isinstance(error, DeckrunError):
        return DeckrunError(str(error) if str(error).startswith(path) else f"{path}: {error}")
    if isinstance(error, BrokenExecutor):
        return DeckrunError(
            f"{path}: not finished, because its worker was killed; was memory short? Try fewer jobs at once"
        )
    return DeckrunError(f"{path}: deckrun itself failed: {type(error).__name__}: {error}")
