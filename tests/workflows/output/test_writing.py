"""No command replaces a file that deckrun did not write."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import deckrun
from deckrun.workflows.output.writing import Outputs

DIPOLE = "* Checked against the range log.\nDIPOLE D=0.5\n"
STUDY = '# Measured again.\nprogram = "reddy"\n[module]\nkeyword = "DIPOLE"\nlengths_wavelengths = [0.5, 0.62]\n'
PRINTOUT = "Stands for the only copy of the original printout.\n"
needs_a_shell = pytest.mark.skipif(sys.platform == "win32", reason="it needs a POSIX shell")


def fill(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def contents():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def shell(line):
    return subprocess.run(f'"{sys.executable}" -m deckrun {line}', shell=True, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("options", "name"), [((), "a.lst"), (("--format", "csv"), "a.csv"), (("--plot", "png"), "a.png")]
)
def test_a_batch_keeps_a_file_that_deckrun_did_not_write(command, options, name):
    fill({"box/a.deck": DIPOLE, f"box/{name}": PRINTOUT})
    code, _, err = command("run", "box/a.deck", "-o", "box", *options)
    assert (code, Path(f"box/{name}.~1~").read_text()) == (0, PRINTOUT)
    assert f"kept as {name}.~1~" in err
    assert Path(f"box/{name}").read_bytes() != PRINTOUT.encode()


def test_a_rerun_replaces_its_own_files_but_keeps_one_that_was_edited(command):
    fill({"box/a.deck": DIPOLE, "box/b.deck": DIPOLE * 2})
    for length in (0.5, 0.6):
        assert command("run", "box", "-o", "out", "--plot", "svg", "--set", f"D={length}").code == 0
    assert sorted(os.listdir("out")) == ["a.lst", "a.svg", "b.job1.svg", "b.job2.svg", "b.lst"]
    fill({"out/a.lst": Path("out/a.lst").read_text() + "my note"})
    command("run", "box", "-o", "out")
    assert [(path.name, path.read_text()[-7:]) for path in Path("out").glob("*~")] == [("a.lst.~1~", "my note")]


def test_the_results_of_release_1_need_no_copy_if_they_are_the_same(command):
    fill({"box/a.deck": DIPOLE})
    fill({"out/a.lst": command("run", "box/a.deck").out})
    command("run", "box", "-o", "out")
    command("run", "box", "-o", "out", "--set", "D=1")
    assert os.listdir("out") == ["a.lst"]


def test_numbered_plots_have_names_that_the_user_did_not_give(command):
    fill({"a.deck": DIPOLE * 2, "p-1.png": PRINTOUT})
    for length in (0.5, 0.6):
        command("run", "a.deck", "--plot", "p.png", "--set", f"D={length}")
    assert sorted(os.listdir()) == ["a.deck", "p-1.png", "p-1.png.~1~", "p-2.png"]


@pytest.mark.parametrize(
    "arguments",
    [
        "run b.deck -o a.dat",
        "run b.deck -o a.npz",
        "run b.deck --plot a.png",
        "convert b.deck -o a.toml",
        "convert b.deck -o a.dat",
        "sweep b.deck --set D=1,2 -o a.dat",
        "export b.deck -o a.cut",
        "diff b.deck b.deck --plot a.svg",
        "survey b.deck -o a.csv",
        "check osuap/b01-747-roll --plot a.png",
        "verify mangulis --report a.html",
    ],
)
def test_every_command_keeps_a_file_in_the_way(command, arguments):
    name, text = arguments.split()[-1], PRINTOUT
    fill({"b.deck": "DIPOLE D=0.7\n", name: text})
    code, _, err = command(*arguments.split())
    assert (code, f"kept as {name}.~1~" in err) == (0, True)
    assert Outputs().is_from_earlier_run(name)
    assert {path.name: path.read_text() for path in Path().glob("*~")} == {f"{name}.~1~": text}


@pytest.mark.parametrize(
    "arguments",
    [
        "run reddy/half-wave --set D={} -o a.txt",
        "sweep reddy/half-wave --set D=0.5,{} -o a.txt",
        *(f"export reddy/half-wave --set D={{}} -o a.{suffix}" for suffix in ("cut", "npz", "nec")),
    ],
)
def test_a_named_result_is_replaced_without_litter(command, arguments):
    assert [command(*arguments.format(value).split()).code for value in (2, 4)] == [0, 0]
    assert len(os.listdir()) == 1


def test_each_version_of_a_users_file_is_kept_once(command):
    for text in ("one", "two", "one", "two"):
        fill({"a.toml": text})
        for length in (1, 2):
            command("convert", "reddy/half-wave", "--set", f"D={length}", "-o", "a.toml")
    assert {path.name: path.read_text() for path in Path().glob("*~")} == {"a.toml.~1~": "one", "a.toml.~2~": "two"}


def test_the_library_follows_the_same_rule(command):
    deck = deckrun.read("reddy/half-wave")
    fill({"a.toml": STUDY, "a.json": DIPOLE, "a.cut": DIPOLE, "box/b": DIPOLE, "out/b.lst": PRINTOUT})
    warnings = (
        *deckrun.convert(deck, "a.toml"),
        *deckrun.save(deckrun.run(deck), "a.json"),
        *deckrun.export(deck, "a.cut"),
        *deckrun.run_batch("box", "out")[0].warnings,
    )
    assert [warning.code for warning in warnings].count("file-kept") == 4
    assert sorted(path.read_text() for path in Path().rglob("*~")) == sorted([STUDY, DIPOLE, DIPOLE, PRINTOUT])


@pytest.mark.parametrize(
    "arguments", ["run a.deck -o out/a.lst", "run a.deck -o out", "convert a.deck --format toml -o out/a.lst"]
)
def test_a_read_only_file_is_refused(command, arguments):
    fill({"a.deck": DIPOLE, "out/a.lst": PRINTOUT})
    os.chmod("out/a.lst", 0o444)
    before = contents()
    code, _, err = command(*arguments.split())
    assert (code, "cannot be written: Permission denied" in err, contents()) == (2, True, before)


@needs_a_shell
@pytest.mark.parametrize("line", ["run - -o a.deck < a.deck", "convert - -o a.deck < a.deck", "run a.deck >> a.deck"])
def test_an_input_is_known_through_a_stream(command, line):
    fill({"a.deck": DIPOLE})
    done = shell(line)
    assert (done.returncode, "also an input" in done.stderr, contents()) == (2, True, {"a.deck": DIPOLE.encode()})


@needs_a_shell
@pytest.mark.parametrize("redirection", ["-o /dev/stdout >> log", "-o /dev/fd/3 3>> log"])
def test_a_stream_with_a_name_is_appended_to(command, redirection):
    fill({"a.deck": DIPOLE, "log": "old\n"})
    assert shell(f"run a.deck {redirection}").returncode == 0
    assert Path("log").read_text() == "old\n" + command("run", "a.deck").out


@pytest.mark.parametrize(
    "arguments",
    [
        "run a.deck --plot p.png --table nosuch -o r.csv",
        "run a.deck osuap/b01-747-roll --plot p.png --table dipoles -o r.csv",
        "check osuap/b01-747-roll a.deck --plot p.png",
        "sweep a.deck --set D=1,2 --plot p.png --column nosuch -o r.csv",
    ],
)
def test_a_command_that_fails_has_changed_nothing(command, arguments):
    fill({"a.deck": DIPOLE, "p.png": "old", "p-1.png": "old", "r.csv": "old"})
    before = contents()
    assert (command(*arguments.split()).code, contents()) == (2, before)


@needs_a_shell
def test_the_plot_is_written_even_if_the_listing_is_cut_off(command):
    shell("run osuap/b01-747-roll --set DPHI=0.1 --plot p.png | head -1")
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")


NAMES = ["a.deck", "a.lst", "a.toml", "a.csv", "b.dat", "b.lst", "a.lst.~1~", "box/a.dat", "box/a.lst", "box/old/a.lst"]
TEXTS = {"deck": DIPOLE, "damaged deck": "DIPOLE D=O.5\n", "study": STUDY, "printout": PRINTOUT}
INPUTS = st.sampled_from([*NAMES, "box", ".", "link", "reddy/half-wave"])
COMMANDS = st.tuples(
    st.sampled_from(["run", "run --format csv", "convert", "convert --format cards", "sweep --set D=1,2"]),
    st.lists(INPUTS, min_size=1, max_size=2),
    st.sampled_from([*NAMES, "box", "box/old", ".", "new/", "link"]),
)


@needs_a_shell
@settings(max_examples=300)
@given(
    st.dictionaries(st.sampled_from(NAMES), st.sampled_from(list(TEXTS)), min_size=5),
    st.sampled_from(NAMES),
    st.lists(COMMANDS, min_size=1, max_size=3),
)
def test_whatever_is_asked_every_file_of_the_users_survives(command, files, linked, commands):
    os.chdir(tempfile.mkdtemp(dir=os.environ["XDG_CACHE_HOME"]))
    # A comment makes each file's bytes its own.
    texts = {name: f"{TEXTS[kind]}# {name}\n" for name, kind in files.items()}
    fill(texts)
    os.symlink(linked, "link")
    wanted = {text.encode() for text in texts.values()}
    for verb, inputs, output in commands:
        before = contents()
        code, out, err = command(*verb.split(), *inputs, "-o", output)
        assert "itself failed" not in err
        assert wanted <= set(contents().values())
        assert code == 0 or "files ran" in out or contents() == before
