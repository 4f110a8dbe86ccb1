"""MAT-files, read back by scipy and, where it is installed, by Octave."""

import json
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat

import deckrun

STORED = Path(__file__).parent / "stored" / "version1"


def loaded(path):
    return loadmat(path, simplify_cells=True)


@pytest.mark.parametrize("program", ["osuap", "paas", "sims", "mangulis", "reddy"])
def test_every_column_and_figure_keeps_its_place_and_value(tmp_path, program):
    result = deckrun.load(STORED / f"{program}.npz")
    deckrun.save(result, tmp_path / "a.mat")
    saved = loaded(tmp_path / "a.mat")
    assert (saved["program"], saved["model"]) == (program, result.model)
    assert list(np.atleast_1d(saved["warnings"])) == [warning.text for warning in result.warnings]
    assert result.tables and list(saved["tables"]) == list(result)
    for table in result.tables:
        assert list(np.atleast_1d(saved["headings"][table.name])) == list(table)
        assert tuple(np.atleast_1d(saved["keys"][table.name])) == table.keys
        for ours, theirs in zip(table.values(), saved["tables"][table.name].values(), strict=True):
            np.testing.assert_array_equal(np.atleast_1d(theirs).astype(ours.dtype), ours)
    figures = [np.nan if value is None else value for value in result.figures.values()]
    np.testing.assert_array_equal(list(saved["figures"].values()) if figures else [], figures)


def test_each_command_writes_one(command):
    Path("box").mkdir()
    Path("box/two").write_text("DIPOLE D=0.5\nDIPOLE D=1.25\n")
    assert command("run", "box/two", "--model", "corrected", "-o", "run.mat").code == 0
    jobs = loaded("run.mat")["jobs"]
    assert [(job["model"], job["deck"]["module"]["lengths_wavelengths"]) for job in jobs] == [
        ("corrected", 0.5),
        ("corrected", 1.25),
    ]
    assert command("run", "box", "-o", "out/", "--format", "mat")[:2] == (0, "1 of 1 files ran into out/\n")
    assert Path(loaded("out/two.mat")["jobs"][1]["file"]) == Path("box/two")
    assert command("export", "reddy/half-wave", "-o", "export.mat").code == 0
    assert "twice as long" in loaded("export.mat")["warnings"]
    for name in ("sweep.mat", "sweep.json"):
        command("sweep", "reddy/half-wave", "--set", "module.lengths_wavelengths=0.5,1", "-o", name)
    columns = json.loads(Path("sweep.json").read_text())["tables"][0]["columns"]
    saved = {name: list(column) for name, column in loaded("sweep.mat")["tables"]["sweep"].items()}
    assert list(saved.items()) == [(name.replace(".", "_"), column) for name, column in columns.items()]
    assert "this is a MAT-file" in command("diff", "reddy/half-wave", "export.mat").err


def test_names_that_matlab_forbids_stay_apart(tmp_path, elevation):
    names = ["a.b", "a_b", "*.z", "n" * 70, "n" * 71]
    table = deckrun.Table("t", {name: np.array([row]) for row, name in enumerate(names)})
    deckrun.save(replace(elevation, tables=(table,)), tmp_path / "a.mat")
    assert loaded(tmp_path / "a.mat")["tables"]["t"] == {
        "a_b_2": 0,
        "a_b": 1,
        "x__z": 2,
        "n" * 63: 3,
        "n" * 59 + "_2": 4,
    }
    assert b"Created on" not in (tmp_path / "a.mat").read_bytes()


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")
def test_octave_reads_the_same(tmp_path, elevation):
    title = "Café, ±3° آنتن end"
    deckrun.save(replace(elevation, deck=replace(elevation.deck, title=title)), tmp_path / "a.mat")
    script = """r = load("a.mat"); t = r.tables.pattern;
    printf("%s\\n", r.title, r.model, r.warnings{1}, class(r.deck.dump), r.deck.sources{1}.kind, fieldnames(t){1:2});
    printf("%.17g\\n", r.deck.wings{2}.corners{2}.y_in, r.figures.peak, t.e_phi_im)"""
    done = subprocess.run(["octave-cli", "--eval", script], cwd=tmp_path, capture_output=True, encoding="utf-8")
    lines = done.stdout.splitlines()
    assert lines[:7] == [title, "legacy", elevation.warnings[0].text, "logical", "monopole", "theta", "phi"]
    assert list(map(float, lines[7:])) == [-1200, elevation.figures["peak"], *elevation["pattern"]["e_phi_im"]]
