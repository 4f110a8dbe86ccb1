"""The blocks of a tape's file to lines: standard labels, and records of fixed or varying length."""

from __future__ import annotations

import math
import re
import string
from collections.abc import Iterable, Iterator

from deckrun.cards.containers.unpacking_limits import DamageError
from deckrun.cards.text import CARD_COLUMNS, EBCDIC, record_width, wide_or_ebcdic

_LABEL = re.compile(r"(?:VOL|HDR|EOF|EOV|UVL|UHL|UTL)[0-9]")
_FIXED_RECORDS_LABEL = re.compile(r"HDR2F\d{5}(\d{5})")
_LONGEST_LINE = 256
_COUNT_BYTES = 4
_ANSI_PADDING = b"^"
# Line ends and the bytes of binary files. NUL, DEL, a tab and a form feed may stand in a record of text.
_NO_RECORD_TEXT = re.compile("[\x01-\x08\n\r\x0e-\x1f\x85]")
_PRINTABLE = [string.printable.encode(encoding) for encoding in ("ascii", EBCDIC)]
_LEAST_PRINTABLE_SHARE = 0.75
"""Of random bytes 0.4 are printable. Text falls short of 1 by the binary counts of its records (chosen)."""
_SAMPLE_BYTES = 4096


def is_text(blocks: list[bytes]) -> bool:
    """Say whether each of these blocks holds characters, in ASCII or EBCDIC."""
    samples = [block[:_SAMPLE_BYTES] for block in blocks]
    return any(
        all(len(sample.translate(None, printable)) <= (1 - _LEAST_PRINTABLE_SHARE) * len(sample) for sample in samples)
        for printable in _PRINTABLE
    )


def data_files(files: Iterable[list[bytes]]) -> Iterator[bytes]:
    """Yield the content of each file of a tape, but for its IBM or ANSI labels, which only describe the others."""
    width = None
    for blocks in files:
        if labels := _labels(blocks):
            if labels.startswith("EOV"):
                raise DamageError("ends in a file that continues on another reel")
            found = _FIXED_RECORDS_LABEL.search(labels)
            width = int(found[1]) if found else None
        else:
            yield _content(blocks, width)


def _labels(blocks: list[bytes]) -> str | None:
    """Return the text of a file that holds nothing but labels."""
    for encoding in (EBCDIC, "latin-1"):
        if all(len(block) == CARD_COLUMNS and _LABEL.match(block.decode(encoding)) for block in blocks):
            return b"".join(blocks).decode(encoding)
    return None


def _content(blocks: list[bytes], width: int | None) -> bytes:
    """Return a file of records as lines of text, and any other file, such as a tar archive, as it is."""
    records = _counted_records(blocks) or _fixed_records(blocks, width)
    characters = b"".join(records or ())
    encoding = EBCDIC if wide_or_ebcdic(characters) == EBCDIC else "latin-1"
    if records is None or _NO_RECORD_TEXT.search(characters.decode(encoding)):
        return b"".join(blocks)
    text = "".join(record.decode(encoding).rstrip(" \0") + "\n" for record in records)
    return text.encode("utf-8" if encoding == EBCDIC else encoding)


def _counted_records(blocks: list[bytes]) -> list[bytes] | None:
    """Return the records of IBM's format V or ANSI's format D, or None if the blocks are of neither.

    A record starts with four bytes that give its length, themselves included: in V a binary number and two zeros, and
    in D four digits. A block of format V starts with its own length in the same way.
    """
    records = []
    for block in blocks:
        is_binary = block.startswith(len(block).to_bytes(4, "big")[2:] + b"\0\0")
        at = _COUNT_BYTES if is_binary else 0
        end = len(block if is_binary else block.rstrip(_ANSI_PADDING))
        while at < end:
            count = block[at : at + _COUNT_BYTES]
            if not (count.endswith(b"\0\0") if is_binary else count.isdigit()):
                return None
            length = int.from_bytes(count[:2], "big") if is_binary else int(count)
            if length < _COUNT_BYTES or at + length > len(block):
                return None
            records.append(block[at + _COUNT_BYTES : at + length])
            at += length
    return records


def _fixed_records(blocks: list[bytes], width: int | None) -> list[bytes] | None:
    """Cut blocks into records of the label's width, or of the usual width at which their columns line up best."""
    unpadded = [block.rstrip(_ANSI_PADDING) or block for block in blocks]
    width = width or _likeliest_width(unpadded) or _likeliest_width(blocks)
    if width is None:
        return blocks if max(map(len, blocks)) <= _LONGEST_LINE else None
    # ANSI fills a block with circumflexes, so no record starts among those at its end.
    return [
        block[start : start + width]
        for block, filled in zip(blocks, unpadded, strict=True)
        for start in range(0, len(filled), width)
    ]


def _likeliest_width(blocks: list[bytes]) -> int | None:
    return record_width(b"".join(blocks), math.gcd(*map(len, blocks)))
