"""What nacelles do to a pattern, against full-wave solutions (see finite/README.md) and the laws of shadows."""

from dataclasses import replace

import numpy as np
import pytest

import deckrun
from deckrun.programs.osuap.deck import AircraftDeck, Antenna, Corner, Nacelle, Wing
from deckrun.programs.osuap.model import model_of
from tools.osuap_nacelles import AIRCRAFT, errors_db

POD = Nacelle(x_in=120, y_in=0, radius_in=25, front_z_in=-60, back_z_in=60)
BARE = AircraftDeck(frequency_ghz=1, semi_axis_x_in=20, semi_axis_y_in=20, endless=True, sources=(Antenna(),))
SLOT = replace(BARE, sources=(Antenna(kind="slot"),))
DIRECTIONS = np.random.default_rng(2).normal(size=(200, 3))
DIRECTIONS /= np.linalg.norm(DIRECTIONS, axis=1, keepdims=True)


def field(deck, directions=DIRECTIONS, **changes):
    return model_of(replace(deck, **changes), "corrected").antenna.total(np.array(directions, float))


def added(deck, nacelles, directions=DIRECTIONS, **changes):
    return field(deck, directions, nacelles=nacelles, **changes) - field(deck, directions, **changes)


def plate_at(x):
    corners = [(-300, -300), (300, -300), (300, 300), (-300, 300)]
    return Wing(corners=tuple(Corner(x_in=x, y_in=y, z_in=z) for y, z in corners))


@pytest.mark.slow
def test_four_aircraft_agree_with_their_full_wave_solutions():
    errors = [errors_db(name) for name in AIRCRAFT]
    planes, bands = np.array([each.planes for each in errors]), np.array([each.band for each in errors])
    assert planes.shape == (4, 3)
    assert planes.mean() <= 1.5 and planes.max() < 3
    assert bands.mean() <= 1.0 and bands.max() < 1.2


def test_a_nacelle_reflects_as_a_convex_mirror():
    """By geometrical optics the echo of a cylinder of radius a, d away, is −√(a / (a + 2d)) of the wave that left."""
    pod, sideways = replace(POD, front_z_in=-200, back_z_in=200), np.radians(100)
    wavenumber = 2 * np.pi / 11.80285
    toward = np.array([np.cos(sideways), np.sin(sideways), 0])
    turn = np.linspace(np.pi / 2, np.pi, 10001)
    normals = np.column_stack([np.cos(turn), np.sin(turn), 0 * turn])
    from_source = np.array([100, 0, 0]) + 25 * normals
    distances = np.linalg.norm(from_source, axis=1)
    at = (distances - from_source @ toward).argmin()
    arriving, normal, distance = from_source[at] / distances[at], normals[at], distances[at]
    (sent,) = field(SLOT, [arriving])
    spreading = np.sqrt(1 / (1 + 2 * distance / (25 * normal @ toward)))
    path = distance + 20 * arriving[0] - (from_source[at] + [20, 0, 0]) @ toward
    expected = (2 * normal * (normal @ sent) - sent) * spreading * np.exp(-1j * wavenumber * path)
    (found,) = added(SLOT, (pod,), [toward])
    assert np.linalg.norm(found - expected) < 0.3 * np.linalg.norm(expected)


def test_a_nacelle_casts_a_shadow_and_one_behind_it_does_not_cast_it_again():
    wide = replace(POD, radius_in=50, front_z_in=-150, back_z_in=150)
    hidden = replace(POD, x_in=220, radius_in=40)
    bare, one, two = (np.linalg.norm(field(SLOT, [(1, 0, 0)], nacelles=pods)) for pods in ((), (wide,), (wide, hidden)))
    assert one < bare / 2
    assert two == pytest.approx(one, abs=0.05 * bare)


def test_a_plate_hides_a_nacelle_from_the_source_and_from_the_observer():
    upward = [(1, 0, 0), (0.96, 0.28, 0)]
    alone = np.abs(added(SLOT, (POD,), upward)).max()
    assert alone > 0.5
    assert np.abs(added(SLOT, (POD,), wings=(plate_at(60),))).max() < 0.01 * alone
    assert np.abs(added(SLOT, (POD,), upward, wings=(plate_at(200),))).max() < 0.01 * alone


def test_the_fuselage_hides_the_echo_that_comes_back_to_it():
    large = replace(SLOT, semi_axis_x_in=60, semi_axis_y_in=60)
    behind, beside = np.linalg.norm(added(large, (POD,), [(-1, 0, 0), (-0.5, 0.75**0.5, 0)]), axis=1)
    assert behind < 0.1 * beside


def test_creeping_rays_light_a_nacelle_from_both_sides():
    below, mirror = (replace(POD, x_in=-120),), np.array([1, -1, 1])
    found = added(BARE, below)
    assert np.abs(found).max() > 0.01
    np.testing.assert_allclose(added(BARE, below, DIRECTIONS * mirror), found * mirror, atol=1e-3 * np.abs(found).max())


def test_an_image_is_a_second_nacelle_and_sources_add_with_their_weights():
    pod, second = replace(POD, x_in=60, y_in=80), Antenna(position_deg=50, z_in=30)
    pair = (pod, replace(pod, y_in=-80))
    both = added(BARE, (replace(pod, mirror=True),), sources=(Antenna(), replace(second, amplitude=2, phase_deg=90)))
    np.testing.assert_allclose(both, added(BARE, pair) + 2j * added(BARE, pair, sources=(second,)), atol=1e-5)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"nacelles": (POD,)}, None),
        ({"nacelles": (replace(POD, radius_in=2),)}, "thin-nacelle"),
        ({"nacelles": (replace(POD, x_in=55),)}, "source-near-nacelle"),
        ({"nacelles": (POD,), "wings": (plate_at(130),)}, "nacelle-on-wing"),
        ({"nacelles": (POD,), "wings": (plate_at(146),)}, None),
        ({"nacelles": (replace(POD, x_in=40, front_z_in=300, back_z_in=400),)}, "nacelle-in-section"),
    ],
)
def test_the_warnings_about_nacelles(changes, code):
    deck = replace(BARE, **changes)
    codes = [warning.code for warning in model_of(deck, "corrected").range_warnings(deck)]
    assert [each for each in codes if "nacelle" in each] == ([code] if code else [])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"frequency_ghz": 25}, "254 wavelengths long; the limit is 250"),
        ({"frequency_ghz": 24.5}, "the limit is 25,000"),
        ({"frequency_ghz": 10, "sources": (Antenna(),) * 500}, "the limit is 4,000 with so many sources"),
    ],
)
def test_nacelles_too_large_in_wavelengths_are_refused_at_once(changes, words):
    with pytest.raises(deckrun.InputError, match=words):
        deckrun.run(replace(BARE, nacelles=(POD,), **changes), model="corrected")
