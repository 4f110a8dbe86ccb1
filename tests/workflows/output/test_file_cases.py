"""The rule for files where it once failed, and with a record of written files that is lost or shared."""

import os
import shutil
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import deckrun
from deckrun.workflows.output import writing
from deckrun.workflows.output.writing import Outputs
from deckrun.workflows.run.picking import find_decks

CASES = Path(__file__).parent / "cases"
DIPOLE = "DIPOLE D=0.5\n"


def write(name, text, outputs=None):
    with outputs or Outputs() as outputs:
        outputs.claim(name)
        outputs.write(name, text)
    return [warning.code for warning in outputs.warnings]


def texts(folder="."):
    return {path.name: path.read_text() for path in Path(folder).iterdir() if path.is_file()}


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """Work in an empty folder, with a cache folder of the test's own."""
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr("platformdirs.user_cache_path", lambda *_, **__: tmp_path / "cache")
    return tmp_path / "cache"


@pytest.mark.parametrize("name", ["old.tar.zst", "typo.dat"])
def test_a_file_that_deckrun_cannot_read_is_kept(command, name):
    shutil.copy(CASES / name, name)
    code, _, err = command("run", CASES / "pod30.deck", "-o", name)
    assert (code, f"kept as {name}.~1~" in err) == (0, True)
    assert Path(f"{name}.~1~").read_bytes() == (CASES / name).read_bytes()


def test_an_empty_file_needs_no_copy(cache):
    Path("a").touch()
    assert (write("a", "new"), texts()) == ([], {"a": "new"})


def test_a_change_that_keeps_the_size_and_the_time_is_seen(cache):
    write("a", "one")
    status = os.stat("a")
    Path("a").write_text("own")
    os.utime("a", ns=(status.st_atime_ns, status.st_mtime_ns))
    assert (write("a", "two"), texts()) == (["file-kept"], {"a": "two", "a.~1~": "own"})


def test_a_result_that_was_renamed_is_the_users(cache):
    write("a", "one")
    os.rename("a", "best")
    assert (write("best", "two"), texts()) == (["file-kept"], {"best": "two", "best.~1~": "one"})


def test_a_copy_never_takes_the_name_of_another_output(cache):
    Path("a").write_text("mine")
    with Outputs() as outputs:
        for name in ("a", "a.~1~"):
            outputs.claim(name)
            outputs.write(name, "new")
    assert texts() == {"a": "new", "a.~1~": "new", "a.~2~": "mine"}


@pytest.mark.parametrize("fault", ["deleted", "garbled", "a file", "a folder", "no home", "home unknown"])
def test_without_its_record_deckrun_keeps_everything(cache, monkeypatch, fault):
    def no_home(*_, **__):
        raise RuntimeError("could not determine the home directory")

    write("a", "one")
    [record] = (cache / "written").iterdir()
    shutil.rmtree(cache)
    if fault == "garbled":
        record.parent.mkdir(parents=True)
        record.write_bytes(bytes(range(256)))
    elif fault == "a file":
        cache.touch()
    elif fault == "a folder":
        record.mkdir(parents=True)
    elif fault != "deleted":
        unexpanded = lambda *_, **__: Path("~/.cache/deckrun")  # noqa: E731
        monkeypatch.setattr("platformdirs.user_cache_path", no_home if fault == "no home" else unexpanded)
    assert (write("a", "two"), texts()) == (["file-kept"], {"a": "two", "a.~1~": "one"})
    assert write("a", "three") == ([] if fault in ("deleted", "garbled") else ["file-kept"])
    assert not Path("~").exists()


def test_a_long_run_learns_what_another_has_written_since_it_began(cache):
    batch = Outputs()
    write("a", "one", batch)
    write("b", "the other run's")
    assert (write("b", "two", batch), texts()) == ([], {"a": "one", "b": "two"})


