"""Files are written whole or not at all, and never over an input."""

import os
import subprocess
import sys

import pytest

from deckrun.errors import DeckrunError
from deckrun.files import atomic_write, refuse_overwrite


@pytest.fixture(params=["nameless draft", "named draft"])
def target(request, tmp_path, monkeypatch):
    if request.param == "named draft":
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    (tmp_path / "out").write_text("old")
    (tmp_path / "out").chmod(0o640)
    return tmp_path / "out"


def test_a_finished_write_replaces_the_file_and_keeps_its_mode(target):
    with atomic_write(target) as stream:
        stream.write("new")
    assert (target.read_text(), target.stat().st_mode & 0o777, os.listdir(target.parent)) == ("new", 0o640, ["out"])


def test_an_interrupted_write_leaves_the_file_as_it_was(target):
    with pytest.raises(KeyboardInterrupt), atomic_write(target) as stream:
        stream.write("new")
        raise KeyboardInterrupt
    assert (target.read_text(), os.listdir(target.parent)) == ("old", ["out"])


def test_a_process_that_dies_while_writing_leaves_no_file_of_that_name(tmp_path):
    script = """
import os, sys
from deckrun.files import atomic_write
with atomic_write(sys.argv[1]) as stream:
    print("half", file=stream, flush=True)
    os._exit(9)
"""
    assert subprocess.run([sys.executable, "-c", script, tmp_path / "out"], check=False).returncode == 9
    assert not (tmp_path / "out").exists()


def test_an_input_is_recognised_through_a_link(tmp_path):
    (tmp_path / "deck").write_text("cards")
    (tmp_path / "link").symlink_to(tmp_path / "deck")
    with pytest.raises(DeckrunError, match="also an input"):
        refuse_overwrite([tmp_path / "link"], [tmp_path / "deck"])
