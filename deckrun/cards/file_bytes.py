"""Finding the bytes that a name stands for: a file, standard input, a bundled deck, or a file in a container."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import IO

from deckrun.cards.containers import OPENING_BYTES, may_be_container, members
from deckrun.cards.containers.unpacking_limits import read_at_most
from deckrun.core.bundled import bundled_decks
from deckrun.core.errors import InputError, Message, Place, nearest_hint

MAX_FILE_BYTES = 128 * 2**20
MAX_DECK_BYTES = 8 * 2**20


def load_bytes(path: str | os.PathLike[str], limit_bytes: int = MAX_FILE_BYTES) -> tuple[str, bytes]:
    """Return the name and content of a file, of standard input (`-`), of a bundled deck, or of a file in a container,
    such as `box.zip/roll.dat`. A container may be as large as any file, whatever `limit_bytes` is."""
    name = os.fspath(path)
    try:
        if name == "-":
            name = "<stdin>"
            if sys.stdin is None:
                raise InputError(Message("standard input is closed; name a file instead", Place(name)))
            return name, _read_within(sys.stdin.buffer, 0, limit_bytes, name)
        if path_of(name) is None and (container := file_holding(name)):
            return name, _member_of(container, name)
        with _locate(name).open("rb") as stream:
            return name, _read_within(stream, os.fstat(stream.fileno()).st_size, limit_bytes, name)
    except OSError as error:
        raise InputError(Message(f"cannot be read: {error.strerror}", Place(name))) from error


def path_of(name: str) -> Path | None:
    """Return the file or folder `name`, or else the bundled deck of that name, if there is one."""
    return Path(name) if os.path.exists(name or os.curdir) else bundled_decks().get(name)


def file_holding(name: str) -> Path | None:
    """Return the file that a path treats as a folder, as `box.zip/roll.dat` does `box.zip`."""
    return next((parent for parent in Path(name).parents if os.path.isfile(parent)), None)


def _member_of(container: Path, name: str) -> bytes:
    files = members(*load_bytes(container))
    if files is None:
        raise InputError(Message(f"there is no such file: {container} is no folder, archive or tape", Place(name)))
    contents, inner = dict(files), Path(name).relative_to(container).as_posix()
    if inner not in contents:
        hint = nearest_hint(inner, contents) or f"; `deckrun survey {container}` lists its files"
        raise InputError(Message(f"there is no such file in {container}{hint}", Place(name)))
    return contents[inner]


def _read_within(stream: IO[bytes], size_bytes: int, limit_bytes: int, name: str) -> bytes:
    """Return all of a stream, or refuse it as soon as it is known to be too long. `size_bytes` is 0 if unknown."""
    start = stream.read(OPENING_BYTES)
    if limit_bytes < MAX_FILE_BYTES and len(start) == OPENING_BYTES and may_be_container(start):
        limit_bytes = MAX_FILE_BYTES
    refuse_size(size_bytes, limit_bytes, name)
    # At a terminal, a second read would wait for a second end of file.
    data = read_at_most(stream, limit_bytes + 1, start) if len(start) == OPENING_BYTES else start
    refuse_size(len(data), limit_bytes, name)
    return data


def _locate(name: str) -> Path:
    path = path_of(name)
    if path is None:
        hint = nearest_hint(name, bundled_decks()) or " (`deckrun decks` lists them)"
        raise InputError(Message(f"there is no such file or bundled deck{hint}", Place(name)))
    if path.is_dir():
        raise InputError(Message("this is a folder; expected a file", Place(name)))
    return path


def refuse_size(size_bytes: int, limit_bytes: int, name: str) -> None:
    """Raise an InputError if the file `name` is past its limit."""
    if size_bytes > limit_bytes:
        raise InputError(Message(f"the file is larger than {limit_bytes // 2**20} MB, the limit", Place(name)))
