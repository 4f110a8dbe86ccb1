"""No surroundings and no failure give a traceback, or the exit code of a difference."""

import errno
import os
import subprocess
import sys
from concurrent.futures import BrokenExecutor, Future
from pathlib import Path

import pytest

import deckrun

DECK = "reddy/half-wave"
ESCAPE = "\x1b[2J"
posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs a POSIX shell, or names that Windows forbids")


def shell(line, before="", **variables):
    line = f'{before}"{sys.executable}" -m deckrun {line}'
    done = subprocess.run(line, shell=True, capture_output=True, text=True, env=os.environ | variables)
    assert "Traceback" not in done.stderr
    return done


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.parametrize(
    ("error", "said"), [(MemoryError(), "memory ran out"), (KeyError(f"x\n{ESCAPE}"), "DECKRUN_DEBUG=1")]
)
@pytest.mark.parametrize(
    "arguments", [f"diff {DECK} {DECK}", f"run {DECK}", f"sweep {DECK} --set D=1,2", f"run {DECK} -o out/"]
)
def test_an_unforeseen_error_is_one_line(command, monkeypatch, error, said, arguments):
    monkeypatch.setattr("deckrun.programs.reddy.model.run", failing(error))
    code, _, err = command(*arguments.split())
    assert (code, err.count("\n"), said in err) == (2, 1, True)


def test_the_details_can_be_seen(command, monkeypatch):
    monkeypatch.setattr("deckrun.programs.reddy.model.run", failing(KeyError("x")))
    monkeypatch.setenv("DECKRUN_DEBUG", "1")
    code, _, err = command("run", DECK)
    assert (code, "Traceback" in err) == (2, True)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
@pytest.mark.slow
def test_a_real_shortage_of_memory(command):
    Path("big.deck").write_text(
        "PLARY IAPTFL=3 NWIDTH=2048 NHIGH=2048 LRJ=LRK=128\nFFT2DX N2=16 LRJWID=256 LRKWID=256\n"
    )
    done = shell("diff big.deck big.deck", before="ulimit -v 700000; ")
    assert (done.returncode, done.stderr.count("\n"), "memory ran out" in done.stderr) == (2, 1, True)


def test_trials_whose_worker_is_killed_twice_end_in_one_line(command, monkeypatch):
    def lost(_function, _tasks, count, _workers):
        future = Future()
        future.set_exception(BrokenExecutor())
        yield from [future] * count

    monkeypatch.setattr("deckrun.programs.paas.random.trials.futures_in_order", lost)
    code, _, err = command("run", "paas/run21-monte")
    assert (code, err.count("\n"), "worker was killed" in err) == (2, 1, True)


@posix
@pytest.mark.parametrize(
    ("line", "code", "said"),
    [
        (f"run {DECK} -o p.lst >&-", 0, ""),
        (f"run {DECK} -o out/ >&- <&-", 0, ""),
        (f"run {DECK} >&-", 2, "standard output is closed"),
        (f"diff {DECK} {DECK} >&-", 2, "standard output is closed"),
        ("run - <&-", 2, "standard input is closed"),
        ("run --program sims <&-", 2, "standard input is closed"),
        ("run nothing 2>&-", 2, ""),
    ],
)
def test_a_closed_stream(command, line, code, said):
    done = shell(line)
    assert (done.returncode, said in done.stderr, done.stdout) == (code, True, "")


@posix
@pytest.mark.parametrize("redirection", ["2>&-", "2</dev/null"])
def test_a_warning_that_cannot_be_printed_stays_out_of_the_data(command, redirection):
    done = shell(f"run {DECK} --format csv {redirection}")
    assert (done.returncode, done.stdout) == (0, command("run", DECK, "--format", "csv").out)


def test_a_closed_pipe_on_windows_ends_quietly(command, monkeypatch):
    monkeypatch.setattr("deckrun.core.errors.sys", type("sys", (), {"platform": "win32"}))
    monkeypatch.setattr("deckrun.cli.run.write_results", failing(OSError(errno.EINVAL, "Invalid argument")))
    assert command("run", DECK) == (141, "", "")


@pytest.mark.slow
def test_the_plot_is_the_same_whatever_matplotlib_is_told(command):
    shell(f"run {DECK} --plot plain.png")
    Path("matplotlibrc").write_text("text.usetex: True\nlines.linewidth: 9\nsavefig.bbox: tight\nbackend: QtAgg\n")
    assert shell(f"run {DECK} --plot a.png", MPLBACKEND="module://matplotlib_inline.backend_inline").returncode == 0
    assert shell("verify mangulis --report r.html", MPLBACKEND="nonsense").returncode == 0
    assert Path("a.png").read_bytes() == Path("plain.png").read_bytes()


def test_a_wildcard_that_the_shell_left_is_expanded(command):
    for name in ("a[1].deck", "b.deck"):
        Path(name).write_text("DIPOLE D=0.5\n")
    assert command("run", "*.deck", "-o", "out/").out == "2 of 2 files ran into out/\n"
    assert command("diff", "a[1].*", "b.d?ck").code == 0
    assert "matches 2 files" in command("convert", "*.deck").err
    assert "no such file" in command("run", "*.dat").err


@pytest.mark.parametrize("name", ["osuap/b01-747-roll", "paas/run01", "sims/edge", "mangulis/table1-envelopes", DECK])
def test_a_title_reaches_the_terminal_as_plain_text(command, name):
    assert "A?[2JB C" in command("run", name, "--set", f"TITLE=A{ESCAPE}B\nC").out


@posix
@pytest.mark.parametrize(
    "arguments",
    [
        *("run NAME --rays direct", "run NAME -o NAME", "run NAME -o NAME/x.lst", "check NAME --plot a.png"),
        *("run NAME --table x --format csv", "convert NAME --job 2", "run . --format csv", "run .", "diff NAME NAME"),
        *("convert NAME NAME", "run NAME --plot NAME.x", "diff NAME sims/edge", "diff NAME NAME --where d=9"),
    ],
)
def test_a_file_name_reaches_the_terminal_as_plain_text(command, arguments):
    name = f"a{ESCAPE}\nb"
    Path(name).write_text("DIPOLE D=0.5\n")
    _, out, err = command(*(word.replace("NAME", name) for word in arguments.split()))
    assert ("a?[2J b" in out + err, "\x1b" in out + err) == (True, False)


def test_a_study_in_a_markdown_fence_reads_as_the_study(command):
    study = command("convert", DECK).out
    assert deckrun.parse(f"```toml\n{study}```\n") == deckrun.parse(study)
