"""Opening archives and tape images in memory. Each is told by its content, never by its name."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import PurePath
from typing import NamedTuple

from deckrun.cards.containers import archives, compression, tapes
from deckrun.cards.containers.unpacking_limits import MAX_NESTING, Allowance, DamageError
from deckrun.core.errors import InputError, Message, Place

__all__ = ["OPENING_BYTES", "Member", "container_kind", "may_be_container", "members"]

OPENING_BYTES = 2**17
"""So much of its start is enough for `may_be_container`. It holds the longest block of a real tape."""

_COMPRESSED_SUFFIX = re.compile(r"(?<=.)\.(?:gz|bz2|xz|Z)$", re.IGNORECASE)
_DRIVE = re.compile(r"^[A-Za-z]:")
_FINDER_FILE = re.compile(r"(?:^|[/\\])(?:\._[^/\\]*|\.DS_Store)$")
_FINDER_MARKS = (b"\0\x05\x16\x07", b"\0\0\0\x01Bud1")
"""macOS adds to an archive a file `._NAME` with each file's attributes, and a `.DS_Store` with each window's layout."""


class Member(NamedTuple):
    """One file of a container."""

    name: str
    """Its path inside, with forward slashes. It is relative, has no `..`, and no other member has it."""
    data: bytes


class _ContainerFormat(NamedTuple):
    kind: str
    recognise: Callable[[bytes], bool]
    files: Callable[[bytes, Allowance], Iterable[tuple[str, bytes]]]
    """Gives each file's path and content. The one file of a compressed stream has no path."""


# A tar archive starts with the name of its first file, which could be any other format's mark.
_FORMATS = (
    _ContainerFormat("tar archive", archives.is_tar, archives.tar_files),
    _ContainerFormat("zip archive", archives.is_zip, archives.zip_files),
    _ContainerFormat("compressed file", compression.is_compressed, compression.compressed_file),
    _ContainerFormat("SIMH tape image", tapes.is_simh, tapes.simh_files),
    _ContainerFormat("AWS tape image", tapes.is_aws, tapes.aws_files),
)


def members(name: str, data: bytes) -> list[Member] | None:
    """Return the files in a container, in its own order, or None if `data` is no container.

    A container inside another is opened too, and counts as a folder. A tape's files are `file-001`, `file-002` and so
    on. NPZ files and office documents are zip archives, but no containers. The notes that macOS adds are no files.
    Raise an InputError, which names the container as `name`, if it is damaged or past a limit.
    """
    if _format_of(data) is None:
        return None
    return _named_apart(_opened(name, data, Allowance(), 1))


def container_kind(data: bytes) -> str | None:
    """Return what kind of container `data` is, in words, without unpacking it."""
    found = _format_of(data)
    return found.kind if found else None


def may_be_container(opening: bytes) -> bool:
    """Say whether a file that starts so could be a container. A tape may show that it is one only further on."""
    return _format_of(opening) is not None or tapes.starts_as_simh(opening)


def _format_of(data: bytes) -> _ContainerFormat | None:
    return next((candidate for candidate in _FORMATS if candidate.recognise(data)), None)


def _opened(name: str, data: bytes, allowance: Allowance, depth: int) -> Iterator[Member]:
    """Yield the files of a container, or a plain file as itself, with no name."""
    found = _format_of(data)
    if found is None:
        yield Member("", data)
        return
    try:
        if depth > MAX_NESTING:
            raise DamageError(f"lies inside {MAX_NESTING} other containers; the limit is {MAX_NESTING} levels")
        files = list(found.files(data, allowance))
    except DamageError as error:
        raise InputError(Message(f"this {found.kind} {error}", Place(name))) from error
    own_name = _COMPRESSED_SUFFIX.sub("", PurePath(name).name).strip("<>")
    for path, content in files:
        if _FINDER_FILE.search(path) and content.startswith(_FINDER_MARKS):
            continue
        for member in _opened(f"{name}/{path}" if path else name, content, allowance, depth + 1):
            yield Member("/".join(filter(None, (path, member.name))) or own_name, member.data)


def _named_apart(found: Iterable[Member]) -> list[Member]:
    """Make each name a relative path, and number the later files of one name."""
    named: dict[str, Member] = {}
    uses: dict[str, int] = {}
    for member in found:
        parts = re.split(r"[/\\]", _DRIVE.sub("", member.name))
        name = wanted = "/".join(part for part in parts if part not in ("", ".", "..")) or "file"
        while name in named:
            uses[wanted] = uses.get(wanted, 1) + 1
            name = f"{wanted}-{uses[wanted]}"
        named[name] = Member(name, member.data)
    return list(named.values())
