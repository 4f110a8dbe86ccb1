"""The far field is one vector along the line of a swept edge, from whichever side that line is approached."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import deckrun
from deckrun.programs.osuap.corrected import CorrectedModel

CASES = Path(__file__).parent / "cases"
RING_RAD = 1e-5


def ring_round(axis):
    """Return 12 directions close round an axis, two of them in the plane that holds it and Z."""
    across = np.cross(axis, [0, 0, 1])
    across /= np.linalg.norm(across)
    turn = np.radians(np.arange(0, 360, 30))[:, None]
    return np.cos(RING_RAD) * axis + np.sin(RING_RAD) * (np.cos(turn) * across + np.sin(turn) * np.cross(axis, across))


@pytest.mark.parametrize(("name", "position_deg"), [("swept-fin", 0), ("swept-fin", 15), ("swept-wing", 90)])
def test_the_field_is_the_same_all_round_the_line_of_the_leading_edge(name, position_deg):
    deck = deckrun.read(CASES / f"{name}.toml")
    deck = replace(deck, endless=True, sources=(replace(deck.sources[0], position_deg=position_deg),))
    root, tip = (np.array([corner.x_in, corner.y_in, corner.z_in]) for corner in deck.wings[0].corners[:2])
    antenna = CorrectedModel(deck).antenna
    for way in (1, -1):
        fields = antenna.total(ring_round(way * (tip - root) / np.linalg.norm(tip - root)))
        assert fields.shape == (12, 3)
        mean = fields.mean(axis=0)
        assert np.linalg.norm(fields - mean, axis=1).max() < 0.01 * np.linalg.norm(mean)
