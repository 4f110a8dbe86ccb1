"""One lopsided, elliptically polarised sphere, in each layout and each kind of component.

The field is that of short dipoles, E = Σ (p − r̂ (r̂·p)) exp(jk r̂·d), and each component is its projection on a vector.
"""

import numpy as np
import pytest

import deckrun
from deckrun.patterns.polarisation import components

THETA_DEG, PHI_DEG = np.arange(10, 171, 20), np.arange(0, 360, 30)
THETA, PHI = (angle.ravel() for angle in np.meshgrid(THETA_DEG, PHI_DEG, indexing="ij"))


def fields():
    theta, phi = np.radians(THETA), np.radians(PHI)
    outward = np.column_stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    dipoles = [([1, 0.6j, 0.2], [0, 0, 0]), ([0.3j, 0, 0.8], [0.21, -0.13, 0.3])]
    field = sum(
        (np.array(moment) - outward * (outward @ moment)[:, None]) * np.exp(2j * np.pi * outward @ place)[:, None]
        for moment, place in dipoles
    )
    x, y, z = np.eye(3)
    along_phi = np.cross(z, outward) / np.sin(theta)[:, None]
    along_theta = np.cross(along_phi, outward)
    # Ludwig's vectors are x and y, carried from the pole along a great circle.
    ludwig = [axis - (outward + z) * (outward @ axis / (1 + outward[:, 2]))[:, None] for axis in (x, y)]
    # The right hand turns from theta to phi as time goes on, so its vector is (θ − jφ) / √2.
    hands = [np.conj(along_theta + sign * along_phi) / np.sqrt(2) for sign in (-1j, 1j)]
    vectors = [along_theta, along_phi, *hands, *ludwig, x, y, z, -along_theta, along_phi]
    names = ["theta", "phi", "rhcp", "lhcp", "ludwig_x", "ludwig_y", "x", "y", "z", "vertical", "horizontal"]
    return {name: (field * vector).sum(axis=1) for name, vector in zip(names, vectors, strict=True)}


FIELDS = fields()
TOTAL_DB = 10 * np.log10(sum(np.abs(FIELDS[axis]) ** 2 for axis in "xyz"))
HEADINGS = {
    "theta-phi": {"theta": "Etheta", "phi": "Ephi"},
    "circular": {"rhcp": "rERHCP", "lhcp": "rELHCP"},
    "ludwig": {"ludwig_x": "rEL3X", "ludwig_y": "rEL3Y"},
    "cartesian": {"x": "E_x", "y": "E_y", "z": "E_z"},
}
FORMS = {
    "parts": {"Re({}) [V]": np.real, "Im({}) [mV]": lambda field: 1000 * field.imag},
    "magnitude": {"mag({}) [V]": np.abs, "ang_deg({}) [deg]": lambda field: np.angle(field, deg=True)},
    "decibels": {"{} (dB)": lambda field: 20 * np.log10(np.abs(field) + 1e-12), "Phase {} (rad)": np.angle},
}


def lines_of(columns, *, headed=True):
    rows = [",".join(f"{value:.7g}" for value in row) for row in zip(*columns.values(), strict=True)]
    return [",".join(columns), *rows] if headed else rows


def complex_table(fields, basis, form):
    columns = {
        heading.format(word): part(fields[name])
        for name, word in HEADINGS[basis].items()
        for heading, part in FORMS[form].items()
    }
    return lines_of({"Theta [deg]": THETA, "Phi [deg]": PHI, **columns})


@pytest.fixture
def total(saved):
    return saved(lines_of({"theta": THETA, "phi": PHI, "gain_db": TOTAL_DB}), "total.csv")


def test_each_component_is_the_projection_on_its_vector():
    found = components((FIELDS["theta"], FIELDS["phi"]), (THETA, PHI), (0.0, 0.0), np.array([0, 0, 1.0]))
    assert found.keys() == FIELDS.keys()
    for name, field in FIELDS.items():
        # The sign of the vertical and horizontal parts is of no account.
        sign = -1 if name == "horizontal" else 1
        assert sign * found[name] == pytest.approx(field, abs=1e-12), name


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("basis", HEADINGS)
def test_complex_fields_give_their_total(saved, total, basis, form):
    outcome = deckrun.diff(total, saved(complex_table(FIELDS, basis, form)), tolerances={"db": 0.001})
    assert (outcome.verdict, outcome.compared) == ("match", 108), outcome.notes


