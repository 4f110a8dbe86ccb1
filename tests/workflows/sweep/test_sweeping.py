import csv
import io
import shutil
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import numpy as np
import pytest

import deckrun
from deckrun.workflows.sweep.sweeping import cases_of

JET = "osuap/a3-747-roll-no-wings"
RADAR = """PLARY IAPTFL=3 NWIDTH=48 NHIGH=32 IWTFLG=5 DB=35 NBAR=6 DELPHJ=120.3 NBITS=5
ELEMNT DJ=0.52 DK=0.58 IELEM=1
FFT2DX LRJWID=16 LRKWID=16
"""
SECTORS = """program = "osuap"
frequency_mhz = 600
semi_axis_x_m = 1
semi_axis_y_m = 1
endless = true
sources = [{kind = "slot", position_deg = 0}]
coverage = [
  {name = "left", elevation_deg = [-10, 10], azimuth_deg = [260, 280], threshold_dbi = 0},
  {name = "right", elevation_deg = [-10, 10], azimuth_deg = [80, 100], threshold_dbi = 0},
]
"""


def values_of(name, setting, given):
    return [case[setting] for case in cases_of(deckrun.read(name), {setting: given})]


@pytest.mark.parametrize(
    ("name", "setting", "given", "expected"),
    [
        (JET, "ZS", "1, 2.5,-3", [1, 2.5, -3]),
        (JET, "ZS", "0:0.4:0.1", [0, 0.1, 0.2, 0.3, 0.4]),
        (JET, "ZS", "9,2:-2:-2,3:1", [9, 2, 0, -2, 3, 2, 1]),
        (JET, "ZS", "5:5", [5]),
        (JET, "ZS", "12", [12]),
        (JET, "ZS", 12, [12]),
        (JET, "ZS", np.float64(12), [12]),
        (JET, "ZS", np.linspace(0, 1, 3), [0, 0.5, 1]),
        (JET, "KIND", "slot", ["slot"]),
        (JET, "KIND", "slot, Monopole", ["slot", "monopole"]),
        (JET, "TITLE", "10:30, roll", ["10:30, roll"]),
        ("paas/run20", "NBAR", "4:8:2", [4, 6, 8]),
        ("sims/cass", "MAG", "2,3", [(2,), (3,)]),
        ("sims/cass", "MAG", "[2,3],4", [(2, 3), (4,)]),
        ("sims/cass", "MAG", [[2, 3]], [(2, 3)]),
    ],
)
def test_lists_ranges_and_single_values(name, setting, given, expected):
    assert values_of(name, setting, given) == expected


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("1,,2", "missing"),
        ("", "missing"),
        ([], "at least one"),
        ("1:2:0", "zero"),
        ("0:10:90", "FIRST:LAST:STEP"),
        ("2:1:1", "do not land"),
        ("1:2:3:4", "FIRST:LAST:STEP"),
        ("1:x", "expected a number"),
        ("0:1e300:1e-300", "at most 10,000"),
        (count(), "at most 10,000"),
    ],
)
def test_bad_values(given, words):
    with pytest.raises(deckrun.InputError, match=words):
        values_of(JET, "ZS", given)


def test_each_row_is_the_run_of_its_case():
    deck = deckrun.read("reddy/half-wave")
    with ThreadPoolExecutor(2) as pool:
        done = deckrun.sweep(deck, {"D": [0.5, 1], "STEP": "10,30"}, "corrected", executor=pool)
    summary = done.summary
    assert list(zip(summary["D"], summary["STEP"], strict=True)) == [(0.5, 10), (0.5, 30), (1, 10), (1, 30)]
    # The textbook beamwidths of the half-wave and the full-wave dipole.
    assert summary["beamwidth_3db_deg"] == pytest.approx([78.08, 78.08, 47.84, 47.84], abs=0.01)
    assert [len(result["dipole_pattern"]) for result in done.results] == [19, 7, 19, 7]
    assert [len(line.get_xdata()) for line in done.plot("db").axes[0].lines] == [19, 7, 19, 7]
    lines = done.plot("beamwidth_3db_deg").axes[0].lines
    assert [list(line.get_xdata()) for line in lines] == [[10, 30]] * 2


