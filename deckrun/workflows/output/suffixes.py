"""What the suffix of a file's name promises, so that no command writes something else under it."""

from __future__ import annotations

import os
from collections.abc import Sequence

from deckrun.core.errors import DeckrunError

PICTURES = ("png", "svg", "pdf")
EXCHANGE = ("cut", "ffs", "ffd", "ffe", "msi", "nec")
NEC_DECK, MESHES = "nec-deck", ("stl", "nas", "msh")
GEOMETRY = (NEC_DECK, *MESHES)
FORMAT_BY_SUFFIX = {
    **{
        f".{name}": name
        for name in ("csv", "json", "npz", "mat", "toml", "html", *PICTURES, "cut", "ffs", "ffd", "ffe", "msi")
    },
    ".lst": "listing",
    ".jsonl": "json",
    ".htm": "html",
    ".pln": "msi",
    ".out": "nec",
    ".nec": NEC_DECK,
    **{f".{name}": name for name in MESHES},
    **dict.fromkeys((".jpg", ".jpeg", ".gif", ".tif", ".tiff", ".bmp", ".webp", ".eps", ".ps"), "picture"),
    **dict.fromkeys((".xls", ".xlsx", ".ods", ".tsv"), "spreadsheet"),
}
# deckrun writes none of these. Text under such a name would be taken for a damaged file of that kind.
_OTHER_FORMATS = {
    **dict.fromkeys((".h5", ".hdf5", ".nc", ".npy", ".parquet", ".pkl"), "a binary table; deckrun writes .npz"),
    **dict.fromkeys((".xml", ".yaml", ".yml"), "XML or YAML; deckrun writes .json and .toml"),
    **dict.fromkeys((".docx", ".odt", ".rtf"), "a word processor's document"),
    **dict.fromkeys((".zip", ".gz", ".bz2", ".xz", ".tar", ".tgz", ".7z"), "an archive"),
    **dict.fromkeys((".tap", ".aws", ".het"), "a tape image"),
    **dict.fromkeys((".grd", ".sph", ".adf", ".az", ".el"), "a pattern format that deckrun does not write"),
}
_MAKERS = {
    **dict.fromkeys(("listing", "csv", "json", "npz", "mat"), "`deckrun run`"),
    **dict.fromkeys((*PICTURES, "picture"), "--plot, which `deckrun run`, `sweep` and `diff` have"),
    **dict.fromkeys(EXCHANGE, "`deckrun export`"),
    "toml": "`deckrun convert`",
    NEC_DECK: "`deckrun export`, which writes a NEC-2 input deck",
    **dict.fromkeys(MESHES, "`deckrun export`, which writes a mesh"),
    "html": "--report of `deckrun diff`, `survey` or `verify`",
    "spreadsheet": "a .csv",
}


def promised_format(path: str | os.PathLike[str] | None) -> str | None:
    """Return the format that the suffix of `path` stands for, if any."""
    return FORMAT_BY_SUFFIX.get(os.path.splitext(path or "")[1].lower())


def names_a_file(path: str) -> bool:
    """Say whether a name's suffix shows that a file is meant, and not a folder."""
    return os.path.splitext(path)[1].lower() in (*FORMAT_BY_SUFFIX, *_OTHER_FORMATS, ".txt")


def chosen_format(path: str | os.PathLike[str] | None, named: str | None, formats: Sequence[str]) -> str:
    """Return the format `named`, else the one of `formats` that `path` promises, else the first of them."""
    if named is not None:
        require_format(named, formats)
        return named
    suffix = os.path.splitext(path or "")[1]
    if suffix.lower() in _OTHER_FORMATS:
        raise DeckrunError(
            f"{path}: this writes {_either(formats)}, but {suffix} names {_OTHER_FORMATS[suffix.lower()]}"
        )
    promised = promised_format(path)
    # Any printout may be called .lst or .out.
    if promised is None or (promised in ("listing", "nec") and formats[0] in ("listing", "table", "text")):
        return formats[0]
    if promised not in formats:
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
