"""How much a container may unpack to. A few kilobytes of gzip can hold gigabytes."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager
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


@contextmanager
def library_errors() -> Iterator[None]:
    """The libraries report damage with a dozen unrelated exceptions, from zlib.error to UnicodeDecodeError."""
    try:
        yield
    except (DamageError, MemoryError):
        raise
    except NotImplementedError as error:
        raise DamageError(f"is packed in a way that cannot be read ({error}); unpack it and name the folder") from error
    except Exception as error:
        raise DamageError(f"is damaged or cut short ({error})") from error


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
        self.spend(size_bytes)

    def spend(self, size_bytes: int) -> None:
        """Count bytes that have been unpacked, or that a link stands for."""
        self._bytes_left -= size_bytes
        if self._bytes_left < 0:
            limit_mb = MAX_UNPACKED_BYTES // 2**20
            raise DamageError(f"unpacks to more than {limit_mb} MB, the limit; unpack it and name the folder")


def read_at_most(stream: IO[bytes], limit_bytes: int, start: bytes = b"") -> bytes:
    """Read in pieces, since asking for the limit at once would set that much memory aside for the smallest file."""
    content = io.BytesIO()
    content.write(start)
    while content.tell() < limit_bytes and (piece := stream.read(_PIECE_BYTES)):
        content.write(piece)
    return content.getvalue()