def test_the_overlay_of_aircraft_is_the_total_field():
    low, high = deckrun.sweep(deckrun.read(JET), {"WM": [1, 10]}).plot().axes[0].lines
    assert list(low.get_xdata()) == list(range(0, 361, 2))
    rows = deckrun.run(deckrun.read(JET))["pattern"]
    power = sum(rows[name] ** 2 for name in rows.columns if name.endswith(("_re", "_im")))
    assert 10 ** (low.get_ydata() / 10) == pytest.approx(power, rel=1e-12, abs=1e-20)
    assert 10 ** (high.get_ydata() / 10) == pytest.approx(100 * power, rel=1e-12, abs=1e-20)


@pytest.mark.parametrize(
    ("name", "setting"),
    [("paas/run05", "WKASIR=1,2"), ("sims/edge", "H=0,0.5"), ("mangulis/fig08-theta1", "M=200,400")],
)
def test_the_other_programs_sweep_and_plot(command, name, setting):
    code, out, _ = command("sweep", name, "--set", setting, "--plot", "p.svg", "--jobs", 1)
    blocks = [[row.split()[1:] for row in block.splitlines()[2:]] for block in out.split("\n\n")]
    first, second = zip(*blocks, strict=True)
    assert (code, first != second) == (0, True)
    assert setting.partition(",")[0] in Path("p.svg").read_text()


def test_a_wider_spacing_moves_the_beam_and_lets_a_grating_lobe_in(command, saved):
    """A phase step ψ points the beam at sin θ = ψ / (360° d), and the pattern repeats every 1 / d."""
    deck = saved(RADAR, "radar.deck")
    done = deckrun.sweep(deck, {"DJ": "0.5,0.6,0.7"}, "corrected")
    (axes,) = done.plot().axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("θ from broadside (degrees)", "Directivity (dBi)")
    sines = 120.3 / 360 / np.array([0.5, 0.6, 0.7])
    curves = [line.get_data() for line in axes.lines]
    assert [x[y.argmax()] for x, y in curves] == pytest.approx(np.degrees(np.arcsin(sines)), abs=0.15)
    assert [y.max() for _, y in curves] == pytest.approx(done.summary["directivity_dbi"], abs=0.01)
    grating_deg = np.degrees(np.arcsin(sines[2] - 1 / 0.7))
    assert [np.interp(grating_deg, x, y) > y.max() - 6 for x, y in curves] == [False, False, True]
    assert done.plot().legends[0].get_texts()[0].get_text() == "DJ=0.5 wavelengths"
    out = command("sweep", deck, "--model", "corrected", "--set", "DJ=0.5,0.6,0.7", "--jobs", 1).out
    assert max(map(len, out.splitlines())) <= shutil.get_terminal_size().columns
    assert set(done.summary.columns) <= set(out.split())


def test_dipoles_and_their_arrays_are_drawn_finely_without_a_step():
    """Ten equal elements d apart have the field sin(10 π d sin θ) / (10 sin(π d sin θ))."""
    (deck,) = deckrun.parse("LINEAR N=10 A=UNIFORM")
    (axes,) = deckrun.sweep(deck, {"SPACING": "0.5,0.9"}).plot().axes
    assert axes.get_xlabel() == "θ from broadside (degrees)"
    for spacing, (theta_deg, level_db) in zip((0.5, 0.9), (line.get_data() for line in axes.lines), strict=True):
        cycles = spacing * np.sin(np.radians(theta_deg))
        assert np.diff(theta_deg).max() < 0.1
        assert 10 ** (level_db / 20) == pytest.approx(np.abs(np.sinc(10 * cycles) / np.sinc(cycles)), abs=1e-8)
    figure = deckrun.sweep(*deckrun.parse("DIPOLE D=1"), {"D": "0.5,1"}, "corrected").plot()
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["D=0.5 wavelengths", "D=1 wavelengths"]
    theta_deg, level_db = figure.axes[0].lines[0].get_data()
    assert np.ptp(theta_deg[level_db > -3.0103]) == pytest.approx(78.08, abs=0.06)


