"""Zip and tar archives, and gzip, bzip2 and xz streams. Their libraries are imported only when one is met."""

from __future__ import annotations

import io
import posixpath
import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from deckrun.cards.containers.unpacking_limits import Allowance, DamageError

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
_LONGEST_CHAIN_OF_LINKS = 8
_STREAM_MARKS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)", "lzma": rb"\xfd7zXZ\0"}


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
        with _library_errors(), zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
    except DamageError:
        return not (first.endswith(".npy") or _FIRST_OFFICE_PART.fullmatch(first))
    return _OFFICE_PARTS.isdisjoint(names) and not all(name.endswith(".npy") for name in names)


def zip_files(data: bytes, allowance: Allowance) -> Iterator[tuple[str, bytes]]:
    import zipfile

    with _library_errors(), zipfile.ZipFile(io.BytesIO(data)) as archive:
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
    blanked = sum(header) - sum(header[_TAR_CHECKSUM]) + sum(b" " * 8)
    return int(found[1], 8) == blanked or header[257:262] == b"ustar"


def tar_files(data: bytes, allowance: Allowance) -> Iterator[tuple[str, bytes]]:
    """A link holds what its target holds. A link that leads out of the archive, or a device, is an empty file."""
    import tarfile

    contents: dict[str, bytes] = {}
    targets: dict[str, str] = {}
    found: list[tuple[str, bytes | None]] = []
    with _library_errors(), tarfile.open(fileobj=io.BytesIO(data), mode="r:", errors="replace") as archive:
        for entry in archive:
            if entry.isdir():
                continue
            allowance.count_file(entry.size)
            name = posixpath.normpath(entry.name)
            if entry.isfile() and (stream := archive.extractfile(entry)):
                contents[name] = stream.read()
            elif entry.linkname:
                folder = posixpath.dirname(name) if entry.issym() else ""
                targets[name] = posixpath.normpath(posixpath.join(folder, entry.linkname))
            found.append((name, contents[name] if entry.isfile() else None))
        # The library takes a damaged or missing header for the end of the archive.
        rest = data[archive.offset :]
        if not rest or rest.strip(b"\0"):
            raise DamageError(f"is damaged or cut short at byte {archive.offset:,}")
    for name, content in found:
        target = name
        for _ in range(_LONGEST_CHAIN_OF_LINKS):
            target = targets.get(target, target)
        yield name, contents.get(target, b"") if content is None else content


def is_compressed(data: bytes) -> bool:
    return _stream_library(data) is not None


def compressed_file(data: bytes, allowance: Allowance) -> Iterator[tuple[str, bytes]]:
    library = import_module(_stream_library(data) or "gzip")
    with _library_errors(), library.open(io.BytesIO(data)) as stream:
        yield "", allowance.read(stream)


def _stream_library(data: bytes) -> str | None:
    return next((library for library, mark in _STREAM_MARKS.items() if re.match(mark, data)), None)


@contextmanager
def _library_errors() -> Iterator[None]:
    """The libraries report damage with a dozen unrelated exceptions, from zlib.error to UnicodeDecodeError."""
    try:
        yield
    except (DamageError, MemoryError):
        raise
    except NotImplementedError as error:
        raise DamageError(f"is packed in a way that cannot be read ({error}); unpack it and name the folder") from error
    except Exception as error:
        raise DamageError(f"is damaged or cut short ({error})") from error
