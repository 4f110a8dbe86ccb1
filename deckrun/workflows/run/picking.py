"""Picking the decks out of folders by their content, and giving each one's output a name of its own."""

from __future__ import annotations

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from pathlib import PurePath
from typing import NamedTuple

from deckrun.core.errors import DeckrunError, InputError, Message
from deckrun.core.files import PathName
from deckrun.identify.recognising import kind_of
from deckrun.workflows.inputs import InputFile, load_file
from deckrun.workflows.walking import NOT_READ, Found, opened, paths_under

_REASONS = {"printout": "as a printout", "result": "as a saved result", "pattern": "as a pattern"}
_KEPT_COPY = re.compile(r"\.~\d+~$")
"""The ending of a file that deckrun, or GNU's `cp --backup`, has moved out of the way."""
_BACKUP = re.compile(rf"{_KEPT_COPY.pattern}|(?:~|\.bak|\.orig)$", re.IGNORECASE)
# Windows forbids these characters, a point or a blank at the end, and a device's name whatever suffix follows it.
_FORBIDDEN = re.compile(r'[<>:"\\|?*\x00-\x1f\x7f]|[. ]$')
_DEVICE = re.compile(r"^(?:CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(?:COM|LPT)[0-9¹²³])(?= *(?:\.|$))", re.IGNORECASE)
_LONGEST_NAME_BYTES = 230
"""File systems take 255. The rest is room for a number, a suffix and the ending of a kept copy."""


class Entry(NamedTuple):
    """One file of a batch."""

    path: str
    stem: str
    """The name of its outputs, without a suffix, relative to the output folder."""
    container: str = ""
    content: bytes | Message | None = None
    """The bytes of a container's member, or why a file cannot be read. Any other is read when its turn comes."""

    def load(self) -> InputFile | InputError:
        if self.content is None:
            return load_file(self.path)
        return InputError(self.content) if isinstance(self.content, Message) else InputFile(self.path, self.content)


class Skipped(NamedTuple):
    path: str
    reason: str
    """The words that follow "skipped" in a message, such as `as a printout`."""


class Picked(NamedTuple):
    """What a batch will run, and what it passed over."""

    entries: list[Entry]
    skipped: list[Skipped]


def find_decks(
    paths: Iterable[PathName], output_folder: PathName | None = None, *, is_program_named: bool = False
) -> Picked:
    """Return each named file, and the decks in each named folder or container in order of name.

    If the user has named the program, any file of cards counts as a deck. A backup is run only if it is named.
    """
    entries: dict[str, Entry] = {}
    skipped: dict[str, str] = {}
    output = None if output_folder is None else os.path.realpath(output_folder)
    tops = [os.fspath(given) for given in paths]
    for top in tops:
        if os.path.isdir(top) and os.path.realpath(top) == output:
            raise DeckrunError(f"{top}: this folder is also an input; write the results to another")
        for picked in _picked_from(top, output, is_program_named):
            if isinstance(picked, Entry):
                entries.setdefault(picked.path, picked)
            else:
                skipped[picked.path] = picked.reason
    for path in [path for path in entries if _is_backup_among(path, entries) and path not in tops]:
        skipped[path] = "as a backup"
        del entries[path]
    stems = _distinct_stems([entry.stem for entry in entries.values()])
    return Picked(
        [entry._replace(stem=stem) for entry, stem in zip(entries.values(), stems, strict=True)],
        [Skipped(path, reason) for path, reason in skipped.items() if path not in entries],
    )


def _picked_from(top: str, output: str | None, is_program_named: bool) -> Iterator[Entry | Skipped]:
    """Yield each file under `top`, to be run or skipped. An entry's stem is as yet its whole relative path."""
    if not os.path.exists(top) or not (os.path.isdir(top) or os.path.isfile(top)):
        yield Entry(top, "stdin" if top == "-" else os.path.basename(top))
        return
    is_output_inside = output is not None and _is_under(output, os.path.realpath(top))
    for path, relative in paths_under(top):
        is_in_output = is_output_inside and _is_under(os.path.realpath(os.path.dirname(path)), output or "")
        for found in opened(path, relative):
            if found.holds:
                continue
            reason = None if found.path == top else _reason_to_skip(found, is_program_named)
            if is_in_output:
                # The results of the last run are where they belong, and are no news.
                yield from () if reason else [Skipped(found.path, "in the output folder")]
            elif reason:
                yield Skipped(found.path, reason)
            else:
                is_kept = found.container or (isinstance(found.content, Message) and found.path != top)
                yield Entry(found.path, found.relative, found.container, found.content if is_kept else None)


def _is_under(path: str, folder: str) -> bool:
    return PurePath(path).is_relative_to(folder)


def _reason_to_skip(found: Found, is_program_named: bool) -> str | None:
    """Return why a file is not run, or None. One that cannot be read might be a deck, so it is tried, and fails."""
    if isinstance(found.content, Message):
        return f"as {found.content.text}" if found.content.code == NOT_READ else None
    try:
        kind = kind_of(found.content, found.path)
    except Exception:  # a fault of deckrun's own stops no other file, and is reported when this one is tried
        return None
    is_deck = kind.kind == "deck" or (is_program_named and kind.is_like_cards)
    return None if is_deck else _REASONS.get(kind.kind, "as no deck")


def _is_backup_among(path: str, decks: Container[str]) -> bool:
    """A lone `roll.dat.bak` may be the only copy of an old deck, so it counts only beside `roll.dat`."""
    return bool(_KEPT_COPY.search(path)) or (_is_backup(path) and _BACKUP.sub("", path) in decks)


def _is_backup(name: str) -> bool:
    return bool(_BACKUP.search(name))


def _distinct_stems(names: list[str]) -> list[str]:
    """Drop each suffix, unless that makes two names alike; number those that still are."""
    stems = [str(PurePath(name).with_suffix("")) if PurePath(name).name.strip(".") else "deck" for name in names]
    # A backup's results must not pass for those of the deck beside it, so it takes neither that name nor its stem.
    originals = [(stem, name) for stem, name in zip(stems, names, strict=True) if not _is_backup(name)]
    counts = Counter(_folded(stem) for stem, _ in originals)
    taken = {_folded(word) for pair in originals for word in pair}

    def is_ambiguous(stem: str, name: str) -> bool:
        if _is_backup(name):
            return _folded(stem) in taken or bool(_KEPT_COPY.search(name))
        return counts[_folded(stem)] > 1

    stems = [_portable(name if is_ambiguous(stem, name) else stem) for stem, name in zip(stems, names, strict=True)]
    wanted = set(map(_folded, stems))
    uses: Counter[str] = Counter()
    distinct = []
    for stem in stems:
        key = _folded(stem)
        uses[key] += 1
        while uses[key] > 1 and f"{key}-{uses[key]}" in wanted:
            uses[key] += 1
        distinct.append(stem if uses[key] == 1 else f"{stem}-{uses[key]}")
    return distinct


def _portable(path: str) -> str:
    """Return a relative path that Linux, macOS and Windows all allow."""
    parts = (
        part.encode(errors="replace")[:_LONGEST_NAME_BYTES].decode(errors="ignore")
        for part in path.replace(os.sep, "/").split("/")
    )
    return "/".join(_DEVICE.sub(r"\g<0>_", _FORBIDDEN.sub("_", part)) for part in parts)


def _folded(name: str) -> str:
    """Return what is the same for names that macOS or Windows takes for one: case and the coding of accents."""
    return unicodedata.normalize("NFC", name).casefold()
