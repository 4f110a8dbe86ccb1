"""What the corrected model must do on any deck: symmetries, conservation, the axis, and its range."""

from dataclasses import replace

import numpy as np
import pytest

import deckrun
from deckrun.programs.osuap.corrected import CorrectedModel, field
from deckrun.programs.osuap.deck import AircraftDeck, Antenna, Corner, Wing
from deckrun.programs.osuap.geometry import FAMILIES
from deckrun.programs.osuap.model import field_at

DIRECTIONS = np.random.default_rng(7).normal(size=(300, 3))
DIRECTIONS /= np.linalg.norm(DIRECTIONS, axis=1, keepdims=True)
SLOT = Antenna(kind="slot", slot_angle_deg=35, position_deg=20, z_in=9)


def total(deck, directions=DIRECTIONS):
    return CorrectedModel(deck).antenna.total(np.array(directions, dtype=float))


def radiated_power(deck):
    return CorrectedModel(deck).directivity.radiated_power


def wing(*corners, **bend):
    return Wing(corners=tuple(Corner(x_in=x, y_in=y, z_in=z) for x, y, z in corners), **bend)


def aircraft(*wings, source=SLOT, **more):
    values = {
        "frequency_ghz": 1,
        "semi_axis_x_in": 25,
        "semi_axis_y_in": 20,
        "phi_step_deg": 30,
        "endless": True,
    } | more
    return AircraftDeck(sources=(source,), wings=wings, **values)


def swept(x, root_y=20, side=1):
    return [(x, side * root_y, -30), (x, side * 140, 30), (x, side * 140, 70), (x, side * root_y, 50)]


def range_warnings(deck):
    return [message.text for message in deckrun.run(deck, model="corrected").warnings if "range" in message.text]


@pytest.mark.parametrize("x", [-24, 0, 18])
def test_the_order_of_the_corners_and_spare_corners_do_not_matter(x):
    corners = swept(x)
    expected = total(aircraft(wing(*corners)))
    assert np.abs(expected - total(aircraft())).max() > 0.2
    spare = [corners[0], tuple(np.mean(corners[:2], axis=0)), *corners[1:]]
    for variant in (corners[::-1], corners[2:] + corners[:2], spare):
        np.testing.assert_allclose(total(aircraft(wing(*variant))), expected, atol=1e-5)


def test_a_mirrored_bent_wing_gives_the_mirrored_field():
    def bent(side):
        outline = [(44, -6), (153, 102), (237, 192), (237, 237), (153, 225), (44, 204)]
        panel = wing(*[(-32, side * y, z) for y, z in outline], bend_from=2, bend_to=5, bend_deg=167)
        source = Antenna(position_deg=side * 25, z_in=80)
        return aircraft(panel, source=source, semi_axis_x_in=52, semi_axis_y_in=44, flat_wings=False)

    mirror = np.array([1, -1, 1])
    np.testing.assert_allclose(total(bent(-1), DIRECTIONS * mirror) * mirror, total(bent(1)), atol=1e-5)


def test_a_root_off_the_ellipse_is_carried_in_to_it():
    # The leading and trailing edges, produced, reach Y = 12 at Z = −34 and 48⅔.
    touching = [(20, 12, -34), *swept(20)[1:3], (20, 12, 48 + 2 / 3)]
    np.testing.assert_allclose(total(aircraft(wing(*swept(20)))), total(aircraft(wing(*touching))), atol=1e-5)


def test_one_plate_through_the_fuselage_is_two_wings():
    halves = [wing((9, s * 20, -30), (9, s * 140, -30), (9, s * 140, 30), (9, s * 20, 30)) for s in (1, -1)]
    whole = wing((9, -140, -30), (9, 140, -30), (9, 140, 30), (9, -140, 30))
    np.testing.assert_allclose(total(aircraft(whole)), total(aircraft(*halves)), atol=1e-5)


def test_a_low_wing_may_lie_below_the_ellipse():
    above, below = (total(aircraft(*(wing(*swept(x, side=s)) for s in (1, -1)))) for x in (-24.95, -25.05))
    assert np.abs(above - below).max() < 0.1
    assert range_warnings(aircraft(wing(*swept(-30)))) == []


def test_sources_add_with_their_weights_however_many_there_are(monkeypatch):
    monkeypatch.setattr(field, "_SOURCES_AT_ONCE", 2)
    sources = (SLOT, Antenna(position_deg=-50, z_in=-7), Antenna(kind="slot", position_deg=170))
    alone = [total(aircraft(wing(*swept(0)), source=source)) for source in sources]
    weighted = tuple(replace(source, amplitude=n, phase_deg=90 * n) for n, source in enumerate(sources, 1))
    together = total(replace(aircraft(wing(*swept(0))), sources=weighted))
    np.testing.assert_allclose(together, 1j * alone[0] - 2 * alone[1] - 3j * alone[2], atol=1e-9)


def test_a_stabiliser_casts_its_own_shadow():
    tail = wing((0, 20, 90), (0, 140, 90), (0, 140, 300), (0, 20, 300))
    toward = np.array([[-24, 45, 130]]) / np.linalg.norm([-24, 45, 130])
    main = aircraft(wing(*swept(-15, side=-1)), source=Antenna(), frequency_ghz=20)
    assert np.linalg.norm(total(replace(main, wings=(*main.wings, tail)), toward)) < 0.4 * np.linalg.norm(
        total(main, toward)
    )


@pytest.mark.parametrize("kind", ["monopole", "slot"])
def test_on_a_huge_fuselage_the_directivity_is_that_on_a_ground_plane(kind):
    deck = aircraft(source=Antenna(kind=kind), semi_axis_x_in=9e4, semi_axis_y_in=9e4, phi_step_deg=1)
    assert deckrun.run(deck, model="corrected").figures["directivity_dbi"] == pytest.approx(10 * np.log10(3), abs=0.1)


