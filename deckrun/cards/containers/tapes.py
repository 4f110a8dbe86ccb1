"""The framing of tape images: blocks of bytes, with a tape mark after each file.

SIMH (`.tap`) puts a block's length, as four bytes with the lowest first, before it and after it. AWS (`.aws`, from
Hercules) puts six bytes before each piece of a block: its length, the length of the piece before, and flags.
"""

from __future__ import annotations

import io
import struct
from collections.abc import Iterable, Iterator
from itertools import islice

from deckrun.cards.containers.tape_records import data_files
from deckrun.cards.containers.unpacking_limits import MAX_TAPE_BLOCKS, Allowance, DamageError

_TAPE_MARK = None
_MOST_LEADING_MARKS = 4

_SIMH_WORD_BYTES = 4
_SIMH_END_OF_MEDIUM = 0xFFFFFFFF
_SIMH_ERASED_BYTES = {0xFFFFFFFE: 4, 0xFFFEFFFF: 2}
_SIMH_READ_ERROR = 0x80000000
_SIMH_LONGEST_BLOCK = 0x00FFFFFF

_AWS_HEADER = struct.Struct("<HHBB")
_AWS_STARTS_BLOCK, _AWS_TAPE_MARK, _AWS_ENDS_BLOCK = 0x80, 0x40, 0x20
_AWS_COMPRESSION = 0x03
"""Hercules sets these bits in its compressed variant, HET: 1 for zlib, 2 for bzip2."""


def is_simh(data: bytes) -> bool:
    """Say whether the first block of `data` stands between two copies of its length."""
    at = 0
    for _ in range(_MOST_LEADING_MARKS):
        word = _simh_word(data, at)
        if word and word not in _SIMH_ERASED_BYTES:
            return _simh_block_end(data, at) is not None
        at += _SIMH_ERASED_BYTES.get(word, _SIMH_WORD_BYTES)
    return False


def is_aws(data: bytes) -> bool:
    """Say whether `data` starts with the header of a first block, perhaps after tape marks."""
    for at in range(0, min(_MOST_LEADING_MARKS, len(data) // _AWS_HEADER.size) * _AWS_HEADER.size, _AWS_HEADER.size):
        length, previous, flags, spare = _AWS_HEADER.unpack_from(data, at)
        if (length, previous, flags, spare) != (0, 0, _AWS_TAPE_MARK, 0):
            starts_block = flags & ~(_AWS_ENDS_BLOCK | _AWS_COMPRESSION) == _AWS_STARTS_BLOCK
            return starts_block and length > 0 and previous == spare == 0
    return False


def simh_files(data: bytes, allowance: Allowance) -> Iterator[tuple[str, bytes]]:
    return _named_files(_simh_blocks(data), allowance)


def aws_files(data: bytes, allowance: Allowance) -> Iterator[tuple[str, bytes]]:
    return _named_files(_aws_blocks(data, allowance), allowance)


def _named_files(blocks: Iterator[bytes | None], allowance: Allowance) -> Iterator[tuple[str, bytes]]:
    for number, content in enumerate(data_files(_between_marks(islice(blocks, MAX_TAPE_BLOCKS))), 1):
        allowance.count_file(len(content))
        yield f"file-{number:03}", content
    for _ in blocks:
        raise DamageError(f"holds more than {MAX_TAPE_BLOCKS:,} blocks, the limit")


def _between_marks(blocks: Iterable[bytes | None]) -> Iterator[list[bytes]]:
    """Split a tape at its marks. Two end it by custom, but what lies beyond is read too, so that nothing is lost."""
    file: list[bytes] = []
    for block in blocks:
        if block:
            file.append(block)
        elif block is _TAPE_MARK and file:
            yield file
            file = []
    if file:
        yield file


def _simh_blocks(data: bytes) -> Iterator[bytes | None]:
    at = 0
    while at < len(data) and (word := _simh_word(data, at)) != _SIMH_END_OF_MEDIUM:
        if not word or word in _SIMH_ERASED_BYTES:
            yield b"" if word else _TAPE_MARK
            at += _SIMH_ERASED_BYTES.get(word, _SIMH_WORD_BYTES)
            continue
        end = _simh_block_end(data, at)
        if end is None:
            raise DamageError(f"is damaged or cut short: the block at byte {at:,} does not end with its length")
        if word & _SIMH_READ_ERROR:
            raise DamageError(f"is damaged: the block at byte {at:,} is marked as misread from the tape")
        yield data[at + _SIMH_WORD_BYTES : at + _SIMH_WORD_BYTES + word]
        at = end


def _simh_word(data: bytes, at: int) -> int:
    return int.from_bytes(data[at : at + _SIMH_WORD_BYTES], "little")


def _simh_block_end(data: bytes, at: int) -> int | None:
    """Return where the block at `at` ends. SIMH pads a block of odd length with a byte; the E11 emulator does not."""
    word = data[at : at + _SIMH_WORD_BYTES]
    length = _simh_word(data, at) & ~_SIMH_READ_ERROR
    if length <= _SIMH_LONGEST_BLOCK:
        for padding in (length % 2, 0):
            if data.startswith(word, closing := at + _SIMH_WORD_BYTES + length + padding):
                return closing + _SIMH_WORD_BYTES
    return None


def _aws_blocks(data: bytes, allowance: Allowance) -> Iterator[bytes | None]:
    at = last_length = 0
    pieces: list[bytes] = []
    while at < len(data):
        start = at + _AWS_HEADER.size
        length, previous, flags, _ = _AWS_HEADER.unpack(data[at:start].ljust(_AWS_HEADER.size, b"\0"))
        is_in_place = bool(flags & (_AWS_STARTS_BLOCK | _AWS_TAPE_MARK)) != bool(pieces)
        if previous != last_length or start + length > len(data) or not is_in_place:
            raise DamageError(f"is damaged or cut short: the block at byte {at:,} does not fit its header")
        at, last_length = start + length, length
        if flags & _AWS_TAPE_MARK:
            yield _TAPE_MARK
            continue
        pieces.append(data[start:at])
        if flags & _AWS_ENDS_BLOCK:
            block, pieces = b"".join(pieces), []
            yield _expanded(block, flags & _AWS_COMPRESSION, allowance) if flags & _AWS_COMPRESSION else block
        else:
            yield b""
    if pieces:
        raise DamageError("is cut short inside its last block")


def _expanded(block: bytes, method: int, allowance: Allowance) -> bytes:
    import bz2
    import zlib

    unpacker = zlib.decompressobj() if method == 1 else bz2.BZ2Decompressor()
    try:
        content = unpacker.decompress(block, _SIMH_LONGEST_BLOCK)
    except (OSError, zlib.error) as error:
        raise DamageError(f"is damaged: a compressed block cannot be unpacked ({error})") from error
    if not unpacker.eof:
        raise DamageError("is damaged: a compressed block has no end")
    return allowance.read(io.BytesIO(content))
