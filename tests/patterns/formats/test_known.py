from dataclasses import replace

import numpy as np
import pytest

import deckrun
from deckrun.programs.osuap.model import field_at

FORMATS = ("cut", "ffs", "ffd", "ffe", "out", "msi")


@pytest.fixture(scope="module")
def aircraft():
    """One wing, an antenna off the centre line, and a cut about a turned axis: nothing is symmetric."""
    deck = deckrun.read("osuap/b06-727-roll")
    return deckrun.with_settings(
        replace(deck, wings=deck.wings[:1]), {"POSITION": 25, "THC": 40, "PHC": 70, "FREQ": 0.4}
    )


@pytest.fixture(scope="module")
def exports(aircraft, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    for suffix in FORMATS:
        deckrun.export(aircraft, folder / f"a.{suffix}", step_deg=None if suffix == "msi" else 10)
    deckrun.export(aircraft, folder / "own.cut")
    return folder


@pytest.mark.parametrize(
    ("name", "rows"),
    [("a.cut", 684), ("a.ffs", 703), ("a.ffd", 703), ("a.ffe", 703), ("a.out", 703), ("a.msi", 720), ("own.cut", 181)],
)
def test_an_export_matches_its_own_deck_and_no_other(aircraft, exports, name, rows):
    outcome = deckrun.diff(
        aircraft, exports / name, tolerances={"db": 0.02} | ({} if "msi" in name else {"phase": 0.02})
    )
    assert (outcome.verdict, outcome.compared, outcome.disagreement) == ("match", rows, "")
    for moved in ({"POSITION": -25}, {"POSITION": 35}, {"ZS": 150}):
        assert deckrun.diff(deckrun.with_settings(aircraft, moved), exports / name).verdict == "different"


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("paas/run08", "legacy"),
        ("reddy/half-wave", "corrected"),
        pytest.param("osuap/b09-cessna150-roll", "corrected", marks=pytest.mark.slow),
    ],
)
def test_the_exports_of_each_program_match(tmp_path, name, model, suffix):
    deckrun.export(deckrun.read(name), tmp_path / f"a.{suffix}", model, step_deg=None if suffix == "msi" else 15)
    outcome = deckrun.diff(name, tmp_path / f"a.{suffix}", model)
    assert outcome.verdict == "match" and outcome.compared >= 312


@pytest.mark.parametrize("suffix", ["cut", "ffd", "ffe", "out"])
def test_two_files_are_compared_with_each_other(aircraft, exports, tmp_path, suffix):
    outcome = deckrun.diff(exports / "a.ffs", exports / f"a.{suffix}")
    assert (outcome.verdict, outcome.compared) == ("match", 684 if suffix == "cut" else 703)
    deckrun.export(deckrun.with_settings(aircraft, {"POSITION": 30}), tmp_path / "b.ffs", step_deg=10)
    assert not deckrun.diff(tmp_path / "b.ffs", exports / f"a.{suffix}").ok


def test_two_planes_are_found_on_a_sphere(exports):
    outcome = deckrun.diff(exports / "a.ffs", exports / "a.msi")
    assert (outcome.verdict, outcome.compared, outcome.different) == ("partial", 72, 0)


def test_phase_and_polarisation_count_as_well_as_the_total(aircraft, exports, tmp_path):
    lines = (exports / "a.ffd").read_text().splitlines()
    rows = np.loadtxt(lines[4:])
    for name, changed in (("phase", rows * [1, 1, -1, -1]), ("swapped", rows[:, [2, 3, 0, 1]]), ("turned", rows * -3)):
        np.savetxt(tmp_path / name, changed, header="\n".join(lines[:4]), comments="")
        assert deckrun.diff(aircraft, tmp_path / name).ok == (name == "turned")


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("at_line_end", [True, False])
def test_a_file_that_was_cut_short_is_partial(aircraft, exports, saved, suffix, at_line_end):
    text = (exports / f"a.{suffix}").read_text()
    end = text.index("\n", int(0.7 * len(text)))
    outcome = deckrun.diff(aircraft, saved(text[: end + 1] if at_line_end else text[: end - 2]))
    assert (outcome.verdict, "is cut short" in " ".join(outcome.notes)) == ("partial", True)


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_damaged_row_is_counted(aircraft, exports, saved, suffix):
    lines = (exports / f"a.{suffix}").read_text().splitlines()
    lines[100] = lines[100].rsplit(maxsplit=1)[0] + " NaN"
    outcome = deckrun.diff(aircraft, saved(lines))
    assert (outcome.verdict, outcome.unreadable) == ("partial", 1)


def test_a_row_lost_from_a_cut_is_refused(aircraft, exports, saved):
    lines = (exports / "a.cut").read_text().splitlines()
    with pytest.raises(deckrun.InputError, match="line 23: expected 19 rows after this line, found 18"):
        deckrun.diff(aircraft, saved(lines[:30] + lines[31:]))


def test_repeated_cuts_need_a_choice(aircraft, exports, saved):
    path = saved((exports / "a.cut").read_text() * 2)
    with pytest.raises(deckrun.InputError, match="choose with --where set=1"):
        deckrun.diff(aircraft, path)
    assert deckrun.diff(aircraft, path, where={"set": 2, "phi": 30}).matched == 19


