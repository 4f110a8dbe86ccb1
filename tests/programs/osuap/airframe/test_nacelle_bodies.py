"""Nacelles in studies, settings, saved results, pictures and meshes, and those that are refused."""

import re
from dataclasses import replace

import numpy as np
import pytest

import deckrun
from deckrun.cli.main import main
from deckrun.programs.osuap.deck import Nacelle
from tests.meshes.read_back import INCH_M, pieces_of, read_msh, read_nec, touching_wires
from tools.osuap_finite import FOLDER, NO_ENDS

STUDY = FOLDER / "turboprop-250.toml"
TURBOPROP = replace(deckrun.read(STUDY), plane="roll", phi_step_deg=30)
(ENGINE,) = TURBOPROP.nacelles


def with_engine(**changes):
    return replace(TURBOPROP, nacelles=(replace(ENGINE, **changes),))


def from_skin_in(points_m, nacelle):
    """Return the distance of points from the skin of a nacelle or its image."""
    x, y, z = (points_m / INCH_M).T
    along = z - np.clip(z, nacelle.front_z_in + nacelle.radius_in, nacelle.back_z_in - nacelle.radius_in)
    return np.linalg.norm([x - nacelle.x_in, np.abs(y) - nacelle.y_in, along], axis=0) - nacelle.radius_in


def test_units_and_settings_reach_a_nacelle(tmp_path):
    (tmp_path / "a.toml").write_text(STUDY.read_text().replace("radius_in = 22", 'name = "PT6"\nradius_m = 0.508'))
    deck = deckrun.with_settings(deckrun.read(tmp_path / "a.toml"), {"YN": "13ft", "nacelles.1.front_z_m": 5.08})
    (nacelle,) = deck.nacelles
    assert (nacelle.name, nacelle.mirror) == ("PT6", True)
    assert (nacelle.radius_in, nacelle.y_in, nacelle.front_z_in) == pytest.approx((20, 156, 200))


@pytest.mark.parametrize("suffix", ["json", "npz"])
def test_the_legacy_model_ignores_nacelles_and_a_saved_result_keeps_them(suffix, tmp_path):
    result, without = deckrun.run(TURBOPROP), deckrun.run(replace(TURBOPROP, nacelles=()))
    np.testing.assert_equal(dict(result["pattern"].columns), dict(without["pattern"].columns))
    assert {each.code for each in result.warnings} - {each.code for each in without.warnings} == {"nacelles-ignored"}
    deckrun.save(result, tmp_path / f"a.{suffix}")
    assert deckrun.load(tmp_path / f"a.{suffix}").deck.nacelles == (ENGINE,)


def test_a_study_keeps_its_nacelles_and_cards_refuse_them(tmp_path, capsys):
    assert main(["convert", str(STUDY), "-o", str(tmp_path / "a.toml")]) == 0
    assert deckrun.read(tmp_path / "a.toml").nacelles == (ENGINE,)
    text = "program = 'osuap'\nfrequency_ghz = 1\nsemi_axis_x_in = 48\nsemi_axis_y_in = 50\n[[sources]]\nz_in = 0\n"
    (tmp_path / "b.toml").write_text(text + "[[nacelles]]" + STUDY.read_text().split("[[nacelles]]")[1])
    assert main(["convert", str(tmp_path / "b.toml"), "-o", str(tmp_path / "b.deck")]) == 2
    assert re.search(r"line 7.*nacelles\.1: no card holds this", capsys.readouterr().err)
    assert not (tmp_path / "b.deck").exists()


@pytest.mark.parametrize(
    ("deck", "words"),
    [
        (with_engine(x_in=0, y_in=72), "nacelles.1.y_in: nacelle 1 meets the fuselage;"),
        (with_engine(x_in=0, y_in=0, mirror=False, radius_in=5), "nacelle 1 meets the fuselage"),
        (with_engine(x_in=0, y_in=0, mirror=False, radius_in=80), "nacelle 1 meets the fuselage"),
        (replace(with_engine(y_in=60), **NO_ENDS), "meets the fuselage, whose ends are assumed"),
        (replace(with_engine(y_in=60, front_z_in=580, back_z_in=670), endless=True), "meets the fuselage"),
        (with_engine(x_in=100, y_in=22), "the image of nacelle 1 meets nacelle 1"),
        (
            replace(TURBOPROP, nacelles=(ENGINE, replace(ENGINE, y_in=-150, front_z_in=370, back_z_in=450))),
            "nacelles.2.y_in: nacelle 2 meets the image of nacelle 1",
        ),
        (with_engine(back_z_in=100), "back_z_in: nacelle 1 has its back tip at Z = 100 in"),
        (with_engine(back_z_in=240), "0.7955 diameters long"),
        (with_engine(radius_in=1), "85 diameters long"),
        (replace(TURBOPROP, nacelles=(ENGINE,) * 9), "at most 16 nacelles with their images, found 18"),
    ],
)
def test_an_impossible_nacelle_is_refused(deck, words):
    with pytest.raises(deckrun.InputError, match=re.escape(words)):
        deckrun.check(deck)