@pytest.mark.skipif(os.name != "posix", reason="only POSIX has the lock")
def test_two_runs_at_once_keep_the_users_file_once(cache, monkeypatch):
    both_have_looked, put_in_place = threading.Barrier(2), writing.put_in_place

    def after_the_other_has_looked(drafts):
        # With the lock the other run cannot get this far, and the wait runs out.
        with pytest.raises(threading.BrokenBarrierError):
            both_have_looked.wait(0.2)
        put_in_place(drafts)

    monkeypatch.setattr(writing, "put_in_place", after_the_other_has_looked)
    Path("a").write_text("mine")
    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(write, "aa", ["one", "two"])) == [[], ["file-kept"]]
    assert (write("a", "three"), texts()) == ([], {"a": "three", "a.~1~": "mine"})


@pytest.mark.parametrize(
    "output", ["--report titles/r.html", *(f"-o titles/r.{end}" for end in ("csv", "json", "txt"))]
)
def test_a_survey_replaces_its_own_report_in_the_folder(command, output):
    shutil.copytree(CASES / "titles", "titles")
    option, name = output.split()
    first = command("survey", "titles", option, name)
    assert (first.code in (0, 1), command("survey", "titles", option, name)) == (True, first)
    assert (len(os.listdir("titles")), Path(name).name in Path(name).read_text()) == (3, False)
    Path(name).write_text(Path(name).read_text() + "my note")
    assert "also an input" in command("survey", "titles", option, name).err


def test_a_survey_does_not_replace_a_deck_of_the_archive_that_deckrun_wrote(command):
    os.mkdir("box")
    deckrun.convert("reddy/half-wave", "box/a.txt")
    assert "also an input" in command("survey", "box", "-o", "box/a.txt").err


@pytest.mark.parametrize("ending", [".~1~", ".~12~", "~", ".bak", ".BAK", ".orig"])
def test_a_backup_is_skipped_with_a_word_unless_it_is_named(command, saved, ending):
    os.mkdir("backup")
    deck, backup = saved(DIPOLE, "backup/a.deck"), saved("DIPOLE D=0.7\n", f"backup/a.deck{ending}")
    code, out, _ = command("run", "backup", "-o", "out/")
    assert (code, f"1 skipped as a backup: {Path('backup', backup.name)}" in out) == (0, True)
    assert texts("out") == {"a.lst": command("run", deck).out}
    command("run", deck, backup, "-o", "both/")
    assert texts("both") == {"a.lst": command("run", deck).out, f"{backup.name}.lst": command("run", backup).out}


def test_a_backup_that_may_be_the_only_copy_is_run(saved, tmp_path):
    saved(DIPOLE, "a.bak"), saved(DIPOLE, "b.dat.~1~")
    picked = find_decks([tmp_path])
    assert ([entry.stem for entry in picked.entries], [file.reason for file in picked.skipped]) == (
        ["a"],
        ["as a backup"],
    )


def test_the_names_of_results_are_safe_on_windows(command):
    assert command("run", CASES / "winnames.zip", "-o", "out/").code == 0
    assert sorted(os.listdir("out/winnames.zip")) == ["DKA0_[ANT]ROLL.lst", "aux_.lst", "run 10_30.lst", "what_.lst"]


def test_names_that_are_made_safe_stay_apart(tmp_path):
    stems = {
        "a?.deck": "a_",
        "a*.deck": "a_-2",
        "Con/com1.old.deck": "Con_/com1_.old",
        "end./auxiliary.deck": "end_/auxiliary",
        "\u00e9.a": "\u00e9.a",
        "e\u0301.b": "e\u0301.b",
        "\u00e9" * 200 + ".deck": "\u00e9" * 115,
    }
    with zipfile.ZipFile(tmp_path / "z", "w") as archive:
        for name in stems:
            archive.writestr(name, DIPOLE)
    assert [entry.stem for entry in find_decks([tmp_path / "z"]).entries] == [f"z/{stem}" for stem in stems.values()]
