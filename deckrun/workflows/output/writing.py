"""The one place that writes files, for every command and for the Python API.

What becomes of a file in the way does not depend on what it holds.

| The file in the way | What happens |
|---|---|
| An input of this command, by any name, link or stream; a read-only file | Refused |
| An empty file; one that deckrun wrote and nobody has changed; one that equals the new file | Replaced |
| Any other | Kept, as `NAME.~1~` |
"""

from __future__ import annotations

import filecmp
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from types import TracebackType
from typing import IO, TYPE_CHECKING, Any

from deckrun.cards.file_bytes import file_holding, path_of
from deckrun.core.errors import DeckrunError, Message, Place, is_closed_pipe
from deckrun.core.files import Draft, PathName, open_output, put_in_place

if TYPE_CHECKING:
    from deckrun.workflows.output.ledger import Ledger

STANDARD_STREAM = "-"
"""The name of standard input or output."""

_MOST_OPEN_DRAFTS = 64
"""A draft without a name holds a file descriptor, and some systems allow a process only 256."""
_WHY_KEPT = "deckrun has no record of writing what was in this file"
_OWN_STREAMS = ("/dev/std", "/dev/fd/", "/proc/")


class Outputs:
    """The files that one command reads and writes.

    `claim` each output before the work starts. Write inside `with outputs:`. The files are put in place together when
    the block ends normally, and otherwise none is. A batch uses one such block for each deck.

    Only the command line has a `standard_output`. Without one, `-` is the name of a file like any other.
    A `command` that gives its name, in one word, can later tell its own files from the rest of deckrun's.
    """

    def __init__(
        self, inputs: Iterable[PathName | None] = (), standard_output: IO[str] | None = None, command: str = ""
    ) -> None:
        self._standard_output, self._command = standard_output, command
        self._roles = {identity: "an input" for path in inputs if (identity := _input_identity(path))}
        self._drafts: list[tuple[Draft, str]] = []
        """Each with the name that messages call it."""
        self._ledger: Ledger | None = None
        self.warnings: tuple[Message, ...] = ()
        """One for each file that the last block kept under another name."""

    def claim(self, path: PathName | None) -> None:
        """Raise if `path` may not be written. None, like `-`, is standard output."""
        if self._stream_named(path):
            self.refuse_input(path)
            return
        assert path is not None
        name = os.fspath(path)
        if role := self._roles.get(_identity(name)):
            raise DeckrunError(f"{name}: this file is also {role}; choose another name")
        if os.path.isdir(name or "."):
            raise DeckrunError(f"{name or '.'}: cannot be written: it is a folder")
        if not os.path.isdir(os.path.dirname(os.path.abspath(name))):
            raise DeckrunError(f"{name}: cannot be written: its folder does not exist")
        if _is_stream(name):
            return
        # The superuser may write anything, but a file is marked read-only to protect it.
        if os.path.exists(name) and not (os.access(name, os.W_OK) and os.stat(name).st_mode & 0o222):
            raise DeckrunError(f"{name}: cannot be written: Permission denied; the file is read-only")
        self._roles[_identity(name)] = "another output"

    def refuse_input(self, path: PathName | None) -> None:
        """Raise if `path` is one of the inputs."""
        standard = self._stream_named(path)
        identity = _stream_identity(standard) if standard else _identity(path or "")
        if self._roles.get(identity) == "an input":
            name = "standard output" if standard else os.fspath(path or "")
            raise DeckrunError(f"{name}: this file is also an input; choose another name")

    @contextmanager
    def open(self, path: PathName | None, binary: bool = False) -> Iterator[IO[Any]]:
        """Yield a stream to an output that has been claimed."""
        if standard := self._stream_named(path):
            yield standard
            standard.flush()
            return
        assert path is not None
        name = os.fspath(path)
        with _naming(name):
            if _is_stream(name):
                with open_output(name, "a", binary) as stream:
                    yield stream
                return
            draft = Draft(Path(os.path.realpath(name)), binary)
            try:
                yield draft.stream
                draft.stream.flush()
                if len(self._drafts) >= _MOST_OPEN_DRAFTS:
                    draft.finish()
            except BaseException:
                draft.discard()
                raise
            self._drafts.append((draft, name))

    def write(self, path: PathName | None, content: str | bytes) -> None:
        """Write the whole of an output that has been claimed."""
        with self.open(path, binary=isinstance(content, bytes)) as stream:
            stream.write(content)

    def is_from_earlier_run(self, path: PathName) -> bool:
        """Say whether deckrun wrote this file, by the same command if that is named, and nobody has changed it."""
        return os.path.isfile(path) and self._written.is_ours(Path(os.path.realpath(path)), self._command)

    def __enter__(self) -> Outputs:
        self.warnings = ()
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: TracebackType | None) -> None:
        drafts, self._drafts = self._drafts, []
        try:
            # A reader that has seen enough, as `head` does, is no failure. The plots made so far are wanted.
            if drafts and (error is None or is_closed_pipe(error)):
                self._commit(drafts)
        finally:
            for draft, _ in drafts:
                draft.discard()

    def _stream_named(self, path: PathName | None) -> IO[str] | None:
        return self._standard_output if path in (None, STANDARD_STREAM) else None

    @property
    def _written(self) -> Ledger:
        if self._ledger is None:
            from deckrun.workflows.output.ledger import Ledger

            self._ledger = Ledger()
        return self._ledger

    def _commit(self, drafts: list[tuple[Draft, str]]) -> None:
        for draft, name in drafts:
            with _naming(name):
                draft.finish()
        warnings = []
        with self._written.held(draft.target for draft, _ in drafts):
            for draft, name in drafts:
                with _naming(name):
                    if self._may_replace(draft):
                        continue
                    copy = _name_of_copy(draft.target, {other.target for other, _ in drafts})
                    draft.keep_as = None if copy.exists() else copy
                    warnings.append(Message(f"{_WHY_KEPT}, so it is kept as {copy.name}", Place(name), "file-kept"))
            try:
                put_in_place([draft for draft, _ in drafts])
            except OSError as error:
                name = next(name for draft, name in drafts if str(draft.target) == error.filename)
                raise DeckrunError(f"{name}: cannot be written: {error.strerror}") from error
            self.warnings = tuple(warnings)
            for draft, _ in drafts:
                self._written.record(draft.target, self._command)

    def _may_replace(self, draft: Draft) -> bool:
        """Say whether the draft can take its name with no copy kept of what is there."""
        old = draft.target
        if not old.exists() or not old.stat().st_size:
            return True
        return self._written.is_ours(old) or _same_content(draft.path, old)


