"""The corrected model against full-wave solutions. tools/osuap_accuracy.py runs every case; here are a few."""

import numpy as np
import pytest

import deckrun
from tools import osuap_accuracy as accuracy
from tools import osuap_surface_currents as swept
from tools.osuap_full_wave import SOURCES, Section, moment_method, series

PHI = accuracy.PHI
FUSELAGE_TOLERANCE, WING_TOLERANCE_DB, JUMP_TOLERANCE_DB = 0.02, 1.0, 0.01


def test_the_two_references_agree():
    section = Section(20, 20, position_deg=20)
    solved, exact = moment_method(section, 50, PHI), series(section, 50, PHI)
    assert max(np.abs(solved[source] - exact[source]).max() for source in SOURCES) < 0.007


@pytest.mark.parametrize("section", [*accuracy.CIRCLES.values(), Section(100, 100, 1, -125)])
@pytest.mark.slow
def test_circle_in_magnitude_and_phase(section):
    # At 1 GHz the exact solution hands over to Fock's between 35 and 60 degrees on the largest circle.
    thetas = (*accuracy.CIRCLE_THETAS, 40, 50, 170)
    exact = [series(section, theta, PHI) for theta in thetas]
    for source in SOURCES:
        fields = [accuracy.computed(section, source, theta, "corrected") for theta in thetas]
        assert np.abs(np.array(fields) - [one[source] for one in exact]).max() < FUSELAGE_TOLERANCE


@pytest.mark.parametrize(
    ("section", "theta"),
    [(Section(30, 60, 1, 35), 50), (Section(25, 20, 0.12), 20), (Section(125, 85, 1, 30), 90)],
)
def test_ellipse_in_magnitude_and_phase(section, theta):
    solved = moment_method(section, theta, PHI, per_wavelength=18)
    for source in SOURCES:
        assert (
            np.abs(accuracy.computed(section, source, theta, "corrected") - solved[source]).max() < FUSELAGE_TOLERANCE
        )


@pytest.mark.parametrize(
    "name",
    [
        "Mid wing: 48 × 36 in, tips at 144 in, 1 GHz",
        "727's section, tips at 400 in, 400 MHz",
        "F-4's section, bent, 700 MHz",
        "Wings clear of the fuselage, seen edge on",
        "Tips bent 40° toward the source",
    ],
)
def test_winged_section(name):
    section, theta = accuracy.WINGED[name]
    solved = moment_method(section, theta, PHI, per_wavelength=12)
    for source in ("monopole", "circumferential slot"):
        field = accuracy.computed(section, source, theta, "corrected")
        assert accuracy.mean_error_db(field, solved[source]) < WING_TOLERANCE_DB


@pytest.mark.parametrize(
    ("wing", "source", "tolerance_db"),
    [
        ("mid", "over the root", WING_TOLERANCE_DB),
        ("mid", "ahead of the root", WING_TOLERANCE_DB),
        ("high", "ahead of the root", WING_TOLERANCE_DB),
        # The monopole is half a wavelength from the root, which is outside the model's range.
        ("high", "over the root", 1.5),
    ],
)
def test_swept_wing(wing, source, tolerance_db):
    assert swept.reference(wing, source).size == 962
    assert accuracy.swept_error_db(wing, source, "corrected") < tolerance_db


@pytest.mark.slow
def test_no_pattern_of_appendix_b_has_a_break():
    jumps = [accuracy.largest_jump_db(deckrun.read(path), "corrected", 0.5, 8) for path in accuracy.APPENDIX_B]
    assert len(jumps) == 14
    assert max(jumps) < JUMP_TOLERANCE_DB


def test_the_search_for_breaks_finds_those_of_the_legacy_model():
    assert accuracy.largest_jump_db(deckrun.read("osuap/b02-747-roll-z768"), "legacy", 0.25, 12) > 10
