"""A match is earned: whatever is added to a matching table must be harmless, or keep it from matching."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

import deckrun

CASES = Path(__file__).parent / "cases"
ROWS = [line.split(",") for line in (CASES / "copol.csv").read_text().splitlines()[1:]]
"""The roll plane of the pod: 1 GHz, theta 90, and E-phi, which is vertical there."""


@pytest.fixture(scope="module")
def pod():
    return deckrun.with_settings(deckrun.read(CASES.parents[1] / "cases" / "pod.deck"), {"DPHI": 90})


def table(above=(), below=(), level="Gain (dB)", heading=None, cells=None, separator=","):
    rows = [["Angle (deg)", level], *map(list, ROWS)]
    if cells is not None:
        rows = [[*row, str(cell)] for row, cell in zip(rows, [heading, *cells], strict=True)]
    return [*above, *(separator.join(row) for row in rows), *below]


def verdict(pod, path):
    try:
        return deckrun.diff(pod, path).verdict
    except deckrun.DeckrunError:
        return "refused"


def invented(random):
    """A word of no language."""
    return "".join(random.choice(list("bjkqwz")) + random.choice(list("aouy")) for _ in range(3)).capitalize()


ORDINARY_LINES = """\
Bare pod, roll plane
Boeing 727
Figure 12: measured pattern of the pod
Table A-2
Pod model 1/20 scale, run 14
Vertical monopole on a cylinder
L-band blade antenna
Date: 2024-03-04 12:30:01
Date,3/15/77
15 March 1977  14:02
Mon Jan  8 09:15:00 2024
Messdatum: 04.03.2024
Operator: J. Müller
Operator,Smith
Measured by: A. N. Other
Antenna: blade, serial 0042
Serial number = 17-A
Instrument: HP 8510C
File: C:\\data\\pod_roll.csv
Temperature: 21.5 °C
Distance: 3 m
Source antenna: horn 1-18 GHz
IF bandwidth: 100 Hz
Source power: -10 dBm
Step: 10 deg
Start angle (deg),0
0 to 350 degrees in 10° steps
Peak gain: 2.1 dBi at 310 deg
Angles in degrees, levels in dB
Points: 36
Comment: dry day
Roll cut at 1 GHz
Frequency (MHz),1000
Freq = 1.000E+09 Hz; Theta = 90 deg; Pol = E-phi
Frequency: 1 000 MHz
Wavelength: 30 cm
Elevation: 0°
Cut: roll
XY plane
Polarization: Linear
Polarisation: vertical
Co-polar pattern
Taajuus: 1000 MHz
Detector: sample
Trigger: free run
Sweep mode: stepped
Timebase: 5 MHz internal
Controller: TCPIP0::inst0::INSTR
Purchase order: 8812
Ground plane: 90 cm
Viive: 20 ms
Viive (ms): 20
Kuorma: 75 ohm
Vahvistin: off
Scan axis: roll
Transverse plane
Positioner: roll over azimuth
Fc 1000
1.0G
30 cm band
-----------------
END""".splitlines()


@pytest.mark.parametrize("line", ORDINARY_LINES)
def test_an_ordinary_line_leaves_the_match_plain(pod, saved, line):
    for lines in (table([line]), table([f"# {line}"]), table(below=[line])):
        outcome = deckrun.diff(pod, saved(lines))
        assert (outcome.verdict, outcome.compared) == ("match", 36), outcome.notes


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Phase (deg)", np.linspace(-170, 140, 36) ** 3 % 360),
        ("S21 phase", np.linspace(-170, 140, 36)),
        ("Time", [f"12:{n:02}:07" for n in range(36)]),
        ("Zeit", [f"12:{n:02}:07" for n in range(36)]),
        ("Time (s)", 0.7 * np.arange(36)),
        ("Sample", np.arange(36) + 1),
        ("Temp (°C)", 20 + np.arange(36) % 3),
        ("Operator", ["Smith"] * 36),
        ("Freq (MHz)", [1000] * 36),
        ("Theta (deg)", [90] * 36),
        ("Pol", ["V"] * 36),
    ],
)
def test_a_column_that_is_known_to_be_no_level_leaves_the_match_plain(pod, saved, heading, cells):
    outcome = deckrun.diff(pod, saved(table(heading=heading, cells=cells)))
    assert (outcome.verdict, outcome.compared) == ("match", 36), outcome.notes


@pytest.mark.parametrize(
    "level",
    ["Measured (dB)", "Gewinn (dBi)", "S21 Log Mag (dB)", "ch1_db", "Run 3 (dB)", "Rx power [dBm]", "E_ph (dB)"],
)
def test_an_ordinary_heading_leaves_the_match_plain(pod, saved, level):
    outcome = deckrun.diff(pod, saved(table(level=level)))
    assert outcome.verdict == "match", outcome.notes


def test_headings_that_say_nothing_count_as_none(pod, saved):
    for headings in ("x,y", "Kulma,Taso"):
        assert verdict(pod, saved([headings, *table()[1:]])) == "match"


@pytest.mark.parametrize("headings", ["time,dB", "Element,Level (dB)", "kHz,dB", "Length (mm),dB"])
def test_a_column_that_is_headed_as_something_else_is_no_angle(pod, saved, headings):
    assert verdict(pod, saved([headings, *table()[1:]])) == "refused"


def test_no_column_of_other_levels_leaves_a_plain_match(pod, saved):
    random = np.random.default_rng(25)
    forms = ["{}", "{} (dB)", "{} gain", "No {} (dB)", "{} time", "Sample {}", "{} phase", "{}-pol", "", "Row", "x"]
    for trial in range(44):
        heading = forms[trial % len(forms)].format(invented(random))
        levels = random.uniform(-30, 0, 36).round(2) if trial % 4 else [-7.5] * 36
        lines = table(heading=heading, cells=levels, separator=random.choice([",", ";", "\t"]))
        assert verdict(pod, saved(lines)) != "match", lines[:3]


OTHER_VALUES = ["2 GHz", "2,450 MHz", "900MHz", "2400 Mc/s", "30°", "30 deg", "0.5 rad", "RHCP", "E-theta"]
"""These state something else wherever they stand. Those below do so as the value of any setting."""
BARE_VALUES = ["2000", "2.4", "30", "H", "{b}", "{b} {b}"]


def test_no_statement_in_unknown_words_leaves_a_plain_match(pod, saved):
    random = np.random.default_rng(26)
    settings = [
        "{a}: {value}",
        "{a} = {value}",
        "{a} {b}:{value}",
        "{a},{value}",
        "{a}\t{value}",
        "Date: 3/4/77, {a}: {value}",
    ]
    sentences = ["{a} {b} {value}", "{value} {a}", "{a} ({value}) {b}", "Comment: {a} {value}"]
    for trial in range(140):
        words = {"a": invented(random), "b": invented(random)}
        is_bare = random.random() < 0.5
        value = random.choice(BARE_VALUES if is_bare else OTHER_VALUES).format(**words)
        line = random.choice(settings if is_bare else settings + sentences).format(value=value, **words)
        plain = table()
        lines = [
            table([line]),
            table([f"# {line}"]),
            table(below=[line]),
            [*plain[:9], f"# {line}", *plain[9:]],
            [*plain[:9], f"{plain[9]} # {line}", *plain[10:]],
            table(heading=words["a"], cells=[value] * 36, separator=";"),
            table(level=f"Gain {words['a']} {value} (dB)", separator=";"),
        ][trial % 7]
        assert verdict(pod, saved(lines)) != "match", (trial % 7, line)


@pytest.mark.parametrize(
    "line",
    [
        "Pitch plane",
        "XZ plane",
        "Probe: H",
        "Cone angle 60",
        "Theta: 30 to 30 deg",
        "X-band pattern",
        "Wavelength 15 cm",
        "Measured at two gigahertz",
        "horizontally polarised",
        "Kreuzpolarisation",
        "Right-hand circular",
        "Polarization: slant 45",
        "Source antenna: horizontal",
        "Elevation = 20",
        "Phi = 90 deg",
        "Frequency 2000",
        "Start frequency: 2 GHz",
        "Frequency: 1 GHz, retuned to 1.2 GHz",
        "2000 30 1",
        "Horizontal plane",
        "Yaw",
        "Scan axis: pitch",
        "Turntable: tilt axis at 15",
        "Note: model rotated by 45",
        "Cut 60",
        "Fc 900",
        "F0 900",
        "Blade 5.8G",
        "Blade 5G8",
        "70 cm band",
        "Test: Bluetooth",
        "Source: 1800",
        "Probe: dipole, horizontal",
        "Source horn horizontal",
        "Detector: 2 GHz",
        "Freq 1800, S. Jones",
        "Taajuus: 1800 S21",
        "Taajuus,1977-03-15,1800",
    ],
)
def test_another_frequency_cut_or_polarisation_in_plain_words_leaves_no_plain_match(pod, saved, line):
    assert verdict(pod, saved(table([line]))) != "match"


@pytest.mark.parametrize(
    ("wrong", "right", "where"),
    [
        ("Polarisation: H", "Polarisation: V", {"polarisation": "vertical"}),
        ("Theta: 30 deg", "Theta: 90 deg", {"theta": 90}),
        ("Cut at 2 GHz", "Cut at 1 GHz", {}),
    ],
)
def test_each_block_has_what_is_stated_above_it(pod, saved, wrong, right, where):
    path = saved(
        [
            wrong,
            "angle,dB",
            *(f"{angle},-{n % 7}" for n, (angle, _) in enumerate(ROWS)),
            right,
            "angle,dB",
            *table()[1:],
        ]
    )
    outcome = deckrun.diff(pod, path, where=where)
    assert (outcome.verdict, outcome.compared) == ("match", 36), outcome.notes


def test_a_file_never_differs_from_itself(saved):
    random = np.random.default_rng(27)
    angles = [["Angle"], ["Theta", "Phi"], ["az", "el"], ["Theta [deg]", "Phi [deg]"]]
    levels = [
        ["dB"],
        ["Co-pol (dB)", "X-pol (dB)"],
        ["RHCP (dB)", "LHCP (dB)"],
        ["Re(Etheta)", "Im(Etheta)"],
        ["dB", "Zy"],
    ]
    verdicts = []
    for trial in range(100):
        names, columns = angles[trial % 4], levels[trial % 5]
        # Directions come twice, as at 0° and 360°, at the poles, and where blocks have run together.
        directions = random.choice(np.arange(0, 361, 30), (random.integers(6, 40), len(names)))
        rows = np.column_stack([directions, random.uniform(-35, -1, (len(directions), len(columns))).round(2)])
        lines = [",".join(f"{value:g}" for value in row) for row in rows]
        lines.insert(random.integers(len(lines)), random.choice(["", "", f"{invented(random)} 14.0", "# again"]))
        path = saved([",".join(names + columns), *lines])
        verdicts.append(verdict(path, path))
    assert "different" not in verdicts
    assert verdicts.count("match") > 50


@pytest.mark.parametrize("heading", ["Remarks", "Comment", "Time", "Sample", "Temp"])
@pytest.mark.parametrize(
    ("cell", "expected"), [("1.8 GHz", "partial"), ("09:15 1800MHz", "partial"), ("1 GHz", "match")]
)
def test_a_harmless_heading_does_not_excuse_what_its_cells_state(pod, saved, heading, cell, expected):
    assert verdict(pod, saved(table(heading=heading, cells=[cell] * 36))) == expected


def test_one_clock_among_many_may_state_a_frequency(pod, saved):
    cells = [f"09:{n:02} at {2 if n == 17 else 1} GHz" for n in range(36)]
    assert verdict(pod, saved(table(heading="Time", cells=cells))) == "partial"


@pytest.mark.parametrize(
    ("values", "expected"),
    [("1977-03-15,1000,V,Kim", "match"), ("1977-03-15,1800,V,Kim", "partial"), ("1977-03-15,1000,H,Kim", "other")],
)
def test_a_row_of_names_is_read_with_the_row_of_values_under_it(pod, saved, values, expected):
    found = verdict(pod, saved(table(["Date,Freq (MHz),Polarisation,Operator", values])))
    assert found != "match" if expected == "other" else found == expected


@pytest.mark.parametrize(
    "headings",
    [
        "Pitch angle (deg),Gain (dB)",
        "Yaw,Gain (dB)",
        "Steering angle (deg),Gain (dB)",
        "Angle,Coupling (dB)",
        "Angle,Echo (dBsm)",
        "Week,Level (dB)",
    ],
)
def test_headings_of_another_cut_or_of_no_pattern_leave_no_plain_match(pod, saved, headings):
    assert verdict(pod, saved([headings, *table()[1:]])) != "match"


def test_an_angle_may_be_headed_by_its_own_plane_or_be_vouched_for(pod, saved):
    assert verdict(pod, saved(["Roll (deg),Gain (dB)", *table()[1:]])) == "match"
    path = saved(["Steering angle (deg),Coupling (dB)", *table()[1:]])
    assert deckrun.diff(pod, path, angle_column=1, level_column=2).verdict == "match"


def test_naming_the_level_sets_aside_a_level_that_never_changes(pod, saved):
    path = saved(table(heading="e_theta_re", cells=[0.0] * 36))
    assert deckrun.diff(pod, path, level_column=2).verdict == "match"


@pytest.mark.parametrize("place", ["sheet Setup", "comment on B1"])
@pytest.mark.parametrize(("megahertz", "expected"), [(1000, "match"), (1800, "partial")])
def test_the_rest_of_a_workbook_is_checked(pod, tmp_path, place, megahertz, expected):
    book = openpyxl.Workbook()
    for row in [["Angle", "Gain (dB)"], *([float(cell) for cell in row] for row in ROWS)]:
        book.active.append(row)
    if place == "sheet Setup":
        setup = book.create_sheet("Setup")
        setup.append(["Operator", "Kim"])
        setup.append(["Frequency (MHz)", megahertz])
    else:
        book.active["B1"].comment = openpyxl.comments.Comment(f"Kim:\ntaken at {megahertz} MHz", "Kim")
    book.save(tmp_path / "range.xlsx")
    outcome = deckrun.diff(pod, tmp_path / "range.xlsx")
    assert outcome.verdict == expected
    assert any(place in note for note in outcome.notes) == (expected == "partial")


def dipole_field(theta_deg):
    """E-theta of a half-wave dipole along Z."""
    return np.cos(np.pi / 2 * np.cos(np.radians(theta_deg))) / np.sin(np.radians(theta_deg))


@pytest.mark.parametrize(
    ("corner", "expected"),
    [("E-theta", "match"), ("theta/phi", "match"), ("E_phi", "refused"), ("Phase", "partial"), ("Qoxa", "partial")],
)
def test_the_corner_of_a_matrix_is_checked(saved, corner, expected):
    rows = [f"{theta}" + f",{20 * np.log10(dipole_field(theta)) - 3:.2f}" * 6 for theta in range(10, 180, 20)]
    deck = deckrun.run(deckrun.read("reddy/half-wave"), "corrected")
    assert verdict(deck, saved([f"{corner},0,60,120,180,240,300", *rows])) == expected


@pytest.mark.parametrize(("left_sign", "expected"), [(1, "match"), (-1, "partial")])
def test_the_phase_between_the_hands_tells_e_theta_from_e_phi(saved, left_sign, expected):
    """The two hands of E-theta are in phase, and those of E-phi are opposed."""
    rows = [
        f"{theta},{phi},{dipole_field(theta):.4f},0,{left_sign * dipole_field(theta):.4f},0"
        for theta in range(10, 180, 20)
        for phi in (0, 120, 240)
    ]
    path = saved(["theta,phi,Re(RHCP),Im(RHCP),Re(LHCP),Im(LHCP)", *rows])
    outcome = deckrun.diff("reddy/half-wave", path, model="corrected")
    assert outcome.verdict == expected
    assert any("were not compared, except for that between its two components" in note for note in outcome.notes)
