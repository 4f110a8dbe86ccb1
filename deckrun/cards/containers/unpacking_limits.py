"""How much a container may unpack to. A few kilobytes of gzip can hold gigabytes."""

from __future__ import annotations

import io
from typing import IO

MAX_UNPACKED_BYTES = 256 * 2**20
"""For all the levels of one container together, so that a `.tar.gz` counts its files twice."""
MAX_MEMBERS = 20_000
MAX_NESTING = 4
MAX_TAPE_BLOCKS = 2_000_000
"""Several reels' worth: 2,400 feet of tape hold about 80,000 unblocked cards."""
_PIECE_BYTES = 2**20


class DamageError(Exception):
    """Why a container cannot be opened. The text completes the words "this zip archive"."""


class Allowance:
    """What is left of the limits while one container, and those inside it, are opened."""

    def __init__(self) -> None:
        self._bytes_left = MAX_UNPACKED_BYTES
        self._members_left = MAX_MEMBERS

    def count_file(self, size_bytes: int) -> None:
        """Count a file whose size is known before it is unpacked."""
        self._members_left -= 1
        if self._members_left < 0:
            raise DamageError(f"holds more than {MAX_MEMBERS:,} files, the limit; unpack it and name the folder")
        self._spend(size_bytes)

    def read(self, stream: IO[bytes] | io.BufferedIOBase) -> bytes:
        """Return all that a stream unpacks to, which is known only by unpacking it."""
        content = read_at_most(stream, self._bytes_left + 1)
        self._spend(len(content))
        return content

    def _spend(self, size_bytes: int) -> None:
        self._bytes_left -= size_bytes
        if self._bytes_left < 0:
            limit_mb = MAX_UNPACKED_BYTES // 2**20
            raise DamageError(f"unpacks to more than {limit_mb} MB, the limit; unpack it and name the folder")


def read_at_most(stream: IO[bytes] | io.BufferedIOBase, limit_bytes: int, start: bytes = b"") -> bytes:
    """Read in pieces, since asking for the limit at once would set that much memory aside for the smallest file."""
    content = io.BytesIO()
    content.write(start)
    while content.tell() < limit_bytes and (piece := stream.read(_PIECE_BYTES)):
        content.write(piece)
    return content.getvalue()
