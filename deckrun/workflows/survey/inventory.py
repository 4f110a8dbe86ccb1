"""The files of a survey, and all that is learnt about each as it goes."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Protocol, TypeVar

from deckrun.cards.file_bytes import MAX_DECK_BYTES
from deckrun.compare.account import Verdict
from deckrun.compare.sides import Checksum
from deckrun.core.errors import DeckrunError, Message
from deckrun.core.parallel import DEFAULT_IN_FLIGHT, futures_in_order
from deckrun.workflows.inputs import InputFile
from deckrun.workflows.survey.rows import Status
from deckrun.workflows.survey.shelf import Shelf, ShelfPlace
from deckrun.workflows.survey.tasks import Pair, ProgramAndModel, Report, Shelved
from deckrun.workflows.walking import NOT_READ, Found, content_of, opened, paths_under

Task = TypeVar("Task")
Answer = TypeVar("Answer")


class OfAFile(Protocol):
    @property
    def checksum(self) -> Checksum | None:
        """That of the file whose bytes a task will hold."""


Item = TypeVar("Item", bound=OfAFile)


@dataclass(eq=False)
class ArchiveFile:
    """One file, or one member of a container."""

    path: str
    """As the survey names it."""
    source: str | ShelfPlace
    """Its path on disk, or where a member is kept."""
    checksum: Checksum | None = None
    report: Report = field(default_factory=lambda: Report("other"))
    """It has a message from the start if the file is a container, or cannot be read."""
    sides: dict[ProgramAndModel, ShelfPlace] = field(default_factory=dict)
    same_as: ArchiveFile | None = None
    pairs: Sequence[Pair] = ()
    """A printout's comparison with its deck, or with the deck of each of its parts."""
    verdict: Verdict | None = None


class Inventory:
    """Every file under some folders, in order of path."""

    def __init__(self, folders: Sequence[str], workers: int | Executor, in_flight: int = DEFAULT_IN_FLIGHT) -> None:
        for folder in folders:
            if not os.path.lexists(folder):
                raise DeckrunError(f"{folder}: there is no such folder or file")
        self.folders, self._workers, self._in_flight = folders, workers, in_flight
        self.shelf = Shelf()
        on_disk = {relative: path for path, relative in _paths_in(folders)}
        self.paths_on_disk = list(on_disk.values())
        items = (self._item(found) for relative, path in on_disk.items() for found in opened(path, relative))
        self.items = sorted(items, key=lambda item: item.path)

    def leave_out(self, paths: Sequence[str]) -> None:
        """Forget these files on disk, by whatever name they were found."""
        real = set(map(os.path.realpath, paths))
        gone = {path for path in self.paths_on_disk if real and os.path.realpath(path) in real}
        self.paths_on_disk = [path for path in self.paths_on_disk if path not in gone]
        self.items = [item for item in self.items if item.source not in gone]

    def file(self, item: ArchiveFile) -> InputFile:
        """Return a file's content. One that has changed since it was listed is given as empty, and so fails."""
        if isinstance(item.source, ShelfPlace):
            return InputFile(item.path, self.shelf.get(item.source))
        data = content_of(item.source)
        return InputFile(item.path, data if isinstance(data, bytes) and Checksum.of(data) == item.checksum else b"")

    def shelved(self, item: ArchiveFile, group: ProgramAndModel) -> Shelved:
        return Shelved(self.file(item), *group, self.shelf.get(item.sides[group]))

    def each(
        self, function: Callable[[Task], Answer], items: Sequence[Item], task_of: Callable[[Item], Task]
    ) -> Generator[tuple[Item, Future[Answer]]]:
        """Yield each item with the outcome of `function` for its task.

        Large files come last, and one at a time, since every task that waits for a worker holds its file's bytes.
        """
        large = {item for item in items if item.checksum and item.checksum.size_bytes > MAX_DECK_BYTES}
        groups: Iterable[tuple[list[Item], int | Executor]] = (
            ([item for item in items if item not in large], self._workers),
            ([item for item in items if item in large], 1),
        )
        for group, workers in groups:
            tasks = map(task_of, group)
            with closing(futures_in_order(function, tasks, len(group), workers, self._in_flight)) as futures:
                yield from zip(group, futures, strict=True)

    def _item(self, found: Found) -> ArchiveFile:
        if isinstance(found.content, Message):
            status: Status = "warning" if found.content.code == NOT_READ else "broken"
            text = f"not read: {found.content.text}" if status == "warning" else found.content.text
            return ArchiveFile(found.relative, found.path, report=Report("other", status=status, messages=[text]))
        source = self.shelf.put(found.content) if found.container else found.path
        report = Report("other", messages=[found.holds] if found.holds else [])
        return ArchiveFile(found.relative, source, Checksum.of(found.content), report)


def _paths_in(folders: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Yield each file's path, and its path from the one folder, or from the nearest that holds all of several."""
    homes = [os.path.abspath(name if os.path.isdir(name) else os.path.dirname(name)) for name in folders]
    try:
        top = os.path.commonpath(homes) if homes else ""
    except ValueError:  # they lie on different drives
        top = ""
    for folder, home in zip(folders, homes, strict=True):
        prefix = PurePath(os.path.relpath(home, top) if top else home)
        for path, relative in paths_under(folder):
            yield path, (prefix / relative).as_posix()
