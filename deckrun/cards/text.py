"""Bytes to lines: encodings, line ends, tape images and pasted characters. Every reader starts here."""

from __future__ import annotations

import codecs
import operator
import re
from typing import NamedTuple

from deckrun.core.errors import InputError, Message, Place

CARD_COLUMNS = 80
EBCDIC = "cp037"
_SAMPLE_BYTES = 4096
_USUAL_WIDTHS = (CARD_COLUMNS, 133, 132, 121, 120, 137, 136, 81, 84, 72)
"""Cards and printer lines, with and without a column of carriage control."""
_ALIGNED_CHARACTERS = 8192
"""So many characters, which are about 60 printer lines, are enough to show the width of a record."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = {
    b"%PDF": "a PDF",
    b"PK\x03\x04": "a zip archive or an office document",
    b"\xd0\xcf\x11\xe0": "an office document",
    b"\x1f\x8b": "a gzip archive",
    **dict.fromkeys((b"\x1f\x9d", b"7z\xbc\xaf", b"Rar!\x1a", b"\x28\xb5\x2f\xfd"), "an archive to be unpacked first"),
    b"MATLAB 5.0 MAT-file": "a MAT-file",
    b"{\\rtf": "rich text",
    b"\x89PNG": "a picture",
    **dict.fromkeys((b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\0", b"MM\0*", b"%!PS", b"<svg"), "a picture"),
}
_PASTED = {
    **dict.fromkeys([0xA0, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000], " "),
    **dict.fromkeys([0xAD, *range(0x2010, 0x2016), 0x2212, 0xFE63, 0xFF0D], "-"),
    **dict.fromkeys([0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF], ""),
    **dict.fromkeys([0x85, 0x2028, 0x2029], "\n"),
}
# Inside a word of another script, or an emoji, a joiner is part of the spelling. After ASCII it is debris.
_STRAY_JOINERS = re.compile("(?<![^\x00-\x7f])[\u200c\u200d]+")
_TERMINAL_COLOURS = re.compile("\x1b\\[[0-9;]*[mK]")
_NUL_FILL = re.compile("(?<=[\r\n])\0{1,40}+(?!\0)|(?<!\0)\0{1,80}+(?=[\r\n])")
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")


class Decoded(NamedTuple):
    """A file's characters with line feeds for line ends, and a warning if its code page had to be assumed."""

    text: str
    warnings: tuple[Message, ...] = ()


class NotTextError(InputError):
    """A file is no text. `description` says what it is instead."""

    def __init__(self, message: Message, description: str = "a binary file", *, is_damaged_text: bool = False) -> None:
        super().__init__(message)
        self.description = description
        self.is_damaged_text = is_damaged_text
        """Whether it may be text with some bytes lost."""


def decode(data: bytes, name: str) -> Decoded:
    """Return the text of a file, its characters untouched. Raise a NotTextError if it is empty or not text."""
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            raise NotTextError(Message(f"this is {kind}; expected plain text", Place(name)), kind)
    encoding = wide_or_ebcdic(data)
    assumed = False
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise NotTextError(Message(f"this binary or damaged file is not {encoding} text", Place(name))) from error
        assumed = True
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    if encoding == EBCDIC:
        text = text.replace("\x85", "\n")
    text = text.removeprefix("\ufeff").rstrip("\0\x1a")
    text = _without_fill(text)
    if "\r" in text:
        # A second CR is what a text-mode transfer adds to CR LF.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\x1a" in text:
        text = re.sub("(?m)^\x1a+|\x1a+$", "", text)
    if len(_CONTROLS.findall(text, 0, _SAMPLE_BYTES)) > min(len(text), _SAMPLE_BYTES) / 20:
        raise NotTextError(Message("this is a binary file; expected text", Place(name)))
    if (at := text.find("\0")) >= 0:
        place = Place(name, text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at))
        raise NotTextError(Message("this is a NUL byte; the file is damaged, or binary", place), is_damaged_text=True)
    if not text or text.isspace():
        raise NotTextError(Message("the file is empty", Place(name)), "an empty file")
    return Decoded(text, _code_page_warning(text, name) if assumed else ())


def card_lines(text: str) -> list[str]:
    """Return the lines of decoded text, with a tape image cut into its records and pasted characters made plain."""
    if not text.isascii():
        text = _STRAY_JOINERS.sub("", text.translate(_PASTED))
    lines = _TERMINAL_COLOURS.sub("", text).removesuffix("\n").split("\n")
    if any(line.strip() for line in lines[1:]):
        return lines
    records = [lines[0][start : start + CARD_COLUMNS] for start in range(0, len(lines[0]), CARD_COLUMNS)]
    # Records are padded with blanks; one long typed line is not.
    padded = sum(record[69:72] == "   " for record in records)
    return records if 2 * padded >= len(lines[0]) // CARD_COLUMNS > 0 else lines


def record_width(characters: str | bytes, block_length: int) -> int | None:
    """Return the width of records that have no line ends, or None if no usual width divides `block_length`.

    It is the width at which most characters are the same as the one above them.
    """
    sample = characters[:_ALIGNED_CHARACTERS]

    def alignment(width: int) -> float:
        return sum(map(operator.eq, sample, sample[width:])) / max(len(sample) - width, 1)

    return max((width for width in _USUAL_WIDTHS if block_length % width == 0), key=alignment, default=None)


def decode_lines(data: bytes, name: str) -> list[str]:
    """Return the lines of a file, however it was saved."""
    return card_lines(decode(data, name).text)


def _without_fill(text: str) -> str:
    """Drop the rubouts and NULs that a terminal was sent while its carriage returned.

    NULs are fill only if most lines end in them, and then so is a paper tape's blank leader. Elsewhere
    they stand where data was lost.
    """
    text = text.replace("\x7f", "")
    if "\0" in text and 2 * len(_NUL_FILL.findall(text)) > max(text.count("\n"), text.count("\r")):
        return _NUL_FILL.sub("", text.lstrip("\0"))
    return text


def without_fence(text: str) -> str:
    """Blank the Markdown fence round pasted text. Its lines stay, so that messages count as the user's editor does."""
    if not text.lstrip().startswith("```"):
        return text
    return re.sub(r"```\s*\Z", "", re.sub(r"```.*", "", text, count=1))


def wide_or_ebcdic(data: bytes) -> str | None:
    """Return the encoding of a file that is not ASCII at heart: UTF-16, UTF-32 or EBCDIC."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES].rstrip(b"\0")
    even_zeros, odd_zeros = sample[::2].count(0), sample[1::2].count(0)
    if abs(even_zeros - odd_zeros) > len(sample) / 4:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    # EBCDIC has its digits at F0-F9, and nothing printable where ASCII has its blank and digits.
    ascii_like = sum(map(sample.count, b" 0123456789"))
    ebcdic_like = sum(map(sample.count, "0123456789 ".encode(EBCDIC)))
    return EBCDIC if ebcdic_like > max(10 * ascii_like, len(sample) / 10) and not sample.isascii() else None


def _code_page_warning(text: str, name: str) -> tuple[Message, ...]:
    for number, line in enumerate(card_lines(text), 1):
        if found := re.search("[^\x00-\x7f]", line):
            place = Place(name, number, found.start() + 1, text=line)
            return (
                Message(f"the file is not UTF-8, so this was read as Windows-1252: {found[0]!r}", place, "code-page"),
            )
    return ()
