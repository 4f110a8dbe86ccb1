"""Files that release 1.1 judged wrongly."""

from dataclasses import replace
from pathlib import Path

import pytest

import deckrun

CASES = Path(__file__).parent / "cases"
POD, DIPOLE, ARRAY = CASES.parents[1] / "cases" / "pod.deck", "reddy/half-wave", CASES / "array12.deck"


def compared(first, name, **options):
    model = "legacy" if first == POD or "b04" in str(first) else "corrected"
    return deckrun.diff(first, CASES / name, model, **options)


@pytest.mark.parametrize(
    ("first", "name", "rows"),
    [
        (POD, "copol.csv", 36),
        (POD, "freq-thousands.csv", 36),
        (DIPOLE, "cst-linear.txt", 18),
        (DIPOLE, "mesh-noise.ffd", 35),
        (DIPOLE, "reim.csv", 18),
        (DIPOLE, "magang.csv", 18),
        (DIPOLE, "mmana.csv", 36),
        (ARRAY, "hfss-l3x.csv", 325),
        (ARRAY, "cst-circ.txt", 312),
        ("osuap/b04-747-elevation", "hfss-deg.csv", 10),
        ("osuap/b04-747-elevation", "hfss-rad.csv", 10),
        ("osuap/b12-f4h-roll", "nsma-horizontal.adf", 35),
        (CASES / "volts.csv", "mixed.csv", 18),
        (CASES / "e-theta-e-phi.csv", "e-th-e-ph.csv", 18),
    ],
)
def test_a_file_that_agrees_matches_with_no_option(first, name, rows):
    outcome = compared(first, name)
    assert (outcome.verdict, outcome.compared) == ("match", rows)


@pytest.mark.parametrize(
    ("name", "verdict", "cause"),
    [
        ("x-pol.csv", "partial", "the cross component"),
        ("cross-taken.csv", "partial", "the cross component"),
        ("pol-rhcp.csv", "partial", "is linearly polarised"),
        ("freq-title.csv", "partial", "at 2 GHz"),
        ("theta-line.csv", "different", 'as line 1 states: "Theta: 30 deg"'),
    ],
)
def test_what_keeps_a_file_from_matching_is_named(name, verdict, cause):
    outcome = compared(POD, name)
    assert (outcome.verdict, outcome.compared, cause in " ".join(outcome.notes)) == (verdict, 36, True)


@pytest.mark.parametrize(
    ("first", "name", "cause"),
    [
        (POD, "measured-ignored.csv", "several levels.*choose one with --level-column"),
        (POD, "two-levels.csv", "several levels.*choose one with --level-column"),
        (POD, "pol-line.csv", "E-THETA, theta 90 is zero"),
        (POD, "pol-column.csv", "E-THETA, theta 90 is zero"),
        (POD, "pol-heading.csv", "E-THETA, theta 90 is zero"),
        (POD, "0-360.csv", "one direction only"),
        (POD, "gain-v.csv", "could be linear or in dB"),
        (CASES / "weights-broadside.csv", "weights-steered.csv", "no column of it looks like angles"),
        (CASES / "two-frequencies.txt", "two-frequencies.txt", "7, 14; choose with --where frequency=7"),
    ],
)
def test_a_file_with_no_verdict_is_refused_for_its_true_cause(first, name, cause):
    with pytest.raises(deckrun.DeckrunError, match=cause):
        compared(first, name)


def test_the_option_that_a_refusal_names_settles_it():
    assert [compared(POD, "measured-ignored.csv", level_column=n).verdict for n in (2, 3)] == ["different", "match"]
    assert compared(POD, "gain-v.csv", level="db").verdict == "match"
    outcome = compared(CASES / "two-frequencies.txt", "two-frequencies.txt", where={"frequency": 14})
    assert (outcome.verdict, outcome.compared) == ("match", 12)


@pytest.mark.parametrize("recased", [str.upper, str.lower])
def test_the_case_of_a_solvers_headings_is_of_no_account(saved, recased):
    assert deckrun.diff(DIPOLE, saved(recased((CASES / "reim.csv").read_text())), "corrected").verdict == "match"


def test_two_files_are_compared_in_their_co_polar_levels():
    outcome = compared(CASES / "copol-dipole.csv", "copol-beam.csv")
    # At 150° the two files have −7.58 and −30.00 dB.
    assert (outcome.verdict, outcome.tables[0].levels()[0].largest_db) == ("different", pytest.approx(22.42))


def test_components_that_do_not_add_up_to_their_total_are_left_over(saved):
    path = saved(["angle,Total (dB),E-theta (dB),E-phi (dB)", "0,0,-3,-3", "30,-4,-7,-7", "60,-9,-9,-9"])
    outcome = deckrun.diff(path, path)
    assert (outcome.verdict, "do not add up to the total" in " ".join(outcome.notes)) == ("partial", True)


@pytest.mark.parametrize(("noise", "verdict"), [("9.0e-03", "match"), ("1.2e-02", "different")])
def test_a_solver_may_have_noise_up_to_40_db_under_its_peak(saved, noise, verdict):
    text = (CASES / "mesh-noise.ffd").read_text().replace("1.00000e+00 0.0 -4.00000e-03", f"1.00000e+00 0.0 {noise}")
    assert deckrun.diff(DIPOLE, saved(text), "corrected").verdict == verdict


def test_a_result_that_only_one_side_has_is_not_said_to_differ():
    result = deckrun.run(deckrun.read("sims/max-angle"))
    older = replace(result, figures={k: v for k, v in result.figures.items() if k != "least_theta_f_deg"})
    outcome = deckrun.diff(older, "sims/max-angle")
    text = outcome.summary()
    assert (outcome.verdict, "that differ" in text, "least_theta_f_deg of figures" in text) == ("match", False, True)
