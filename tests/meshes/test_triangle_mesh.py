"""The exported meshes, read back and held to the shape that the study describes."""

import re
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from matplotlib.path import Path as Outline

import deckrun
from deckrun.identify.recognising import kind_of
from deckrun.programs.osuap.airframe.ends import ends_of
from deckrun.programs.osuap.deck import Corner, Wing
from tests.meshes.read_back import INCH_M, aircraft, pieces_of, read_msh, read_nas

APPENDIX_B = ["osuap/b01-747-roll", "osuap/b06-727-roll", "osuap/b09-cessna150-roll", "osuap/b12-f4h-roll"]
FEWEST_CELLS = 0.01
"""So few that the fuselage's shape sets the cell. That is the coarsest mesh, and the hardest for the area."""


@pytest.fixture
def exported(tmp_path):
    def export(deck, suffix="msh", cells=FEWEST_CELLS):
        warnings = deckrun.export(deck, tmp_path / f"a.{suffix}", cells=cells)
        return tmp_path / f"a.{suffix}", [warning.code for warning in warnings]

    return export


def scale_at(deck, z_in):
    """The size of the section, as the manual describes the nose and the tail."""
    nose, tail, nose_length, tail_length, end = ends_of(deck)
    cap = max(end * min(deck.semi_axis_x_in, tail_length), 1e-9)
    cone = np.interp(z_in, [tail - tail_length, tail - cap], [1, end])
    into_ends = np.clip([(nose + nose_length - z_in) / nose_length, (z_in - tail + cap) / cap], 0, 1)
    return cone * np.sqrt(1 - into_ends**2).prod(axis=0)


def outside_by(deck, points_in):
    """Return 0 on the skin, and a negative number inside it."""
    x, y, z = np.moveaxis(points_in, -1, 0)
    return np.hypot(x / deck.semi_axis_x_in, y / deck.semi_axis_y_in) - scale_at(deck, z)


def fuselage_area_m2(deck):
    z, angle = np.meshgrid(np.linspace(*ends_of(deck)[:2], 1500), np.linspace(0, 2 * np.pi, 121), indexing="ij")
    across = scale_at(deck, z) * [deck.semi_axis_x_in * np.cos(angle), deck.semi_axis_y_in * np.sin(angle)]
    p = np.stack([*across, z], axis=-1)
    return INCH_M**2 * np.linalg.norm(np.cross(p[1:, 1:] - p[:-1, :-1], p[1:, :-1] - p[:-1, 1:]), axis=-1).sum() / 2


def plate_area_m2(deck, wing):
    """Count points of a fine grid on the plate, with its first and last edges carried in. A bend keeps the area."""
    corners = np.array([(corner.x_in, corner.y_in, corner.z_in) for corner in wing.corners])
    axis = int(np.ptp(corners[:, 1]) > 0)
    for root, outer in ((0, 1), (-1, -2)):
        edge = corners[root] - corners[outer]
        corners[root] -= edge * corners[root, axis] / edge[axis]
    middle = corners.mean(axis=0)
    axes = np.linalg.svd(corners - middle)[2][:2]
    flat = (corners - middle) @ axes.T
    shares = (np.indices((400, 400)).reshape(2, -1).T + 0.5) / 400
    grid = flat.min(axis=0) + shares * np.ptp(flat, axis=0)
    is_metal = Outline(flat).contains_points(grid) & (outside_by(deck, middle + grid @ axes) > 0)
    return INCH_M**2 * is_metal.mean() * np.ptp(flat, axis=0).prod()


def assert_sound(parts):
    fuselage, whole = parts.part(parts.numbers == 1), parts.part(parts.numbers > 0)
    assert fuselage.is_watertight and fuselage.is_winding_consistent and fuselage.euler_number == 2
    assert fuselage.volume > 0
    assert whole.nondegenerate_faces().all() and np.degrees(whole.face_angles.min()) > 3
    assert whole.unique_faces().all() and len(np.unique(parts.nodes.round(6), axis=0)) == len(whole.vertices)
    assert pieces_of(whole) == 1


@pytest.mark.parametrize("name", [*APPENDIX_B, "t-tail", "missile"])
def test_the_mesh_is_sound_and_has_the_area_of_the_shape(exported, name):
    deck = aircraft(name)
    path, codes = exported(deck)
    parts = read_msh(path)
    assert_sound(parts)
    assert not codes
    fuselage, plates = parts.part(parts.numbers == 1), parts.part(parts.numbers > 1)
    assert np.abs(outside_by(deck, fuselage.vertices / INCH_M)).max() < 0.01
    assert outside_by(deck, plates.vertices / INCH_M).min() > -0.01
    assert fuselage.area == pytest.approx(fuselage_area_m2(deck), rel=0.02)
    assert plates.area == pytest.approx(sum(plate_area_m2(deck, wing) for _, wing in deck.numbered_wings), rel=0.02)

    stl = trimesh.load_mesh(exported(deck, "stl")[0])
    assert (len(stl.faces), len(stl.vertices)) == (len(parts.triangles), len(parts.nodes))
    assert stl.triangles == pytest.approx(parts.nodes[parts.triangles], abs=1e-5)


def test_nastran_holds_the_same_mesh_and_parts(exported):
    deck = aircraft("t-tail")
    ours, theirs = read_nas(exported(deck, "nas")[0]), read_msh(exported(deck)[0])
    assert ours.nodes == pytest.approx(theirs.nodes, abs=1e-7)
    assert (ours.triangles == theirs.triangles).all() and (ours.numbers == theirs.numbers).all()
    assert [theirs.names[number] for number in np.unique(ours.numbers)] == [
        "fuselage",
        "wing 1 (wing)",
        "the image of wing 1 (wing)",
        "wing 2 (fin)",
        "wing 3 (tailplane) + the image of wing 3 (tailplane)",
    ]


