"""What a run returns and prints: ray families, warnings, and the 1977 layout."""

from dataclasses import replace

import numpy as np
import pytest

import deckrun
from deckrun.core.errors import DeckrunError
from deckrun.programs.osuap.geometry import CHUNK, FAMILIES
from deckrun.programs.osuap.listing import listing, printed_columns
from deckrun.programs.osuap.model import field_at
from deckrun.programs.osuap.pattern import component


def bundled(name, **changes):
    return replace(deckrun.read(f"osuap/{name}"), **changes)


def test_the_shares_add_up_and_each_can_be_run_alone():
    deck = bundled("b09-cessna150-roll")
    result = deckrun.run(deck, shares=True)
    shares = {family: component(result["rays"], f"{family}_e_phi") for family in FAMILIES}
    assert sum(shares.values()) == pytest.approx(component(result["pattern"], "e_phi"))
    for family, share in shares.items():
        assert np.abs(share).max() > 0.05
        assert np.array_equal(component(deckrun.run(deck, rays=[family.upper(), family])["pattern"], "e_phi"), share)
    assert "rays" not in deckrun.run(deck)


@pytest.mark.parametrize(("rays", "words"), [(["creping"], "did you mean creeping"), ([], "no ray family is named")])
def test_a_wrong_ray_family_is_refused(rays, words):
    with pytest.raises(DeckrunError, match=words):
        deckrun.run(bundled("b01-747-roll"), rays=rays)


def test_a_run_of_several_chunks_equals_its_cuts_run_alone():
    deck = bundled("b12-f4h-roll", theta_first_deg=30, theta_last_deg=60, theta_step_deg=1, phi_step_deg=1)
    steps = []
    result = deckrun.run(deck, progress=lambda *step: steps.append(step))
    theta = result["pattern"]["theta"][CHUNK]
    e_theta, e_phi = field_at(deck, theta, np.arange(361))
    assert component(result["pattern"], "e_phi")[result["pattern"]["theta"] == theta] == pytest.approx(e_phi)
    assert steps == [(1, 2), (2, 2)]
    at_peak = field_at(deck, result.figures["peak_theta"], result.figures["peak_phi"])
    assert np.linalg.norm(at_peak) == pytest.approx(result.figures["peak"])
    assert result.figures["peak"] >= np.hypot(abs(e_theta), abs(e_phi)).max()


@pytest.mark.parametrize(
    ("name", "has_voids", "has_shadows"),
    [
        ("a3-747-roll-no-wings", False, False),
        ("b04-747-elevation", True, False),
        ("b12-f4h-roll", False, True),
        ("b13-f4h-elevation", True, True),
    ],
)
def test_holes_in_the_pattern_give_one_line_that_names_the_corrected_model(name, has_voids, has_shadows):
    text = "\n".join(map(str, deckrun.run(bundled(name)).warnings))
    assert ("voids" in text, "shadow" in text) == (has_voids, has_shadows)
    assert len(text.splitlines()) == text.count("--model corrected") == (has_voids or has_shadows)


def test_theta_90_in_the_elevation_plane_has_no_cross_polarisation_in_the_light():
    pattern = deckrun.run(bundled("b04-747-elevation", theta_first_deg=90, theta_last_deg=90))["pattern"]
    assert np.abs(component(pattern, "e_theta")).max() < 1e-9
    # Straight above the fuselage, a monopole has the pattern that it has on a ground plane.
    above = (pattern["phi"] > 230) & (pattern["phi"] < 310)
    expected = np.abs(np.cos(np.radians(pattern["phi"][above])))
    assert np.abs(component(pattern, "e_phi"))[above] == pytest.approx(expected, abs=1e-3)


def test_the_listing_has_the_layout_of_table_a2():
    lines = deckrun.listing(deckrun.run(bundled("b04-747-elevation"))).splitlines()
    words = [line.split() for line in lines]
    assert max(map(len, lines)) <= 132
    assert lines.count(" ROTATED COORDINATES (THO =  90.00000 , PHO =  90.00000 )") == 2
    heads = [" ".join(line) for line in words if line[:2] == ["THETA", "PHI"]]
    assert heads == [f"THETA PHI {name} PHASE MAGNITUDE DB MAGNITUDE DB" for name in ("E-PHI", "E-THETA")]
    first = next(number for number, line in enumerate(lines) if line.startswith("   ---")) + 1
    assert lines[first - 1] == "".join("   " + "-" * dashes for dashes in (10, 10, 23, 10, 23, 23))
    assert len(lines[first]) == 9 * 13
    assert [len(line) for line in words[first : first + 34]] == [9] * 11 + [0] + ([9] * 10 + [0]) * 2
    assert sum(line[:1] == ["89.00000"] for line in words) == 362
    assert " ".join(words[first][:8]) == "89.00000 .00000 .00000 .00000 .00000 .00000 -600.00000 .00000"
    row = next(line for line in words if line[:2] == ["89.00000", "250.00000"])
    assert (row[2], row[3], row[5], row[6]) == ("-.28828", ".18404", ".34202", "-9.31897")


def test_each_table_is_normalised_to_its_own_peak():
    columns = printed_columns(np.array([[0.1j, -0.0, 0.05], [0, 0, 0]]), np.array([[0.1], [0]]))
    assert columns["normalized"] == pytest.approx(np.array([[1, 0, 0.5], [0, 0, 0]]))
    assert columns["normalized_db"] == pytest.approx(np.array([[0, -580, -6.0206], [-600, -600, -600]]))
    assert columns["phase"][0] == pytest.approx([90, 0, 0])


def test_a_range_prints_each_theta_as_it_would_be_printed_alone():
    deck = bundled(
        "b09-cessna150-roll", title="", theta_first_deg=0, theta_last_deg=130, theta_step_deg=10, phi_step_deg=1
    )
    alone = [replace(deck, theta_first_deg=theta, theta_last_deg=theta) for theta in range(0, 131, 10)]
    assert deckrun.listing(deckrun.run(deck)) == "".join(deckrun.listing(deckrun.run(cut)) for cut in alone)


def test_the_dump_prints_the_geometry_and_each_family_before_the_same_tables():
    deck = bundled("b12-f4h-roll", title="")
    plain, dumped = (deckrun.listing(deckrun.run(replace(deck, dump=dump))) for dump in (False, True))
    assert dumped.endswith(plain)
    words = [line.split() for line in dumped.removesuffix(plain).splitlines()]
    assert ["3", "-32.00000", "-237.00000", "192.00000"] in words
    assert "WING 2, BENT TO 167 DEGREES ABOUT CORNERS 2 AND 5" in dumped
    at_6 = [line for line in words if line[:2] == ["90.00000", "6.00000"]]
    assert [line[2] for line in at_6] == [family.upper() for family in FAMILIES]
    total = next(line.split() for line in plain.splitlines() if line.split()[:2] == ["90.00000", "6.00000"])
    assert sum(float(line[3]) for line in at_6) == pytest.approx(float(total[2]), abs=3e-5)


def test_one_long_cut_is_listed_in_pieces_that_join_without_a_seam(monkeypatch):
    result = deckrun.run(deckrun.with_settings(deckrun.read("osuap/b04-747-elevation"), {"THETA2": 90, "DTHETA": 1}))
    whole = deckrun.listing(result)
    for rows in (7, 11, 50):
        monkeypatch.setattr("deckrun.programs.osuap.listing._ROWS_AT_ONCE", rows)
        assert deckrun.listing(result) == whole
        assert max(piece.count("89.00000") for piece in listing(result)) == rows
