"""OSUAP decks as they come out of archives: the same deck, a warning, or a located error."""

import re
from dataclasses import replace

import pytest

import deckrun
from deckrun.core.bundled import bundled_decks
from deckrun.programs.osuap.deck import AircraftDeck, Antenna, Corner, Wing

CARDS = [
    "         2         4      1.25",
    "      156.      132.         2",
    "         1       30.      -20.      100.        .5       45.",
    "         2        0.       10.     -12.5        1.        0.",
    "    F    T    F",
    "   80  100   10    5",
    "       90.       45.",
    "         1         3      170.",
    "      150.      132.     -312.",
    "      150.     1200.      624.",
    "      150.     1200.      792.",
    "      150.      132.      288.",
    "         4         4      180.",
    "      150.     -132.     -312.",
    "      150.    -1200.      624.",
    "      150.    -1200.      792.",
    "      150.     -132.      288.",
    "       4.5 2TWO SOURCES, ONE BEND",
]
TYPES = [1, 2, 3, 3, 4, 5, 6, 7, 8, 8, 8, 8, 7, 8, 8, 8, 8, 9]
TEXT = "\n".join(CARDS) + "\n"


def wing(side, **bend):
    outline = [(132, -312), (1200, 624), (1200, 792), (132, 288)]
    return Wing(**bend, corners=tuple(Corner(x_in=150, y_in=side * y, z_in=z) for y, z in outline))


DECK = AircraftDeck(
    title="TWO SOURCES, ONE BEND",
    frequency_ghz=1.25,
    semi_axis_x_in=156,
    semi_axis_y_in=132,
    flat_wings=False,
    theta_first_deg=80,
    theta_last_deg=100,
    theta_step_deg=10,
    phi_step_deg=5,
    thc_deg=90,
    phc_deg=45,
    plot_size_in=4.5,
    plot_scale=2,
    sources=(
        Antenna(kind="slot", slot_angle_deg=30, position_deg=-20, z_in=100, amplitude=0.5, phase_deg=45),
        Antenna(position_deg=10, z_in=-12.5),
    ),
    wings=(wing(1, bend_from=1, bend_to=3, bend_deg=170), wing(-1, bend_from=4, bend_to=4)),
)


def read(content, **options):
    (deck,) = deckrun.parse(content if isinstance(content, str | bytes) else "\n".join(content), **options)
    return deck, "\n".join(map(str, deckrun.check(deck)))


def errors(content):
    with pytest.raises(deckrun.InputError) as caught:
        read(content)
    return caught.value.messages


def changed(**lines):
    return [lines.get(f"line{number}", card) for number, card in enumerate(CARDS, 1)]


def retyped(separator):
    return [*(separator.join(card.split()) for card in CARDS[:-1]), separator.join(["4.5", "2", DECK.title])]


def numbered(width=8, label=""):
    return [card.ljust(72) + label + f"{10 * n:0{width}}" for n, card in enumerate(CARDS, 1)]


