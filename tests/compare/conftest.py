import shutil

import pytest

from deckrun.core.bundled import data_folder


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
