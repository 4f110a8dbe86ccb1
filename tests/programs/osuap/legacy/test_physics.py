"""The parts of the 1977 model that no table shows, against exact solutions and symmetries."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special

import deckrun
from deckrun.physics.diffraction import fock
from deckrun.programs.osuap.deck import AircraftDeck, Antenna, Corner, Wing
from deckrun.programs.osuap.legacy.fock_table import lit_magnitude
from deckrun.programs.osuap.model import field_at
from deckrun.programs.osuap.pattern import component

SOURCES = {
    "monopole": Antenna(),
    "axial": Antenna(kind="slot"),
    "circumferential": Antenna(kind="slot", slot_angle_deg=90),
}
SKEW_SLOT = Antenna(kind="slot", slot_angle_deg=35, position_deg=25, z_in=40, amplitude=0.7, phase_deg=50)
OFFSET_MONOPOLE = Antenna(position_deg=-40, z_in=70)
WAVENUMBER = 2 * np.pi * 2.54 / 30
THETA, PHI = np.meshgrid(np.arange(0, 181, 5.0), np.arange(0, 360, 3.0))
AIRCRAFT = ["b01-747-roll", "b06-727-roll", "b09-cessna150-roll", "b12-f4h-roll"]


def bare(source, a_in=60, b_in=60, frequency_ghz=1):
    return AircraftDeck(frequency_ghz=frequency_ghz, semi_axis_x_in=a_in, semi_axis_y_in=b_in, sources=(source,))


def bundled(name, *sources):
    deck = deckrun.read(f"osuap/{name}")
    return replace(deck, sources=sources or deck.sources)


def sphere(deck, theta=THETA, phi=PHI, rays=None):
    return np.array(field_at(deck, theta, phi, rays=rays))


def wing(*corners, **bend):
    return Wing(corners=tuple(Corner(x_in=x, y_in=y, z_in=z) for x, y, z in corners), **bend)


def eigenfunction_series(name, ka, phi_rad):
    """The field at THETA = 90 by reciprocity: half the surface field that a plane wave sets up on the cylinder."""
    n = np.arange(-int(ka) - 40, int(ka) + 41)
    terms = {
        "axial": -1j / special.h2vp(n, ka),
        "monopole": 1j * n / (ka * special.h2vp(n, ka)),
        "circumferential": 1 / special.hankel2(n, ka),
    }[name]
    return np.exp(1j * np.outer(phi_rad, n)) @ (1j**n * terms) / (np.pi * ka)


@pytest.mark.parametrize("radius_in", [60, 156])
@pytest.mark.parametrize("name", SOURCES)
def test_a_circular_fuselage_is_within_half_a_decibel_of_the_series(name, radius_in):
    phi = np.arange(360.0)
    e_theta, e_phi = field_at(bare(SOURCES[name], radius_in, radius_in), 90, phi)
    ours, cross = (e_theta, e_phi) if name == "circumferential" else (e_phi, e_theta)
    exact = eigenfunction_series(name, WAVENUMBER * radius_in, np.radians(phi))
    strong = np.abs(exact) > np.abs(exact).max() * 10 ** (-30 / 20)
    error_db = np.abs(20 * np.log10(np.abs(ours[strong] / exact[strong])))
    print(f"{name}, radius {radius_in} in: worst {error_db.max():.2f} dB in {strong.sum()} directions")
    assert strong.sum() > 180
    assert error_db.max() < 0.5
    assert np.abs(cross).max() < 1e-12
    if name != "monopole":
        assert np.abs(np.angle(ours[strong] / exact[strong], deg=True)).max() < 8


@pytest.mark.parametrize("slot_angle_deg", [0, 30, 90, -120])
def test_a_slot_on_a_huge_fuselage_gives_s_cross_r(slot_angle_deg):
    radius_in, theta, phi = 9e4, np.radians(55), np.radians(-35)
    deck = bare(Antenna(kind="slot", slot_angle_deg=slot_angle_deg), radius_in, radius_in)
    r = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    phi_vector = np.array([-np.sin(phi), np.cos(phi), 0])
    slot = np.array([0, np.sin(np.radians(slot_angle_deg)), np.cos(np.radians(slot_angle_deg))])
    expected = np.cross(slot, r) * np.exp(1j * WAVENUMBER * radius_in * r[0])
    assert_allclose(
        sphere(deck, 55, -35), [expected @ np.cross(phi_vector, r), expected @ phi_vector], atol=1e-4, rtol=0
    )


@pytest.mark.parametrize("source", [SKEW_SLOT, OFFSET_MONOPOLE])
@pytest.mark.parametrize("way", [1, -1])
def test_the_field_is_continuous_where_the_fuselage_hides_the_source(source, way):
    deck, position = bare(source, 110, 170), np.radians(source.position_deg)
    normal_deg = np.degrees(np.arctan2(110**2 * np.sin(position), 170**2 * np.cos(position)))
    lit, dark = sphere(deck, 65, normal_deg + way * (90 + np.array([-1e-6, 1e-6]))).T
    assert np.abs(lit).max() > 0.1
    # The original's function for a monopole has no phase in the light, and starts at -0.553 degrees in the shadow.
    step = 1 if source.kind == "slot" else np.exp(-1j * np.radians(0.553))
    assert lit * step == pytest.approx(dark, abs=5e-4)


@pytest.mark.parametrize("source", [SKEW_SLOT, OFFSET_MONOPOLE])
def test_swapping_the_axes_turns_the_pattern_a_quarter_turn(source):
    turned = bare(replace(source, position_deg=source.position_deg + 90), 45, 80)
    assert_allclose(sphere(turned, phi=PHI + 90), sphere(bare(source, 80, 45)), atol=1e-9, rtol=0)


@pytest.mark.parametrize("name", AIRCRAFT)
@pytest.mark.parametrize("source", [Antenna(), SKEW_SLOT, OFFSET_MONOPOLE, Antenna(position_deg=90)])
def test_mirrored_decks_give_mirrored_patterns(name, source, monkeypatch):
    # The one ray that creeps into the light is lopsided, as the original's was.
    monkeypatch.setattr("deckrun.programs.osuap.legacy.paths.creeps_into_light", lambda sideways, way: False)
    deck = bundled(name, source)
    deck = replace(deck, wings=deck.wings[:1])

    def mirrored(change_source, change_corner):
        wings = tuple(replace(w, corners=tuple(map(change_corner, w.corners))) for w in deck.wings)
        return replace(
            deck, wings=wings, sources=(replace(source, slot_angle_deg=-source.slot_angle_deg, **change_source),)
        )

    sideways = mirrored({"position_deg": -source.position_deg}, lambda c: replace(c, y_in=-c.y_in))
    endways = mirrored({"z_in": -source.z_in}, lambda c: replace(c, z_in=-c.z_in))
    e_theta, e_phi = sphere(deck)
    # A slot is a magnetic current, which a mirror reverses.
    sign = -1 if source.kind == "slot" else 1
    assert_allclose(sphere(sideways, phi=-PHI), sign * np.array([e_theta, -e_phi]), atol=1e-7, rtol=0)
    assert_allclose(sphere(endways, theta=180 - THETA), np.array([-e_theta, e_phi]), atol=1e-7, rtol=0)


def test_the_three_frames_agree_on_the_directions_that_they_share():
    deck = replace(bundled("b12-f4h-roll", SKEW_SLOT), theta_first_deg=0, theta_last_deg=180, theta_step_deg=15)
    # Rows x', y' and z' of the roll, elevation and azimuth frames.
    frames = {
        (0, 0): np.eye(3),
        (90, 90): [[0, 0, -1], [-1, 0, 0], [0, 1, 0]],
        (90, 0): [[0, 0, -1], [0, 1, 0], [1, 0, 0]],
    }
    fields = []
    for (thc, phc), frame in frames.items():
        pattern = deckrun.run(replace(deck, thc_deg=thc, phc_deg=phc, phi_step_deg=15))["pattern"]
        theta, phi = np.radians([pattern["theta"], pattern["phi"]])
        r = np.column_stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]) @ frame
        phi_vector = np.column_stack([-np.sin(phi), np.cos(phi), 0 * phi]) @ frame
        field = component(pattern, "e_phi")[:, None] * phi_vector
        field += component(pattern, "e_theta")[:, None] * np.cross(phi_vector, r)
        fields.append(dict(zip(map(tuple, np.round(r, 9)), field, strict=True)))
    shared = set.intersection(*map(set, fields))
    assert len(shared) >= 66
    for direction in shared:
        roll, elevation, azimuth = (field[direction] for field in fields)
        assert elevation == pytest.approx(roll, abs=1e-9)
        assert azimuth == pytest.approx(roll, abs=1e-9)


def test_an_array_equals_the_sum_of_its_weighted_elements():
    sources = [SKEW_SLOT, OFFSET_MONOPOLE, Antenna(position_deg=130, z_in=-20, amplitude=-2, phase_deg=-110)]
    alone = [sphere(bundled("b12-f4h-roll", replace(s, amplitude=1, phase_deg=0))) for s in sources]
    weights = [s.amplitude * np.exp(1j * np.radians(s.phase_deg)) for s in sources]
    assert_allclose(sphere(bundled("b12-f4h-roll", *sources)), np.tensordot(weights, alone, 1), atol=1e-12, rtol=0)


def test_moving_everything_aft_changes_only_the_phase():
    deck = bundled("b09-cessna150-roll", SKEW_SLOT)
    wings = tuple(replace(w, corners=tuple(replace(c, z_in=c.z_in + 77) for c in w.corners)) for w in deck.wings)
    moved = replace(deck, wings=wings, sources=(replace(SKEW_SLOT, z_in=SKEW_SLOT.z_in + 77),))
    assert_allclose(
        sphere(moved), sphere(deck) * np.exp(77j * WAVENUMBER * np.cos(np.radians(THETA))), atol=1e-8, rtol=0
    )


@pytest.mark.parametrize(("bend_deg", "tolerance"), [(180, 0), (179.9999, 2e-3), (180.0001, 2e-3)])
def test_a_bend_of_180_degrees_equals_a_flat_wing(bend_deg, tolerance):
    deck = bundled("b12-f4h-roll", SKEW_SLOT, OFFSET_MONOPOLE)
    bent = replace(deck, wings=tuple(replace(w, bend_deg=bend_deg) for w in deck.wings))
    # A plate's two faces have different fields, so directions in its plane are kept out.
    flat = sphere(replace(deck, flat_wings=True), phi=PHI + 0.5)
    assert np.abs(sphere(bent, phi=PHI + 0.5) - flat).max() <= tolerance
    assert np.abs(sphere(deck, phi=PHI + 0.5) - flat).max() > 0.1


@pytest.mark.parametrize("name", AIRCRAFT)
def test_corners_may_start_anywhere_and_run_either_way(name):
    deck = bundled(name, SKEW_SLOT, OFFSET_MONOPOLE)

    def reordered(old):
        corners = old.corners[1::-1] + old.corners[:1:-1]
        first, second = (corners.index(old.corners[number - 1]) + 1 for number in (old.bend_from, old.bend_to))
        return replace(old, corners=corners, bend_from=first, bend_to=second)

    assert_allclose(sphere(replace(deck, wings=tuple(map(reordered, deck.wings)))), sphere(deck), atol=1e-7, rtol=0)


@pytest.mark.parametrize("edge", range(4))
def test_an_extra_corner_on_a_straight_edge_changes_nothing(edge):
    deck = bundled("b09-cessna150-roll", SKEW_SLOT, OFFSET_MONOPOLE)
    points = [np.array([c.x_in, c.y_in, c.z_in]) for c in deck.wings[0].corners]
    points.insert(edge + 1, 0.63 * points[edge] + 0.37 * points[(edge + 1) % 4])
    assert_allclose(sphere(replace(deck, wings=(wing(*points), deck.wings[1]))), sphere(deck), atol=1e-7, rtol=0)


def ray_optics(deck, theta_deg, phi_deg):
    """The magnitudes of the rays that go straight out, and of the reflected ones."""
    parts = [sphere(deck, theta_deg, phi_deg, rays) for rays in (["direct", "creeping"], ["reflected"])]
    return np.abs(np.concatenate(parts))


def boundaries(deck, theta_deg):
    """Yield a pair of PHI, 5e-6 degrees apart, round each place where a ray starts or stops at a wing."""

    def jumps(phi):
        return np.linalg.norm(np.diff(ray_optics(deck, theta_deg, phi)), axis=0)

    phi = np.arange(1.003, 179, 0.05)
    for index in np.flatnonzero(jumps(phi) > 0.02):
        pair = phi[index : index + 2]
        for _ in range(2):
            fine = np.linspace(*pair, 101)
            pair = fine[jumps(fine).argmax() + np.array([0, 1])]
        yield pair


@pytest.mark.parametrize(
    ("source", "theta_deg"), [(Antenna(), 90), (Antenna(), 62), (SOURCES["circumferential"], 62), (SKEW_SLOT, 110)]
)
@pytest.mark.parametrize(("bend_deg", "tip_x_in"), [(180, 0), (180, 40), (167, 0), (195, 0)])
def test_the_field_is_continuous_across_the_boundaries_of_the_tip_and_the_bend(source, theta_deg, bend_deg, tip_x_in):
    # The tip is raked, so that the rays reach it as an astigmatic beam.
    outline = [(36, -900), (120, -900), (190, -900), (290, 900), (120, 900), (36, 900)]
    panel = wing(*((tip_x_in * (y - 36) / 254, y, z) for y, z in outline), bend_from=2, bend_to=5, bend_deg=bend_deg)
    deck = replace(bare(source, 48, 36), wings=(panel,), flat_wings=False)
    checked = 0
    for pair in boundaries(deck, theta_deg):
        without_edges = np.abs(np.diff(sphere(deck, theta_deg, pair, ["direct", "creeping", "reflected"]))).max()
        # The model has a step of its own, of up to 0.04, where Keller's modes take over from Fock's function.
        if without_edges > 0.04:
            checked += 1
            assert np.abs(np.diff(sphere(deck, theta_deg, pair))).max() < 1e-3 * without_edges
    assert checked >= 2


def test_a_reflected_ray_is_the_image_of_the_ray_that_struck_the_wing():
    fuselage = bare(SKEW_SLOT, 300, 300)
    deck = replace(fuselage, wings=(wing((10, 300, -5e3), (10, 5e3, -5e3), (10, 5e3, 5e3), (10, 300, 5e3)),))
    phi = np.arange(40.0, 85)
    e_theta, e_phi = sphere(fuselage, 70, 180 - phi)
    shift = np.exp(2j * WAVENUMBER * 10 * np.sin(np.radians(70)) * np.cos(np.radians(phi)))
    assert_allclose(sphere(deck, 70, phi, ["reflected"]), np.array([-e_theta, e_phi]) * shift, atol=1e-4, rtol=0)


def test_the_wall_and_a_low_wing_leave_no_gap_for_creeping_rays():
    def beneath(x_in, z_in):
        sides = [wing(*((x_in, s * y, z) for y, z in [(44, -99), (300, -99), (300, 99), (44, 99)])) for s in (1, -1)]
        deck = replace(bare(Antenna(kind="slot", z_in=z_in), 52, 44), wings=tuple(sides))
        return sphere(deck, 90, np.arange(170.0, 191), ["creeping"])

    without_wings = sphere(bare(SOURCES["axial"], 52, 44), 90, np.arange(170.0, 191))
    assert not beneath(-32, 0).any()
    assert beneath(-32, 120) == pytest.approx(without_wings)
    assert beneath(32, 0) == pytest.approx(without_wings)


def test_only_the_tip_on_the_observers_side_diffracts():
    deck = bundled("b09-cessna150-roll")
    one_wing = sphere(replace(deck, wings=deck.wings[:1]), rays=["diffracted"])
    assert not one_wing[:, PHI > 180].any()
    # Keller's cones from the tip, which runs from Z = -6 to 36, span THETA = 80 to 91.7.
    assert set(THETA[one_wing.any(axis=0)]) == {80, 85, 90}


def test_the_voids_end_at_11_degrees_in_every_frame():
    deck = replace(bundled("b05-747-azimuth"), phi_step_deg=1)
    pattern = deckrun.run(deck)["pattern"]
    is_zero = (component(pattern, "e_theta") == 0) & (component(pattern, "e_phi") == 0)
    assert list(pattern["phi"][is_zero]) == [*range(11), *range(170, 191), *range(350, 361)]


ANGLES = st.sampled_from([0, 45, 90, 180, -90]) | st.floats(-180, 180)
LENGTHS = st.sampled_from([-60, -30, 0, 30, 60, 200]) | st.floats(-300, 300)


@settings(max_examples=60)
@given(
    frequency_ghz=st.sampled_from([1e-4, 0.01, 1, 1000]),
    axes_in=st.sampled_from([(60, 60), (60, 30), (30, 60), (100, 1), (1, 100), (0.001, 0.001)]),
    source=st.builds(
        Antenna, kind=st.sampled_from(["slot", "monopole"]), slot_angle_deg=ANGLES, position_deg=ANGLES, z_in=LENGTHS
    ),
    points=st.lists(st.tuples(LENGTHS, LENGTHS, LENGTHS), min_size=3, max_size=3),
    bend_deg=st.sampled_from([180, 90, 270, 1, 359]),
)
def test_any_geometry_gives_a_finite_field(frequency_ghz, axes_in, source, points, bend_deg):
    first, second, third = np.array(points, dtype=float)
    panel = wing(first, second, third, first + third - second, bend_from=1, bend_to=3, bend_deg=bend_deg)
    deck = replace(bare(source, *axes_in, frequency_ghz), wings=(panel,), flat_wings=False)
    assert np.isfinite(sphere(deck, THETA[::5, ::3], PHI[::5, ::3])).all()


def test_fault_sizes_on_the_747():
    deck = bundled("a3-747-roll-no-wings")
    _, e_phi = field_at(deck, 90, np.arange(0.5, 90, 0.5))
    path_phase = WAVENUMBER * 156 * np.cos(np.radians(np.arange(0.5, 90, 0.5)))
    assert_allclose(np.angle(-e_phi * np.exp(-1j * path_phase)), 0, atol=1e-9)
    assert np.angle(fock.hard(np.linspace(-4.5, 0, 200)), deg=True).max() == pytest.approx(4.1, abs=0.05)
    assert np.degrees(WAVENUMBER * 156 * (30 / 29.9792458 - 1)) == pytest.approx(3.3, abs=0.05)

    _, e_phi = field_at(deck, 90, np.arange(100, 102, 0.001))
    step = max(e_phi[1:] / e_phi[:-1], key=lambda ratio: abs(ratio - 1))
    assert (20 * np.log10(abs(step)), np.angle(step, deg=True)) == pytest.approx((-0.1, 2.1), abs=0.05)


def test_fault_of_missing_edges_leaves_a_hole_under_the_f4h():
    phi = np.arange(90.0, 271, 2)
    assert list(phi[~sphere(bundled("b12-f4h-roll"), 90, phi).any(axis=0)]) == list(range(172, 189, 2))


def test_a_tip_ray_does_not_depend_on_the_length_of_a_very_long_chord():
    def tip_ray(half_chord):
        outline = [(0, 36, -half_chord), (0, 144, -half_chord), (0, 144, half_chord), (0, 36, half_chord)]
        deck = replace(bare(Antenna(), 48, 36), wings=(wing(*outline),))
        return sphere(deck, 90, np.arange(10, 170, 10.0), rays=["diffracted"])

    assert np.abs(tip_ray(1e3)).max() > 0.01
    assert_allclose(tip_ray(5e5), tip_ray(1e3), atol=1e-6)


def test_the_lit_table_stays_near_focks_function_and_gives_the_printed_value_at_grazing():
    xi = np.linspace(-4.5, 0, 2000)
    error = np.abs(lit_magnitude(xi) - np.abs(fock.hard(xi)))
    assert 2e-3 < error.max() < 1e-2
    assert lit_magnitude(np.array([-5.0, -0.4, 0])) == pytest.approx([2, 1.635, 1.391], abs=1e-9)


def test_one_ray_creeps_into_the_light_as_table_a3_prints_at_phi_360():
    toward_minus_y, toward_plus_y = sphere(bundled("b01-747-roll"), 90, np.array([-1e-6, 1e-6]), ["creeping"])[1]
    assert (20 * np.log10(abs(toward_minus_y)), np.angle(toward_minus_y, deg=True)) == pytest.approx(
        (-122.709, -116.57), abs=0.07
    )
    assert toward_plus_y == 0


def test_the_far_ray_is_left_out_near_the_shadows_edge():
    # On a circle each ray's level falls smoothly, so a ripple shows that two of them are present.
    def ripple(first_deg):
        level = np.abs(sphere(bare(Antenna(), 6, 6), 90, np.linspace(first_deg, first_deg + 20, 200))[1])
        return np.abs(level - np.polyval(np.polyfit(np.arange(200), level, 3), np.arange(200))).max()

    assert ripple(91) < 1e-12 < 1e-6 < ripple(130)


def codes(deck):
    return [warning.code for warning in deckrun.run(deck).warnings]


def test_a_wing_whose_root_stands_off_the_ellipse_is_passed_through_with_a_warning():
    deck = bundled("b01-747-roll")
    assert_allclose(sphere(deck, 90, PHI[:, 0]), sphere(replace(deck, wings=()), 90, PHI[:, 0]))
    assert codes(deck) == ["wing-unseen"]
    # With its roots moved in to the ellipse, at Y = 36 inches, the same wing reflects.
    wings = tuple(
        replace(w, corners=tuple(replace(c, y_in=np.sign(c.y_in) * 36) if abs(c.y_in) == 132 else c for c in w.corners))
        for w in deck.wings
    )
    assert np.abs(sphere(replace(deck, wings=wings), 90, 88, ["reflected"])).max() > 0.5
    assert "wing-unseen" not in codes(replace(deck, wings=wings)) + codes(bundled("b06-727-roll"))


def test_an_aircraft_that_is_too_small_for_rays_is_warned_of():
    (warning,) = deckrun.run(replace(bundled("b06-727-roll"), frequency_ghz=0.01)).warnings
    assert (warning.code, "the fuselage is 0.14 wavelengths across" in warning.text) == ("too-small", True)
    assert "too-small" in codes(replace(bundled("b09-cessna150-roll", Antenna(position_deg=120)), frequency_ghz=0.5))
    assert "too-small" not in codes(bundled("b09-cessna150-roll"))
