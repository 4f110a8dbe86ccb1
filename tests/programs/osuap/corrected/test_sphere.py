"""The corrected model over the whole sphere, where a mean over three planes could hide a fault."""

from dataclasses import replace

import numpy as np
import pytest

import deckrun
from tools import osuap_finite as finite
from tools import osuap_sphere as sphere

NAMED_PATCHES = {"rearjet-330", "twinjet-127", "airliner-127", "on-tail-300", "small-drone-433"}
"""The aircraft whose worst patch is a fault that the manual names, and that a run warns of."""


def test_the_measure_finds_a_small_false_null_that_the_mean_hides():
    true = np.zeros(sphere.THETA_DEG.size)
    is_null = (np.hypot(sphere.THETA_DEG - 90, sphere.PHI_DEG - 40) <= 5).ravel()
    found = sphere.sphere_errors(true - 8 * is_null, true)
    assert found.worst_patch == pytest.approx(8)
    assert found.patch_direction == pytest.approx([np.cos(np.radians(40)), np.sin(np.radians(40)), 0])
    assert found.mean < 0.05
    assert found.percentile_95 == 0
    assert sphere.sphere_errors(true - 24 * is_null, true - 16 * is_null).worst_patch == 0


@pytest.mark.parametrize("name", finite.EVERY_AIRCRAFT)
def test_the_sphere_and_the_planes_of_a_reference_agree(name):
    true = finite.reference(name)
    grid = sphere.true_db(name).reshape(sphere.THETA_DEG.shape)
    on_planes = grid[true.theta_deg.astype(int) // 2, true.phi_deg.astype(int) // 2]
    assert max(finite.plane_errors_db(on_planes, true.level_db, true.planes())) < 0.1


@pytest.mark.slow
@pytest.mark.parametrize("name", finite.EVERY_AIRCRAFT)
def test_no_patch_is_6_db_out_but_those_that_are_named(name):
    found = sphere.sphere_errors(sphere.model_db(name), sphere.true_db(name))
    assert (found.worst_patch >= sphere.FAULT_DB) == (name in NAMED_PATCHES)
    if name in NAMED_PATCHES and name not in finite.NACELLES:
        assert not sphere.is_in_range(name)


@pytest.mark.parametrize(
    ("plane", "has_nacelles", "is_warned"),
    [("elevation", True, True), ("azimuth", True, False), ("elevation", False, False)],
)
def test_a_cut_that_looks_behind_the_nacelles_is_warned(plane, has_nacelles, is_warned):
    deck = replace(finite.reference("rearjet-330").deck, wings=(), frequency_ghz=0.1)
    deck = deckrun.with_settings(deck if has_nacelles else replace(deck, nacelles=()), {"PLANE": plane})
    assert (
        "behind-nacelles" in [warning.code for warning in deckrun.run(deck, model="corrected").warnings]
    ) == is_warned
