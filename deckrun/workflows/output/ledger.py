"""Remembering the files that deckrun wrote, so that a later run can tell them from a user's own.

The record is kept in the user's cache folder, since a file among the results would be litter. It has one file for each
output folder, with a line for each output: its checksum, its name, and perhaps the command that made it. Losing it
loses nothing, because a file that is not in it is kept. So a record that cannot be read or written is no error.
"""

from __future__ import annotations

import hashlib
import os
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple


class _Written(NamedTuple):
    checksum: str
    command: str


@dataclass
class _FolderRecord:
    """What has been read so far of the record of one folder."""

    by_name: dict[str, _Written] = field(default_factory=dict)
    bytes_read: int = 0


class Ledger:
    """What deckrun has written, in this run or any other. Every path that it is given is a real path."""

    def __init__(self) -> None:
        self._records: defaultdict[Path, _FolderRecord] = defaultdict(_FolderRecord)

    @contextmanager
    def held(self, paths: Iterable[Path]) -> Iterator[None]:
        """Make other runs wait to replace files in the folders of `paths`, where the system has locks.

        Without a lock two runs may keep each other's results, or one may find the name of its copy taken, and fail.
        """
        with ExitStack() as stack:
            if sys.platform != "win32":
                import fcntl

                # Runs that take their locks in one order cannot wait for each other.
                for folder in sorted({path.parent for path in paths}):
                    with suppress(OSError):
                        fcntl.flock(stack.enter_context(_made_record_of(folder).open("ab")), fcntl.LOCK_EX)
            yield

    def is_ours(self, path: Path, command: str = "") -> bool:
        """Say whether deckrun wrote this file, by this `command` if one is named, and nobody has changed it since."""
        try:
            written = self._written_in(path.parent).get(_one_word(path.name))
            return written is not None and command in ("", written.command) and written.checksum == _checksum(path)
        except OSError:
            return False

    def record(self, path: Path, command: str = "") -> None:
        """Note that deckrun has just written this file."""
        with suppress(OSError):
            record, name, content = _made_record_of(path.parent), _one_word(path.name), _checksum(path)
            with record.open("a", encoding="ascii") as stream:
                if self._written_in(path.parent).get(name) != (content, command):
                    # The line feed comes first, so that a line cut short by a full disk spoils no other.
                    stream.write(f"\n{content} {name} {command}\n")

    def _written_in(self, folder: Path) -> dict[str, _Written]:
        """Return the last line about each name in a folder, with what any run has added since the last look."""
        known = self._records[folder]
        with _record_of(folder).open("rb") as stream:
            stream.seek(known.bytes_read)
            added = stream.read()
        whole_lines = added[: added.rfind(b"\n") + 1]
        known.bytes_read += len(whole_lines)
        for line in whole_lines.decode("ascii", "replace").splitlines():
            content, name, command, *_ = *line.split(), "", "", ""
            known.by_name[name] = _Written(content, command)
        return known.by_name


def _checksum(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _record_of(folder: Path) -> Path:
    from platformdirs import user_cache_path

    # For a user without a home, platformdirs raises, or gives a path that starts with a folder called "~".
    with suppress(RuntimeError, KeyError):
        if (cache := user_cache_path("deckrun", appauthor=False)).is_absolute():
            return cache / "written" / hashlib.sha256(os.fsencode(folder)).hexdigest()
    raise FileNotFoundError("this user has no cache folder")


def _made_record_of(folder: Path) -> Path:
    record = _record_of(folder)
    record.parent.mkdir(parents=True, exist_ok=True)
    return record


def _one_word(name: str) -> str:
    """A file's name may hold blanks and line breaks."""
    return os.fsencode(name).hex()
