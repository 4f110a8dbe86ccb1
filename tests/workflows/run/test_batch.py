import csv
import gzip
import json
import os
import signal
import subprocess
import sys
import time
import zipfile
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

import deckrun
from deckrun.core.bundled import bundled_decks
from deckrun.workflows.run.picking import find_decks

JET = bundled_decks()["osuap/a3-747-roll-no-wings"].read_text()
DIPOLE = "DIPOLE D=0.5\n"


def fill(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def names_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in Path(folder).rglob("*") if path.is_file())


@pytest.fixture
def archive(tmp_path):
    files = {"a.deck": JET, "bad.deck": JET.replace("156.", "15G."), "sub/c": DIPOLE * 2, "README": "Hi", ".x": "?"}
    return fill(tmp_path / "in", files)


@pytest.mark.parametrize("jobs", [1, 2])
def test_one_bad_deck_stops_no_other(command, archive, jobs, eager_workers):
    code, out, err = command("run", "in", "-o", "out", "--jobs", jobs)
    assert code == 2
    skipped = "2 skipped as no deck: in/.x, in/README"
    assert out == f"2 of 3 files ran into out; 1 failed: in/bad.deck; {skipped}\n"
    assert "in/bad.deck, line 2" in err
    assert names_in("out") == ["a.lst", "sub/c.lst"]
    assert Path("out/a.lst").read_text() == command("run", "in/a.deck").out


def test_without_a_folder_the_results_are_printed_in_order(command, archive):
    _, out, err = command("run", "in", "--format", "json", "--jobs", 1)
    assert [json.loads(line)["program"] for line in out.splitlines()] == ["osuap", "reddy", "reddy"]
    assert "2 of 3 files ran" in err


def test_settings_tables_and_plots_reach_each_deck(command, tmp_path):
    fill(tmp_path / "in", {"d": DIPOLE * 2})
    options = "--set", "STEP=90", "--format", "csv", "--table", "dipole_pattern", "--plot", "svg"
    assert command("run", "in", "-o", "in/out", *options).code == 0
    assert names_in("in/out") == ["d.csv", "d.job1.svg", "d.job2.svg"]
    assert len(Path("in/out/d.csv").read_text().splitlines()) == 1 + 2 * 3


def test_each_result_in_one_stream_names_its_file(command, tmp_path):
    fill(tmp_path / "gap", {"1.deck": DIPOLE, "2.deck": "DIPOLE D=O.6\n", "3.deck": "DIPOLE D=0.7\n"})
    names = [os.path.join("gap", name) for name in ("1.deck", "3.deck")]
    outputs = {form: command("run", "gap", "--format", form).out for form in ("csv", "json", "listing")}
    rows = list(csv.DictReader(outputs["csv"].splitlines()))
    assert [(row["job"], row["d"], row["file"]) for row in rows] == [("1", "0.5", names[0]), ("2", "0.7", names[1])]
    assert [json.loads(line)["file"] for line in outputs["json"].splitlines()] == names
    assert [line for line in outputs["listing"].splitlines() if "gap" in line] == [f"==> {name} <==" for name in names]
    for text in outputs.values():
        Path("all").write_text(text)
        assert deckrun.diff(names[1], "all").matched >= 1


def test_a_deck_without_the_table_stops_no_other(command, tmp_path):
    fill(tmp_path / "mixed", {"1.deck": DIPOLE, "2.deck": JET, "3.deck": DIPOLE})
    code, out, err = command("run", "mixed", "--table", "dipoles", "--format", "csv")
    assert (code, len(out.splitlines())) == (2, 3)
    assert f"2 of 3 files ran; 1 failed: {os.path.join('mixed', '2.deck')}" in err


def test_no_file_is_passed_over_in_silence(command, tmp_path):
    fill(tmp_path / "in", {"a": DIPOLE, "later/c.deck": DIPOLE, ".git/x": "", **{f"{n}.log": "" for n in range(30)}})
    for _ in range(2):
        code, out, err = command("run", "in", "-o", "in/later")
        assert (code, f"1 skipped in the output folder: {os.path.join('in', 'later', 'c.deck')}" in out) == (0, True)
        assert err.count(": skipped ") == 32
    assert len(deckrun.run_batch("in", "in/later").skipped) == 32


def test_the_earlier_result_of_a_deck_that_now_fails_is_kept_and_named(command, tmp_path):
    fill(tmp_path / "in", {"a": DIPOLE})
    command("run", "in", "-o", "res")
    fill(tmp_path / "in", {"a": "DIPOLE D=O.9\n"})
    code, _, err = command("run", "in", "-o", "res")
    assert (code, "a.lst: this file is from an earlier run" in err, names_in("res")) == (2, True, ["a.lst"])


def test_outputs_never_share_a_name(tmp_path):
    fill(tmp_path, dict.fromkeys(["x/a.deck", "x/A.toml", "x/b.1", "x/c", "y/c", "y/c-2.dat"], DIPOLE))
    stems = [entry.stem for entry in find_decks([tmp_path / "x", tmp_path / "y"]).entries]
    assert stems == ["A.toml", "a.deck", "b", "c", "c-3", "c-2"]


