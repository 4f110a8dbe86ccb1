import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import ncx2

from deckrun import api
from deckrun.programs.mangulis import excitations

EXAMPLE = "M=200 KD=3.0 THETA=1.0, 6.0, 45.0 Q=0.8, 1.0, 1.3, 2.0"


def run(text, **options):
    return api.run(*api.parse(text), **options)


def reference_probabilities(m, kd, theta_deg, q, sigma):
    """Eqs. 28 to 31 as printed, and Eq. 5 as a non-central chi-squared."""
    s = abs(np.sin(kd / 2 * np.sin(np.radians(theta_deg))))
    f0 = np.array([1 / ((m + 1) * s), 1 / ((m / 2 + 1) * s) ** 2])
    v2 = sigma**2 * np.array([1 / (m + 1), 4 / 3 * (m * m + 4 * m + 6) / (m + 2) ** 3])
    return ncx2.sf(2 * (q * f0[0]) ** 2 / v2, 2, 2 * f0**2 / v2)


@pytest.mark.parametrize("m", [2, 10, 200])
def test_closed_forms_are_the_sums_over_the_weights(m):
    weights, psi = excitations.weights(m), np.linspace(0.01, 9, 500)
    summed = weights @ np.exp(-1j * np.outer(excitations.element_numbers(m), psi)) / (m + 1)
    np.testing.assert_allclose(excitations.patterns(m, psi), summed, atol=1e-13)
    np.testing.assert_allclose(
        excitations.error_gains(m), np.linalg.norm(weights, axis=1) / weights.sum(axis=1), rtol=1e-13
    )
    assert (np.abs(summed) / excitations.envelopes(m, psi)).max(axis=1) == pytest.approx(1, abs=1e-3)


def test_users_values_agree_with_the_chi_squared_distribution():
    result = run("IMPROVE M=46 KD=4.1 THETA=-70.0, 13.0 Q=0.6, 1.1, 3.0 SIGMA=0.2, 0.5, 2.0")
    table, crossovers = result["improvement"], result["crossovers"]
    cases = zip(table["theta_deg"], table["q"], table["sigma"], strict=True)
    uniform, triangular = np.transpose([reference_probabilities(46, 4.1, *case) for case in cases])
    assert len(uniform) == 18
    np.testing.assert_allclose([table["p_uniform"], table["p_triangular"]], [uniform, triangular], rtol=1e-9)
    np.testing.assert_allclose(table["improvement"], uniform - triangular, rtol=1e-8)
    np.testing.assert_allclose(table["relative_improvement"], 1 - triangular / uniform, rtol=1e-8)
    roots = [
        brentq(lambda sigma, case=case: np.subtract(*reference_probabilities(46, 4.1, *case, sigma)), 0.1, 3)
        for case in zip(crossovers["theta_deg"], crossovers["q"], strict=True)
    ]
    np.testing.assert_allclose(crossovers["crossover_sigma"], roots, rtol=1e-8)


def test_tapering_helps_up_to_one_crossover_that_falls_with_angle_and_barely_depends_on_q():
    result = run(f"IMPROVE {EXAMPLE} SIGMA=0.01, 10.0 POINTS=61")
    sigma0 = result["crossovers"]["crossover_sigma"].reshape(3, 4)
    table = result["improvement"]
    assert (np.sign(table["relative_improvement"]) == np.sign(sigma0.repeat(61) - table["sigma"])).all()
    assert (np.diff(sigma0, axis=0) < 0).all()
    assert 1 - sigma0.min(axis=1) / sigma0.max(axis=1) == pytest.approx([0.20, 0.03, 0.03], abs=0.005)


def test_conclusions_are_negligible_definite_and_impaired():
    negligible, definite, impaired = api.run(api.read("mangulis/conclusions"))["improvement"]["improvement"]
    assert 0 < negligible < 1e-3
    assert definite > 0.1
    assert impaired < -0.01


def test_no_crossover_where_tapering_never_helps():
    result = run("IMPROVE M=200 KD=3.0 THETA=45.0 Q=10.0 SIGMA=0.001, 100.0 POINTS=99")
    assert not (result["improvement"]["relative_improvement"] >= 0).any()
    assert result.figures["least_crossover_sigma"] is None
    assert api.listing(result).endswith("none\n")


