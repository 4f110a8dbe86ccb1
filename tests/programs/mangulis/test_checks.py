"""An angle near enough to the beam for an envelope to pass 0 dB gets a warning."""

import math

import pytest

import deckrun


# With ψ = kd sin θ, the uniform envelope is 1 / ((M + 1) sin ½ψ), and the triangular 1 / ((M/2 + 1) sin ½ψ)².
# Listed amplitudes have no envelope, which leaves the uniform one.
@pytest.mark.parametrize(("weights", "sine_at_0_db"), [("", 1 / 3), ("WEIGHTS=1, 2, 4, 2, 1", 1 / 5)])
@pytest.mark.parametrize(("share", "is_warned"), [(0.99, True), (1.01, False)])
def test_the_warning_starts_where_an_envelope_passes_the_peak(weights, sine_at_0_db, share, is_warned):
    theta_deg = math.degrees(math.asin(2 * math.asin(share * sine_at_0_db) / 3))
    (deck,) = deckrun.parse(f"IMPROVE M=4 KD=3 THETA={theta_deg:.4f} Q=1.3 SIGMA=0.3 F0=PATTERN {weights}")
    assert ("inside-main-beam" in [warning.code for warning in deckrun.check(deck)]) == is_warned