def test_decks_are_picked_by_content_even_out_of_archives(command, tmp_path):
    listing = command("run", "reddy/half-wave").out
    decks = dict.fromkeys(["cessna.bak", "cessna.dat", "run5.doc", "README", ".old/x.png"], DIPOLE)
    fill(tmp_path / "in", {**decks, "cessna.deck": listing, "notes.deck": "Dipole tests of May are in the red box\n"})
    with zipfile.ZipFile(tmp_path / "in" / "reel.txt", "w") as reel:
        reel.writestr("dir/x.dat", DIPOLE)
        reel.writestr("dir/x.lst", listing)
    code, out, _ = command("run", "in", "-o", "out")
    assert (code, "2 skipped as a printout" in out, "1 skipped as no deck" in out) == (0, True, True)
    made = [".old/x", "README", "cessna.bak", "cessna", "reel.txt/dir/x", "run5"]
    assert names_in("out") == [f"{name}.lst" for name in made]


def test_what_might_hold_a_deck_and_cannot_be_read_is_a_failure(command, tmp_path):
    fill(tmp_path / "in", {"a": DIPOLE, "nul": "TITLE Half wave\nDIPOLE D=0\0.5 STEP=5\n"})
    (tmp_path / "in" / "cut").write_bytes(gzip.compress(DIPOLE.encode())[:-9])
    code, out, _ = command("run", "in", "-o", "out")
    assert (code, out.startswith("1 of 3 files ran into out; 2 failed")) == (2, True)


def test_a_named_program_is_given_cards_that_no_program_recognises(command, tmp_path):
    fill(tmp_path / "in", {"a": "DIPOEL X=0.5\n"})
    assert "holds no decks" in command("run", "in").err
    assert "did you mean DIPOLE" in command("run", "in", "--program", "reddy").err


def test_a_folder_linked_to_itself_is_read_once(tmp_path):
    (fill(tmp_path, {"a": DIPOLE}) / "again").symlink_to(tmp_path)
    assert len(find_decks([tmp_path]).entries) == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["in", "-o", "in"], "also an input"),
        (["in/d.lst", "-o", "in"], "also an input"),
        (["in", "-o", "in/d"], "this is a file"),
        (["in", "-o", "all.csv"], "go in a folder"),
        (["in", "-o", "out", "--plot", "a.png"], "--plot png"),
        (["in", "-o", "out", "--table", "t"], "--format csv"),
        (["empty", "-o", "out"], "no decks"),
    ],
)
def test_refusals_touch_nothing(command, tmp_path, arguments, words):
    fill(tmp_path, {"in/d": DIPOLE, "in/d.lst": DIPOLE, "empty/.x": ""})
    code, _, err = command("run", *arguments)
    assert (code, words in err) == (2, True)
    assert names_in(tmp_path) == ["empty/.x", "in/d", "in/d.lst"]
    assert Path("in/d.lst").read_text() == DIPOLE


def test_any_executor_will_do(archive, tmp_path):
    with ThreadPoolExecutor(2) as pool:
        kept = deckrun.run_batch(archive, executor=pool, model="corrected", settings={"TITLE": "T"})
        saved = deckrun.run_batch([archive], tmp_path / "out", executor=pool, format="json")
    assert [[(r.model, r.title) for r in outcome.results] for outcome in kept] == [
        [("corrected", "T")] * n for n in (1, 0, 2)
    ]
    assert isinstance(kept[1].error, deckrun.InputError)
    assert len(deckrun.load_all(*saved[2].files)) == 2


class Cluster(Executor):
    """Runs each task at once, until it has run `life` of them."""

    def __init__(self, life):
        self.life, self.submitted = life, 0

    def submit(self, function, *arguments):
        self.submitted += 1
        if self.submitted > self.life:
            raise BrokenExecutor
        future = Future()
        future.set_result(function(*arguments))
        return future


def test_few_decks_are_in_flight_and_a_broken_executor_loses_no_finished_one(tmp_path):
    folder = fill(tmp_path, {f"d{n:02}": DIPOLE for n in range(12)})
    cluster, ahead = Cluster(life=10), []
    done = deckrun.run_batch(
        folder, executor=cluster, in_flight=3, progress=lambda done, _: ahead.append(cluster.submitted - done)
    )
    assert max(ahead) == 2
    assert [len(outcome.results) for outcome in done] == [1] * 10 + [0] * 2
    assert "worker was killed" in str(done[-1].error)


def has_workers(process):
    return len(psutil.Process(process.pid).children()) > 2


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a kill can leave a hidden draft")
@pytest.mark.parametrize("how", ["SIGINT", "SIGTERM", "SIGKILL"])
@pytest.mark.slow
def test_a_killed_batch_leaves_whole_files_and_no_worker(tmp_path, how):
    fill(tmp_path / "in", {f"d{n}": JET for n in range(1000)})
    out = tmp_path / "out"
    arguments = [sys.executable, "-m", "deckrun", "run", tmp_path / "in", "-o", out, "--jobs", "2"]
    with (tmp_path / "err").open("w") as err:
        process = subprocess.Popen(
            arguments,
            cwd=Path(deckrun.__file__).parents[1],
            stdout=subprocess.PIPE,
            stderr=err,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
    while (process.poll() is None and len(list(out.glob("*.lst"))) < 3) or not has_workers(process):
        time.sleep(0.01)
    # A terminal sends Ctrl-C to the whole group.
    (os.killpg if how == "SIGINT" else os.kill)(process.pid, getattr(signal, how))
    # The workers hold the pipe too, so it closes only when the last has gone.
    try:
        process.communicate(timeout=120)
    finally:
        process.kill()
    assert process.returncode == {"SIGINT": 130, "SIGTERM": 143, "SIGKILL": -9}[how], (tmp_path / "err").read_text()
    assert "Traceback" not in (tmp_path / "err").read_text()
    assert {path.read_text() for path in out.iterdir()} == {deckrun.listing(deckrun.run(*deckrun.parse(JET)))}
