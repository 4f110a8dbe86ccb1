"""Plates that overlap or share an edge are one piece of metal, or else the user is told."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import deckrun
from deckrun.core.bundled import bundled_decks
from deckrun.programs.osuap.airframe.metal import airframe_of
from deckrun.programs.osuap.corrected.field import AntennaField
from deckrun.programs.osuap.corrected.scene import Scene
from deckrun.programs.osuap.deck import AircraftDeck, Antenna, Corner, Wing
from deckrun.programs.osuap.geometry import sources_of
from deckrun.programs.osuap.model import model_of
from tests.meshes.read_back import pieces_of, read_msh

CASES = Path(__file__).parent / "cases"
DIRECTIONS = np.random.default_rng(5).normal(size=(300, 3))
DIRECTIONS /= np.linalg.norm(DIRECTIONS, axis=1, keepdims=True)


def plate(*y_and_z, x=10.0, slope=0.0, **keys):
    return Wing(corners=tuple(Corner(x_in=x + slope * (abs(y) - 20), y_in=y, z_in=z) for y, z in y_and_z), **keys)


def box(inner, outer, front, back, **keys):
    return plate((inner, front), (outer, front), (outer, back), (inner, back), **keys)


def aircraft(*wings):
    sizes = {"frequency_ghz": 0.6, "semi_axis_x_in": 25, "semi_axis_y_in": 20}
    return AircraftDeck(**sizes, endless=True, flat_wings=False, sources=(Antenna(position_deg=10),), wings=wings)


def field(*wings):
    deck = aircraft(*wings)
    return AntennaField(Scene(airframe_of(deck), deck.frequency_ghz), sources_of(deck)).total(DIRECTIONS)


def codes(deck, model):
    return [warning.code for warning in model_of(deck, model).range_warnings(deck)]


WING = box(20, 140, -30, 50)
BENT = plate((20, -30), (100, -30), (140, -30), (140, 50), (100, 50), (20, 50), bend_from=2, bend_to=5, bend_deg=160)
WITH_FLAP = plate((20, -30), (140, -30), (140, 50), (100, 50), (100, 80), (60, 80), (60, 50), (20, 50))
SAME_METAL = {
    "typed twice, the other way round": ([WING, replace(WING, corners=WING.corners[::-1])], [WING]),
    "a patch first": ([box(50, 90, 0, 20), WING], [WING]),
    "a patch that is rounded off the plane": ([WING, box(50, 130, -20, 40, x=10.3)], [WING]),
    "the image typed again": ([replace(WING, mirror=True), WING.image()], [replace(WING, mirror=True)]),
    "overlap along the span": ([box(20, 100, -30, 50), box(70, 140, -30, 50)], [WING]),
    "overlap along the chord": ([box(20, 140, -30, 20), box(20, 140, 0, 50)], [WING]),
    "a whole edge": ([box(20, 140, -30, 20), box(20, 140, 20, 50)], [WING]),
    "a piece that joins two": ([box(20, 60, -30, 50), box(100, 140, -30, 50), box(60, 100, -30, 50)], [WING]),
    "part of an edge": ([WING, box(60, 100, 50, 80)], [WITH_FLAP]),
    "a flap that overlaps": ([WING, box(60, 100, 30, 80)], [WITH_FLAP]),
    "with dihedral": (
        [box(20, 100, -30, 50, slope=0.1), box(70, 140, -30, 50, slope=0.1)],
        [box(20, 140, -30, 50, slope=0.1)],
    ),
    "a plate right through": ([box(-140, 140, -30, 50), WING], [box(-140, 140, -30, 50)]),
    "a bent wing twice": ([BENT, BENT], [BENT]),
    "a patch on a bent wing": ([BENT, box(40, 80, 0, 20)], [BENT]),
}


@pytest.mark.parametrize("name", SAME_METAL)
def test_the_same_metal_has_the_same_field_and_the_legacy_model_warns(name):
    pieces, whole = SAME_METAL[name]
    np.testing.assert_allclose(field(*pieces), field(*whole), atol=1e-4)
    assert "plates-overlap" in codes(aircraft(*pieces), "legacy")
    assert "plates-overlap" not in codes(aircraft(*whole), "legacy")


@pytest.mark.parametrize("name", ["wing-twice", "wing-patch"])
def test_a_study_that_repeats_its_wing_gives_the_result_of_one_that_does_not(name):
    once, twice = (replace(deckrun.read(CASES / f"{each}.toml"), endless=True) for each in ("wing-once", name))
    expected, found = (model_of(deck, "corrected").antenna.total(DIRECTIONS) for deck in (once, twice))
    np.testing.assert_allclose(found, expected, atol=1e-9)
    (warning,) = (warning for warning in deckrun.run(twice).warnings if warning.code == "plates-overlap")
    assert warning.text.startswith("wing 2 overlaps wing 1") and warning.place.line == 16


def test_plates_that_overlap_only_once_carried_in_to_the_fuselage_are_one():
    swept, strake = plate((20, 0), (140, 120), (140, 150), (20, 60), x=20), box(20, 40, -60, -1, x=20)
    assert [wing.name for wing in airframe_of(aircraft(swept, strake)).wings] == ["wing 1 + wing 2"]


@pytest.mark.parametrize("other", [box(20, 140, 53, 90), box(140, 170, 50, 90), box(20, 140, -30, 50, x=-10)])
def test_plates_with_a_gap_or_a_common_corner_stay_two(other):
    deck = aircraft(WING, other)
    assert len(airframe_of(deck).wings) == 2
    assert not {"plates-overlap", "plates-close"} & {*codes(deck, "legacy"), *codes(deck, "corrected")}


@pytest.mark.parametrize(
    "wings",
    [
        (BENT, box(40, 80, 30, 80)),
        (WING, plate((40, 40), (50, 40), (50, 70), (90, 70), (90, 40), (99, 40), (99, 80), (40, 80))),
    ],
    ids=["bend", "hole"],
)
def test_an_overlap_that_cannot_be_one_plate_is_refused(wings):
    with pytest.raises(deckrun.InputError, match=r"wings\.2.*wing 2 overlaps wing 1"):
        deckrun.run(aircraft(*wings), model="corrected")


@pytest.mark.parametrize("wings", [(BENT, box(40, 80, 50, 80)), (WING, box(20, 140, -30, 50, x=7))])
def test_an_edge_on_a_bent_wing_and_plates_face_to_face_are_out_of_range(wings):
    assert "plates-close" in codes(aircraft(*wings), "corrected")


def test_the_length_of_two_strakes_does_not_close_the_gap_between_them():
    assert len(airframe_of(aircraft(box(20, 40, -900, 900), box(43, 60, -900, 900))).wings) == 2


def test_no_bundled_aircraft_has_plates_that_overlap():
    decks = [deckrun.read(name) for name in bundled_decks() if name.startswith("osuap/")]
    assert len(decks) >= 15
    assert not [deck for deck in decks if "plates-overlap" in codes(deck, "legacy")]


def test_a_plate_whose_edge_touches_the_tip_of_the_nose_is_meshed(tmp_path):
    assert deckrun.export(deckrun.read(CASES / "strake.toml"), tmp_path / "s.msh") == ()
    parts = read_msh(tmp_path / "s.msh")
    fuselage, whole = parts.part(parts.numbers == 1), parts.part(parts.numbers > 0)
    assert fuselage.is_watertight and pieces_of(whole) == 1
    # The fuselage's plan is half an ellipse, a rectangle, a trapezium and half a circle.
    plan_m2 = np.pi / 2 * 2.5 + 2 * 4.5 + 1.25 * 4.75 + np.pi / 2 * 0.25**2
    assert whole.area - fuselage.area == pytest.approx(6 * 12 - plan_m2, rel=0.02)
