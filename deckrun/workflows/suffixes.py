"""What the suffix of a file's name promises, so that no command writes something else under it."""

from __future__ import annotations

import os
from collections.abc import Sequence

from deckrun.errors import DeckrunError

PICTURES = ("png", "svg", "pdf")
EXCHANGE = ("cut", "ffs", "ffd", "msi", "nec")
FORMAT_BY_SUFFIX = {
    **{f".{name}": name for name in ("csv", "json", "npz", "toml", "html", *PICTURES, "cut", "ffs", "ffd", "msi")},
    ".lst": "listing",
    ".jsonl": "json",
    ".htm": "html",
    ".pln": "msi",
    ".out": "nec",
    **dict.fromkeys((".jpg", ".jpeg", ".gif", ".tif", ".tiff"), "picture"),
    **dict.fromkeys((".xls", ".xlsx"), "spreadsheet"),
}
_MAKERS = {
    **dict.fromkeys(("listing", "csv", "json", "npz"), "`deckrun run`"),
    **dict.fromkeys((*PICTURES, "picture"), "--plot"),
    **dict.fromkeys(EXCHANGE, "`deckrun export`"),
    "toml": "`deckrun convert`",
    "html": "`deckrun verify --report`",
    "spreadsheet": "a .csv",
}


def promised_format(path: str | os.PathLike[str] | None) -> str | None:
    """Return the format that the suffix of `path` stands for, if any."""
    return FORMAT_BY_SUFFIX.get(os.path.splitext(path or "")[1].lower())


def chosen_format(path: str | os.PathLike[str] | None, named: str | None, formats: Sequence[str]) -> str:
    """Return the format `named`, else the one of `formats` that `path` promises, else the first of them."""
    if named is not None:
        require_format(named, formats)
        return named
    promised = promised_format(path)
    # Any printout may be called .lst or .out.
    if promised is None or (promised in ("listing", "nec") and formats[0] in ("listing", "table")):
        return formats[0]
    if promised not in formats:
        suffix = os.path.splitext(path or "")[1]
        raise DeckrunError(f"{path}: this writes {_either(formats)}; for {suffix}, use {_MAKERS[promised]}")
    return promised


def require_format(named: str, formats: Sequence[str]) -> None:
    """Raise unless `named` is one of `formats`."""
    if named not in formats:
        raise DeckrunError(f"there is no format {named!r}; choose {_either(formats)}")


def required_format(path: str | os.PathLike[str], formats: Sequence[str], what: str) -> str:
    """Return the one of `formats` that `path` promises. `what` is the thing to be written, as `a plot`."""
    promised = promised_format(path)
    if promised is None or promised not in formats:
        suffixes = [suffix for suffix, name in FORMAT_BY_SUFFIX.items() if name in formats]
        raise DeckrunError(f"{os.fspath(path)}: {what}'s name must end in {_either(suffixes)}")
    return promised


def _either(words: Sequence[str]) -> str:
    return " or ".join(filter(None, (", ".join(words[:-1]), words[-1])))
