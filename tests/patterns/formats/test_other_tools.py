"""Each format's numbers mean what the file says they mean, and a file that is not read is named for what it is."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import deckrun
from deckrun.identify.recognising import kind_of
from deckrun.patterns.blocks import PatternText

CASES = Path(__file__).parent / "cases"
DIPOLE, ARRAY = "reddy/half-wave", CASES / "array12.deck"


def lines_of(name):
    return (CASES / name).read_text().splitlines()


def edited(name, old, new):
    text = (CASES / name).read_text()
    assert old in text
    return text.replace(old, new, 1)


def samples_of(path):
    found = kind_of(path.read_bytes(), path.name)
    return found.pattern_format.read(PatternText(path.name, found.lines))


def verdict(path, deck=DIPOLE, **options):
    return deckrun.diff(deck, path, "corrected", **options).verdict


def dipole_db(theta_deg):
    theta = np.radians(theta_deg)
    return 20 * np.log10(np.cos(np.pi / 2 * np.cos(theta)) / np.sin(theta))


@pytest.mark.parametrize(
    ("deck", "name", "rows"),
    [
        (DIPOLE, "mininec.out", 18),
        (DIPOLE, "stk.txt", 9 * 24),
        (DIPOLE, "freq.ffd", 18),
        (DIPOLE, "upright.ffe", 18),
        (DIPOLE, "nec-normalised.out", 19),
        (ARRAY, "gain-only.ffe", 325),
        (ARRAY, "twocuts-f.out", 19 + 37),
    ],
)
def test_a_file_matches_its_own_antenna_and_no_other(deck, name, rows):
    outcome = deckrun.diff(deck, CASES / name, "corrected")
    assert (outcome.verdict, outcome.compared) == ("match", rows)
    assert verdict(CASES / name, ARRAY if deck == DIPOLE else DIPOLE) == "different"


@pytest.mark.parametrize("name", ["mobile.ant", "from-horizon.el", "turned.ffe"])
def test_a_file_of_another_antenna_is_read_and_differs(name):
    assert verdict(CASES / name) == "different"
    assert deckrun.diff(CASES / name, CASES / name).verdict == "match"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lines_of("feed.exi"), "an array's excitations"),
        (lines_of("grid.grd"), "a GRASP field grid"),
        (lines_of("rcs-f.out"), "a NEC-2 listing of a scattering cross-section"),
        (lines_of("nec-normalised.out")[:100], "a NEC-2 listing with no radiation pattern"),
        (lines_of("mininec.out")[:5], "a MININEC listing with no pattern"),
        (edited("stk.txt", "SymmetricPattern", "AzElPattern"), "an STK antenna pattern in azimuth and elevation"),
        (edited("stk.txt", "AngleUnits", "IEEE1979\nAngleUnits"), "an STK antenna pattern in the IEEE1979 form"),
        (edited("stk.txt", "SymmetricPattern", "BEGIN Ephemeris"), "an STK file of a kind that is not read"),
        (edited("upright.ffe", "Far field", "Electric Near Field"), "a Feko near field"),
        (edited("upright.ffe", "Far Field Values", "RCS"), "a Feko radar cross-section"),
        (["# MHz S DB R 50", *(f"{10 * n} -{n}.5 30" for n in range(1, 20))], "a Touchstone file"),
        (
            ['"EZNEC ver. 6.0"', '"Freq MHz","Src #","R","X","SWR"', *(f"{n},1,5{n},-{n},1.{n}" for n in range(20))],
            "a table of impedances from EZNEC",
        ),
    ],
)
def test_what_is_not_read_is_named(saved, content, words):
    path = saved(content)
    assert kind_of(path.read_bytes()).kind == "other"
    with pytest.raises(deckrun.InputError, match=f"this is {words}"):
        verdict(path)


def test_a_note_that_mentions_a_solver_is_no_listing():
    note = b"We ran the NUMERICAL ELECTROMAGNETICS CODE, and MINI-NEC too.\nThe results are elsewhere.\n"
    assert kind_of(note).description == "text"


def test_mininecs_columns_are_known_by_their_headings(saved):
    theta_deg = range(10, 180, 20)
    first_version = ["MINI-NEC", "FREQUENCY(MHZ): 299.8", "ZENITH ANGLE: INITIAL,INCREMENT,NUMBER: 10,20,9"]
    first_version += ["AZIMUTH ANGLE: INITIAL,INCREMENT,NUMBER: 0,0,1", "*** PATTERN DATA ***"]
    headings = ["ZENITH  AZIMUTH  HORIZONTAL  VERTICAL", " ANGLE  ANGLE  PATTERN (DB)  PATTERN (DB)"]
    rows = [f" {theta}  0  -999  {dipole_db(theta):.4f}" for theta in theta_deg]
    assert verdict(saved([*first_version, *headings, *rows, "PATTERNS (Y/N): N"])) == "match"
    assert samples_of(saved([*first_version, *headings, *rows])).choices["frequency"] == pytest.approx([299.8e6] * 9)
    assert verdict(saved([*first_version, *headings, *rows[:-1]])) == "partial"
    assert verdict(saved([*first_version, "ZENITH AZIMUTH VERTICAL HORIZONTAL", headings[1], *rows])) == "different"
    volts = ["ZENITH AZIMUTH E(THETA) E(PHI)", " ANGLE ANGLE MAG(V/M) PHASE(DEG) MAG(V/M) PHASE(DEG)"]
    volts += [f"{theta} 0 {7 * 10 ** (dipole_db(theta) / 20):.4E} 56 0 0" for theta in theta_deg]
    assert verdict(saved([*first_version, *volts])) == "match"
    with pytest.raises(deckrun.InputError, match="expected the columns VERTICAL"):
        verdict(saved([*first_version, "ZENITH AZIMUTH RIGHT LEFT", headings[1], *rows]))


@pytest.mark.parametrize(("form", "unit"), [("ThetaPhi", "Degrees"), ("PhiTheta", "Degrees"), ("PhiTheta", "Radians")])
def test_stks_keywords_give_the_order_and_unit_of_its_angles(saved, form, unit):
    scale = np.pi / 180 if unit == "Radians" else 1
    rows = [(scale * theta, scale * phi, dipole_db(theta)) for theta in (20, 50, 90) for phi in (0, 120)]
    layout = "{0:.8f} {1:.8f} {2:.3f}" if form == "ThetaPhi" else "{1:.8f} {0:.8f} {2:.3f}"
    header = ["stk.v.11.0", f"{form}Pattern", f"AngleUnits {unit}", "NumberOfPoints 6", "PatternData"]
    lines = [*header, *(layout.format(*row) for row in rows)]
    assert (verdict(saved(lines)), verdict(saved(lines[:-1]))) == ("match", "partial")
    with pytest.raises(deckrun.InputError, match="expected AngleUnits Degrees or Radians"):
        verdict(saved(lines[:2] + lines[3:]))


def test_a_damaged_row_of_a_symmetric_pattern_counts_once(saved):
    outcome = deckrun.diff(DIPOLE, saved(edited("stk.txt", "-3.16", "-3.1x")), "corrected")
    assert (outcome.verdict, outcome.unreadable, outcome.compared) == ("partial", 1, 8 * 24)


@pytest.mark.parametrize("count", [360, 540, 541, 720])
def test_radio_mobiles_angles_run_clockwise_and_then_down_from_the_zenith(saved, count):
    def level_db(azimuth_deg, elevation_deg):
        """A beam that points to the right of the front, and down."""
        azimuth, elevation = np.radians([azimuth_deg, elevation_deg])
        return 5 * (np.cos(elevation) * np.cos(azimuth - 0.5) - 0.7 * np.sin(elevation)) - 7

    levels = [level_db(step, 0) for step in range(360)] + [level_db(0, 90 - step) for step in range(360)]
    planes = ["HORIZONTAL 360", *(f"{step} {-level_db(step, 0):.2f}" for step in range(360))]
    planes += ["VERTICAL 360", *(f"{step} {-level_db(0, -step):.2f}" for step in range(360))]
    path = saved([f"{level:.2f}".replace(".", ",") for level in levels[:count]], "a.ant")
    outcome = deckrun.diff(saved(planes, "a.msi"), path, tolerances={"db": 0.02})
    assert (outcome.matched, outcome.different) == (count, 0)


def test_a_radio_mobile_file_that_cannot_be_placed_is_refused(saved):
    with pytest.raises(deckrun.InputError, match=r"expected 360, 540, 541 or 720 levels.* found 719"):
        verdict(saved(lines_of("mobile.ant")[1:], "a.ant"))
    with pytest.raises(deckrun.InputError, match="expected dB under the peak"):
        verdict(saved([line.lstrip("-") for line in lines_of("mobile.ant")], "a.ant"))


@pytest.mark.parametrize(("settings", "tilt_deg"), [("0.0 0.0", 0), ("-2 0", -2), ("3 180", 3)])
def test_splats_first_line_is_its_tilt_wherever_the_angles_start(saved, settings, tilt_deg):
    samples = samples_of(saved([settings, *lines_of("from-horizon.el")[1:]], "a.el"))
    assert (-samples.directions["elevation"] - tilt_deg).tolist() == [0, 5, 10, 20, 40, 90]


def test_dipoles_at_right_angles_differ():
    assert deckrun.diff(CASES / "upright.ffe", CASES / "turned.ffe").verdict == "different"


def local_dipole(x_axis, y_axis, origin_m):
    """Return rows of theta, phi and the field of a dipole along the global Z, as seen in other axes. λ is 1 m."""
    axes, rows = np.array([x_axis, y_axis, np.cross(x_axis, y_axis)]), []
    for phi_deg in range(10, 360, 50):
        for theta_deg in range(15, 180, 30):
            theta, phi = np.radians([theta_deg, phi_deg])
            outward = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]) @ axes
            along_phi = np.array([-np.sin(phi), np.cos(phi), 0]) @ axes
            field = (outward[2] * outward - [0, 0, 1]) * np.cos(np.pi / 2 * outward[2]) / (1 - outward[2] ** 2)
            field = field * np.exp(-2j * np.pi * outward @ origin_m)
            e_theta, e_phi = field @ np.cross(along_phi, outward), field @ along_phi
            rows.append((theta_deg, phi_deg, f"{e_theta.real:E} {e_theta.imag:E} {e_phi.real:E} {e_phi.imag:E}"))
    return rows


def test_a_solvers_own_axes_and_origin_are_used(saved):
    rows = local_dipole([0.6, 0, 0.8], [0, 1, 0], [0.3, -0.2, 0.1])
    feko = ["##File Type: Far field", "#Frequency: 299792458", "#Origin: (0.3, -0.2, 0.1)", "#U-Vector: (3, 0, 4)"]
    feko += [lines_of("upright.ffe")[9], *(f"{theta} {phi} {field}" for theta, phi, field in rows)]
    cst = ["// CST Farfield Source File", "// Frequency", "299792458", "// Position\n0.3 -0.2 0.1"]
    cst += [
        "// zAxis\n-0.8 0 0.6\n// xAxis\n0.6 0 0.8",
        "// Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi)",
    ]
    cst += [f"{phi} {theta} {field}" for theta, phi, field in rows]
    for lines, origin in ((feko, 2), (cst, 3)):
        outcome = deckrun.diff(DIPOLE, saved(lines), "corrected", tolerances={"db": 0.01, "phase": 0.01})
        assert (outcome.verdict, outcome.matched) == ("match", 42)
        for lost in (origin, origin + 1):
            assert verdict(saved(lines[:lost] + lines[lost + 1 :])) == "different"


def test_fekos_axes_hold_for_their_own_block_alone(saved):
    samples = samples_of(saved(lines_of("turned.ffe") + lines_of("upright.ffe")[2:]))
    assert samples.directions["theta"][:9].tolist() == [90] * 9
    assert samples.directions["theta"][18:27].tolist() == list(range(10, 180, 20))
    with pytest.raises(deckrun.InputError, match="at right angles"):
        verdict(saved(edited("turned.ffe", "(0, 0, 1)", "(0, 1, 1)")))


@pytest.mark.parametrize("stated", ["3.0e8", "300 MHz", "0.3GHz"])
def test_the_unit_of_a_frequency_is_used(saved, stated):
    for name, old in (("freq.ffd", "3.0e8"), ("upright.ffe", "3.0E+008")):
        assert samples_of(saved(edited(name, old, stated))).choices["frequency"] == pytest.approx([3e8] * 18)


@pytest.mark.parametrize(
    ("name", "old", "new", "left_over"),
    [
        ("upright.ffe", "#Result", "#Characteristic Mode Index: 2\n#Result", "Characteristic Mode Index"),
        ("upright.ffe", "#Result", "#Frequency: 2E9\n#Result", "2E9"),
        ("upright.ffe", "#Result", "angles in radians\n#Result", "angles in radians"),
        ("upright.ffe", '(Ephi)"\n', '(Ephi)"\n# "rad" "rad"\n', "rad"),
        ("freq.ffd", "Freq 1", "Freq 1\nScale 2", "Scale 2"),
        ("stk.txt", "AngleUnits", "GainScale Linear\nAngleUnits", "GainScale Linear"),
        ("nec-normalised.out", "-15.24  -999.99   -15.24", "-999.99  -15.24   -15.24", "gains that do not fit"),
        ("nec-normalised.out", "8.9520E-02", "8.9520E-01", "gains that do not fit"),
    ],
)
def test_what_is_not_understood_is_left_over(saved, name, old, new, left_over):
    outcome = deckrun.diff(DIPOLE, saved(edited(name, old, new)), "corrected")
    assert outcome.verdict == "partial" and left_over in str(outcome)


@pytest.mark.parametrize(
    ("heading", "level", "expected"),
    [("Gain(Total)", dipole_db, "match"), ("Gain(Theta)", np.sqrt, "partial"), ("Measured", dipole_db, "partial")],
)
def test_each_further_column_of_feko_is_checked_or_left_over(saved, heading, level, expected):
    lines = lines_of("upright.ffe")
    rows = [f"{row} {level(float(row.split()[0])):.3f}" for row in lines[10:]]
    assert verdict(saved([*lines[:9], f'{lines[9]} "{heading}"', *rows])) == expected


def test_csts_comments_are_used_or_left_over(saved, tmp_path):
    deckrun.export(deckrun.read(DIPOLE), tmp_path / "a.ffs", "corrected", step_deg=30)
    text = (tmp_path / "a.ffs").read_text()
    assert verdict(saved(text.replace("// Position", "// By the night shift\n// Position"))) == "match"
    assert verdict(saved(text.replace("// Position", "// Angle unit\nrad\n// Position"))) == "partial"
    assert verdict(saved(text.replace("#Frequencies\n1", "#Frequencies\n2"))) == "partial"
    with pytest.raises(deckrun.InputError, match="expected the columns Phi, Theta"):
        verdict(saved(text.replace("Phi, Theta", "Theta, Phi")))


@pytest.mark.parametrize(
    ("components", "names"),
    [(2, ["rhcp", "lhcp"]), (3, ["ludwig_x", "ludwig_y"]), (4, []), (9, []), (-1, []), (-3, [])],
)
def test_grasps_components_are_named_or_left_over(saved, components, names):
    samples = samples_of(saved(["Field", f"10 10 2 0 {components} 1 2", "1.0 0 0.1 0", "1.0 0 0.1 0"]))
    assert (list(samples.levels_db), bool(samples.passed_over)) == (["total", *names], not names)
    assert [samples.levels_db[name][0] for name in names] == pytest.approx([0, -20][: len(names)])


@pytest.mark.parametrize("name", ["nec-normalised.out", "mininec.out"])
def test_text_among_the_rows_of_a_listing_hides_none_of_them(saved, name):
    lines = lines_of(name)
    row = next(at for at, line in enumerate(lines) if "-1.06 " in line or "-1.01481" in line)
    whole = len(samples_of(CASES / name))
    outcome = deckrun.diff(DIPOLE, saved([*lines[:row], "smudge", *lines[row + 1 :]]), "corrected")
    assert (outcome.verdict, outcome.compared, outcome.unreadable) == ("partial", whole - 1, 1)


def test_a_row_lost_inside_a_nec_listing_is_missed(saved):
    lines = lines_of("twocuts-f.out")
    assert verdict(saved(lines[:480] + lines[481:]), ARRAY) == "partial"


def test_a_cross_section_beside_a_pattern_is_left_over(saved):
    outcome = deckrun.diff(ARRAY, saved(lines_of("rcs-f.out") + lines_of("twocuts-f.out")), "corrected")
    assert (outcome.verdict, outcome.compared) == ("partial", 56)


@pytest.mark.skipif(not shutil.which("nec2c"), reason="needs nec2c")
@pytest.mark.parametrize(
    ("cards", "rows"),
    [
        (["RP 0 19 3 0000 0 0 10 45"], 57),
        (["RP 0 19 3 1311 0 0 10 45 1000"], 57),
        (["NE 0 1 1 3 1 0 0 0 0 1", "RP 0 19 0 1000 0 0 10 0", "NH 0 1 1 3 1 0 0 0 0 1"], 19),
        (["RP 0 3 5 1000 105 0 10 30", "XQ 1"], 15 + 91),
        (["GN 1", "RP 0 19 2 1000 0 0 10 90"], 20),
    ],
)
def test_nothing_is_left_over_in_what_nec2c_prints(tmp_path, cards, rows):
    deck = ["CE", "GW 1 21 0 0 0.25 0 0 0.75 0.001", "GE 0", "EX 0 1 11 0 1 0", "FR 0 1 0 0 299.8 0", *cards, "EN", ""]
    (tmp_path / "a.nec").write_text("\n".join(deck))
    subprocess.run(["nec2c", "-ia.nec", "-oa.out"], cwd=tmp_path, check=True)
    samples = samples_of(tmp_path / "a.out")
    assert (samples.is_readable.sum(), len(samples), samples.missing, samples.passed_over) == (rows, rows, 0, ())
