import numpy as np
import pytest

from deckrun import api
from deckrun.core.errors import InputError
from deckrun.programs.reddy.far_field import field_at
from deckrun.programs.reddy.radiation.currents import array_factor, triangular_elements


def run(text, model="legacy"):
    return api.run(*api.parse(text), model)


def summed_field(distribution, count, spacing, length, theta):
    """Eqs. 1, 4 and 5 term by term, with the tables' own positions. Theta is from broadside."""
    x, a = triangular_elements(count, ends_moved=distribution == "TABULATED")
    a = np.ones(count) if distribution == "UNIFORM" else a
    field = np.cos(np.pi * count * spacing * np.outer(np.sin(theta), x)) @ a / a.sum()
    if length:
        field *= (np.cos(np.pi * length * np.sin(theta)) - np.cos(np.pi * length)) / np.cos(theta)
    return field


def test_half_wave_dipole_has_the_textbook_beam_only_when_corrected():
    legacy, corrected = (run("DIPOLE D=0.5", model) for model in ("legacy", "corrected"))
    half_width = np.radians(corrected.figures["beamwidth_3db_deg"]) / 2
    assert np.cos(np.pi / 2 * np.sin(half_width)) / np.cos(half_width) == pytest.approx(0.5**0.5, abs=1e-12)
    assert corrected.figures["beamwidth_3db_deg"] == pytest.approx(78.08, abs=0.005)
    assert corrected.figures["first_null_beamwidth_deg"] == pytest.approx(180)
    assert legacy.figures["beamwidth_3db_deg"] == run("DIPOLE D=1.0", "corrected").figures["beamwidth_3db_deg"]


@pytest.mark.parametrize("distribution", ["UNIFORM", "TRIANGULAR", "TABULATED"])
@pytest.mark.parametrize("count", [3, 4, 5, 10, 37])
def test_closed_forms_are_the_sums_over_the_elements(distribution, count):
    theta = np.linspace(-np.pi / 2, np.pi / 2, 181)
    computed = array_factor(distribution, count, 2 * np.pi * 2 * np.sin(theta))
    np.testing.assert_allclose(computed, summed_field(distribution, count, 2, None, theta), atol=1e-12)


@pytest.mark.parametrize(
    ("distribution", "count", "spacing", "length"),
    [
        ("UNIFORM", 10, 0.5, None),
        ("TRIANGULAR", 10, 0.5, 0.5),
        ("TRIANGULAR", 11, 0.7, 0.3),
        ("TABULATED", 10, 0.5, None),
        ("TABULATED", 100, 0.5, 0.5),
        ("UNIFORM", 7, 0.95, None),
        ("UNIFORM", 6, 2.2, None),
        ("TRIANGULAR", 8, 1.3, 1.25),
        ("UNIFORM", 5, 2.5, 2.0),
    ],
)
def test_beam_agrees_with_a_dense_scan(distribution, count, spacing, length):
    deck = f"LINEAR N={count} A={distribution} SPACING={spacing} D={length or 0.5}"
    figures = run(deck, "corrected" if length else "legacy").figures
    theta, step = np.linspace(-89.9999, 89.9999, 60_001, retstep=True)
    field = np.abs(summed_field(distribution, count, spacing, length, np.radians(theta)))
    field /= field.max()
    top = 30_000 if field[30_000] > 0.9999 else 30_000 + field[30_000:].argmax()
    right, left = (np.argmax(np.diff(field[top::way]) > 0) for way in (1, -1))
    beam = np.arange(top - left, top + right + 1)
    assert figures["peak_theta_deg"] == pytest.approx(theta[top], abs=step)
    assert figures["first_null_beamwidth_deg"] == pytest.approx((left + right) * step, abs=2 * step)
    assert figures["beamwidth_3db_deg"] == pytest.approx((field[beam] > 0.5**0.5).sum() * step, abs=2 * step)
    assert figures["peak_sidelobe_db"] == pytest.approx(20 * np.log10(np.delete(field, beam).max()), abs=1e-3)


def test_long_arrays_tend_to_the_line_source():
    table = run("LINEAR N=20000")["arrays"]
    assert table["peak_sidelobe_db"] == pytest.approx([-26.523, -13.261], abs=1e-3)
    assert np.radians(table["first_null_beamwidth_deg"]) * 10_000 == pytest.approx([4, 2], rel=1e-6)