def test_of_several_frequencies_the_decks_is_taken(aircraft, exports, tmp_path, saved):
    deckrun.export(replace(aircraft, frequency_ghz=0.3), tmp_path / "b.ffd", step_deg=10)
    blocks = [path.read_text().partition("Frequencies 1\n") for path in (tmp_path / "b.ffd", exports / "a.ffd")]
    # Ansys's own examples have commas, and keywords in lower case.
    text = f"{blocks[0][0].replace(' ', ', ')}frequencies 2\n{blocks[0][2]}{blocks[1][2]}".lower()
    assert deckrun.diff(aircraft, saved(text)).verdict == "match"
    assert not deckrun.diff(aircraft, saved(text), where={"frequency": "300MHz"}).ok
    with pytest.raises(deckrun.InputError, match="300 MHz, 400 MHz, and none at the other side's 1 GHz"):
        deckrun.diff(replace(aircraft, frequency_ghz=1), saved(text))
    assert deckrun.diff(aircraft, saved(blocks[1][0] + blocks[1][2].partition("\n")[2])).verdict == "match"


def magnitude(deck, theta_deg, phi_deg):
    field = np.hypot(*np.abs(field_at(deck, theta_deg, phi_deg, "corrected")))
    return field / field.max()


def horizon(deck, azimuth_deg):
    """The nose is -Z and the top +X, so the right wing is -Y."""
    azimuth_deg = np.asarray(azimuth_deg) % 360
    return magnitude(deck, np.abs(180 - azimuth_deg), np.where(azimuth_deg < 180, 270, 90))


def above_nose(deck, elevation_deg):
    return magnitude(deck, 180 - np.abs(elevation_deg), np.where(np.asarray(elevation_deg) > 0, 0, 180))


def lines_of(layout, angles, values):
    return [layout.format(angle, value) for angle, value in zip(angles, values, strict=True)]


def test_the_senses_of_the_angles_are_those_of_each_format(aircraft, saved):
    round_deg, up_deg, down_deg = np.arange(5, 360, 10), np.arange(-175, 180, 10), np.arange(-10, 91, 5)
    right, left = (20 * np.log10(horizon(aircraft, sign * round_deg)) for sign in (1, -1))
    upward = 20 * np.log10(above_nose(aircraft, up_deg))
    nsma = ["REVNUM:,NSMA", "GUNITS:,DBI/DBR", "PATCUT:,AZ", *lines_of("{},{:.3f},", round_deg, right)]
    files = {
        "a.adf": [*nsma, "PATCUT:,EL", "NUPOIN:,36", *lines_of("{},{:.3f},0.0", up_deg, upward), "ENDFIL:,EOF"],
        "a.msi": [
            "HORIZONTAL 36",
            *lines_of("{} {:.3f}", round_deg, -right),
            "VERTICAL 36",
            *lines_of("{} {:.3f}", -up_deg % 360, -upward),
        ],
        "a.az": ["40.0", *lines_of("{} {:.6f}", round_deg, horizon(aircraft, round_deg + 40))],
        "a.el": ["2.0 0.0", *lines_of("{} {:.6f}", down_deg, above_nose(aircraft, -down_deg - 2))],
        "a.csv": ["elevation,azimuth,dB", *lines_of("0,{},{:.3f}", round_deg, right)],
    }
    for name, lines in files.items():
        assert deckrun.diff(aircraft, saved(lines, name), "corrected", tolerances={"db": 0.01}).verdict == "match", name
    assert not deckrun.diff(
        aircraft, saved(["HORIZONTAL 36", *lines_of("{} {:.3f}", round_deg, -left)]), "corrected"
    ).ok
    crossed = saved([*nsma, "PATCUT:,AZ", "POLARI:,V/H", "0,-30", "90,-35", "ENDFIL:,EOF"])
    assert deckrun.diff(aircraft, crossed, "corrected").verdict == "partial"


def test_a_cut_through_the_pole_and_other_components_are_read(aircraft, saved):
    theta_deg = np.arange(-170, 171, 20)
    e_theta, e_phi = field_at(aircraft, np.abs(theta_deg), np.where(theta_deg < 0, 210, 30), "corrected")
    circular = np.array([e_theta + 1j * e_phi, e_theta - 1j * e_phi]).T
    rows = [" ".join(f"{part.real:.6E} {part.imag:.6E}" for part in pair) for pair in circular]
    assert deckrun.diff(aircraft, saved(["Field", "-170 20 18 30 2 1 2", *rows]), "corrected").matched == 18
    with pytest.raises(deckrun.InputError, match="ICOMP: these cuts hold ratios"):
        deckrun.diff(aircraft, saved(["Field", "-170 20 18 30 5 1 2", *rows]))


def test_a_result_is_computed_again_only_if_that_gives_the_result(aircraft, exports):
    assert deckrun.diff(deckrun.run(aircraft), exports / "a.ffe").verdict == "match"
    with pytest.raises(deckrun.DeckrunError, match="give its deck instead"):
        deckrun.diff(deckrun.run(aircraft, rays=["direct"]), exports / "a.ffe")


def test_fekos_file_has_the_directivity_of_a_dipole(tmp_path):
    deckrun.export(deckrun.read("reddy/half-wave"), tmp_path / "a.ffe", "corrected", step_deg=30)
    rows = np.loadtxt(tmp_path / "a.ffe", comments=("#", "**"))
    assert rows.shape == (7 * 13, 9) and rows[:8, :2].tolist()[6:] == [[180, 0], [0, 30]]
    # A watt from a half-wave dipole gives 7.01 V rms at a metre.
    assert (rows[3, 8], np.hypot(*rows[3, 2:4]) / np.sqrt(2)) == pytest.approx((2.15, 7.01), abs=0.005)
