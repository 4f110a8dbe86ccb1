"""Exit codes, streams and files, as the user of the command meets them."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import deckrun
from deckrun.cli.main import COMMANDS
from deckrun.core.bundled import bundled_decks

ELEVATION = "osuap/b04-747-elevation"
CARDS = bundled_decks()[ELEVATION].read_text()
SPHERE = CARDS.replace("   89   89   89    2", "    0  180    1    1")


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-m", "deckrun", *arguments], **pipes, **options)


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_every_help_has_an_example(command, name):
    code, out, _ = command(*name.split(), "--help")
    assert code == 0
    assert f"example:\n  deckrun {name}" in out


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_the_main_job_prints_a_listing_and_draws_a_plot(command, suffix, mark):
    code, out, err = command("run", ELEVATION, "--plot", f"747.{suffix}")
    assert code == 0
    assert sum(line.split()[:1] == ["89.00000"] for line in out.splitlines()) == 2 * 181
    assert "--model corrected" in err
    assert os.listdir() == [f"747.{suffix}"]
    assert Path(f"747.{suffix}").read_bytes().startswith(mark)


def test_the_suffix_of_the_output_chooses_its_format(command):
    assert command("run", ELEVATION, "-o", "747.json")[:2] == (0, "")
    saved = json.loads(Path("747.json").read_text())
    assert (saved["schema"], saved["program"], saved["model"]) == (1, "osuap", "legacy")
    # A script of release 1.0 may take its columns by position, so new ones come after them.
    of_release_1 = ["theta", "phi", "e_theta_re", "e_theta_im", "e_phi_re", "e_phi_im"]
    added = ["e_theta_db", "e_theta_phase_deg", "e_phi_db", "e_phi_phase_deg", "total_db"]
    assert list(saved["tables"][0]["columns"]) == of_release_1 + added


@pytest.mark.parametrize("name", ["747.json", "747.npz"])
def test_a_saved_result_loads_and_is_not_taken_for_a_deck(command, name):
    command("run", ELEVATION, "-o", name)
    assert deckrun.load(name).deck == deckrun.read(ELEVATION)
    code, _, err = command("run", name)
    assert (code, "this is a saved result" in err) == (2, True)


def test_a_study_is_held_to_the_program_named(command):
    command("convert", ELEVATION, "-o", "747.toml")
    assert "a study for osuap, not paas" in command("run", "747.toml", "--program", "paas").err


def test_bad_decks_are_all_reported_and_nothing_is_written(command):
    Path("comma.deck").write_text(CARDS.replace("        1.", "       1,5", 1))
    Path("corner.deck").write_text(CARDS.replace("      150.     1200.", "      250.     1200.", 1))
    Path("out.txt").write_text("kept")
    code, out, err = command("run", ELEVATION, "comma.deck", "corner.deck", "-o", "out.txt", "--plot", "out.png")
    assert (code, out) == (2, "")
    assert "comma.deck, line 1, columns 21-30, card 1, FREQ" in err
    assert "corner.deck, line 9, card 8: wing 1 is not flat" in err
    assert (Path("out.txt").read_text(), len(os.listdir())) == ("kept", 3)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["run"], "name a deck"),
        (["run", "my.deck", "-o", "my.deck"], "also an input"),
        (["run", "my.deck", "-o", "nowhere/out.txt"], "folder does not exist"),
        (["run", "my.deck", "--plot", "out.jpg"], ".png, .svg or .pdf"),
        (["run", "my.deck", "--program", "paas"], "my.deck, line 1"),
        (["run", "my.deck", "-o", "out.ffs"], "deckrun export"),
        (["run", "my.deck", "my.deck", "-o", "out.npz"], "one job"),
        (["run", "notes.txt"], "it holds no data cards"),
        (["check", "."], "a folder"),
        (["decks", "osuap/b4-747-elevation"], f"did you mean {ELEVATION}"),
    ],
)
def test_misuse_exits_2_and_says_what_to_do(command, arguments, said):
    Path("my.deck").write_text(CARDS)
    Path("notes.txt").write_text("Dear colleague,\nthe deck follows.\n")
    code, _, err = command(*arguments)
    assert code == 2
    assert said in err
    assert Path("my.deck").read_text() == CARDS


def test_check_shows_each_field_under_a_ruler_and_draws_three_views(command):
    code, out, _ = command("check", ELEVATION, "--plot", "views.png")
    rows = [" ".join(line.split()) for line in out.splitlines()]
    assert (code, out.count("....+....1")) == (0, 17)
    assert "21-30 FREQ 1 GHz frequency" in rows
    assert rows.count("11-20 Y -1200 in Y of the corner") == 2
    assert Path("views.png").read_bytes().startswith(b"\x89PNG")


def test_check_shows_a_setting_apart_from_the_cards(command):
    code, out, _ = command("check", ELEVATION, "--set", "FREQ=120MHz", "--set", "UP=-x", "--plot", "views.svg")
    rows = [" ".join(line.split()) for line in out.splitlines()]
    at = rows.index("changed by --set")
    assert rows[at + 1 : at + 3] == ["FREQ 0.12 GHz frequency (frequency_ghz)", "UP '-x' side that is up (up)"]
    assert code == 0 and sum(" FREQ " in line or " UP " in line for line in out.splitlines()) == 2
    assert "seen from below" in Path("views.svg").read_text()
    assert "expected a Z between" in command("check", ELEVATION, "--set", "ZNOSE=100").err


def test_every_bundled_deck_is_listed_and_recognised(command):
    names = command("decks").out.split()
    code, out, _ = command("check", *names)
    assert (code, len(names)) == (0, sum(path.suffix != ".csv" for path in Path(__file__).parents[2].glob("decks/*/*")))
    assert all(f"{name}: {name.partition('/')[0]} deck" in out for name in names)
    assert command("decks", ELEVATION).out == CARDS


def test_standard_input_is_read_and_a_closed_pipe_ends_quietly():
    with start("run", "-", stdin=subprocess.PIPE) as process:
        process.stdin.write(SPHERE.encode())
        process.stdin.close()
        assert b"BOEING 747" in process.stdout.readline()
        process.stdout.close()
        assert process.wait() == 141
        assert all(line.startswith(b"deckrun: warning: <stdin>: ") for line in process.stderr)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_ends_quietly(tmp_path):
    (tmp_path / "sphere.deck").write_text(SPHERE)
    with start(
        "run", tmp_path / "sphere.deck", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        _, err = process.communicate()
    assert process.returncode == 130
    assert b"Traceback" not in err


@pytest.mark.parametrize(
    ("arguments", "unused"),
    [
        (["--help"], {"numpy", "lark"}),
        (["decks"], {"numpy", "lark"}),
        (["check", *(name for name in bundled_decks() if name != "osuap/starter")], {"numpy", "tabulate"}),
        (
            ["run", ELEVATION],
            {"matplotlib", "tabulate", "tomlkit", "scipy.optimize", "scipy.signal", "scipy.integrate"},
        ),
    ],
    ids=["help", "decks", "check", "run"],
)
def test_a_command_imports_only_what_it_needs(arguments, unused):
    script = (
        "import sys, atexit, deckrun.cli.main as m; atexit.register(lambda: print(*sys.modules)); sys.exit(m.main())"
    )
    done = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True, check=True)
    loaded = set(done.stdout.splitlines()[-1].split())
    assert "deckrun.cli.main" in loaded
    assert not loaded & unused
