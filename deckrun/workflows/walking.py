"""Going through folders, and the archives and tape images in them, file by file."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import NamedTuple

from deckrun.cards.containers import container_kind, members
from deckrun.cards.file_bytes import MAX_FILE_BYTES, load_bytes
from deckrun.core.errors import DeckrunError, InputError, Message, Place, printable
from deckrun.core.overviews import counted

MAX_FILES = 1_000_000
NOT_READ = "not-read"
"""The code of the message about a file that is left alone on purpose, and is not damaged."""


class Found(NamedTuple):
    """One file of a folder, or one member of a container."""

    path: str
    """A member's is that of its container, a slash, and its own."""
    relative: str
    """Its path from the top folder, with forward slashes."""
    content: bytes | Message
    """Its bytes, or why they cannot be had."""
    container: str = ""
    """The path of the file that holds it, if it is a member."""
    holds: str = ""
    """What it is, in words, if it is a container."""


def paths_under(top: str) -> list[tuple[str, str]]:
    """Return the path of each file under a folder, and its path from that folder, in order of name.

    A file stands for itself. A folder that a link leads back to is read once.
    """
    if not os.path.isdir(top):
        return [(top, os.path.basename(top))]
    paths = []
    for found in _walk(top, "", frozenset()):
        paths.append(found)
        if len(paths) > MAX_FILES:
            raise DeckrunError(f"{top}: this folder holds more than {MAX_FILES:,} files, the limit")
    return paths


def opened(path: str, relative: str) -> Iterator[Found]:
    """Yield a file with its content, and then each of its members if it is a container."""
    content = content_of(path)
    if isinstance(content, Message):
        yield Found(path, relative, content)
        return
    try:
        inside = members(path, content)
    except InputError as error:
        yield Found(path, relative, error.messages[0])
        return
    if inside is None:
        yield Found(path, relative, content)
        return
    holds = f"{container_kind(content)} that holds {counted(len(inside), 'file')}"
    yield Found(path, relative, content, holds=holds)
    for member in inside:
        name = printable(member.name)
        yield Found(f"{path}/{name}", f"{relative}/{name}", member.data, container=path)


def content_of(path: str) -> bytes | Message:
    """Return the bytes of a file in a folder, or why they cannot be had."""
    if os.path.isdir(path):
        return Message("this folder cannot be listed", Place(path))
    if not os.path.exists(path):
        return Message("this is a link to nothing" if os.path.lexists(path) else "there is no such file", Place(path))
    # Reading a pipe would wait for ever.
    if not os.path.isfile(path):
        return Message("a pipe or device", Place(path), NOT_READ)
    try:
        return load_bytes(path, MAX_FILE_BYTES)[1]
    except InputError as error:
        if os.path.getsize(path) > MAX_FILE_BYTES:
            return Message(f"a file of more than {MAX_FILE_BYTES // 2**20} MB, the limit", Place(path), NOT_READ)
        return error.messages[0]


def _walk(folder: str, prefix: str, above: frozenset[str]) -> Iterator[tuple[str, str]]:
    real = os.path.realpath(folder)
    if real in above:
        return
    try:
        with os.scandir(folder) as found:
            entries = sorted(found, key=lambda entry: entry.name)
    except OSError:
        yield folder, prefix.rstrip("/") or os.path.basename(real)
        return
    for entry in entries:
        if os.path.isdir(entry.path):
            yield from _walk(entry.path, f"{prefix}{entry.name}/", above | {real})
        else:
            yield entry.path, prefix + entry.name
