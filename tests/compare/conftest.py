import shutil
from pathlib import Path

import pytest

import deckrun
from deckrun.bundled import data_folder


@pytest.fixture(scope="session")
def scans():
    return Path(__file__).parent / "scans"


@pytest.fixture(scope="session")
def elevation():
    """The 747 of Table A-2."""
    return deckrun.run(deckrun.read("osuap/b04-747-elevation"))


@pytest.fixture(scope="session")
def verification():
    return deckrun.verify()


@pytest.fixture
def saved(tmp_path):
    """Write text, or a list of lines, to a file and return its path."""

    def write(content, name="side.txt", encoding="utf-8"):
        text = content if isinstance(content, str) else "\n".join(content) + "\n"
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


@pytest.fixture
def edit_golden(tmp_path, monkeypatch):
    """Verify against a copy of golden/osuap, and return a function that replaces text in one of its files."""
    shutil.copytree(data_folder("golden") / "osuap", tmp_path / "golden" / "osuap")
    monkeypatch.setattr("deckrun.compare.manifest.data_folder", lambda name: tmp_path / name)

    def edit(name, old, new):
        path = tmp_path / "golden" / "osuap" / name
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new, 1))

    return edit