@pytest.mark.parametrize(
    ("spacing", "beamwidth", "null_width"),
    [(0.5, 60, 180), (0.3, 2 * np.degrees(np.arcsin(5 / 6)), None), (0.1, None, None)],
)
def test_a_pair_of_elements_lacks_some_figures(spacing, beamwidth, null_width):
    figures = run(f"LINEAR N=2 A=UNIFORM SPACING={spacing}").figures
    assert figures["peak_sidelobe_db"] is None
    assert figures["beamwidth_3db_deg"] == pytest.approx(beamwidth)
    assert figures["first_null_beamwidth_deg"] == pytest.approx(null_width)


def test_corrected_amplitudes_keep_their_ends():
    table = run("AMPLITUDE N=5, 4", "corrected")["amplitudes"]
    assert table["x_n"] == pytest.approx([-0.8, -0.4, 0, 0.4, 0.8, -0.75, -0.25, 0.25, 0.75])
    assert table["a_n"] == pytest.approx([0.2, 0.6, 1, 0.6, 0.2, 0.25, 0.75, 0.75, 0.25])


@pytest.mark.parametrize(
    ("text", "count"), [("DIPOLE D=2.0", 1), ("AMPLITUDE N=9", 1), ("LINEAR N=10", 1), ("LINEAR N=100", 0)]
)
def test_legacy_warns_where_a_fault_matters(text, count):
    assert ["--model corrected" in warning.text for warning in run(text).warnings] == [True] * count
    assert not run(text, "corrected").warnings


@pytest.mark.parametrize("model", ["legacy", "corrected"])
@pytest.mark.parametrize("text", ["DIPOLE D=1.7", "LINEAR N=7 A=TRIANGULAR SPACING=0.8 D=0.7"])
def test_far_field_is_the_listed_pattern_about_the_z_axis(text, model):
    result = run(f"{text} STEP=0.1", model)
    pattern = result.tables[1]
    from_z = pattern["theta_deg"] if "d" in pattern.columns else 90 - pattern["theta_deg"]
    e_theta, e_phi = field_at(result.deck, model, from_z, [[0], [123]])
    assert e_theta.shape == e_phi.shape == (2, 1801)
    np.testing.assert_allclose(e_theta[:, 1:-1], [pattern["field"][1:-1]] * 2, atol=1e-7)
    assert np.abs(e_theta).max() == pytest.approx(1, abs=1e-4)
    assert not e_phi[:, 1:-1].any()
    # On the axis every phi names one direction, so the field is one vector.
    for end in (0, -1):
        x_and_iy = (e_theta[:, end] * np.cos(np.radians(from_z[end])) + 1j * e_phi[:, end]) * np.exp(
            1j * np.radians([0, 123])
        )
        assert x_and_iy[1] == pytest.approx(x_and_iy[0])
        assert e_theta[0, end] == pytest.approx(pattern["field"][end], abs=1e-7)
    assert field_at(result.deck, model, -70, 0)[0] == pytest.approx(-field_at(result.deck, model, 70, 180)[0])


@pytest.mark.parametrize("text", ["DIPOLE D=0.5, 1.0", "LINEAR N=10", "AMPLITUDE N=10"])
def test_far_field_needs_one_antenna(text):
    with pytest.raises(InputError, match=r"line 1.*(several antennas|no field)"):
        field_at(*api.parse(text), "legacy", 90, 0)


def test_what_tapering_does_to_the_papers_arrays():
    table = api.run(api.read("reddy/fig10-15-arrays"))["arrays"]
    assert table["sidelobe_change_db"][[0, 2, 10]] == pytest.approx([-15.2, -13.7, -13.3], abs=0.05)
    triangular, uniform = table["beamwidth_3db_deg"].reshape(6, 2).T
    assert (triangular / uniform)[[0, 5]] == pytest.approx([1.42, 1.44], abs=0.005)
    assert run("LINEAR N=10 A=TABULATED").figures["peak_sidelobe_db"] == pytest.approx(-23.45, abs=0.005)
    assert run("LINEAR N=10", "corrected")["arrays"]["peak_sidelobe_db"] == pytest.approx([-30.48, -13.50], abs=0.005)
