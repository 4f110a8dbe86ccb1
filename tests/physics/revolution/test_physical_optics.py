"""Physical optics on a round-ended cylinder, against closed forms, a plain sum and the exact series of a sphere."""

import numpy as np
import pytest
from scipy import special

from deckrun.physics.revolution.physical_optics import RoundEndedCylinder, ScatteredPattern

K = 2 * np.pi


def scattered(radius, length, travel, polarisation, directions):
    """Return F of a plane wave of unit field, as rows."""
    body, travel = RoundEndedCylinder(radius, length, K), np.array(travel, float)[:, None, None]
    incident = np.array(polarisation)[:, None, None] * np.exp(-1j * K * (travel * body.points).sum(axis=0))
    return ScatteredPattern(body.radiation(body.currents(incident, travel))).field(np.array(directions, float).T).T


@pytest.mark.parametrize("radius", [0.4, 1.3, 4.1])
@pytest.mark.parametrize(("travel", "polarisation"), [((0, 0, 1), (1, 0, 0)), ((0.6, 0, -0.8), (0.8, 0, 0.6))])
def test_the_echo_of_a_sphere_has_its_closed_form(radius, travel, polarisation):
    phase = 2j * K * radius
    expected = -radius / 2 * (np.exp(phase) * (1 - 1 / phase) + 1 / phase)
    (found,) = scattered(radius, 2 * radius, travel, polarisation, [np.negative(travel)])
    assert found == pytest.approx(expected * np.array(polarisation), abs=0.06 * radius / 2)


@pytest.mark.parametrize("from_axis_deg", [30, 90, 125])
def test_the_forward_field_is_that_of_the_shadow_s_area(from_axis_deg):
    sine, cosine = special.sindg(from_axis_deg), special.cosdg(from_axis_deg)
    travel, shadow = (0, sine, cosine), np.pi * 1.5**2 + 3 * 5 * sine
    for polarisation in ((1, 0, 0), (0, cosine, -sine)):
        (found,) = scattered(1.5, 8, travel, polarisation, [travel])
        assert found == pytest.approx(-1j * shadow * np.array(polarisation), abs=0.01 * shadow)


def test_every_direction_agrees_with_a_fine_plain_sum():
    radius, half, travel, polarisation = 1.2, 2.0, np.array([0.48, -0.64, 0.6]), np.array([0.8, 0.6, 0])
    directions = np.random.default_rng(1).normal(size=(60, 3))
    directions = np.vstack(
        [directions / np.linalg.norm(directions, axis=1, keepdims=True), [(0, 0, 1), (0, 0, -1), travel]]
    )
    # By Archimedes' theorem, equal steps in Z cut equal areas from the whole body.
    z, turn = np.meshgrid((np.arange(400) - 199.5) / 200 * (half + radius), np.arange(150) * 2 * np.pi / 150)
    rise = (z - np.clip(z, -half, half)).ravel() / radius
    normals = np.column_stack([*np.sqrt(1 - rise**2) * [np.cos(turn.ravel()), np.sin(turn.ravel())], rise])
    points = radius * normals + np.outer(np.clip(z, -half, half).ravel(), [0, 0, 1])
    lit = normals @ travel < 0
    currents = (
        2 * np.cross(normals[lit], np.cross(travel, polarisation)) * 4 * np.pi * radius * (half + radius) / z.size
    )
    summed = np.exp(1j * K * (directions - travel) @ points[lit].T) @ currents
    expected = 1j * K / (4 * np.pi) * np.cross(directions, np.cross(directions, summed))
    found = scattered(radius, 2 * (half + radius), travel, polarisation, directions)
    assert np.abs(found - expected).max() < 0.01 * np.linalg.norm(expected, axis=1).max()
    assert np.median(np.linalg.norm(found - expected, axis=1) / np.linalg.norm(expected, axis=1)) < 0.05


def test_a_large_sphere_scatters_as_mie_s_series_says():
    """Physical optics has no creeping waves, so the two agree only roughly, and best on the lit side."""
    radius, theta = 5.0, np.radians(np.arange(100, 180, 4))
    order, x = np.arange(1, 55)[:, None], K * radius
    j, j_slope = (special.spherical_jn(order, x, slope) for slope in (False, True))
    h, h_slope = j - 1j * special.spherical_yn(order, x), j_slope - 1j * special.spherical_yn(order, x, True)
    electric, magnetic = (j + x * j_slope) / (h + x * h_slope), j / h
    this, before = (-special.lpmv(1, n, np.cos(theta)) / np.sin(theta) for n in (order, order - 1))
    slope = order * np.cos(theta) * this - (order + 1) * np.nan_to_num(before)
    exact = ((2 * order + 1) / (order * (order + 1)) * (electric * this + magnetic * slope)).sum(axis=0) / (1j * K)
    directions = np.column_stack([0 * theta, np.sin(theta), np.cos(theta)])
    found = scattered(radius, 2 * radius, (0, 0, 1), (1, 0, 0), directions)[:, 0]
    assert len(found) == 20
    assert np.abs(found / exact - 1).mean() < 0.2
