"""Replacing files whole or not at all: drafts, and putting several of them in place as one step."""

from __future__ import annotations

import os
import shutil
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO, Any

PathName = str | os.PathLike[str]

_DESCRIPTORS = "/proc/self/fd"


def open_output(file: PathName | int, mode: str, binary: bool) -> IO[Any]:
    """Open a file for writing. Text is UTF-8 with line feeds, on every system."""
    if binary:
        return open(file, f"{mode}b")
    return open(file, mode, encoding="utf-8", errors="replace", newline="")


class Draft:
    """The new content of `target`, in the same folder.

    On Linux it has no name until it is finished, so that even a killed process leaves nothing behind.
    """

    def __init__(self, target: Path, binary: bool) -> None:
        self.target, self.path = target, _hidden_beside(target)
        self.keep_as: Path | None = None
        """The name under which the file in the way is to be kept, if it is."""
        self._nameless = _open_nameless(target.parent)
        self.stream = open_output(self.path if self._nameless is None else self._nameless, "w", binary)

    def finish(self) -> None:
        """Close the stream. The content is then the file `path`."""
        if self.stream.closed:
            return
        self.stream.flush()
        if self._nameless is not None:
            try:
                with ExitStack() as stack:
                    descriptors = os.open(_DESCRIPTORS, os.O_RDONLY)
                    stack.callback(os.close, descriptors)
                    os.link(str(self._nameless), self.path, src_dir_fd=descriptors)
            except OSError:
                # Some file systems and sandboxes allow no links.
                shutil.copyfile(f"{_DESCRIPTORS}/{self._nameless}", self.path)
        self.stream.close()

    def discard(self) -> None:
        """Remove whatever is left of the draft."""
        with suppress(OSError):
            self.stream.close()
        with suppress(OSError):
            self.path.unlink()


def put_in_place(drafts: Sequence[Draft]) -> None:
    """Replace the target of every finished draft, or of none. An OSError names the target that could not be
    replaced."""
    spares: list[Path] = []
    with ExitStack() as undo:
        for draft in drafts:
            try:
                if not draft.target.exists():
                    undo.callback(_remove, draft.target)
                    draft.path.replace(draft.target)
                    continue
                shutil.copymode(draft.target, draft.path)
                # Nothing can fail after the last draft, so its old file needs no second name unless it is to be kept.
                if draft.keep_as or draft is not drafts[-1]:
                    old = draft.keep_as or _hidden_beside(draft.target)
                    _give_second_name(draft.target, old)
                    undo.callback(_restore, old, draft.target)
                draft.path.replace(draft.target)
            except OSError as error:
                raise OSError(error.errno, error.strerror, str(draft.target)) from error
            if not draft.keep_as and draft is not drafts[-1]:
                spares.append(old)
        undo.pop_all()
    for spare in spares:
        _remove(spare)


def _hidden_beside(target: Path) -> Path:
    return target.with_name(f".deckrun-{os.urandom(6).hex()}.part")


def _open_nameless(folder: Path) -> int | None:
    if not hasattr(os, "O_TMPFILE") or not os.path.isdir(_DESCRIPTORS):
        return None
    try:
        return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666)
    except OSError:
        return None


def _give_second_name(file: Path, name: Path) -> None:
    """Make `name` hold the content of `file`. This fails rather than replace a file that has that name."""
    try:
        os.link(file, name)
    except FileExistsError:
        raise
    except OSError:
        with ExitStack() as undo, file.open("rb") as source, name.open("xb") as copy:
            undo.callback(_remove, name)
            shutil.copyfileobj(source, copy)
            copy.flush()
            undo.pop_all()
        shutil.copystat(file, name)


def _restore(old: Path, target: Path) -> None:
    """Put the old file back. If that fails too, it stays under its second name."""
    with suppress(OSError):
        if target.exists() and old.samefile(target):
            old.unlink()
        else:
            old.replace(target)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
