"""Finding the decks in folders, and giving each one's output a name of its own."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import PurePath
from typing import NamedTuple

from deckrun.errors import DeckrunError
from deckrun.files import PathName

MAX_FILES = 1_000_000
_RESULT_SUFFIXES = (".lst", ".csv", ".json", ".mat", ".png", ".svg", ".pdf")
# Decks have no suffix of their own, so every file is tried but for these.
_SKIPPED_SUFFIXES = frozenset(
    (
        *_RESULT_SUFFIXES,
        *(".jsonl", ".npz", ".html", ".htm", ".cut", ".ffs", ".ffd", ".ffe", ".msi", ".pln", ".out"),
        *(".jpg", ".jpeg", ".gif", ".tif", ".tiff", ".xls", ".xlsx"),
        *(".log", ".md", ".rtf", ".doc", ".docx", ".zip", ".gz", ".tar", ".py", ".bak"),
    )
)
_SKIPPED_NAME = re.compile(r"readme(\..*)?|thumbs\.db|desktop\.ini|.*~", re.IGNORECASE)


class Entry(NamedTuple):
    """One file of a batch."""

    path: str
    stem: str
    """The name of its outputs, without a suffix, relative to the output folder."""


class Skipped(NamedTuple):
    path: str
    reason: str
    """It completes the word "skipped"."""


class Archive(NamedTuple):
    """What a batch will run, and what it passed over."""

    entries: list[Entry]
    skipped: list[Skipped]


def find_decks(paths: Iterable[PathName], output_folder: PathName | None = None) -> Archive:
    """Return each named file, and the files under each named folder in order of name."""
    names: dict[str, str] = {}
    skipped: dict[str, str] = {}
    output = None if output_folder is None else os.path.realpath(output_folder)
    for path in (os.fspath(given) for given in paths):
        if not os.path.isdir(path):
            names.setdefault(path, "stdin" if path == "-" else os.path.basename(path))
            continue
        if os.path.realpath(path) == output:
            raise DeckrunError(f"{path}: this folder is also an input; write the results to another")
        for file, relative, is_in_output in _files_under(path, "", output, frozenset()):
            # The results of the last run are where they belong, and are no news.
            if is_in_output and file.endswith(_RESULT_SUFFIXES):
                continue
            if reason := "in the output folder" if is_in_output else _reason_to_skip(file):
                skipped[file] = reason
            else:
                names.setdefault(file, relative)
            if len(names) + len(skipped) > MAX_FILES:
                raise DeckrunError(f"{path}: this folder holds more than {MAX_FILES:,} files, the limit")
    entries = list(map(Entry, names, _distinct_stems(list(names.values()))))
    return Archive(entries, [Skipped(file, reason) for file, reason in skipped.items() if file not in names])


def _reason_to_skip(path: str) -> str | None:
    name = os.path.basename(path)
    if name.startswith("."):
        return "as hidden"
    if os.path.splitext(name)[1].lower() in _SKIPPED_SUFFIXES or _SKIPPED_NAME.fullmatch(name):
        return "by name"
    # Reading a pipe would wait for ever. A broken link, or a folder that cannot be listed, is tried and fails.
    return "as a pipe or device" if os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)) else None


def _files_under(
    folder: str, prefix: str, output: str | None, above: frozenset[str]
) -> Iterator[tuple[str, str, bool]]:
    """Yield each file's path, its path from the top folder, and whether it lies in the output folder.

    A hidden folder counts as one file. A folder that a link leads back to is read once.
    """
    real = os.path.realpath(folder)
    if real in above:
        return
    is_in_output = output == real or output in above
    try:
        with os.scandir(folder) as found:
            entries = sorted(found, key=lambda entry: entry.name)
    except OSError:
        yield folder, prefix.rstrip(os.sep) or os.path.basename(real), is_in_output
        return
    for entry in entries:
        if os.path.isdir(entry.path) and not entry.name.startswith("."):
            yield from _files_under(entry.path, prefix + entry.name + os.sep, output, above | {real})
        else:
            yield entry.path, prefix + entry.name, is_in_output


def _distinct_stems(names: list[str]) -> list[str]:
    """Drop each suffix, unless that makes two names alike; number those that still are. Case does not count."""
    stems = [str(PurePath(name).with_suffix("")) if PurePath(name).name.strip(".") else "deck" for name in names]
    counts = Counter(stem.casefold() for stem in stems)
    stems = [stem if counts[stem.casefold()] == 1 else name for stem, name in zip(stems, names, strict=True)]
    wanted = {stem.casefold() for stem in stems}
    uses: Counter[str] = Counter()
    distinct = []
    for stem in stems:
        key = stem.casefold()
        uses[key] += 1
        while uses[key] > 1 and f"{key}-{uses[key]}" in wanted:
            uses[key] += 1
        distinct.append(stem if uses[key] == 1 else f"{stem}-{uses[key]}")
    return distinct
