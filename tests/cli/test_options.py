"""What the commands share: the names of outputs, repeated options, and the encoding of what they print."""

import os
import subprocess
import sys

import pytest

import deckrun

DECK = "reddy/half-wave"


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (f"sweep {DECK} --set D=1,2 -o a.png", "use --plot"),
        (f"sweep {DECK} --set D=1,2 -o a.toml", "use `deckrun convert`"),
        (f"convert {DECK} -o a.svg", "use --plot, which `deckrun run`"),
        (f"convert {DECK} -o a.lst", "use `deckrun run`"),
        (f"convert {DECK} -o a.mat", "use `deckrun run`"),
        (f"run {DECK} --format mat", "name a file or a folder with -o"),
        (f"check {DECK} --rays direct", "usage: deckrun check"),
        (f"run {DECK} --modle=legacy", "did you mean --model?"),
        (f"rnu {DECK}", "there is no command 'rnu'; did you mean run?"),
        (f"--model corrected run {DECK}", "the command comes first, and --model after it"),
        (f"convert {DECK} -o a.nec", "NEC-2 input deck"),
        (f"sweep {DECK} --set D=1,2 -o a.H5", "a binary table"),
        (f"run {DECK} -o a.xlsx", "use a .csv"),
        (f"run {DECK} -o a.ffs", "use `deckrun export`"),
        ("verify mangulis --report a.pdf", "must end in .html"),
        ("verify mangulis --report -", "must end in .html"),
        (f"run {DECK} --set D=1 --set d=2 -o a.lst", "d is set twice"),
        (f"diff {DECK} {DECK} --where d=1 --where d=2", "d is set twice"),
    ],
)
def test_what_would_mislead_is_refused_and_writes_nothing(command, tmp_path, arguments, said):
    code, out, err = command(*arguments.split())
    assert (code, out, list(tmp_path.iterdir())) == (2, "", [])
    assert said in err


def test_a_printout_may_have_any_plain_name(command, tmp_path):
    for name in ("a.out", "a.lst", "a.txt", "a"):
        assert command("run", DECK, "-o", name).code == 0
        assert (tmp_path / name).read_text().startswith("Study:")


def test_accents_survive_an_ascii_locale(tmp_path):
    deckrun.convert(deckrun.with_settings(deckrun.read(DECK), {"TITLE": "Dipôle λ/2"}), tmp_path / "a.toml")
    ascii_only = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run(
        [sys.executable, "-m", "deckrun", "run", tmp_path / "a.toml"], env=ascii_only, capture_output=True, check=True
    )
    assert "Dipôle λ/2" in done.stdout.decode()
