"""The dipoles of Reddy and PAAS decks, exported and solved by nec2c."""

import shutil

import numpy as np
import pytest

import deckrun
from deckrun.api import far_field
from tests.meshes.read_back import read_nec, touching_wires
from tools.nec2c import solved

ARRAY = "PLARY IAPTFL=3 NWIDTH=4 NHIGH=3 DELPHJ=70 DELPHK=-25\n"
DISC = "PLARY IAPTFL=1 XEDGE=3 DELPHJ=30 DELPHK=-50\nELEMNT IELEM=2 DJ=0.6 DK=0.5\n"
ALLOWED_DB = 1.0
"""That of `diff`. A real wire's current is only nearly the models' sinusoid."""


@pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")
@pytest.mark.parametrize(
    "cards",
    [
        "DIPOLE D=0.5",
        "DIPOLE D=1",
        "LINEAR N=10 A=TRIANGULAR",
        "LINEAR N=4 A=LISTED WEIGHTS=1,2,0,-1 PHASE=0,40,80,120 SPACING=0.7",
        ARRAY + "ELEMNT IELEM=3 DJ=0.5 DK=0.6 HEIGHT=0.25",
        ARRAY + "ELEMNT IELEM=2 FREQ=3 DJMM=50 DKMM=60",
        ARRAY + "ELEMNT IELEM=3 DJ=0.5 DK=0.6 HEIGHT=0.25\nCOUPLE RGEN=50",
        DISC + "RNDERR UUEXT=40 XSDEV=0.01 ZSDEV=0.05",
    ],
)
def test_nec2c_finds_the_directivity_of_the_corrected_model(tmp_path, cards):
    (deck,) = deckrun.parse(cards)
    deckrun.export(deck, tmp_path / "a.nec", "corrected", step_deg=5)
    assert not touching_wires(read_nec(tmp_path / "a.nec"))
    solution = solved(tmp_path / "a.nec")
    counted = solution.dbi > solution.dbi.max() - 20
    field = far_field(deck, "corrected").at(solution.theta_deg[counted], solution.phi_deg[counted])
    errors_db = np.abs(10 * np.log10(np.sum(np.abs(field) ** 2, axis=0)) - solution.dbi[counted])
    assert len(errors_db) > 400 and errors_db.max() < ALLOWED_DB
    assert deckrun.diff(deck, solution.listing, "corrected").compared == len(solution.dbi)


def test_a_dipole_is_written_in_metres_at_the_frequency_given(command):
    code, _, err = command("export", "reddy/half-wave", "--frequency-ghz", 0.149896229, "-o", "a.nec")
    cards = read_nec("a.nec")
    assert (code, err) == (0, "1 wire in 11 segments, for which NEC-2 needs 1.9 kB\n")
    assert cards.ends.tolist() == [[[0, 0, -0.5], [0, 0, 0.5]]]
    assert (cards.fields["FR"][0][4], cards.fields["EX"]) == (149.896229, [[0, 1, 6, 0, 1, 0]])


@pytest.mark.parametrize(
    ("cards", "suffix", "said"),
    [
        ("LINEAR N=4 A=UNIFORM D=0.7 SPACING=0.5", "nec", "the dipoles overlap"),
        ("DIPOLE D=0.5, 1", "nec", "several antennas"),
        ("DIPOLE D=0.5", "stl", "no surface to mesh"),
        (ARRAY, "nec", "ELEMNT IELEM=2 or IELEM=3"),
        ("PLARY IAPTFL=3 NWIDTH=NHIGH=40\nELEMNT IELEM=2", "nec", "17,600 segments.*or 909 such dipoles"),
    ],
)
def test_what_cannot_be_wires_is_refused(tmp_path, cards, suffix, said):
    with pytest.raises(deckrun.InputError, match=said):
        deckrun.export(deckrun.parse(cards), tmp_path / f"a.{suffix}")
    assert not list(tmp_path.iterdir())
