"""Opening the JSON and NPZ results that deckrun saved."""

from __future__ import annotations

import os
from contextlib import suppress

from deckrun.cards.containers import members
from deckrun.cards.file_bytes import MAX_FILE_BYTES, load_bytes
from deckrun.cards.text import decode, without_fence
from deckrun.core.arguments import checks_arguments
from deckrun.core.errors import InputError, Message, Place
from deckrun.core.files import PathName
from deckrun.core.result import Result
from deckrun.storage.json_results import read_json
from deckrun.storage.npz_results import read_npz
from deckrun.storage.openings import SNIFFED_BYTES, holds_results, saved_kind
from deckrun.storage.saved import MAX_SAVED_BYTES


@checks_arguments
def load(path: PathName) -> Result:
    """Return the one result in a JSON or NPZ file that deckrun saved, with its deck."""
    results = load_all(path)
    if len(results) > 1:
        raise InputError(Message(f"the file holds {len(results)} results; use load_all", Place(os.fspath(path))))
    return results[0]


@checks_arguments
def load_all(path: PathName) -> list[Result]:
    """Return every result in a JSON or NPZ file."""
    name, data = load_input(path, MAX_FILE_BYTES)
    return read_results(data, name)


def load_input(path: PathName, limit_bytes: int) -> tuple[str, bytes]:
    """Return the name and content of a file, which may pass `limit_bytes` only if it starts as a saved result does.

    A container of one file, such as a gzipped printout, stands for that file.
    """
    if os.path.isfile(path):
        with suppress(OSError), open(path, "rb") as stream:
            limit_bytes = MAX_SAVED_BYTES if holds_results(stream.read(SNIFFED_BYTES)) else limit_bytes
    name, data = load_bytes(path, limit_bytes)
    files = members(name, data)
    return (f"{name}/{files[0].name}", files[0].data) if files and len(files) == 1 else (name, data)


def read_results(data: bytes, name: str) -> list[Result]:
    """Return the results in the bytes of a JSON or NPZ file, or of a container of such files."""
    if files := members(name, data):
        return [result for file in files for result in read_results(file.data, f"{name}/{file.name}")]
    kind = saved_kind(data)
    if kind == "npz":
        return [read_npz(data, name)]
    text = without_fence(decode(data, name).text)
    if kind != "json":
        raise InputError(Message("expected a result that deckrun saved as JSON or NPZ", Place(name)))
    return read_json(text, name)
