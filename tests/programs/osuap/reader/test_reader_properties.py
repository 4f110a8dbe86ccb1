"""Seeded properties of the card reader and punch."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import deckrun
from deckrun.core.bundled import bundled_decks
from deckrun.programs.osuap.deck import AircraftDeck, Antenna, Corner, Wing

SAMPLE = bundled_decks()["osuap/b12-f4h-roll"].read_text().replace("   90    2", "   90   30")


def reals(low, high, decimals=5):
    return st.integers(round(low * 10**decimals), round(high * 10**decimals)).map(lambda n: n / 10**decimals)


@st.composite
def wings(draw):
    x, root, span, z, chord = (draw(reals(1, 400, 4)) for _ in range(5))
    side, tip, aft = draw(st.sampled_from([-1, 1])), round(root + span, 4), round(z + chord, 4)
    outline = [(root, z), (tip, z), (tip, aft), (root, aft)]
    corners = tuple(Corner(x_in=-x, y_in=side * y, z_in=z) for y, z in outline)
    return Wing(bend_from=1, bend_to=3, bend_deg=draw(reals(90, 270)), corners=corners)


ANTENNAS = st.builds(
    Antenna,
    kind=st.sampled_from(["slot", "monopole"]),
    slot_angle_deg=reals(-180, 180),
    position_deg=reals(-180, 180),
    z_in=reals(-999, 9999),
    amplitude=st.sampled_from([1e-30, -2.5e8, 123456789.0, 0.123456789]) | reals(-10, 10),
    phase_deg=reals(-360, 360),
)
DECKS = st.builds(
    AircraftDeck,
    title=st.text("AZaz019 ,;.'\"=$#!/@é", max_size=43).map(str.strip),
    frequency_ghz=reals(0.01, 40),
    semi_axis_x_in=reals(10, 300),
    semi_axis_y_in=reals(10, 300),
    dump=st.booleans(),
    plot=st.booleans(),
    flat_wings=st.booleans(),
    theta_first_deg=reals(0, 90, 0),
    theta_last_deg=reals(90, 180, 0),
    theta_step_deg=reals(1, 90, 0),
    phi_step_deg=reals(1, 360, 0),
    thc_deg=reals(0, 180),
    phc_deg=reals(-360, 360),
    plot_size_in=reals(0, 30),
    plot_scale=st.integers(1, 3),
    sources=st.lists(ANTENNAS, min_size=1, max_size=8).map(tuple),
    wings=st.lists(wings(), max_size=3).map(tuple),
)


@settings(max_examples=80)
@given(DECKS, st.sampled_from(["utf-8", "utf-16", "cp037"]), st.sampled_from(["\n", "\r\n", "tape"]))
def test_any_valid_deck_is_read_back_unchanged(deck, encoding, line_end):
    cards = deckrun.punch(deck).splitlines()
    text = "".join(card.ljust(80) if line_end == "tape" else card + line_end for card in cards)
    (copy,) = deckrun.parse(text.encode(encoding))
    assert copy == deck
    assert not copy.origin.warnings


EDITS = st.tuples(
    st.integers(0, len(SAMPLE)), st.integers(0, 3) | st.just(31), st.text("0159 .,-+ETFO'\t\n;", max_size=3)
)


@settings(max_examples=120)
@given(st.lists(EDITS, min_size=1, max_size=3))
def test_any_mutation_gives_a_finite_result_or_a_located_error(edits):
    text = SAMPLE
    for position, length, inserted in edits:
        text = text[:position] + inserted + text[position + length :]
    try:
        results = [deckrun.run(deck) for deck in deckrun.parse(text)]
    except deckrun.InputError as error:
        assert all(message.place.line for message in error.messages)
    else:
        assert all(np.isfinite(column).all() for result in results for column in result["pattern"].columns.values())
