"""Writing files whole or not at all."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from deckrun.errors import DeckrunError

PathName = str | os.PathLike[str]


@contextmanager
def atomic_write(path: PathName, binary: bool = False) -> Iterator[IO[Any]]:
    """Yield a stream whose content replaces `path` only if the block ends normally. Text is UTF-8 with line feeds."""
    options: dict[str, Any] = {"mode": "wb"} if binary else {"mode": "w", "encoding": "utf-8", "newline": ""}
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A pipe or a device cannot be replaced, only written to.
            with open(path, **options) as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".deckrun-{os.urandom(6).hex()}.part")
        try:
            with _open_draft(draft, options) as stream:
                yield stream
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise DeckrunError(f"{os.fspath(path)}: cannot be written: {error.strerror}") from error


def refuse_overwrite(outputs: Iterable[PathName | None], inputs: Iterable[PathName | None]) -> None:
    """Raise, before any work is done, if an output is an input, is named twice, or cannot be a file."""
    taken = {_identity(path): "an input" for path in inputs if path is not None and os.path.isfile(path)}
    for path in outputs:
        if path is None or path == "-":
            continue
        name = os.fspath(path)
        if _identity(path) in taken:
            raise DeckrunError(f"{name}: this file is also {taken[_identity(path)]}; choose another name")
        if os.path.isdir(name or "."):
            raise DeckrunError(f"{name or '.'}: cannot be written: it is a folder")
        if not os.path.isdir(os.path.dirname(os.path.abspath(name))):
            raise DeckrunError(f"{name}: cannot be written: its folder does not exist")
        taken[_identity(path)] = "another output"


@contextmanager
def _open_draft(draft: Path, options: dict[str, Any]) -> Iterator[IO[Any]]:
    """Yield a stream to `draft`. On Linux the file has no name until it is whole, so even a kill leaves nothing."""
    with ExitStack() as stack:
        try:
            descriptors = os.open("/proc/self/fd", os.O_RDONLY)
            stack.callback(os.close, descriptors)
            nameless = os.open(draft.parent, os.O_TMPFILE | os.O_WRONLY, 0o666)
        except (AttributeError, OSError):
            nameless = None
        stream = stack.enter_context(open(draft if nameless is None else nameless, **options))
        yield stream
        stream.flush()
        if nameless is not None:
            try:
                os.link(str(nameless), draft, src_dir_fd=descriptors)
            except OSError:
                # Some file systems and sandboxes allow no links.
                draft.write_bytes(Path(f"/proc/self/fd/{nameless}").read_bytes())


def _identity(path: PathName) -> object:
    if os.path.exists(path):
        status = os.stat(path)
        return status.st_dev, status.st_ino
    return os.path.realpath(path)
