"""The framing of tape images: blocks of bytes, with a tape mark after each file.

SIMH (`.tap`) puts a block's length, as four bytes with the lowest first, before it and after it. Their top four bits
are a class (Supnik, SIMH Magtape Representation and Handling, 2022). AWS (`.aws`, from Hercules) puts six bytes before
each piece of a block: its length, the length of the piece before, and flags.
"""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from deckrun.cards.containers.archives import is_tar
from deckrun.cards.containers.tape_records import data_files, is_text
from deckrun.cards.containers.unpacking_limits import MAX_TAPE_BLOCKS, Allowance, DamageError

_TAPE_MARK = None
_MOST_LEADING_MARKS = 4
_MOST_LEADING_WORDS = 10_000
"""Of erased tape before the first block, which is some feet of it."""
_BLOCKS_ON_A_REEL = 100_000
_SAMPLE_BLOCKS = 20
_LONGEST_USUAL_BLOCK = 2**16

_SIMH_WORD_BYTES = 4
_SIMH_END_OF_MEDIUM = 0xFFFFFFFF
_SIMH_HALF_GAP = 0xFFFEFFFF
_SIMH_LENGTH_BITS = 28
_SIMH_GOOD_DATA, _SIMH_MISREAD_DATA = 0x0, 0x8
_SIMH_MARKERS = (0x7, 0xF)
"""The classes of a word that stands alone, such as erased tape. Any other is framed as a block is, and is no data of
the tape: a description of the reel, or a simulator's own record."""
_SIMH_LONGEST_BLOCK = 0x00FFFFFF

_AWS_HEADER = struct.Struct("<HHBB")
_AWS_STARTS_BLOCK, _AWS_TAPE_MARK, _AWS_ENDS_BLOCK = 0x80, 0x40, 0x20
_AWS_COMPRESSION = 0x03
"""Hercules sets these bits in its compressed variant, HET: 1 for zlib, 2 for bzip2."""


def starts_as_simh(data: bytes) -> bool:
    """Say whether the first block of `data` stands between two copies of its length."""
    marks = 0
    try:
        for block in islice(_simh_blocks(data, refuse_misread=False), _MOST_LEADING_WORDS):
            marks += block is _TAPE_MARK
            if block or marks >= _MOST_LEADING_MARKS:
                return bool(block)
    except DamageError:
        pass
    return False


def is_simh(data: bytes) -> bool:
    """Say whether `data` is a SIMH tape image.

    Fortran frames the records of an unformatted file in the same way. So the first file must also end in a tape mark,
    or hold text or a tar archive.
    """
    if not starts_as_simh(data):
        return False
    sample: list[bytes] = []
    with suppress(DamageError):
        blocks = _simh_blocks(data, refuse_misread=False)
        for block in islice(blocks, _BLOCKS_ON_A_REEL):
            if block is _TAPE_MARK and sample:
                # Four zeros could be anything, unless the framing goes on after them.
                next(blocks, None)
                return True
            if block and len(sample) < _SAMPLE_BLOCKS:
                sample.append(block)
    return is_tar(sample[0]) or is_text(sample)


def is_aws(data: bytes) -> bool:
    """Say whether `data` starts with a first block, perhaps after tape marks, whose length the next header repeats."""
    for at in range(0, min(_MOST_LEADING_MARKS, len(data) // _AWS_HEADER.size) * _AWS_HEADER.size, _AWS_HEADER.size):
        length, previous, flags, spare = _AWS_HEADER.unpack_from(data, at)
        if (length, previous, flags, spare) != (0, 0, _AWS_TAPE_MARK, 0):
            starts_block = flags & ~(_AWS_ENDS_BLOCK | _AWS_COMPRESSION) == _AWS_STARTS_BLOCK
            end = at + _AWS_HEADER.size + length
            is_confirmed = end == len(data) or _aws_header(data, end)[1] == length
            return starts_block and length > 0 and previous == spare == 0 and is_confirmed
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


def _simh_blocks(data: bytes, refuse_misread: bool = True) -> Iterator[bytes | None]:
    """Yield each block and tape mark, and no bytes for anything else."""
    at = marks_in_a_row = 0
    while at < len(data) and (word := _simh_word(data, at)) != _SIMH_END_OF_MEDIUM:
        word_class, length = divmod(word, 2**_SIMH_LENGTH_BITS)
        if not word or word_class in _SIMH_MARKERS:
            yield b"" if word else _TAPE_MARK
            marks_in_a_row += not word
            at += _SIMH_WORD_BYTES // 2 if word == _SIMH_HALF_GAP else _SIMH_WORD_BYTES
            continue
        end = _simh_block_end(data, at)
        if end is None:
            if _is_past_the_end(data, at, marks_in_a_row, could_start_block=word <= _LONGEST_USUAL_BLOCK):
                return
            raise DamageError(f"is damaged or cut short: the block at byte {at:,} does not end with its length")
        if word_class == _SIMH_MISREAD_DATA and refuse_misread:
            raise DamageError(f"is damaged: the block at byte {at:,} is marked as misread from the tape")
        if word_class in (_SIMH_GOOD_DATA, _SIMH_MISREAD_DATA):
            yield data[at + _SIMH_WORD_BYTES : at + _SIMH_WORD_BYTES + length]
            marks_in_a_row = 0
        else:
            yield b""
        at = end


def _is_past_the_end(data: bytes, at: int, marks_in_a_row: int, could_start_block: bool) -> bool:
    """Say whether bytes that are no block only follow the tape: one byte repeated after a mark, as a transfer pads a
    file, or anything after the two marks that end a tape."""
    if could_start_block or not marks_in_a_row:
        return False
    return marks_in_a_row > 1 or data.count(data[at], at) == len(data) - at


def _simh_word(data: bytes, at: int) -> int:
    return int.from_bytes(data[at : at + _SIMH_WORD_BYTES], "little")


def _simh_block_end(data: bytes, at: int) -> int | None:
    """Return where the block at `at` ends. SIMH pads a block of odd length with a byte; the E11 emulator does not."""
    word = data[at : at + _SIMH_WORD_BYTES]
    length = _simh_word(data, at) % 2**_SIMH_LENGTH_BITS
    if length <= _SIMH_LONGEST_BLOCK:
        for padding in (length % 2, 0):
            if data.startswith(word, closing := at + _SIMH_WORD_BYTES + length + padding):
                return closing + _SIMH_WORD_BYTES
    return None


def _aws_header(data: bytes, at: int) -> tuple[int, ...]:
    return _AWS_HEADER.unpack(data[at : at + _AWS_HEADER.size].ljust(_AWS_HEADER.size, b"\0"))


def _aws_blocks(data: bytes, allowance: Allowance) -> Iterator[bytes | None]:
    at = last_length = marks_in_a_row = 0
    pieces: list[bytes] = []
    while at < len(data):
        start = at + _AWS_HEADER.size
        length, previous, flags, _ = _aws_header(data, at)
        is_in_place = bool(flags & (_AWS_STARTS_BLOCK | _AWS_TAPE_MARK)) != bool(pieces)
        if previous != last_length or start + length > len(data) or not is_in_place:
            if _is_past_the_end(data, at, marks_in_a_row, could_start_block=is_in_place and not previous):
                return
            raise DamageError(f"is damaged or cut short: the block at byte {at:,} does not fit its header")
        at, last_length = start + length, length
        marks_in_a_row = marks_in_a_row + 1 if flags & _AWS_TAPE_MARK else 0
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
    allowance.spend(len(content))
    return content
