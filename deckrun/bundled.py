"""Where the reports' decks and published tables are, in a checkout or in an installed wheel."""

from __future__ import annotations

from pathlib import Path

_PACKAGE = Path(__file__).parent


def data_folder(name: str) -> Path:
    """Return the folder `decks` or `golden`. A wheel holds them inside the package."""
    installed = _PACKAGE / f"_{name}"
    return installed if installed.is_dir() else _PACKAGE.parent / name


def bundled_decks() -> dict[str, Path]:
    """Return the bundled decks' files by name, such as `osuap/b04-747-elevation`, in order."""
    return {f"{path.parent.name}/{path.stem}": path for path in sorted(data_folder("decks").glob("*/*.deck"))}
