"""The unit of an MSI file's gain. A half-wave dipole has 2.15 dBi."""

import pytest

import deckrun


@pytest.mark.parametrize(
    ("gain", "peak_dbi"),
    [("10 dBi", "10.00"), ("10 (dBi)", "10.00"), ("10dbi", "10.00"), ("10 dBd", "12.15"), ("10", "12.15")],
)
def test_a_gain_is_over_a_dipole_unless_it_says_dbi(saved, gain, peak_dbi):
    losses = [f"{angle} {min(angle, 360 - angle) / 10}" for angle in range(360)]
    path = saved(["NAME panel", f"GAIN {gain}", "HORIZONTAL 360", *losses, "VERTICAL 360", *losses], "panel.msi")
    assert f"peak: {peak_dbi} dBi" in " ".join(deckrun.diff(path, path).notes)
