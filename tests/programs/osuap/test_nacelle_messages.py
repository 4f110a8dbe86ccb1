"""What a user is told about nacelles, and about a fin that is given an image."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import deckrun
from deckrun.programs.osuap.corrected.results import crowding

FIN = (Path(__file__).parent / "corrected" / "cases" / "swept-fin.toml").read_text()
WING = (Path(__file__).parent / "corrected" / "cases" / "swept-wing.toml").read_text()
ENGINE = '[[nacelles]]\nname = "engine"\nx_in = -40\ny_in = 90\nradius_in = 15\nfront_z_in = 80\nback_z_in = 170\n'


def command(folder, *words):
    return subprocess.run([sys.executable, "-m", "deckrun", *words], cwd=folder, capture_output=True, text=True)


def test_a_legacy_listing_gains_one_line_for_its_nacelles_and_still_matches_its_study(tmp_path):
    for name, study in (("with", WING + ENGINE), ("without", WING)):
        (tmp_path / f"{name}.toml").write_text(study)
        assert command(tmp_path, "run", f"{name}.toml", "-o", f"{name}.txt").returncode == 0
    title, note, *tables = (tmp_path / "with.txt").read_text().splitlines()
    assert note.startswith("!! Warning: the study's nacelles are ignored")
    assert [title, *tables] == (tmp_path / "without.txt").read_text().splitlines()
    assert command(tmp_path, "diff", "with.toml", "with.txt").returncode == 0


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (WING + ENGINE.replace("170", "50"), r"nacelle 1 \(engine\) has its back tip at Z = 50 in .* at Z = 80 in"),
        (FIN.replace("mirror = false", "mirror = true"), "would overlap its own image"),
    ],
    ids=["nacelle back to front", "mirrored fin"],
)
def test_a_refusal_names_its_cause(tmp_path, study, words):
    (tmp_path / "study.toml").write_text(study)
    with pytest.raises(deckrun.InputError, match=words):
        deckrun.run(tmp_path / "study.toml")


def test_the_manual_lists_each_warning_about_crowded_metal():
    codes = re.findall(r'"([a-z]+(?:-[a-z]+)+)"', Path(crowding.__file__).read_text())
    manual = (Path(__file__).parents[3] / "docs" / "warnings.md").read_text()
    assert len(codes) == 5
    assert [code for code in codes if f"`{code}`" not in manual] == []
