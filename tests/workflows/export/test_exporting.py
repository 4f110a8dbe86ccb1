"""Each export is read back by a reader from elsewhere. The fields are lopsided, so a mirrored axis would show."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from graspfile.cut import GraspCut

import deckrun
from deckrun.patterns.formats.nec import polarisation

VOLTS = np.sqrt(376.730313 / (2 * np.pi))
THETA, PHI = np.arange(0, 181, 5), np.arange(0, 361, 5)
# Half a wavelength apart, these phase steps aim the beam at sin θ = 0.5 and tan φ = ±4/3.
STEERED = "PLARY IAPTFL=3 NWIDTH=8 NHIGH=6 DELPHJ=54.0 DELPHK=72.0\nFFT2DX LRJWID=8 LRKWID=8\n"


@pytest.fixture(scope="module")
def jet():
    """A slanted slot to one side of the crown, ahead of the wings, and a monopole behind it."""
    deck = deckrun.read("osuap/b04-747-elevation")
    slot = replace(deck.sources[0], kind="slot", slot_angle_deg=30.0, position_deg=25.0, z_in=-400.0)
    return replace(deck, frequency_ghz=0.125, sources=(slot, replace(deck.sources[0], phase_deg=70.0, z_in=50.0)))


def listed(deck, step, **settings):
    """Return the field that `run` gives, indexed [theta, phi, component]."""
    sphere = {"THETA1": 0, "THETA2": 180, "DTHETA": step, "DPHI": step, "THC": 0, "PHC": 0}
    deck = deckrun.with_settings(deck, sphere | settings)
    rows = deckrun.run(deck)["pattern"]
    field = np.stack([rows[f"e_{c}_re"] + 1j * rows[f"e_{c}_im"] for c in ("theta", "phi")], axis=-1)
    return field.reshape(deck.theta_count, deck.phi_count, 2)


@pytest.fixture(scope="module")
def directive(jet):
    """The listed field at 5 degrees, scaled to directivity by the trapezoid rule at 1 degree."""
    field = listed(jet, 1)
    power = (np.abs(field[:, :-1]) ** 2).sum(axis=2).mean(axis=1)
    theta = np.radians(np.arange(181))
    field = field[::5, ::5] / np.sqrt(np.trapezoid(power * np.sin(theta), theta) / 2)
    for mirrored in (field[::-1], field[:, ::-1], field[..., ::-1]):
        assert np.abs(np.abs(mirrored) - np.abs(field)).max() > 0.3
    return field


def assert_same_field(found, expected):
    """The two integrations of the power differ a little; the shape and phase may not."""
    scale = np.linalg.norm(found) / np.linalg.norm(expected)
    assert scale == pytest.approx(1, abs=1e-4)
    np.testing.assert_allclose(found / scale, expected, rtol=0, atol=1e-9)


def read_cuts(path):
    cuts = GraspCut()
    with open(path, encoding="utf-8") as stream:
        cuts.read(stream)
    (only,) = cuts.cut_sets
    return only.cuts


def read_msi(path):
    from python_antenna_pattern.core import AntennaPattern

    pattern = AntennaPattern()
    pattern.parse_data(str(path), parse_by="ant")
    return pattern


def read_nec(path):
    from plot_antenna import plot_antenna as reader

    parser = reader.options_general()
    for add in (reader.options_gain, reader.options_geo, reader.options_swr):
        add(parser)
    parser.add_argument("filename")
    return reader.Gain_Plot.from_file(reader.process_args(parser, [str(path)])).gdata


def test_cut_keeps_the_decks_own_cuts(jet, tmp_path):
    own = {"THETA1": 40, "THETA2": 100, "DTHETA": 30, "DPHI": 4, "THC": 70, "PHC": 20}
    deckrun.export(deckrun.with_settings(jet, own), tmp_path / "p.cut")
    cuts = read_cuts(tmp_path / "p.cut")
    assert [(cut.constant, cut.icut, cut.polarization) for cut in cuts] == [(40, 2, 1), (70, 2, 1), (100, 2, 1)]
    assert list(cuts[0].positions) == list(range(0, 361, 4))
    np.testing.assert_allclose([cut.data for cut in cuts], listed(jet, 1, **own), rtol=0, atol=1e-9)


def test_cut_of_the_whole_sphere(jet, directive, tmp_path):
    deckrun.export(jet, tmp_path / "p.cut", step_deg=5)
    cuts = read_cuts(tmp_path / "p.cut")
    assert [(cut.constant, cut.icut) for cut in cuts] == [(phi, 1) for phi in PHI[:-1]]
    assert_same_field(np.stack([cut.data for cut in cuts], axis=1), directive[:, :-1])


def test_nec(jet, directive, tmp_path):
    deckrun.export(jet, tmp_path / "p.out", step_deg=5)
    gains, power = read_nec(tmp_path / "p.out"), np.abs(directive) ** 2
    for name, expected in (("V", power[..., 0]), ("H", power[..., 1]), ("sum", power.sum(axis=2))):
        found = np.array([[gains[125.0, name].pattern[theta, phi] for phi in PHI] for theta in THETA])
        strong = expected > 1e-15
        assert strong.sum() > 2000
        np.testing.assert_allclose(found[strong], 10 * np.log10(expected[strong]), rtol=0, atol=0.0055)
        assert set(found[expected == 0]) == {-999.99}


def test_nec_fields_stand_in_their_columns(jet, directive, tmp_path):
    deckrun.export(jet, tmp_path / "p.out", step_deg=5)
    rows = (tmp_path / "p.out").read_text().partition("VOLTS/M   DEGREES\n")[2].splitlines()[:-1]
    found = [
        [float(row[at : at + 11]) * np.exp(1j * np.radians(float(row[at + 12 : at + 21]))) for at in (76, 98)]
        for row in rows
    ]
    np.testing.assert_allclose(found, VOLTS * directive.swapaxes(0, 1).reshape(-1, 2), rtol=3e-4, atol=1e-9)


def test_polarisation_against_a_traced_ellipse():
    e_theta, e_phi = np.array([1, 1 + 2j, 0.3j, 1, 0]), np.array([0.5j, -1 + 0.2j, 2 - 1j, -2, 0j])
    x, y = (np.real(e[:4, None] * np.exp(1j * np.linspace(0, np.pi, 200_001))) for e in (e_theta, e_phi))
    radius = np.hypot(x, y)
    tip = np.arange(4), radius.argmax(axis=1)
    ratio, tilt, sense = polarisation(e_theta, e_phi)
    assert ratio[:4] == pytest.approx(radius.min(axis=1) / radius.max(axis=1), abs=1e-4)
    assert tilt[:4] == pytest.approx(np.degrees(np.arctan(y[tip] / x[tip])), abs=0.01)
    # A right-handed wave turns from the theta vector toward the phi vector.
    turn = x[:3, 0] * y[:3, 1] - y[:3, 0] * x[:3, 1]
    assert [word.strip() for word in sense] == [*np.where(turn > 0, "RIGHT", "LEFT"), "LINEAR", ""]


def test_msi(jet, directive, tmp_path):
    deckrun.export(jet, tmp_path / "p.msi")
    pattern, power = read_msi(tmp_path / "p.msi"), (np.abs(directive) ** 2).sum(axis=2)
    assert pattern.frequency == 125
    # With the nose at -Z and X up, the right wing is at -Y (phi 270) and the ground at -X (phi 180).
    for losses, first_phi, second_phi in ((pattern.rho_h, 270, 90), (pattern.rho_v, 180, 0)):
        expected = np.concatenate([power[:0:-1, first_phi // 5], power[:-1, second_phi // 5]])
        strong = expected > 1e-8
        assert strong.sum() > 55
        found = pattern.max_gain_db - np.array(losses[::5])
        np.testing.assert_allclose(found[strong], 10 * np.log10(expected[strong]), rtol=0, atol=0.011)


def test_ffs_and_ffd_hold_the_same_rows_in_opposite_orders(jet, directive, tmp_path):
    for name in ("p.ffs", "p.ffd"):
        deckrun.export(jet, tmp_path / name, step_deg=5)
    ffd = (tmp_path / "p.ffd").read_text().splitlines()
    assert ffd[:4] == ["0 180 37", "0 360 73", "Frequencies 1", "Frequency 1.2500000000e+08"]
    assert_same_field(np.loadtxt(ffd[4:]).view(complex).reshape(37, 73, 2) / VOLTS, directive)
    head, _, rows = (tmp_path / "p.ffs").read_text().partition("Im(E_Phi):\n")
    ffs = np.loadtxt(rows.splitlines())
    assert "#theta samples\n73 37\n" in head
    assert ffs[:, :2].tolist() == [[phi, theta] for phi in PHI for theta in THETA]
    assert_same_field(ffs[:, 2:].copy().view(complex).reshape(73, 37, 2).swapaxes(0, 1) / VOLTS, directive)


def test_ffs_by_pyaedt(jet, directive, tmp_path):
    reader = pytest.importorskip("ansys.aedt.core.visualization.advanced.misc", reason="needs the extra `ansys`")
    deckrun.export(jet, tmp_path / "p.ffs", step_deg=5)
    reader.convert_farfield_data(str(tmp_path / "p.ffs"), str(tmp_path / "theirs.ffd"))
    rows = np.loadtxt(tmp_path / "theirs.ffd", skiprows=4)
    assert_same_field(rows.view(complex).reshape(37, 73, 2) / VOLTS, directive)


@pytest.mark.filterwarnings("ignore:divide by zero")  # pyaedt takes the logarithm of the voids
def test_ffd_by_pyaedt(jet, directive, tmp_path):
    pytest.importorskip("pyvista", reason="needs the extra `ansys`")
    reader = pytest.importorskip("ansys.aedt.core.visualization.advanced.farfield_visualization")
    deckrun.export(jet, tmp_path / "p.ffd", step_deg=5)
    powers = {f"{kind}_power": {"125000000.0": 1.0} for kind in ("incident", "accepted", "radiated")}
    element = {"file_name": "p.ffd", "location": [0, 0, 0], **powers}
    index = {"variation": "", "touchstone_file": "", "element_pattern": {"antenna": element}}
    (tmp_path / "p.json").write_text(json.dumps(index))
    data = reader.FfdSolutionData(str(tmp_path / "p.json")).farfield_data
    assert_same_field(np.stack([data["rETheta"], data["rEPhi"]], axis=-1).reshape(37, 73, 2) / VOLTS, directive)


def test_a_steered_array_points_where_its_own_window_says(tmp_path):
    (deck,) = deckrun.parse(STEERED)
    figures = deckrun.run(deck).figures
    u, v = figures["peak_p"] / 128, figures["peak_q"] / 128
    assert (abs(u), abs(v)) == pytest.approx((0.3, 0.4), abs=0.005)
    deckrun.export(deck, tmp_path / "p.cut")
    power = np.array([(np.abs(cut.data[:91]) ** 2).sum(axis=1) for cut in read_cuts(tmp_path / "p.cut")])
    assert np.unravel_index(power.argmax(), power.shape) == (round(np.degrees(np.arctan2(v, u)) % 360), 30)
    deckrun.export(deck, tmp_path / "p.msi")
    pattern = read_msi(tmp_path / "p.msi")
    # Looking along +z with y up, the right hand is at -x. Vertical angles run downward.
    for losses, sine in ((pattern.rho_h, -u / np.sqrt(1 - v**2)), (pattern.rho_v, -v)):
        assert np.sin(np.radians(np.argmin(losses))) == pytest.approx(sine, abs=0.02)
        assert min(losses) < 0.05


RADAR = """PLARY IAPTFL=3 NWIDTH=48 NHIGH=32 IWTFLG=5 DB=35 NBAR=6 DELPHJ=80 DELPHK=80 NBITS=5
ELEMNT DJ=0.52 DK=0.58 IELEM=1
FFT2DX -
"""


def test_an_msi_file_has_the_gain_of_a_beam_that_lies_in_neither_principal_plane(tmp_path):
    """The beam is outside the window too, which is no concern of an export."""
    assert deckrun.export(*deckrun.parse(RADAR), tmp_path / "p.msi", "corrected", frequency_ghz=9.4) == ()
    pattern = read_msi(tmp_path / "p.msi")
    assert pattern.max_gain_db == 34.93
    assert max(min(pattern.rho_h), min(pattern.rho_v)) < 0.3
    # Each of 3,228 isotropic elements half a wavelength apart adds π/2, less the scan's cos 8.5°.
    deckrun.export(deckrun.read("paas/run12"), tmp_path / "p.msi")
    expected_dbi = 10 * np.log10(3228 * np.pi / 2 * np.cos(np.radians(8.5)))
    assert read_msi(tmp_path / "p.msi").max_gain_db == pytest.approx(expected_dbi, abs=0.06)


def test_the_horizontal_cut_of_an_msi_file_passes_through_a_tilted_beam(tmp_path):
    (deck,) = deckrun.parse("PLARY IAPTFL=3 NWIDTH=4 NHIGH=16 DELPHK=-22.5\nELEMNT IELEM=3 HEIGHT=0.25\nFFT2DX -")
    deckrun.export(deck, tmp_path / "p.msi", frequency_ghz=2)
    pattern = read_msi(tmp_path / "p.msi")
    assert (pattern.rho_h[0], np.argmin(pattern.rho_v)) == (0, round(np.degrees(np.arcsin(22.5 / 180))))
    # Four elements half a wavelength apart have their first null at 30 degrees.
    assert np.argmax(pattern.rho_h[:45]) == 30


def test_a_back_beam_is_announced_and_has_one_field_at_its_pole(command):
    code, _, err = command("export", "paas/run01", "--step", 2, "-o", "p.ffs")
    head, _, rows = Path("p.ffs").read_text().partition("Im(E_Phi):\n")
    assert (code, "IELEM=1" in err, "IELEM=1" in head, "legacy model" in head) == (0, True, True, True)
    rows = np.loadtxt(rows.splitlines())
    for theta_deg, sign in ((0, 1), (180, -1)):
        phi_deg, _, e_theta, _, e_phi, _ = rows[rows[:, 1] == theta_deg].T
        x_and_iy = (sign * e_theta + 1j * e_phi) * np.exp(1j * np.radians(phi_deg))
        assert len(x_and_iy) == 181
        assert x_and_iy == pytest.approx(np.full(181, abs(x_and_iy[0])), rel=1e-8)
    assert "back beam" not in command("export", "paas/starter", "-o", "p.msi").err


def test_a_half_wave_dipole_has_its_textbook_gain(tmp_path):
    deck = deckrun.read("reddy/half-wave")
    assert deckrun.export(deck, tmp_path / "p.msi", "corrected", frequency_ghz=0.9) == ()
    pattern = read_msi(tmp_path / "p.msi")
    assert (pattern.frequency, pattern.max_gain_db, set(pattern.rho_h)) == (900, 2.15, {0})
    assert (pattern.rho_v[39], pattern.rho_v[90]) == (3.0, 100)
    deckrun.export(deck, tmp_path / "p.cut", "corrected")
    (cut,) = read_cuts(tmp_path / "p.cut")
    assert np.abs(cut.data).max() ** 2 == pytest.approx(1.6409, abs=1e-4)


@pytest.mark.parametrize(
    "title", ['="a" b', "a\nGAIN 9\rFREQUENCY : 7", "FREQUENCY = 7", "1 2 3 4 5 6 7", "a b c", "", "é\u2028\x1b"]
)
def test_a_title_stays_text(tmp_path, title):
    deck = replace(deckrun.read("reddy/half-wave"), title=title)
    for suffix in ("cut", "msi", "out", "ffs", "ffd", "npz"):
        step = None if suffix in ("msi", "npz") else 30
        deckrun.export(deck, tmp_path / f"p.{suffix}", "corrected", step_deg=step)
    assert len(read_cuts(tmp_path / "p.cut")) == 12
    assert {frequency for frequency, _ in read_nec(tmp_path / "p.out")} == {300}
    assert deckrun.load(tmp_path / "p.npz").title == title
    assert [len((tmp_path / f"p.{s}").read_text("utf-8").splitlines()) for s in ("msi", "ffd")] == [726, 95]
    assert read_msi(tmp_path / "p.msi").max_gain_db == 2.15


@pytest.mark.parametrize("suffix", ["cut", "msi", "npz"])
def test_only_a_legacy_aircraft_pattern_is_said_to_have_voids(command, suffix):
    arguments = "export", "osuap/a3-747-roll-no-wings", "-o", f"p.{suffix}"
    assert command(*arguments).err.count("voids") == 1
    code, _, err = command(*arguments, "--model", "corrected")
    assert (code, "voids" in err) == (0, False)


@pytest.mark.parametrize("suffix", ["cut", "npz"])
def test_voids_that_the_run_reports_are_not_reported_again(tmp_path, suffix):
    deck = deckrun.read("osuap/b04-747-elevation")
    (warning,) = deckrun.run(deck).warnings
    assert deckrun.export(deck, tmp_path / f"p.{suffix}") == (warning,)


def test_a_step_that_misses_the_beam_is_reported(command):
    assert "too coarse" in command("export", "paas/run01", "--step", 10, "-o", "p.ffd").err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("sims/cass -o p.cut", "no far field"),
        ("paas/appendix2-taylor -o p.cut", "TBLS"),
        ("reddy/fig05-09-dipoles -o p.ffs", "several antennas"),
        ("reddy/half-wave -o p.txt", "must end in"),
        ("reddy/half-wave -o p.ffs --step 7", "divide 180"),
        ("reddy/half-wave -o p.ffs --step 0.01", "from 0.1"),
        ("reddy/half-wave -o p.ffs --step nan", "from 0.1"),
        ("reddy/half-wave -o p.msi --step 5", "takes no step"),
        ("reddy/half-wave -o p.msi --frequency-ghz nan", "frequency must be"),
        ("osuap/b01-747-roll -o p.msi --frequency-ghz 2", "--set FREQ"),
        ("osuap/b01-747-roll -o p.ffd --step 0.1", "the sphere in steps of 0.1"),
        ("osuap/b01-747-roll -o p.msi --set WM=0", "nothing radiates"),
    ],
)
def test_refusals(command, arguments, words):
    code, _, err = command("export", *arguments.split())
    assert (code, words in err) == (2, True)
    assert not list(Path().iterdir())
