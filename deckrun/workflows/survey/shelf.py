"""Holding what one stage of a survey hands to the next in a temporary file, so that memory stays flat."""

from __future__ import annotations

import pickle
import tempfile
import weakref
import zlib
from collections.abc import Callable
from typing import NamedTuple

from deckrun.compare.sides import Side

_IN_MEMORY_BYTES = 16 * 2**20
_MOST_PACKED_CELLS = 100_000
"""A larger side is made again when it is needed, so that an archive of large jobs does not fill the disk."""


class ShelfPlace(NamedTuple):
    start: int
    size_bytes: int


class Shelf:
    """A temporary file of bytes that a later stage needs. It is deleted with this object."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def put(self, data: bytes) -> ShelfPlace:
        start = self._file.seek(0, 2)
        return ShelfPlace(start, self._file.write(data))

    def get(self, slot: ShelfPlace) -> bytes:
        self._file.seek(slot.start)
        return self._file.read(slot.size_bytes)


def packed(side: Side) -> bytes:
    """Return a side that has been read or run as bytes, or nothing if it is too large to be worth keeping."""
    cells = sum(len(table) * len(table.columns) for result in side.results for table in result.tables)
    cells += sum(len(sheet) * len(sheet.columns) for sheet in side.sheets)
    return zlib.compress(pickle.dumps(side), 1) if cells <= _MOST_PACKED_CELLS else b""


def unpacked(content: bytes, make: Callable[[], Side]) -> Side:
    """Return the side that `packed` gave, or make it again."""
    return pickle.loads(zlib.decompress(content)) if content else make()