@pytest.mark.parametrize("name", ["b06-727-roll", "b09-cessna150-roll"])
def test_distant_wings_move_power_about_but_neither_make_nor_lose_it(name):
    deck = deckrun.read(f"osuap/{name}")
    assert radiated_power(deck) == pytest.approx(radiated_power(replace(deck, wings=())), rel=0.01)


def test_the_power_of_an_array_matches_a_dense_grid():
    deck = replace(aircraft(), sources=tuple(Antenna(z_in=17.0 * n, position_deg=9.0 * n) for n in range(4)))
    theta, phi = np.arange(0.125, 180, 0.25)[:, None], np.arange(0, 360, 8)
    power = (np.abs(field_at(deck, theta, phi, "corrected")) ** 2).sum(axis=0) * np.sin(np.radians(theta))
    assert radiated_power(deck) == pytest.approx(2 * np.pi**2 * power.mean(), rel=0.005)


@pytest.mark.parametrize("end", [1, -1])
def test_the_field_on_the_axis_is_finite_and_the_same_from_every_side(end):
    azimuth = np.arange(6.0)
    near = np.column_stack([1e-8 * np.cos(azimuth), 1e-8 * np.sin(azimuth), np.full(6, end)])
    on_axis, *around = total(aircraft(wing(*swept(0)), source=Antenna()), [(0, 0, end), *near])
    assert 0.5 < np.linalg.norm(on_axis) < 2
    np.testing.assert_allclose(around, np.tile(on_axis, (6, 1)), atol=1e-5)


@pytest.mark.parametrize("frequency_ghz", [1e-4, 1000])
def test_the_extremes_of_size_give_finite_fields(frequency_ghz):
    assert np.isfinite(total(aircraft(wing(*swept(18)), frequency_ghz=frequency_ghz))).all()


def test_sources_that_cancel_have_no_directivity():
    deck = replace(aircraft(), sources=(SLOT, replace(SLOT, phase_deg=180)))
    assert deckrun.run(deck, model="corrected").figures["directivity_dbi"] is None


def test_the_families_add_up_and_the_power_is_that_of_them_all():
    deck = aircraft(wing(*swept(0)), phi_step_deg=10)
    whole = deckrun.run(deck, model="corrected")
    parts = [deckrun.run(deck, model="corrected", rays=[name]) for name in FAMILIES]
    assert len(parts) == 4
    assert all(part.figures["peak"] > 0.05 for part in parts)
    assert {part.figures["radiated_power"] for part in parts} == {whole.figures["radiated_power"]}
    np.testing.assert_allclose(
        sum(part["pattern"]["e_phi_re"] for part in parts), whole["pattern"]["e_phi_re"], atol=1e-12
    )


BENT = [(0, 20, -30), (0, 90, -30), (0, 140, -30), (0, 140, 30), (0, 90, 30), (0, 20, 30)]


@pytest.mark.parametrize(
    ("deck", "words"),
    [
        (aircraft(semi_axis_y_in=3), "semi-axis is 8.33 times"),
        (aircraft(wing(*swept(0)), frequency_ghz=0.1), "wavelengths across"),
        (aircraft(wing(*swept(24))), "from a wing's edge"),
        (aircraft(wing(*swept(0)), source=Antenna(position_deg=90)), "from a wing's root"),
        (aircraft(wing(*swept(-20)), source=Antenna(position_deg=110)), "overhangs"),
        (aircraft(wing(*BENT, bend_from=2, bend_to=5, bend_deg=240), flat_wings=False), "bent by more than 45"),
        (aircraft(wing((60, -90, -50), (60, 90, -50), (60, 90, 50), (60, -90, 50))), "back to the fuselage"),
        (aircraft(wing((-90, -90, 50), (90, -90, 50), (90, 90, 50), (-90, 90, 50))), "does not run along it"),
        (aircraft(source=Antenna(), frequency_ghz=0.003), "wave along the endless fuselage"),
        (aircraft(source=Antenna(), thc_deg=90, phi_step_deg=1), "nose or tail"),
    ],
)
def test_a_deck_outside_the_range_gets_a_warning(deck, words):
    assert any(words in text for text in range_warnings(deck))


def test_a_warning_that_only_a_late_source_causes_is_given(monkeypatch):
    monkeypatch.setattr(field, "_SOURCES_AT_ONCE", 2)
    plate = wing((60, -90, -50), (60, 90, -50), (60, 90, 50), (60, -90, 50))
    beneath = (Antenna(position_deg=180),) * 2
    quiet, trapped = (replace(aircraft(plate), sources=beneath + more) for more in ((), (Antenna(),)))
    assert not any("back to the fuselage" in text for text in range_warnings(quiet))
    assert any("back to the fuselage" in text for text in range_warnings(trapped))


def test_the_747_is_within_the_range(command):
    code, out, err = command("run", "osuap/b01-747-roll", "--model", "corrected")
    assert (code, err) == (0, "")
    assert "DBI" in out


def test_too_many_panels_are_refused_at_once():
    with pytest.raises(deckrun.InputError, match="at most 16"):
        deckrun.run(aircraft(*[wing(*swept(x)) for x in range(17)]), model="corrected")


def test_too_much_work_is_refused_at_once():
    deck = deckrun.with_settings(deckrun.read("osuap/b12-f4h-roll"), {"THETA1": 0, "THETA2": 180, "DTHETA": 1})
    with pytest.raises(deckrun.InputError, match=r"card 2, SOURCES: .* limit is 500,000,000"):
        deckrun.run(replace(deck, sources=deck.sources * 1000), model="corrected")