SAVED = {
    "clean": TEXT,
    **{encoding: TEXT.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp037")},
    "cr": TEXT.replace("\n", "\r"),
    "cr lf and ctrl-z": TEXT.replace("\n", "\r\n") + "\x1a",
    "blank lines round it": "\n\n" + TEXT + "\n   \n\n",
    "lower case": [*map(str.lower, CARDS[:-1]), CARDS[-1]],
    "pasted": TEXT.replace(" ", "\xa0").replace("-", "\u2212"),
    "ascii tape": "".join(card.ljust(80) for card in CARDS),
    "ebcdic tape": "".join(numbered()).encode("cp037"),
    "sequence numbers": numbered(),
    "labelled sequence numbers": numbered(4, "B747"),
    "remarks": [card.ljust(62) + "SEE P. 4" for card in CARDS],
    "close remarks": [*(card + " from the drawing, 2nd issue" for card in CARDS[:-1]), CARDS[-1]],
    "comments": ["# Saved in 1998", *CARDS[:3], "* SECOND SOURCE", *CARDS[3:]],
    "markdown": ["```text", *CARDS, "```"],
    "univac": ["@RUN ECAC,1234", "@XQT OSUAP.MAIN", *CARDS, "@EOF", "@FIN"],
    "gcos": ["$      IDENT   A123", "$      EXECUTE", *CARDS, "$      ENDJOB", "***EOF"],
    "ibm": ["//OSUAP JOB (1),'ECAC'", "//GO.SYSIN DD *", *CARDS, "/*", "//"],
    "exponents": changed(line2="    1.56D2    1.32+2         2", line1="         2         4    125E-2"),
    "touching fields": changed(line15="150.000000-1200.0000624.000000"),
    "no points": changed(line9="       150       132      -312"),
    "left-justified reals": changed(line9="150.      132.      -312."),
    "blank and missing fields": changed(line4="         2                 10.     -12.5        1.", line5="         T"),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_deck_saved_another_way_is_the_same_deck(form):
    assert read(SAVED[form]) == (DECK, "")


RETYPED = {
    "commas": retyped(","),
    "commas and blanks": retyped(", "),
    "spreadsheet": [*(card + ",," for card in retyped(",")[:-1]), f'4.5,2,"{DECK.title}",,'],
    "semicolons": retyped(";"),
    "tabs": retyped("\t"),
    "blanks": retyped(" "),
    "collapsed blanks": [re.sub(" +", " ", card) for card in CARDS],
    "stripped": [card.strip() for card in CARDS],
    "unexpanded": [re.sub("^ {8}", "\t", card) for card in CARDS],
    **{f"indented {n}": [" " * n + card for card in CARDS] for n in (1, 2, 4, 8, 10)},
    **{f"card {n} indented": changed(**{f"line{n}": "   " + CARDS[n - 1]}) for n in (1, 5, 7, 18)},
    "one card": changed(line10="150. 1200. 624."),
    "empty and missing cells": [*retyped(",")[:3], "2,,10.,-12.5,1.", *retyped(",")[4:]],
}


@pytest.mark.parametrize("form", RETYPED)
def test_a_retyped_deck_is_read_and_says_so(form):
    deck, warnings = read(RETYPED[form])
    assert deck == DECK
    assert "not in columns" in warnings


def test_double_spacing_is_dropped_with_a_warning():
    deck, warnings = read(TEXT.replace("\n", "\n\n"))
    assert deck == DECK
    assert "every second line is blank" in warnings


def test_a_blank_card_is_a_card_of_zeros():
    assert read(changed(line7="")) == (replace(DECK, thc_deg=0, phc_deg=0), "")


def test_stacked_decks_and_the_optional_card_9():
    short = changed(line5="    F    F    F")[:-1]
    decks = deckrun.parse("\n".join([*short, *CARDS, "", *short]))
    unplotted = replace(DECK, plot=False, title="", plot_size_in=4, plot_scale=3)
    assert decks == [unplotted, DECK, unplotted]


def test_trailing_blanks_give_both_values_and_a_switch():
    deck, warnings = read(changed(line6="80   100  10   5    "))
    assert deck == DECK
    assert "THETA1=80, THETA2=100, DTHETA=10, DPHI=5" in warnings
    assert "80000, 10000, 10000, 50000 (--blanks-are-zeros)" in warnings
    assert read(changed(line6="   8   1     1     5"), blanks_are_zeros=True) == (DECK, "")


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ({"line3": "         1       30."}, "line 3, columns 41-50, card 3, WM: WM is 0"),
        ({"line18": "       4.5 2" + "LONG " * 10}, f"runs past its 43 columns, 13-55; '{'LONG ' * 8}LON' is used"),
        ({"line5": "    F    T    T"}, "card 7, BEND: card 4 says that the wings are flat, so 180 is used"),
        ({"line2": "      156.      100.         2"}, "wing 1 does not meet the fuselage"),
        ({"line4": "         2        0.      120.        0.        1."}, "up to 90 degrees; 120 is used"),
        ({"line7": "       90.       45.5"}, "PHC=45; word by word it would be THC=90, PHC=45.5"),
        ({"line7": "        22.5"}, "crosses into the next field; read as THC=22, PHC=0.5"),
        ({"line7": "       90.       45.      180."}, "'180.' stands after the last field"),
        ({"line6": "   80   70   10    5"}, "only THETA = 80 is computed"),
    ],
)
def test_warnings_show_the_value_used(lines, said):
    assert said in read(changed(**lines))[1]


def test_sequence_numbers_out_of_order_and_a_seventh_source_warn():
    cards = numbered()
    cards[2], cards[3] = cards[3], cards[2]
    assert "line 4, columns 73-80, sequence number: 30 follows 40" in read(cards)[1]
    deck, warnings = read([CARDS[0], CARDS[1][:-1] + "7", *[CARDS[2]] * 7, *CARDS[4:]])
    assert len(deck.sources) == 7
    assert "the original held 6 sources" in warnings


