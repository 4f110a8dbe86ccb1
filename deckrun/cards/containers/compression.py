"""Streams of gzip, bzip2, xz and Unix compress. Their libraries are imported only when one is met."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from typing import Any

from deckrun.cards.containers.unpacking_limits import Allowance, DamageError, library_errors

_MARKS = {
    "gzip": re.compile(rb"\x1f\x8b\x08"),
    "bzip2": re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)"),
    "xz": re.compile(rb"\xfd7zXZ\0"),
    "compress": re.compile(rb"\x1f\x9d[\x09-\x10\x89-\x90]"),
}
_ZEROS = re.compile(rb"\0*")
_GZIP_WINDOW = 16 + 15
"""zlib's number for the largest window, inside gzip's header and checksum."""
_FED_BYTES = 2**14
_PIECE_BYTES = 2**20

_LZW_HEADER_BYTES = 3
_LZW_MAY_CLEAR, _LZW_WIDEST = 0x80, 0x1F
_LZW_FIRST_BITS = 9
_LZW_CLEAR = 256


def is_compressed(data: bytes) -> bool:
    return any(mark.match(data) for mark in _MARKS.values())


def compressed_file(data: bytes, allowance: Allowance) -> Iterator[tuple[str, bytes]]:
    method = next(method for method, mark in _MARKS.items() if mark.match(data))
    content = io.BytesIO()
    with library_errors():
        for piece in _lzw_pieces(data) if method == "compress" else _stream_pieces(data, method):
            allowance.spend(len(piece))
            content.write(piece)
    yield "", content.getvalue()


def _stream_pieces(data: bytes, method: str) -> Iterator[bytes]:
    """Yield the content of each stream in turn. What follows the last is ignored, as gzip ignores it: a transfer or a
    tape pads a file to whole blocks."""
    at = 0
    while _MARKS[method].match(data, at):
        unpacker = _unpacker(method)
        is_drained = True
        while not unpacker.eof:
            if not is_drained:
                # zlib hands back what it has not used, and the others hold on to it.
                fed = getattr(unpacker, "unconsumed_tail", b"")
            elif fed := data[at : at + _FED_BYTES]:
                at += len(fed)
            else:
                raise DamageError("is damaged or cut short: its stream has no end")
            piece = unpacker.decompress(fed, _PIECE_BYTES)
            is_drained = len(piece) < _PIECE_BYTES
            yield piece
        at -= len(unpacker.unused_data)
        at = zeros.end() if (zeros := _ZEROS.match(data, at)) else at


def _unpacker(method: str) -> Any:
    if method == "gzip":
        import zlib

        return zlib.decompressobj(_GZIP_WINDOW)
    if method == "bzip2":
        import bz2

        return bz2.BZ2Decompressor()
    import lzma

    return lzma.LZMADecompressor()


def _lzw_pieces(data: bytes) -> Iterator[bytes]:
    """Yield the content of a `.Z` file, which gzip opens but Python's library does not.

    Each code stands for a string, and defines the next new one: the string before it, plus its own first byte. Codes
    come in groups of eight, lowest bit first, and the rest of a group is passed over when their width changes.
    """
    may_clear, most_bits = bool(data[2] & _LZW_MAY_CLEAR), data[2] & _LZW_WIDEST
    first_strings = [bytes([byte]) for byte in range(256)] + ([b""] if may_clear else [])
    strings, previous, bits, at = list(first_strings), b"", _LZW_FIRST_BITS, _LZW_HEADER_BYTES
    while group := data[at : at + bits]:
        at += bits
        codes = int.from_bytes(group, "little")
        for shift in range(0, 8 * len(group) - bits + 1, bits):
            code = (codes >> shift) % 2**bits
            if may_clear and code == _LZW_CLEAR:
                strings, previous, bits = list(first_strings), b"", _LZW_FIRST_BITS
                break
            if code > len(strings) or (code == len(strings) and not previous):
                raise DamageError(f"is damaged before byte {at:,}")
            string = strings[code] if code < len(strings) else previous + previous[:1]
            if previous and len(strings) < 2**most_bits:
                strings.append(previous + string[:1])
            previous = string
            yield string
            # compress widened its codes once even if it was told to keep to 9 bits.
            if len(strings) == 2**bits and (bits < most_bits or bits == _LZW_FIRST_BITS):
                bits += 1
                break
