"""Remembering the files whose names deckrun chose, so that a later run can tell them from a user's own.

The record is kept in the user's cache folder, since a file among the results would be litter. It has one file for each
output folder, with a line for each output: its checksum, then its name. Losing it loses nothing, because a file that is
not in it is kept.
"""

from __future__ import annotations

import hashlib
import os
from contextlib import suppress
from pathlib import Path


def checksum(path: Path) -> str:
    """Return the SHA-256 of a file's content."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


class Ledger:
    """What deckrun has written. Each folder's record is read once."""

    def __init__(self) -> None:
        self._checksums: dict[Path, dict[str, str]] = {}

    def is_ours(self, path: Path) -> bool:
        """Say whether deckrun wrote the file at this real path, and nobody has changed it since."""
        recorded = self._folder(path.parent).get(_one_word(path.name))
        try:
            return recorded is not None and recorded == checksum(path)
        except OSError:
            return False

    def record(self, path: Path) -> None:
        """Note that deckrun has just written the file at this real path."""
        with suppress(OSError):
            checksums, name, content = self._folder(path.parent), _one_word(path.name), checksum(path)
            if checksums.get(name) != content:
                checksums[name] = content
                record = _record_of(path.parent)
                record.parent.mkdir(parents=True, exist_ok=True)
                with record.open("a", encoding="ascii") as stream:
                    stream.write(f"{content} {name}\n")

    def _folder(self, folder: Path) -> dict[str, str]:
        if folder not in self._checksums:
            try:
                lines = _record_of(folder).read_text(encoding="ascii", errors="replace").splitlines()
            except OSError:
                lines = []
            # A later line about a name overrides an earlier one.
            self._checksums[folder] = {name: content for content, _, name in (line.partition(" ") for line in lines)}
        return self._checksums[folder]


def _record_of(folder: Path) -> Path:
    from platformdirs import user_cache_path

    return user_cache_path("deckrun", appauthor=False) / "written" / hashlib.sha256(os.fsencode(folder)).hexdigest()


def _one_word(name: str) -> str:
    """A file's name may hold blanks and line breaks."""
    return os.fsencode(name).hex()
