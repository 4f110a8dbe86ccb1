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
from deckrun.workflows.suffixes import FORMAT_BY_SUFFIX

MAX_FILES = 1_000_000
# Decks have no suffix of their own, so every file is tried but for these.
SKIPPED_SUFFIXES = frozenset(
    (
        *(suffix for suffix, name in FORMAT_BY_SUFFIX.items() if name != "toml"),
        *(".log", ".md", ".rtf", ".doc", ".docx", ".zip", ".gz", ".tar", ".py", ".bak"),
    )
)
_SKIPPED_NAME = re.compile(r"readme(\..*)?|thumbs\.db|desktop\.ini|.*~", re.IGNORECASE)


class Entry(NamedTuple):
    """One file of a batch."""

    path: str
    stem: str
    """The name of its outputs, without a suffix, relative to the output folder."""


class Archive(NamedTuple):
    """What a batch will run, and what it passed over."""

    entries: list[Entry]
    skipped: list[str]


def find_decks(paths: Iterable[PathName], output_folder: PathName | None = None) -> Archive:
    """Return each named file, and the files under each named folder in order of name. Hidden ones are left out."""
    names: dict[str, str] = {}
    skipped = []
    output = None if output_folder is None else os.path.realpath(output_folder)
    for path in (os.fspath(given) for given in paths):
        if not os.path.isdir(path):
            names.setdefault(path, "stdin" if path == "-" else os.path.basename(path))
            continue
        if os.path.realpath(path) == output:
            raise DeckrunError(f"{path}: this folder is also an input; write the results to another")
        for file, relative in _files_under(path, "", output, frozenset()):
            name = os.path.basename(file)
            if os.path.splitext(name)[1].lower() in SKIPPED_SUFFIXES or _SKIPPED_NAME.fullmatch(name):
                skipped.append(file)
            else:
                names.setdefault(file, relative)
            if len(names) + len(skipped) > MAX_FILES:
                raise DeckrunError(f"{path}: this folder holds more than {MAX_FILES:,} files, the limit")
    return Archive(list(map(Entry, names, _distinct_stems(list(names.values())))), skipped)


def _files_under(folder: str, prefix: str, output: str | None, above: frozenset[str]) -> Iterator[tuple[str, str]]:
    real = os.path.realpath(folder)
    if real == output or real in above:
        return
    try:
        with os.scandir(folder) as found:
            entries = sorted((entry for entry in found if not entry.name.startswith(".")), key=lambda e: e.name)
    except OSError:
        # Reading it as a deck then fails, and is reported with the other failures.
        yield folder, prefix.rstrip(os.sep) or os.path.basename(real)
        return
    for entry in entries:
        if os.path.isdir(entry.path):
            yield from _files_under(entry.path, prefix + entry.name + os.sep, output, above | {real})
        elif os.path.isfile(entry.path) or not os.path.exists(entry.path):
            yield entry.path, prefix + entry.name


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