def test_the_tips_of_the_f4h_are_bent_up_by_13_degrees(exported):
    nodes_in = read_msh(exported(aircraft("osuap/b12-f4h-roll"))[0]).nodes / INCH_M
    tips = nodes_in[np.abs(nodes_in[:, 1]) > 234]
    assert set(np.sign(tips[:, 1])) == {-1, 1}
    assert tips[:, 0] == pytest.approx(-32 + 84 * np.sin(np.radians(13)), abs=0.2)
    assert np.abs(tips[:, 1]).max() == pytest.approx(153 + 84 * np.cos(np.radians(13)), abs=1e-4)


def test_a_fine_mesh_has_the_cells_asked_for_and_follows_the_skin(exported):
    deck = aircraft("osuap/b12-f4h-roll")
    parts = read_msh(exported(deck, cells=3)[0])
    assert_sound(parts)
    fuselage = parts.part(parts.numbers == 1)
    assert len(parts.triangles) > 30_000
    assert np.sqrt(2 * fuselage.area_faces.mean()) == pytest.approx(0.3 / 3, rel=0.1)
    assert fuselage.area == pytest.approx(fuselage_area_m2(deck), rel=0.002)


def test_each_antenna_has_a_node_and_a_note(exported):
    path, _ = exported(aircraft("high-wing", **{"KIND(1)": "slot", "SLOT(1)": 30}))
    parts = read_msh(path)
    assert_sound(parts)
    # The cone runs from Z = 3.5 m to the cap, which is 0.21 m long.
    on_the_cone = 0.7 * (1 - 0.7 * 1.5 / 3.79)
    feet = parts.nodes[[parts.points["source 1"], parts.points["source 2"]]]
    assert feet == pytest.approx(np.array([(-0.7, 0, 2), (on_the_cone, 0, 5)]), abs=1e-6)
    notes = re.sub(r"\n# +", " ", path.read_text())
    assert "Source 1 is a slot at node 1, (-0.7, 0, 2) m, along (0, -0.5, 0.86603)" in notes
    assert "along (0.99175, 0, 0.12822), with amplitude 0.5 and phase 60 degrees" in notes
    assert "only just misses wing 1 (wing)" in notes


def with_wing(*corners_m, mirror=True):
    corners = tuple(Corner(x_in=x / INCH_M, y_in=y / INCH_M, z_in=z / INCH_M) for x, y, z in corners_m)
    return replace(aircraft("t-tail"), wings=(Wing(corners=corners, mirror=mirror),))


def test_a_wing_under_the_fuselage_hangs_on_a_wall(exported):
    path, codes = exported(with_wing((-1.2, 0.8, 5), (-1.2, 4, 5), (-1.2, 4, 7), (-1.2, 0.8, 7)))
    parts = read_msh(path)
    assert_sound(parts)
    assert not codes and {"wall of wing 1", "wall of the image of wing 1"} < set(parts.names.values())


@pytest.mark.parametrize(
    ("corners_m", "code"),
    [
        ([(0, 2, 5), (0, 4, 5), (0, 4, 7), (0, 2, 7)], "plate-loose"),
        ([(0, 0.1, 5), (0, 0.5, 5), (0, 0.5, 7), (0, 0.1, 7)], "plate-inside"),
    ],
)
def test_a_plate_that_floats_or_is_hidden_is_named(exported, corners_m, code):
    path, codes = exported(with_wing(*corners_m, mirror=False))
    assert code in codes and "# Warning: wing 1" in path.read_text()


def test_many_fins_share_the_fuselage(exported):
    def fin(angle, z):
        ends = ((0.85, z), (1.8, z + 0.4), (1.8, z + 0.8), (0.85, z + 1))
        points = [np.array([r * np.cos(angle), r * np.sin(angle), z]) / INCH_M for r, z in ends]
        return Wing(corners=tuple(Corner(x_in=x, y_in=y, z_in=z) for x, y, z in np.array(points).tolist()))

    fins = tuple(fin(np.radians(45 * turn + 10 * row), 4 + 1.5 * row) for turn in range(8) for row in range(3))
    parts = read_msh(exported(replace(aircraft("t-tail", BF="0.9m"), wings=fins))[0])
    assert_sound(parts)
    # Opposite fins lie in one plane, and so make one part.
    assert len(np.unique(parts.numbers)) == 1 + 24 / 2


def test_up_and_endless_move_no_node(exported):
    """The axes are the deck's own, as in a pattern export. Only the words that name them change."""
    plain = read_msh(exported(aircraft("t-tail"))[0])
    path, _ = exported(aircraft("t-tail", UP="-x", ENDLESS=True))
    assert (read_msh(path).nodes == plain.nodes).all()
    assert "metres, Z toward the tail, X down" in path.read_text()


def test_a_title_and_a_name_cannot_break_the_file(exported):
    deck = aircraft("t-tail", TITLE="$EndComments\nGRID é 翼 " * 12, **{"wings.1.name": '"\n$Nodes'})
    assert len(read_msh(exported(deck)[0]).names) == 6
    assert len(read_nas(exported(deck, "nas")[0]).nodes) > 1000


@pytest.mark.parametrize("suffix", ["msh", "nas"])
def test_a_mesh_is_not_taken_for_a_table(exported, suffix):
    kind = kind_of(exported(aircraft("t-tail"), suffix)[0].read_bytes()[:10_000])
    assert kind.description == "a mesh for a solver"


def test_too_many_triangles_are_refused_with_the_cells_that_fit(exported):
    with pytest.raises(deckrun.InputError, match=r"limit is 5,000,000; give --cells 11 or less"):
        exported(aircraft("osuap/b01-747-roll"), cells=20)