def test_formula_agrees_with_the_seeded_simulation():
    table = api.run(api.read("mangulis/simulation"))["sidelobes"]
    expected_count = 20_000 * np.minimum(table["p_eq5"], 1 - table["p_eq5"])
    normal = expected_count > 20
    assert (len(table), normal.sum()) == (24, 20)
    miss = np.abs(table["p_simulated"] - table["p_eq5"])
    assert (miss[normal] < 3 * table["standard_error"][normal]).all()
    assert (20_000 * miss[~normal] < 3).all()


def test_a_simulated_case_depends_on_the_seed_and_not_on_its_neighbours():
    job = "SIDELOBE M=20 KD=3.0 THETA=30.0 Q=1.0 TRIALS=3000 "
    alone = run(job + "SIGMA=0.3")["sidelobes"]["p_simulated"]
    steps = []
    among = run(job + "SIGMA=0.3, 9.0 POINTS=200", progress=lambda *step: steps.append(step))["sidelobes"]
    assert among["p_simulated"][::200].tolist() == alone.tolist()
    assert steps == [(1250, 3000), (2500, 3000), (3000, 3000)]
    assert run(job + "SIGMA=0.3 SEED=2")["sidelobes"]["p_simulated"].tolist() != alone.tolist()


def test_ratio_survives_where_the_probabilities_underflow():
    table = run("IMPROVE M=200 KD=3.0 THETA=1.0 Q=2.0 SIGMA=1e-9, 0.01, 0.3, 1e6")["improvement"]
    assert table["p_uniform"][:2].tolist() == [0, 0]
    assert table["p_uniform"][2] == pytest.approx(reference_probabilities(200, 3, 1, 2, 0.3)[0], rel=1e-9, abs=0)
    assert table["relative_improvement"] == pytest.approx([1, 1, 1, 0], abs=1e-5)
    assert table["improvement"][3] < 0


def test_the_four_equations_over_the_whole_range_of_errors():
    table = run(f"SIDELOBE {EXAMPLE} SIGMA=1e-9, 1e6 POINTS=16")["sidelobes"]
    valid, design = table["y0"] >= table["f0"], table["y0"] == table["f0"]
    assert (len(table), valid.sum(), design.sum()) == (384, 336, 48)
    assert ((table["p_eq5"] >= 0) & (table["p_eq5"] <= 1)).all()
    assert np.isnan(table["p_eq12"][~valid]).all()
    np.testing.assert_allclose(table["p_eq12"][valid], table["p_eq5"][valid], rtol=1e-9, atol=1e-300)
    np.testing.assert_allclose(table["p_eq14"][design], table["p_eq5"][design], rtol=1e-12)
    assert table["p_eq14"][design][[0, 15]] == pytest.approx([0.5, 1])


def test_equation_14_is_the_repaired_middle_line_of_equation_13():
    gamma = (np.arange(1000) + 0.5) * np.pi / 2000
    as_read, repaired = (0.5 + np.exp(-factor * np.cos(gamma) ** 2).mean() / 2 for factor in (2, 4))
    assert run(f"EXCEED MU={2**0.5}")["exceedance"]["p_eq14"][0] == pytest.approx(repaired)
    assert (as_read, repaired) == pytest.approx((0.733, 0.654), abs=5e-4)


def test_one_degree_is_on_the_triangular_arrays_main_beam():
    theta = np.linspace(0, 3, 3001)
    field = excitations.patterns(200, excitations.phase_step_rad(3, theta))[1]
    null = np.argmax(np.diff(field) > 0)
    assert theta[null] == pytest.approx(1.19, abs=0.005)
    assert 20 * np.log10([field[1000], field[null:].max()]) == pytest.approx([-29.7, -26.5], abs=0.05)


@pytest.mark.parametrize("ends", ["1.0, 7.0", "7.0, 0.0", "1.0, 1.000001"])
def test_points_keep_their_ends_and_stay_distinct(ends):
    ratio = run(f"EXCEED MU=1.0 RATIO={ends} POINTS=37")["exceedance"]["ratio"]
    first, last = map(float, ends.split(","))
    assert ratio[[0, -1]].tolist() == [first, last]
    np.testing.assert_allclose(np.diff(ratio), (last - first) / 36, rtol=0.1)