def test_a_scalar_result_is_drawn_with_names_units_and_whole_ticks():
    (axes,) = deckrun.sweep("paas/starter", {"NBITS": "3:4"}, "corrected").plot("peak_sidelobe_db").axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Number of phase-shifter bits, NBITS", "Peak sidelobe (dB)")
    assert list(axes.get_xticks()) == [3, 4]


@pytest.mark.parametrize(
    ("name", "given", "heading", "unit", "shown"),
    [
        ("ZS", "1m:3m:1m", "ZS_m", "m", [1, 2, 3]),
        ("ZS", "100cm,2m,3m", "ZS_m", "m", [1, 2, 3]),
        ("sources.1.z_m", "1:3", "sources.1.z_m", "m", [1, 2, 3]),
        ("sources.1.z_m", "1m,2m,3000mm", "sources.1.z_mm", "mm", [1000, 2000, 3000]),
    ],
)
def test_values_keep_the_unit_that_they_were_given_in(name, given, heading, unit, shown):
    done = deckrun.sweep(JET, {name: given})
    assert [result.deck.sources[0].z_in * 0.0254 for result in done.results] == pytest.approx([1, 2, 3])
    assert [deckrun.with_settings(deckrun.read(JET), case) for case in done.cases] == [r.deck for r in done.results]
    assert list(done.summary[heading]) == shown
    (axes,) = done.plot("peak").axes
    assert (list(axes.lines[0].get_xdata()), axes.get_xlabel()) == (shown, f"Position along the fuselage, ZS ({unit})")


def test_each_sector_has_a_column_and_a_line(command, saved):
    """The side of a fuselage sees its own antenna, and lies in the shadow of one on the other side."""
    study = saved(SECTORS, "sectors.toml")
    done = deckrun.sweep(study, {"position_deg": "90,270"}, "corrected")
    figure = done.plot()
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["left", "right"]
    left, right = (list(line.get_ydata()) for line in figure.axes[0].lines)
    assert (left, right) == ([1, 0], [0, 1])
    assert (list(done.summary["share_left"]), list(done.summary["share_right"])) == (left, right)
    assert figure.axes[0].get_ylabel() == "Share of the sector at or above its threshold"
    least = done.plot("minimum_dbi").axes[0].lines[1].get_ydata()
    assert list(least) == [result["coverage"]["minimum_dbi"][1] for result in done.results]
    arguments = "--model", "corrected", "--set", "position_deg=90,270", "--plot", "p.svg", "--jobs", 1
    assert "share_right" in command("sweep", study, *arguments).out
    assert "Share of the sector" in Path("p.svg").read_text()


def test_csv_and_json_summaries(command):
    sweep = "sweep", JET, "--set", "WM=1:3", "--set", 'TITLE=="a"\nb', "--jobs", 2
    rows = list(csv.DictReader(io.StringIO(command(*sweep, "--format", "csv").out)))
    assert [float(row["peak"]) / float(rows[0]["peak"]) for row in rows] == pytest.approx([1, 2, 3])
    assert {row["TITLE"] for row in rows} == {'\'="a"\nb'}
    for name in ("s.json", "s.npz"):
        assert command(*sweep, "-o", name).code == 0
        assert list(deckrun.load(name)["sweep"]["peak"]) == [float(row["peak"]) for row in rows]


def test_a_warning_of_every_case_is_given_once(command):
    assert command("sweep", "reddy/half-wave", "--set", "D=1:5", "--jobs", 1).err.count("warning") == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--set", "ZS=1:200", "--set", "WP=1:200"], "40,000 cases"),
        (["--set", "ZS=1", "--set", "ZS=2"], "set twice"),
        (["--set", "BF=132,1"], "(at BF=1)"),
        (["--set", "ZS=1", "--plot", "p.png", "--column", "peek"], "did you mean peak?"),
    ],
)
def test_refusals(command, arguments, words):
    code, out, err = command("sweep", JET, *arguments, "-o", "s.csv")
    assert (code, out, words in err) == (2, "", True)
    assert not list(Path().iterdir())