@pytest.mark.parametrize("form", FORMS)
def test_cartesian_fields_give_e_theta_and_e_phi(saved, form):
    spherical = saved(complex_table(FIELDS, "theta-phi", "parts"), "spherical.csv")
    outcome = deckrun.diff(spherical, saved(complex_table(FIELDS, "cartesian", form)), tolerances={"db": 0.001})
    assert (outcome.verdict, outcome.tables[0].verdicts.compared.sum()) == ("match", 3 * 108)
    swapped = complex_table({**FIELDS, "x": FIELDS["y"], "y": FIELDS["x"]}, "cartesian", form)
    assert deckrun.diff(spherical, saved(swapped)).verdict == "different"


def test_the_other_hand_is_no_plain_match(saved):
    first = saved(complex_table(FIELDS, "theta-phi", "parts"), "first.csv")
    # A phase centre elsewhere turns both components alike.
    moved = {name: field * np.exp(3j * np.cos(np.radians(THETA))) for name, field in FIELDS.items()}
    mirrored = {name: field.conj() for name, field in FIELDS.items()}
    verdicts = [
        deckrun.diff(first, saved(complex_table(f, "theta-phi", "magnitude"))).verdict for f in (moved, mirrored)
    ]
    assert verdicts == ["match", "partial"]


def test_two_files_of_unlike_components_match_only_in_part(saved):
    circular = saved(complex_table(FIELDS, "circular", "parts"), "circular.csv")
    outcome = deckrun.diff(circular, saved(complex_table(FIELDS, "ludwig", "parts")))
    assert (outcome.verdict, "RHCP, LHCP" in " ".join(outcome.notes)) == ("partial", True)


def matrix(corner, *, is_turned=False, separator=","):
    levels = TOTAL_DB.reshape(len(THETA_DEG), -1)
    down, across, levels = (PHI_DEG, THETA_DEG, levels.T) if is_turned else (THETA_DEG, PHI_DEG, levels)
    rows = [[f"{angle}", *(f"{level:.4f}" for level in row)] for angle, row in zip(down, levels, strict=True)]
    return [separator.join(row) for row in ([corner, *map(str, across)], *rows)]


@pytest.mark.parametrize(
    "lines",
    [
        lines_of({"t": THETA, "p": PHI, "g": TOTAL_DB}, headed=False),
        lines_of({"p": PHI, "t": THETA, "g": TOTAL_DB}, headed=False),
        lines_of({"Azimuth": -PHI % 360, "Elevation": 90 - THETA, "dB": TOTAL_DB}),
        lines_of({"a": -PHI % 360, "e": 90 - THETA, "g": TOTAL_DB}, headed=False),
        matrix("theta\\phi"),
        matrix("Phi/Theta", is_turned=True),
        matrix("Theta (deg)"),
        matrix(""),
        matrix("", is_turned=True, separator=" "),
        matrix("0", separator="\t"),
        ["Gain of the pair", *matrix("dBi", separator=";")],
    ],
    ids=range(11),
)
def test_a_sphere_is_read_in_each_layout(saved, total, lines):
    outcome = deckrun.diff(total, saved(lines), tolerances={"db": 0.001})
    assert (outcome.verdict, outcome.compared) == ("match", 108), outcome.notes


def test_two_angles_that_could_be_either_are_named_by_the_user(command, saved):
    half = PHI <= 180
    named = saved(lines_of({"theta": THETA[half], "phi": PHI[half], "gain_db": TOTAL_DB[half]}), "named.csv")
    bare = saved(lines_of({"p": PHI[half], "t": THETA[half], "g": TOTAL_DB[half]}, headed=False))
    with pytest.raises(deckrun.InputError, match="--angle-column THETA,PHI"):
        deckrun.diff(named, bare)
    dipole_db = 20 * np.log10(np.cos(np.pi / 2 * np.cos(np.radians(THETA))) / np.sin(np.radians(THETA)))
    bare = saved(lines_of({"p": PHI[half], "t": THETA[half], "g": dipole_db[half]}, headed=False))
    assert deckrun.diff("reddy/half-wave", bare, "corrected", angle_column=(2, 1)).verdict == "match"
    codes = [
        command("diff", "reddy/half-wave", bare, "--model", "corrected", "--angle-column", choice).code
        for choice in ("2,1", "1,2", "2,2")
    ]
    assert codes == [0, 1, 2]