@pytest.mark.parametrize(
    "nacelles",
    [
        (replace(ENGINE, x_in=0, y_in=72.1),),
        (replace(ENGINE, y_in=60, front_z_in=580, back_z_in=670),),
        (Nacelle(x_in=0, y_in=0, radius_in=20, front_z_in=681, back_z_in=721),),
        (ENGINE, replace(ENGINE, y_in=185, front_z_in=360, back_z_in=450)),
    ],
    ids=["a tenth of an inch", "beside the taper", "a ball behind the tail", "ends that pass each other"],
)
def test_a_nacelle_that_is_only_near_is_taken(nacelles):
    codes = {warning.code for warning in deckrun.check(replace(TURBOPROP, nacelles=nacelles))}
    assert codes <= {"legacy-limit", "nacelle-in-section"}


def test_each_view_draws_both_nacelles():
    figures = [deckrun.three_views(deck) for deck in (TURBOPROP, replace(TURBOPROP, nacelles=()))]
    drawn, without = (
        [{tuple(patch.get_path().get_extents().extents.round()) for patch in axes.patches} for axes in figure.axes]
        for figure in figures
    )
    assert [ours - theirs for ours, theirs in zip(drawn, without, strict=True)] == [
        {(205, 128, 375, 172), (205, -172, 375, -128)},
        {(205, -8, 375, 36)},
        {(128, -8, 172, 36), (-172, -8, -128, 36)},
    ]


@pytest.mark.parametrize(
    ("changes", "cells", "pieces"),
    [
        ({}, 1, 3),
        ({"x_in": 42}, 1, 1),
        ({"x_in": 30, "back_z_in": 330}, 4, 1),
        ({"x_in": 42, "y_in": 380, "radius_in": 8}, 1, 1),
        ({"x_in": 36}, 20, 1),
    ],
    ids=["under the wing", "through it", "ending in it", "a tank on the tip", "a mesh that is split"],
)
def test_a_mesh_has_closed_nacelles_which_are_joined_to_a_wing_that_enters_them(changes, cells, pieces, tmp_path):
    deck = with_engine(**changes)
    (nacelle,) = deck.nacelles
    assert deckrun.export(deck, tmp_path / "a.msh", cells=cells) == ()
    parts = read_msh(tmp_path / "a.msh")
    assert [parts.names[number] for number in (2, 3)] == ["nacelle 1", "the image of nacelle 1"]
    for number, side in ((2, 1), (3, -1)):
        body = parts.part(parts.numbers == number)
        assert body.is_watertight and body.volume > 0 and side * body.centroid[1] > 0
        assert np.abs(from_skin_in(body.vertices, nacelle)).max() < 0.01 * nacelle.radius_in
        assert body.area == pytest.approx(2 * np.pi * nacelle.radius_in * nacelle.length_in * INCH_M**2, rel=0.03)
    assert from_skin_in(parts.part(parts.numbers > 3).triangles_center, nacelle).min() > 0
    assert pieces_of(parts.part(parts.numbers > 0)) == pieces


@pytest.mark.parametrize("x_in", [14, 42])
def test_a_nec_deck_has_the_nacelles(x_in, tmp_path):
    deck = replace(with_engine(x_in=x_in), frequency_ghz=0.05)
    deckrun.export(deck, tmp_path / "a.nec")
    cards = read_nec(tmp_path / "a.nec")
    is_on_nacelle = (
        (np.abs(from_skin_in(cards.ends.reshape(-1, 3), deck.nacelles[0])) < 0.05).reshape(-1, 2).all(axis=1)
    )
    # Each has 12 cells round it and about 16 along it, and a cell has two wires.
    assert is_on_nacelle.sum() == pytest.approx(2 * 2 * 12 * 16, rel=0.2)
    assert not touching_wires(cards)
    assert "Nacelles are closed and have no pylons" in cards.comments


@pytest.mark.parametrize(
    ("deck", "suffix", "words"),
    [
        (with_engine(x_in=20), "msh", "nacelles.1.x_in: nacelle 1 only grazes wing 1"),
        (replace(with_engine(x_in=-80, y_in=0, mirror=False), frequency_ghz=0.05), "nec", "run into nacelle 1"),
    ],
)
def test_metal_that_cannot_be_meshed_is_refused_with_its_cause(deck, suffix, words, tmp_path):
    with pytest.raises(deckrun.InputError, match=re.escape(words)):
        deckrun.export(deck, tmp_path / f"a.{suffix}")
