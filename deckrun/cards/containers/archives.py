"""Zip and tar archives. Their libraries are imported only when one is met."""

from __future__ import annotations

import io
import posixpath
import re
from collections.abc import Iterator

from deckrun.cards.containers.unpacking_limits import Allowance, DamageError, library_errors

_ZIP_MARK = b"PK\x03\x04"
_EMPTY_ZIP_MARK = b"PK\x05\x06"
_ZIP_NAME_LENGTH = slice(26, 28)
_ZIP_NAME_START = 30
_ZIP_ENCRYPTED = 0x1
# What an office document is known by: Microsoft's list of parts, or OpenDocument's media type.
_OFFICE_PARTS = frozenset(("[Content_Types].xml", "mimetype"))
_FIRST_OFFICE_PART = re.compile(r"\[Content_Types\]\.xml|mimetype|(?:_rels|docProps|xl)/.*")
_TAR_BLOCK_BYTES = 512
_TAR_CHECKSUM = slice(148, 156)
_TAR_TYPE = slice(156, 157)
_TAR_MARK = slice(257, 262)
_GNU_MARK = slice(257, 265)
_TAR_PREFIX = slice(345, 500)
_START_OF_A_TAR_HEADER = re.compile(rb"[^\0]+\0+\Z|.{100}[ 0-7]{6}|(?=.{100}[ 0-7]+\Z)[^\0]+\0", re.DOTALL)
"""A name and the zeros that fill its field, or a field of that length and then the file's mode."""
_UNMARKED_TAR_TYPES = b"\0 01234567V"
"""Files, links, devices and folders, and GNU's label of a volume. Every later type came with the mark."""
_TAR_TYPES_OF_NO_FILE = (b"V", b"D")
"""GNU's label of a volume, and its list of a folder."""
_LONGEST_CHAIN_OF_LINKS = 8


def first_zip_entry(data: bytes) -> str | None:
    """Return the name of the first file, if `data` starts as a zip archive does."""
    if not data.startswith(_ZIP_MARK):
        return None
    length = int.from_bytes(data[_ZIP_NAME_LENGTH], "little")
    return data[_ZIP_NAME_START : _ZIP_NAME_START + length].decode("cp437")


def is_zip(data: bytes) -> bool:
    """Say whether `data` is a zip archive of files, and not an NPZ file or an office document, sound or damaged."""
    first = first_zip_entry(data)
    if first is None:
        return data.startswith(_EMPTY_ZIP_MARK)
    import zipfile

    try:
        with library_errors(), zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
    except DamageError:
        return not (first.endswith(".npy") or _FIRST_OFFICE_PART.fullmatch(first))
    return _OFFICE_PARTS.isdisjoint(names) and not all(name.endswith(".npy") for name in names)


def zip_files(data: bytes, allowance: Allowance) -> Iterator[tuple[str, bytes]]:
    import zipfile

    with library_errors(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = [entry for entry in archive.infolist() if not entry.filename.endswith(("/", "\\"))]
        for entry in entries:
            allowance.count_file(entry.file_size)
            if entry.flag_bits & _ZIP_ENCRYPTED:
                raise DamageError(f"needs a password for {entry.filename}; unpack it and name the folder")
        for entry in entries:
            with archive.open(entry) as stream:
                # Asking for the declared size keeps an entry that understates it from filling the memory.
                yield entry.filename, stream.read(entry.file_size + 1)


def is_tar(data: bytes) -> bool:
    """Say whether `data` starts with a tar header. The oldest have no mark, only their checksum."""
    header = data[:_TAR_BLOCK_BYTES]
    found = re.fullmatch(rb" *([0-7]+)[ \0]+", header[_TAR_CHECKSUM])
    if not found or b"\0" not in header:
        return False
    if header[_TAR_MARK] == b"ustar":
        return True
    summed = header[: _TAR_CHECKSUM.start] + b" " * 8 + header[_TAR_CHECKSUM.stop :]
    # Sun's and NeXT's tar summed the bytes as signed numbers.
    checksums = sum(summed), sum(memoryview(summed).cast("b"))
    return int(found[1], 8) in checksums and header[_TAR_TYPE] in _UNMARKED_TAR_TYPES


def tar_files(data: bytes, allowance: Allowance) -> Iterator[tuple[str, bytes]]:
    """A link holds what its target holds, and counts as much toward the limit. A link that leads out of the archive, or
    a device, is an empty file."""
    import tarfile

    contents: dict[str, bytes] = {}
    targets: dict[str, str] = {}
    found: list[tuple[str, bytes | None]] = []
    with library_errors(), tarfile.open(fileobj=io.BytesIO(data), mode="r:", errors="replace") as archive:
        for entry in archive:
            if entry.isdir() or entry.type in _TAR_TYPES_OF_NO_FILE:
                continue
            name, content = posixpath.normpath(_tar_name(entry.name, data, entry.offset_data)), None
            if entry.issym() or entry.islnk():
                folder = posixpath.dirname(name) if entry.issym() else ""
                targets[name] = posixpath.normpath(posixpath.join(folder, entry.linkname))
                # A hard link is to the file as it was then, though a later one may take its name.
                content = contents.get(targets[name]) if entry.islnk() else None
                allowance.count_file(len(content or b""))
            else:
                allowance.count_file(entry.size)
                stream = archive.extractfile(entry)
                content = contents[name] = stream.read() if stream else b""
            found.append((name, content))
        _require_tar_end(data, archive.offset)
    for name, content in found:
        if content is None:
            target = name
            for _ in range(_LONGEST_CHAIN_OF_LINKS):
                target = targets.get(target, target)
            content = contents.get(target, b"")
            allowance.spend(len(content))
        yield name, content


def _tar_name(name: str, data: bytes, content_at: int) -> str:
    """Undo the library's misreading of `tar -g`, which keeps times where POSIX keeps the start of a long name."""
    header = data[content_at - _TAR_BLOCK_BYTES : content_at]
    times = header[_TAR_PREFIX].partition(b"\0")[0] if header[_GNU_MARK] == b"ustar  \0" else b""
    return name.removeprefix(f"{times.decode(errors='replace')}/") if times else name


def _require_tar_end(data: bytes, at: int) -> None:
    """Raise unless the archive ends at `at`, since the library takes a damaged header for the end too.

    It ends with the file, or with two blocks of zeros, after which may stand whatever was in tar's buffer. Some tars
    wrote only one such block. But if a new header follows it, that block is a header that has been wiped. Less
    than a block is a stray tail, as tar takes it, unless it starts as a header does.
    """
    if len(data) - at < _TAR_BLOCK_BYTES and not _START_OF_A_TAR_HEADER.match(data, at):
        return
    blocks = (data[start : start + _TAR_BLOCK_BYTES] for start in range(at, len(data), _TAR_BLOCK_BYTES))
    is_damaged = any(next(blocks, b""))
    if not is_damaged and any(data[at + _TAR_BLOCK_BYTES : at + 2 * _TAR_BLOCK_BYTES]):
        later_header = next(filter(is_tar, blocks), None)
        is_damaged = later_header is not None and data.find(later_header, 0, at) < 0
    if is_damaged:
        raise DamageError(f"is damaged or cut short at byte {at:,}")