def _name_of_copy(path: Path, outputs: set[Path]) -> Path:
    """Return the first numbered name that is free, or one whose file already has the content of `path`.

    It is none of the `outputs`, which are about to be replaced.
    """
    for number in count(1):
        copy = path.with_name(f"{path.name}.~{number}~")
        is_fit = not os.path.lexists(copy) or (not copy.is_symlink() and _same_content(copy, path))
        if is_fit and copy not in outputs:
            break
    return copy


def _same_content(one: Path, other: Path) -> bool:
    # filecmp remembers its answers by size and time, and a rerun can change a file within one tick of the clock.
    filecmp.clear_cache()
    with suppress(OSError):
        return filecmp.cmp(one, other, shallow=False)
    return False


@contextmanager
def _naming(name: str) -> Iterator[None]:
    """Turn a failure to write into a message that names the file."""
    try:
        yield
    except OSError as error:
        if is_closed_pipe(error):
            raise
        raise DeckrunError(f"{name}: cannot be written: {error.strerror}") from error


def _is_stream(name: str) -> bool:
    """Say whether a name is a pipe, a device, or a stream of this process such as /dev/stdout, which is appended to."""
    if os.path.exists(name) and not os.path.isfile(name):
        return True
    return os.path.abspath(name).startswith(_OWN_STREAMS) and os.path.islink(name)


def _identity(path: PathName) -> object:
    """Return what is the same for every name of a file: its inode if it exists, and else its real path."""
    with suppress(OSError):
        status = os.stat(path)
        # Some network drives give every file the inode 0.
        if status.st_ino:
            return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))


def _input_identity(path: PathName | None) -> object:
    if path == STANDARD_STREAM:
        return _stream_identity(sys.stdin)
    file = (path_of(os.fspath(path)) or file_holding(os.fspath(path))) if path else None
    return _identity(file) if file and os.path.isfile(file) else None


def _stream_identity(stream: IO[Any] | None) -> object:
    """Return the identity of the file that a standard stream is redirected to, if it is."""
    with suppress(OSError, ValueError, AttributeError):
        status = os.fstat(stream.fileno() if stream else -1)
        if stat.S_ISREG(status.st_mode):
            return status.st_dev, status.st_ino
    return None
