"""How the files that deckrun saves start, for those who need not load their readers."""

from __future__ import annotations

import re

from deckrun.cards.containers.archives import first_zip_entry
from deckrun.cards.text import without_fence

VERSION_KEY = "format_version"
NPZ_HEADER = "deckrun"
"""The array that describes the others in an NPZ file of deckrun's."""
MAT_OPENING = "MATLAB 5.0 MAT-file, written by deckrun"
SNIFFED_BYTES = 8192
_CSV_HEADER = re.compile(r' *"?[a-z]\w*"? *(?:[,;\t] *"?[a-z]\w*"? *)+[,;\t]*')


def holds_results(data: bytes) -> bool:
    """Say whether a file starts as one that `read_results` reads."""
    return saved_kind(data) in ("json", "npz")


def saved_kind(data: bytes) -> str | None:
    """Return `json`, `npz` or `csv` if a file starts as one of those does."""
    if (first := first_zip_entry(data)) is not None:
        return "npz" if first.endswith(".npy") else None
    # Dropping zeros and byte-order marks leaves the ASCII of any Unicode encoding.
    start = without_fence(data[:SNIFFED_BYTES].replace(b"\0", b"").decode("ascii", errors="ignore")).lstrip()
    if re.match(r'(?:\[\s*)?\{\s*"', start):
        return "json"
    lines = start[csv_start(start) :].splitlines()[:2]
    is_csv = len(lines) == 2 and (lines[0].startswith("sep=") or _CSV_HEADER.fullmatch(lines[0]))
    return "csv" if is_csv else None


def csv_start(text: str) -> int:
    """Return where a CSV file's header starts: below any `#` remarks, empty rows and rows with only a title."""
    found = re.match(r"(?:(?:#.*|(?:[^,;\t\n]*[,;\t])?[,;\t]+|) *\r?\n){1,100}", text)
    return found.end() if found else 0
