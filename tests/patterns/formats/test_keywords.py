"""Each keyword of a planning tool's file is used, or is harmless, or keeps the verdict from being a match."""

from pathlib import Path

import numpy as np
import pytest

import deckrun

ANGLES_DEG = np.arange(-80, 81, 20)
LEVELS_DB = 20 * np.log10(np.cos(np.pi / 2 * np.sin(np.radians(ANGLES_DEG))) / np.cos(np.radians(ANGLES_DEG)))
ROWS = [f"{angle},{level:.2f}," for angle, level in zip(ANGLES_DEG, LEVELS_DB, strict=True)]
LOSSES = [f"{angle % 360} {-level:.2f}" for angle, level in zip(ANGLES_DEG, LEVELS_DB, strict=True)]


@pytest.fixture(scope="module")
def dipole(tmp_path_factory):
    """An upright half-wave dipole at 900 MHz."""
    path = tmp_path_factory.mktemp("dipole") / "dipole.ffs"
    deckrun.export(deckrun.read("reddy/half-wave"), path, "corrected", step_deg=10, frequency_ghz=0.9)
    return path


def leaves_a_match(other, path):
    """Say whether every row of `path` agrees, with nothing left over and nothing stated that is not borne out."""
    try:
        return deckrun.diff(other, path, "corrected").verdict == "match"
    except deckrun.DeckrunError:
        return False


@pytest.mark.parametrize(
    ("lines", "is_match"),
    [
        (["Dipole 7", "MAKE Acme", "H_WIDTH 360", "V_WIDTH 78", "FRONT_TO_BACK 0", "TILT ELECTRICAL"], True),
        (["NAME a", "GAIN 2.15 (dBi)", "POLARIZATION Vertical", "COMMENT Drawn on 3 May"], True),
        (["NAME a", "POLARIZATION POL_H"], False),
        (["NAME a", "POLARIZATION +45"], False),
        (["GAIN 2 linear"], False),
        (["NAME a", "GAIN 2", "GAIN 3"], False),
        (["NAME a", "TILT MECHANICAL 6"], False),
        (["NAME a", "ROTATION 90"], False),
        (["NAME a", "12 3.5"], False),
        (["NAME a", "FREQUENCY high"], False),
    ],
)
def test_the_keywords_of_msi(saved, lines, is_match):
    assert leaves_a_match("reddy/half-wave", saved([*lines, "VERTICAL 9", *LOSSES])) == is_match


@pytest.mark.parametrize(
    ("records", "is_match"),
    [
        (["ANTMAN:,Acme", "DESCR1:,A dipole", "MDGAIN:,0", "PATTYP:,Typical", "XORIEN:,", "NUMCUT:,1"], True),
        (["POLARI:,V/V", "NUPOIN:,9", "FSTLST:,-80,80"], True),
        (["POLARI:,H/H"], False),
        (["POLARI:,SLR/SLR"], False),
        (["PATTYP:,ENVELOPE"], False),
        (["ZORIEN:,Boresight"], False),
        (["NUMCUT:,2"], False),
        (["NOFREQ:,2"], False),
        (["FSTLST:,-90,70"], False),
        (["0,-3", "DESCR1:,"], False),
    ],
)
def test_the_records_of_nsma(saved, records, is_match):
    path = saved(["REVNUM:,NSMA", *records, "PATCUT:,EL", *ROWS, "ENDFIL:,EOF"])
    assert leaves_a_match("reddy/half-wave", path) == is_match


def test_a_column_past_nsmas_phase_is_not_dropped(saved):
    for extra, is_match in (("12.5", True), ("12.5,-3", False)):
        path = saved(["REVNUM:,NSMA", "PATCUT:,EL", *(row + extra for row in ROWS), "ENDFIL:,EOF"])
        assert leaves_a_match("reddy/half-wave", path) == is_match


def test_the_polarisation_that_is_chosen_is_the_one_compared(saved):
    cuts = [line for name in ("V/V", "H/H") for line in ("PATCUT:,EL", f"POLARI:,{name}", *ROWS)]
    path = saved(["REVNUM:,NSMA", *cuts, "ENDFIL:,EOF"])
    assert deckrun.diff("reddy/half-wave", path, "corrected", where={"polarisation": "V/V"}).verdict == "match"
    with pytest.raises(deckrun.DeckrunError, match="is zero in all these directions"):
        deckrun.diff("reddy/half-wave", path, "corrected", where={"polarisation": "H/H"})


def test_a_total_that_is_labelled_horizontal_is_no_match():
    assert not leaves_a_match("osuap/b12-f4h-roll", Path(__file__).parent / "cases" / "nsma-horizontal.adf")
