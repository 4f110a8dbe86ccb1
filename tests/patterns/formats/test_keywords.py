"""Each keyword of a planning tool's file is used, or is harmless, or keeps the verdict from being a match."""

import re
from pathlib import Path

import numpy as np
import pytest

import deckrun

CASES = Path(__file__).parent / "cases"
POD = deckrun.with_settings(deckrun.read(CASES.parents[2] / "compare" / "cases" / "pod.deck"), {"FREQ": 1.3})
ANGLES_DEG = np.arange(-80, 81, 20)
LEVELS_DB = 20 * np.log10(np.cos(np.pi / 2 * np.sin(np.radians(ANGLES_DEG))) / np.cos(np.radians(ANGLES_DEG)))
ROWS = [f"{angle},{level:.2f}," for angle, level in zip(ANGLES_DEG, LEVELS_DB, strict=True)]
LOSSES = [f"{angle % 360} {-level:.2f}" for angle, level in zip(ANGLES_DEG, LEVELS_DB, strict=True)]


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


@pytest.mark.slow
def test_a_named_component_is_compared_with_that_component(saved):
    text = (CASES / "nsma-horizontal.adf").read_text()
    assert leaves_a_match("osuap/b12-f4h-roll", saved(text))
    assert not leaves_a_match("osuap/b12-f4h-roll", saved(text.replace("H/H", "V/V")))


@pytest.fixture(scope="module")
def exports(tmp_path_factory):
    """An antenna on a pod at 1300 MHz, in each format."""
    folder = tmp_path_factory.mktemp("exports")
    for suffix in ("msi", "cut", "ffs", "ffd", "ffe", "out"):
        deckrun.export(POD, folder / f"a.{suffix}", "corrected", step_deg=None if suffix == "msi" else 30)
    return folder


@pytest.mark.parametrize(
    ("suffix", "old", "new", "same", "other"),
    [
        ("msi", "FREQUENCY 1300", "FREQUENCY {}", "1.3 GHz", "2000"),
        ("msi", "FREQUENCY 1300", "FREQUENCY {}", "1,300 (MHz)", "2,000"),
        ("msi", "FREQUENCY 1300", "FREQUENCY {}", "1200-1400", "1710 - 1880 MHz"),
        ("msi", "FREQUENCY 1300", "NAME Panel for {}", "1300 MHz", "2 GHz"),
        ("msi", "GAIN", "COMMENT Measured {}\nGAIN", "at 1.3 GHz", "at 2 GHz"),
        ("msi", "GAIN", "COMMENT Measured {}\nGAIN", "on the roof", "in RHCP"),
        ("cut", "Field data.*", "Field data at {}", "1.3 GHz", "2 GHz"),
        ("ffs", "// Version", "// Run at {}\n// Version", "1.3 GHz", "2 GHz"),
        ("ffd", "Frequency .*", "Frequency {}", "1300 MHz", "2e9"),
        ("ffe", "#Coordinate", "** Run at {}\n#Coordinate", "1.3 GHz", "2 GHz"),
        ("out", "FREQUENCY : .*", "FREQUENCY : {}", "1.3 GHz", "2 GHz"),
    ],
)
def test_what_a_file_states_must_hold_for_the_deck(exports, saved, suffix, old, new, same, other):
    text = (exports / f"a.{suffix}").read_text()
    for stated in (same, other):
        assert leaves_a_match(POD, saved(re.sub(old, new.format(stated), text))) == (stated == same)


def test_of_grasps_cuts_those_at_the_decks_frequency_are_taken(exports, saved):
    text = (exports / "a.cut").read_text()
    both = "".join(re.sub("Field data.*", f"Field data at {stated}", text) for stated in ("1 GHz", "1.3 GHz"))
    assert leaves_a_match(POD, saved(both))


@pytest.mark.parametrize(
    ("records", "is_match"),
    [
        (["LOWFRQ:,1200", "HGHFRQ:,1400"], True),
        (["LOWFRQ:,1700", "HGHFRQ:,1900"], False),
        (["PATFRE:,1300"], True),
        (["LOWFRQ:,1200", "HGHFRQ:,1400", "PATFRE:,1400"], False),
        (["DESCR1:,Panel at 2 GHz"], False),
    ],
)
def test_nsmas_frequency_or_band_must_hold_for_the_other_side(saved, records, is_match):
    rows = ["PATCUT:,EL", *ROWS, "ENDFIL:,EOF"]
    other = saved(["FREQUENCY 1300", "VERTICAL 9", *LOSSES], "other.msi")
    assert leaves_a_match(other, saved(["REVNUM:,NSMA", *records, *rows])) == is_match
