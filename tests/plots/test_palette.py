from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from deckrun.plots.palette import COLOURS, curve_style

# Machado, Oliveira and Fernandes (2009), at full severity, for linear RGB.
VISIONS = {
    "normal": np.eye(3),
    "protan": [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
    "deutan": [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.011820, 0.042940, 0.968881]],
    "tritan": [[1.255528, -0.076749, -0.178779], [-0.078411, 0.930809, 0.147602], [0.004733, 0.691367, 0.303900]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def least_distance(colours, vision):
    """Return the CIE 1976 distance between the two most alike colours."""
    linear = np.array([to_rgb(colour) for colour in colours]) ** 2.2
    xyz = np.clip(linear @ np.transpose(VISIONS[vision]), 0, 1) @ TO_XYZ.T / TO_XYZ.sum(axis=1)
    x, y, z = np.maximum(np.cbrt(xyz), 16 / 116).T
    lab = np.column_stack([116 * y, 500 * (x - y), 200 * (y - z)])
    return min(np.linalg.norm(first - second) for first, second in combinations(lab, 2))


@pytest.mark.parametrize("vision", VISIONS)
def test_every_two_colours_can_be_told_apart(vision):
    assert least_distance(COLOURS, vision) > 12


def test_matplotlibs_own_colours_would_not_pass():
    assert least_distance([f"C{index}" for index in range(7)], "protan") < 12


def test_curves_past_the_last_colour_differ_by_their_dashes():
    assert len({tuple(curve_style(index).values()) for index in range(28)}) == 28
