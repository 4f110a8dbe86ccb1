"""The airframe holds no antenna, and rays, pictures and meshes all get its roots."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import deckrun
from deckrun.programs.osuap.airframe.metal import airframe_of
from deckrun.programs.osuap.corrected.field import AntennaField
from deckrun.programs.osuap.corrected.scene import Scene
from deckrun.programs.osuap.deck import METRES_PER_INCH, AircraftDeck, Antenna, Corner, Wing
from deckrun.programs.osuap.geometry import sources_of
from deckrun.programs.osuap.structure import structure
from tests.meshes.read_back import read_msh, read_nec
from tools.osuap_finite import NO_ENDS, reference

DIRECTIONS = np.random.default_rng(3).normal(size=(2000, 3))
DIRECTIONS /= np.linalg.norm(DIRECTIONS, axis=1, keepdims=True)
CESSNA = replace(reference("cessna-120").deck, plane="elevation", phi_step_deg=10)


@pytest.mark.parametrize(
    ("ends", "silent"),
    [
        ({}, Antenna(z_in=180, amplitude=0)),
        (NO_ENDS, Antenna(z_in=900, amplitude=0)),
        (NO_ENDS | {"endless": True}, Antenna(position_deg=140, z_in=10, amplitude=0)),
    ],
    ids=["on the taper", "past an assumed tail", "at a root"],
)
def test_a_source_of_amplitude_0_changes_nothing(ends, silent):
    deck = replace(CESSNA, **ends)
    with_silent = replace(deck, sources=(*deck.sources, silent))
    alone, both = (deckrun.run(each, model="corrected") for each in (deck, with_silent))
    assert both.figures == alone.figures
    for table in ("pattern", "gain"):
        np.testing.assert_equal(dict(both[table].columns), dict(alone[table].columns))
    assert [warning for warning in both.warnings if warning.code != "silent-source"] == list(alone.warnings)
    assert airframe_of(with_silent).profile == airframe_of(deck).profile


@pytest.mark.parametrize("ends", [NO_ENDS, {}], ids=["assumed tail", "given tail"])
def test_a_silent_source_is_left_out_of_pictures_and_meshes_which_say_so(ends, tmp_path):
    alone = replace(CESSNA, **ends)
    deck = replace(alone, sources=(Antenna(kind="slot", z_in=900, amplitude=0), *alone.sources))
    for suffix in ("msh", "nec"):
        (warning,) = deckrun.export(deck, tmp_path / f"a.{suffix}")
        assert warning.code == "silent-source" and "leave it out" in warning.text
    deckrun.export(alone, tmp_path / "alone.nec")
    cards = read_nec(tmp_path / "a.nec")
    assert cards.fields == read_nec(tmp_path / "alone.nec").fields
    assert "Source 1 has an amplitude of 0, and is left out" in cards.comments
    assert "tags from 1 on are those of source 2" in cards.comments
    assert list(read_msh(tmp_path / "a.msh").points) == ["source 2"]
    views = deckrun.three_views(deck)
    assert "Not drawn, since the amplitude is 0: source 1." in views.get_supxlabel()
    assert [line.get_marker() for axes in views.axes for line in axes.lines].count("s") == 0


@pytest.mark.parametrize("suffix", ["msh", "nas", "stl"])
def test_an_aircraft_whose_sources_are_all_silent_is_still_meshed(suffix, tmp_path):
    deck = replace(CESSNA, sources=(Antenna(amplitude=0),))
    assert [warning.code for warning in deckrun.export(deck, tmp_path / f"a.{suffix}")] == ["silent-source"]
    assert (tmp_path / f"a.{suffix}").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("name", "frequency_ghz", "second"),
    [
        ("cessna-120", 0.12, Antenna(z_in=180, phase_deg=70)),
        ("cessna-300-fin", 0.3, Antenna(kind="slot", slot_angle_deg=30, position_deg=50, z_in=-60, amplitude=2)),
        ("cessna-1000-bare", 4.0, Antenna(position_deg=180, z_in=55)),
    ],
    ids=["one on the taper", "one in the fin's plane and one on the nose", "travelling wave"],
)
def test_the_field_of_two_sources_is_the_sum_of_their_fields(name, frequency_ghz, second):
    deck = reference(name).deck
    scene, sources = Scene(airframe_of(deck), frequency_ghz), sources_of(replace(deck, sources=(*deck.sources, second)))
    one, other, both = (AntennaField(scene, some).total(DIRECTIONS) for some in (sources[:1], sources[1:], sources))
    assert min(np.abs(one).max(), np.abs(other).max()) > 0.5
    # What the ends add is read from tables that are good to 0.3%, and whose grid depends on the sources.
    assert np.abs(both - one - other).max() < 0.003


def with_wing(*corners):
    wing = Wing(corners=tuple(Corner(x_in=x, y_in=y, z_in=z) for x, y, z in corners))
    ends = {"nose_z_in": -300, "tail_z_in": 400}
    return AircraftDeck(
        frequency_ghz=1, semi_axis_x_in=25, semi_axis_y_in=20, sources=(Antenna(),), wings=(wing,), **ends
    )


@pytest.mark.parametrize(
    ("corners", "root_z"),
    [
        # At X = 20 the skin is at Y = 12, which is 8 inches in from the root that is given.
        ([(20, 20, -30), (20, 140, 30), (20, 140, 70), (20, 20, 50)], (-34, 48 + 2 / 3)),
        # This leading edge nears the fuselage too slowly to be produced, so it is carried straight in.
        ([(20, 20, -90), (20, 40, 20), (20, 40, 50), (20, 20, 50)], (-90, 50)),
    ],
    ids=["swept wing", "strake"],
)
def test_rays_pictures_and_meshes_get_the_same_root(corners, root_z):
    deck = with_wing(*corners)
    on_skin = shapely.LineString([(12, -1000), (12, 1000)])

    junction = Scene(airframe_of(deck), 1).wings[0][0].junction
    for_rays = np.array(sorted([junction.start, junction.end], key=lambda point: point[2]))
    assert for_rays == pytest.approx(np.array([(20, 12, z) for z in root_z]), abs=1e-4)

    (plate,) = structure(deck, "corrected").plates
    (plan,) = (axes for axes in deckrun.three_views(deck).axes if axes.get_title().startswith("Plan"))
    for y_and_z in (plate.corners[:, 1:] / METRES_PER_INCH, plan.patches[-1].get_xy()[:, ::-1]):
        assert shapely.Polygon(y_and_z).intersection(on_skin).bounds[1::2] == pytest.approx(root_z, abs=1e-4)


@pytest.mark.parametrize("x", [-30, 25.2])
def test_a_wing_that_passes_the_fuselage_by_is_joined_for_rays_and_meshes_alike(x):
    deck = with_wing((x, 20, -30), (x, 140, -30), (x, 140, 30), (x, 20, 30))
    (faces,) = Scene(airframe_of(deck), 1).wings
    assert sorted(face.junction.wall_height for face in faces) == pytest.approx([0, abs(x)])
    wing, *walls = structure(deck, "corrected").plates
    assert wing.corners[:, 1].min() == pytest.approx(0, abs=1e-9)
    assert len(walls) == (1 if x < 0 else 0)


def test_a_fin_given_on_the_full_section_is_carried_down_to_the_taper():
    airframe = airframe_of(with_wing((25, 0, 330), (80, 0, 360), (80, 0, 380), (25, 0, 380)))
    (fin,) = airframe.sheets()
    x, _, z = fin.corners[fin.corners[:, 0] < 25].T
    assert len(x) == 2
    assert (x < 25 * airframe.profile.scale_at(z)).all()
    assert z == pytest.approx([330 - (25 - x[0]) * 30 / 55, 380])