@pytest.mark.parametrize(
    ("line", "card", "place", "cause"),
    [
        (1, "         2         4       1,5", "columns 21-30, card 1, FREQ", "decimal comma"),
        (1, "2 4 1,5", "columns 5-7, card 1, FREQ", "decimal comma"),
        (1, "2;4;1,5", "columns 5-7, card 1, FREQ", "decimal comma"),
        (1, "2\t4\t1,5", "columns 5-7, card 1, FREQ", "decimal comma"),
        (1, "2,4,1,5", "card 1", "decimal comma"),
        (7, "      90,5", "columns 1-10, card 6, THC", "decimal comma"),
        (7, "90,5", "columns 1-10, card 6, THC", "decimal comma"),
        (9, "     150,5     132,5", "columns 1-10, card 8, X", "decimal comma"),
        (18, "       4,5 2TITLE", "columns 1-10, card 9, RADC", "decimal comma"),
        (1, "         2         4        0.", "columns 21-30, card 1, FREQ", "at least 0.0001"),
        (1, "         2         4       NaN", "columns 21-30, card 1, FREQ", "finite"),
        (1, "         2         4     1000.", "columns 21-30, card 1, FREQ", "wavelengths"),
        (1, "         2         2        1.", "columns 11-20, card 1, EDGES", "3 to 128 corners"),
        (1, "    999999         4        1.", "columns 1-10, card 1, WINGS", "at most 64"),
        (2, "      l56.      132.         2", "columns 1-10, card 2, AF", "letter l"),
        (2, "      156.      132.    100000", "columns 21-30, card 2, SOURCES", "at most 1000"),
        (3, "         3        0.", "columns 1-10, card 3, KIND", "1 slot, 2 monopole"),
        (5, "    F    1    F", "columns 6-10, card 4, PLOT", "T or F"),
        (6, "   80  100   10    0", "columns 16-20, card 5, DPHI", "at least"),
        (6, "   80  100    0    5", "columns 11-15, card 5, DTHETA", "a step above 0"),
        (6, "80 100 5", "card 5", "expected 4 values"),
        (8, "         1         5      170.", "columns 11-20, card 7, BENDTO", "no corner 5"),
        (8, "         1         2      170.", "columns 11-20, card 7, BENDTO", "neighbours"),
        (9, "      15O.      132.     -312.", "columns 1-10, card 8, X", "letter O"),
        (9, "     '150.      132.     -312.", "columns 1-10, card 8, X", "apostrophe"),
        (9, "     1 50.      132.", "columns 1-10, card 8, X", "blank inside"),
        (9, "150. - 312.", "column 6, card 8, Y", "expected a number"),
        (11, "      190.     1200.      792.", "card 8", "wing 1 is not flat: corner 3 is 40 in"),
        (18, "       4.5 7TITLE", "columns 11-12, card 9, IPLOT", "at most 3"),
    ],
)
def test_a_bad_card_is_located(line, card, place, cause):
    cards = changed(**{f"line{line}": card})
    if cause == "wavelengths":
        cards[1] = "      300.      132.         2"
    first, *others = errors(cards)
    assert str(first.place) == f"deck, line {line}, {place}"
    assert cause in first.text
    assert all(other.place.line == line for other in others)


def test_an_error_shows_the_card_under_a_ruler():
    assert str(errors(changed(line9="      150.      1E2O     -312."))[0]).splitlines()[1:] == [
        "    ....+....1....+....2....+....3",
        "          150.      1E2O     -312.",
        "              ^^^^^^^^^^",
    ]


def test_a_short_card_in_a_deck_retyped_with_blanks_is_ambiguous():
    cards = retyped(" ")
    cards[6] = "45."
    assert "expected 2 values (THC, PHC), found 1" in errors(cards)[0].text


def test_corners_out_of_order_are_refused():
    assert "cross" in errors(changed(line15=CARDS[15], line16=CARDS[14]))[0].text


def test_independent_errors_are_reported_together_across_stacked_decks():
    damaged = changed(line1="         2         4        0.", line4="         2        O.", line16="       1,5")
    assert [error.place.line for error in errors([*damaged, *damaged])] == [1, 4, 16, 19, 22, 34]


@pytest.mark.parametrize("style", [CARDS, retyped(" "), retyped(",")], ids=["columns", "blanks", "commas"])
@pytest.mark.parametrize("lost", range(len(CARDS)))
def test_a_lost_card_is_named(lost, style):
    (error,) = errors(style[:lost] + style[lost + 1 :])
    assert f"expected card {TYPES[lost]} " in error.text
    assert ("card 1 promised 2 wings of 4 corners" in error.text) == (TYPES[lost] >= 7)


@pytest.mark.parametrize("blank", [False, True])
@pytest.mark.parametrize("after", range(len(CARDS) - 1))
def test_an_extra_card_is_found(after, blank):
    (error,) = errors([*CARDS[: after + 1], "" if blank else CARDS[after], *CARDS[after + 1 :]])
    assert "one too many" in error.text
    assert error.place.line == after + 2


def test_a_lost_card_and_a_slip_are_both_reported():
    cards = changed(line2="      I56.      132.         2")
    slip, lost = errors(cards[:9] + cards[10:])
    assert (slip.place.line, lost.place.line) == (2, 12)
    assert "stops making sense at line 13" in lost.text


def test_a_wrong_count_says_where_the_deck_stops_making_sense():
    last = errors(changed(line1="         2         3      1.25"))[-1]
    assert last.place.line == 12
    assert "stops making sense" in last.text
    assert "promised 2 wings of 3 corners" in last.text


def test_every_bundled_deck_is_punched_back_column_for_column():
    paths = [path for name, path in bundled_decks().items() if name.startswith("osuap/") and path.suffix != ".toml"]
    assert [deckrun.punch(deckrun.read(path)) for path in paths] == [path.read_text() for path in paths]
    assert len(paths) == 15


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"frequency_ghz": 1 / 3}, "does not fit the 10 columns"),
        ({"phi_step_deg": 0.5}, "only whole numbers"),
        ({"title": "X" * 44}, "43 characters"),
        ({"wings": (wing(1), Wing(corners=wing(-1).corners[:3]))}, "as many corners"),
    ],
)
def test_a_value_that_does_not_fit_its_field_is_never_rounded(change, said):
    with pytest.raises(deckrun.InputError, match=said):
        deckrun.punch(replace(DECK, **change))
