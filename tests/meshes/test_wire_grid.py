"""An aircraft's NEC-2 deck: its wires as they are written, and what nec2c makes of them."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import deckrun
from deckrun.api import far_field
from tests.meshes.read_back import aircraft, read_msh, read_nec, touching_wires
from tools import full_wave_round_trip, osuap_finite
from tools.nec2c import solved

needs_nec2c = pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")
CESSNA = "osuap/b09-cessna150-roll"
TWO_MONOPOLES = """
program = "osuap"
frequency_mhz = 150
up = "-x"
semi_axis_x_m = 0.4
semi_axis_y_m = 0.4
nose_z_m = 0
nose_length_m = 0.8
tail_z_m = 4
tail_length_m = 1.5
sources = [{position_deg = 20, z_m = 1}, {position_deg = 100, z_m = 2.2, amplitude = 0.7, phase_deg = 90}]
"""


@pytest.fixture
def exported(tmp_path):
    def export(deck, **options):
        deckrun.export(deck, tmp_path / "a.nec", **options)
        return read_nec(tmp_path / "a.nec")

    return export


@needs_nec2c
@pytest.mark.slow
def test_nec2c_solves_the_cessna_within_1_2_db_and_diff_brings_it_back(command):
    study = osuap_finite.FOLDER / "cessna-120.toml"
    code, _, err = command("export", study, "--cells", 10, "-o", "cessna.nec")
    assert code == 0
    segments = read_nec("cessna.nec").segments.sum()
    assert f"{segments:,} segments, for which NEC-2 needs {16 * segments**2 / 1e6:.0f} MB" in err
    solution = solved(Path("cessna.nec").resolve())
    assert len(solution.dbi) == 91 * 181 and 0.85 < solution.average_gain < 1.05
    errors_db = full_wave_round_trip.errors_db(solution)
    assert len(errors_db) == 3 and max(errors_db) < 1.2

    comparison = deckrun.diff(study, solution.listing, "corrected")
    assert (comparison.compared, comparison.unreadable, comparison.unpaired) == (91 * 181, 0, 0)
    assert comparison.tables[0].levels()[0].mean_db < 1.2
    assert f"average gain, {solution.average_gain:.3f}" in comparison.summary()


@needs_nec2c
def test_two_monopoles_keep_their_places_amplitudes_and_phases(command):
    """The aircraft has no symmetry and is upside down, so a mirrored or a turned axis would show."""
    Path("two.toml").write_text(TWO_MONOPOLES)
    assert command("export", "two.toml", "--step", 10, "-o", "two.nec").code == 0
    solution = solved(Path("two.nec").resolve())

    def error_db(settings):
        field = far_field(deckrun.with_settings("two.toml", settings), "corrected")
        power = np.sum(np.abs(field.at(solution.theta_deg, solution.phi_deg)) ** 2, axis=0)
        return np.abs(10 * np.log10(power) - solution.dbi).mean()

    assert len(solution.dbi) == 19 * 37 and error_db({}) < 0.8
    assert min(map(error_db, [{"WP(2)": -90}, {"WM(2)": 1.4}, {"POSITION(2)": -100}])) > 1

    command("export", "two.toml", "--model", "corrected", "--step", 10, "-o", "two.ffs")
    assert deckrun.diff("two.ffs", "two.out").tables[0].levels()[0].mean_db < 0.8
    assert "Z toward the tail, X down" in solution.listing.read_text()


@pytest.mark.parametrize(
    ("name", "frequency"),
    [
        ("osuap/b01-747-roll", "15MHz"),
        ("osuap/b06-727-roll", "30MHz"),
        (CESSNA, "120MHz"),
        ("osuap/b12-f4h-roll", "50MHz"),
        ("t-tail", "60MHz"),
        ("high-wing", "90MHz"),
        ("missile", "300MHz"),
    ],
)
def test_the_wires_make_one_grid_and_meet_only_at_nodes(exported, name, frequency):
    deck = aircraft(name, FREQ=frequency)
    cards = exported(deck)
    assert len(cards.radii) > 900 and not touching_wires(cards)

    nodes, joints = np.unique(cards.ends.reshape(-1, 3), axis=0, return_inverse=True)
    links = coo_array((cards.radii, joints.reshape(-1, 2).T), (len(nodes), len(nodes)))
    assert connected_components(links, directed=False)[0] == 1
    assert np.count_nonzero(np.bincount(joints.ravel()) == 1) == len(deck.sources)

    wavelength_m = 0.299792458 / deck.frequency_ghz
    lengths_m = np.linalg.norm(cards.ends[:, 1] - cards.ends[:, 0], axis=1)
    assert lengths_m[: len(deck.sources)] == pytest.approx(wavelength_m / 4, rel=1e-3)
    assert (lengths_m / cards.segments).max() < wavelength_m / 5
    assert (lengths_m / cards.segments / cards.radii).min() > 2.9


def test_the_check_for_touching_wires_finds_them(exported):
    cards = exported(aircraft("t-tail"))
    _, _, *ends, radius = cards.fields["GW"][500]
    start, end = np.reshape(ends, (2, 3))
    across = np.cross(end - start, (1, 2, 3)) / 20
    for wire in ([*end, *start], [*((start + end) / 2 - across), *((start + end) / 2 + across)]):
        added = cards._replace(fields={"GW": [*cards.fields["GW"], [0, 1, *wire, radius]]})
        assert any(500 in pair for pair in touching_wires(added))


def test_the_wires_of_each_direction_have_the_area_of_the_metal(exported, tmp_path):
    deck = aircraft("t-tail")
    cards = exported(deck)
    deckrun.export(deck, tmp_path / "a.msh")
    parts = read_msh(tmp_path / "a.msh")
    lengths_m = np.linalg.norm(cards.ends[1:, 1] - cards.ends[1:, 0], axis=1)
    assert 2 * np.pi * cards.radii[1:] @ lengths_m == pytest.approx(2 * parts.part(parts.numbers > 0).area, rel=0.04)


def test_the_comments_say_what_was_given_and_assumed_in_metres(exported):
    comments = exported(aircraft(CESSNA, FREQ="120MHz", ZNOSE="-2m", POSITION=-100, ZS="-1m")).comments
    assert "Given: nose_z_m=-2. Assumed, since the deck does not give them: tail_z_m=" in comments
    assert "equal-area rule" in comments and "do not trust the impedance" in comments
    # A limit of the 1977 program means nothing to NEC-2.
    assert "Warning" not in comments


def test_a_grid_that_is_too_large_names_a_frequency_that_just_fits(exported):
    with pytest.raises(deckrun.InputError, match=r"segments, for which NEC-2 needs \d+ GB") as refusal:
        exported(aircraft(CESSNA))
    highest_mhz = re.search(r"highest frequency that NEC-2 could solve is (\S+) MHz", str(refusal.value))[1]
    assert 9_500 < exported(aircraft(CESSNA, FREQ=f"{highest_mhz}MHz")).segments.sum() <= 10_000


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"KIND": "slot"}, r"is a slot, which NEC-2 cannot feed.*\.stl, \.nas or \.msh"),
        ({"WM": 0}, "every amplitude is 0"),
        ({"POSITION": 130}, "a quarter wave at source 1 would run into wing 1"),
        ({"FREQ": "0.5MHz"}, "the lowest frequency that it could solve is 1.01 MHz"),
    ],
)
def test_what_nec2_cannot_solve_is_refused_and_nothing_is_written(exported, tmp_path, settings, said):
    with pytest.raises(deckrun.InputError, match=said):
        exported(aircraft(CESSNA, **{"FREQ": "120MHz", **settings}))
    assert not list(tmp_path.iterdir())


def test_two_monopoles_in_one_place_are_refused(exported):
    with pytest.raises(deckrun.InputError, match="would run into another wire"):
        exported(aircraft("missile", **{"POSITION(2)": 30, "ZS(2)": "0.4m"}))


@pytest.mark.parametrize(("frequency", "cells", "code"), [("3MHz", None, "long-monopole"), ("120MHz", 5, "few-cells")])
def test_a_doubtful_grid_warns_in_its_comments_too(tmp_path, frequency, cells, code):
    (warning,) = deckrun.export(aircraft(CESSNA, FREQ=frequency), tmp_path / "a.nec", cells=cells)
    assert warning.code == code and warning.text in read_nec(tmp_path / "a.nec").comments
