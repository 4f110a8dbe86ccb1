"""The travelling wave against full-wave solutions of whole aircraft.

Every bundled aircraft is long enough to run it, and no full-wave reference is, so here it is forced onto them.
"""

from unittest import mock

import numpy as np
import pytest

from deckrun.physics.revolution import finite as body_ends
from tools import osuap_finite as finite
from tools import osuap_long_fuselage as long

MEAN_TOLERANCE_DB, WORST_TOLERANCE_DB = 1.0, 2.0
STRONG_DB = 10
"""The worst error is taken within this of the peak, for on the side of a null a small shift is many decibels."""

STRONG_DIRECTIONS = {
    "cessna-1000-bare": 389,
    "cessna-300-offset-circumferential": 335,
    "jet-330": 422,
    "jet-330-axial": 306,
    "jet-330-circumferential": 340,
}


@pytest.mark.parametrize("name", STRONG_DIRECTIONS)
def test_the_travelling_wave_agrees_with_a_full_wave_solution(name):
    true = finite.reference(name)
    with (
        long.ends_by(long.TRAVELLING_WAVE),
        mock.patch.object(body_ends, "end_effect", wraps=body_ends.end_effect) as one_end,
        mock.patch.object(body_ends, "Body", wraps=body_ends.Body) as whole_body,
    ):
        level_db = finite.level_db(true.deck, true)
    assert one_end.call_count == 2
    assert not whole_body.called

    assert sum(plane.sum() for plane in true.planes()) in (544, 545)
    assert max(finite.plane_errors_db(level_db, true.level_db, true.planes())) < MEAN_TOLERANCE_DB

    # A wrong sign at one end spoils only a cone round that end, which a plane's mean can hide.
    strong = true.level_db > true.level_db.max() - STRONG_DB
    assert strong.sum() == STRONG_DIRECTIONS[name]
    assert np.abs(level_db - true.level_db)[strong].max() < WORST_TOLERANCE_DB
