"""Drafts: files are replaced whole, and several together or not at all."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from deckrun.core.files import Draft, put_in_place


@pytest.fixture(params=["nameless drafts", "named drafts", "no links"], autouse=True)
def file_system(request, monkeypatch, tmp_path):
    def refuse(*_, **__):
        raise PermissionError

    if request.param == "named drafts":
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    if request.param == "no links":
        monkeypatch.setattr(os, "link", refuse)
    monkeypatch.chdir(tmp_path)


def draft(name, text, keep_as=None):
    made = Draft(Path(name).absolute(), binary=False)
    made.stream.write(text)
    made.finish()
    made.keep_as = keep_as and Path(keep_as)
    return made


def contents():
    return {path.name: path.read_text() for path in Path().iterdir()}


def test_drafts_replace_their_targets_and_leave_nothing_else():
    for name in "abc":
        Path(name).write_text("old")
    put_in_place([draft("a", "1"), draft("b", "2", keep_as="b.kept"), draft("d", "4"), draft("c", "3")])
    assert contents() == {"a": "1", "b": "2", "b.kept": "old", "c": "3", "d": "4"}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")
def test_a_replaced_file_keeps_its_mode():
    Path("a").write_text("old")
    Path("a").chmod(0o640)
    put_in_place([draft("a", "new")])
    assert Path("a").stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("failure", [PermissionError(13, "in use"), KeyboardInterrupt()])
def test_if_one_target_cannot_be_replaced_none_is(monkeypatch, failure):
    """On Windows a file that a spreadsheet has open cannot be replaced."""
    for name in "abc":
        Path(name).write_text("old")
    drafts = [draft("a", "1"), draft("b", "2", keep_as="b.kept"), draft("d", "4"), draft("c", "3", keep_as="c.kept")]
    replace = Path.replace

    def replace_unless_open(path, target):
        if path == drafts[-1].path:
            raise failure
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", replace_unless_open)
    with pytest.raises(type(failure)):
        put_in_place(drafts)
    drafts[-1].discard()
    assert contents() == dict.fromkeys("abc", "old")


def test_a_copy_never_replaces_a_file():
    Path("a").write_text("old")
    Path("a.kept").write_text("older")
    with pytest.raises(FileExistsError):
        put_in_place([draft("a", "new", keep_as="a.kept")])
    assert (Path("a").read_text(), Path("a.kept").read_text()) == ("old", "older")


def test_a_process_that_dies_while_writing_leaves_no_file_of_that_name():
    script = """
import os, pathlib
from deckrun.core.files import Draft
print("half", file=Draft(pathlib.Path("out").absolute(), binary=False).stream, flush=True)
os._exit(9)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 9
    assert not Path("out").exists()
