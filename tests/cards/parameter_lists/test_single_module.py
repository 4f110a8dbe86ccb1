"""The Mangulis and Reddy decks, which share one format, from cards to listing and plot."""

import io
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from deckrun import api
from deckrun.core.bundled import bundled_decks
from deckrun.core.errors import InputError
from deckrun.core.schema import parameters_of
from deckrun.programs.protocol import MODELS
from deckrun.programs.registry import PROGRAMS

NAMES = ("mangulis", "reddy")
DECKS = {name: path.read_text() for name, path in bundled_decks().items() if name.startswith(NAMES)}
LINE = "M=200 KD=3.0 THETA=6.0"
# Larger values are valid, but slow.
QUICK = {"M": 400, "N": 60, "POINTS": 5, "TRIALS": 50, "SPACING": 5, "D": 30}


def values_of(declared):
    spec = declared.spec
    high = QUICK.get(spec.symbol, spec.maximum)
    if spec.choices:
        one = st.sampled_from(spec.choices)
    elif spec.symbol == "M":
        one = st.integers(1, high // 2).map(lambda half: 2 * half)
    elif int in declared.kinds:
        one = st.integers(spec.minimum, high)
    else:
        low = 2 if spec.symbol == "STEP" else spec.above if spec.minimum is None else spec.minimum
        one = st.floats(low, high, exclude_min=spec.minimum is None)
    values = st.lists(one, min_size=1, max_size=3).map(tuple) if declared.repeated else one
    return st.none() | values if declared.optional else values


@st.composite
def valid_decks(draw):
    deck_type = PROGRAMS[draw(st.sampled_from(NAMES))].deck.DECK
    kind = draw(st.sampled_from(parameters_of(deck_type)[-1].kinds))
    module = kind(**{declared.name: draw(values_of(declared)) for declared in parameters_of(kind)})
    deck = deck_type(title=draw(st.text("aZ 1$=,'#*", max_size=20)).strip(), module=module)
    try:
        api.check(deck)
    except InputError:
        assume(False)
    return deck


def assert_finite(result):
    assert all(value is None or np.isfinite(value) for value in result.figures.values())
    assert not any(np.isinf(c).any() for table in result.tables for c in table.columns.values() if c.dtype.kind == "f")
    assert not re.search(r"\b(nan|inf)\b", api.listing(replace(result, deck=replace(result.deck, title=""))))


@settings(max_examples=40)
@given(valid_decks(), st.sampled_from(MODELS))
def test_any_valid_deck_is_read_back_unchanged_and_runs(deck, model):
    assert api.parse(api.punch(deck)) == [deck]
    assert_finite(api.run(deck, model))


@settings(max_examples=80)
@given(st.sampled_from(sorted(DECKS)), st.data())
def test_any_mutation_gives_a_finite_result_or_a_located_error(name, data):
    text = re.sub(r"(?m)^\*.*\n", "", DECKS[name]).replace("TRIALS=20000", "TRIALS=20")
    start = data.draw(st.integers(text.index("\n"), len(text)))
    insert = data.draw(st.sampled_from([*"0 9.,-=\nEO'$*", "", "E9", "E-9", "NaN"]))
    try:
        results = [
            api.run(deck)
            for deck in api.parse(text[:start] + insert + text[start + data.draw(st.integers(0, 3)) :], "old.deck")
        ]
    except InputError as error:
        assert all(message.place.file == "old.deck" and message.place.line for message in error.messages)
    else:
        for result in results:
            assert_finite(result)


def test_each_module_is_a_job_in_either_notation():
    first, second = api.parse("title One\ndipole d=1.5D0   a remark\n $LINEAR N=4, A='uniform',\n SPACING=.7 $END\n")
    assert (first.title, first.module.lengths_wavelengths) == ("One", (1.5,))
    assert (second.title, second.module.distributions, second.module.spacing_wavelengths) == ("", ("UNIFORM",), 0.7)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("TRIANGLE M=11", "columns 12-13, M: M must be even"),
        ("ENVELOPE M=200 KD=3.0", "needs THETA"),
        ("ENVELOPE M=200 KD=3.0 THETA=5.0, 0.0", "THETA: the direction 0° lies in the main beam"),
        ("ENVELOPE M=200 KD=12.566370614359 THETA=30.0", "30° lies in the main beam or a grating lobe"),
        (f"IMPROVE {LINE} Q=1,3 SIGMA=0.3", "Q: a decimal comma"),
        (f"IMPROVE {LINE} Q=1.3 SIGMA=0.3 POINTS=5", "POINTS needs two different values"),
        (f"IMPROVE {LINE} Q=11*1.3 SIGMA=0.1, 1.0 POINTS=10000", "110,000 combinations"),
        ("IMPROVE M=200 KD=3.0 THETA=101*6.0 Q=100*1.3 SIGMA=0.1", "10,100 pairs"),
        (f"SIDELOBE {LINE} Q=1.3 SIGMA=0.3 TRIALS=1000000", "201,000,000 random errors"),
        (f"SIDELOBE {LINE} Q=9000*1.3 SIGMA=0.3 TRIALS=900000", "8,280,900,000 terms"),
        ("EXCEED MU=1000*1.0 RATIO=1000*1.0", "1,000,000 combinations"),
        ("DIPOLE D=0.0", "must be at least 0.001"),
        ("DIPOLE D=101*1000.0", "101,000 wavelengths"),
        ("DIPOLE D=6*1.0 STEP=0.001", "1,080,006 directions"),
        ("AMPLITUDE N=11*100000", "1,100,000 elements"),
        ("LINEAR N=151*10", "302 arrays"),
        ("LINEAR N=100000 SPACING=2.0", "wavelengths of antenna"),
        ("LINEAR N=3 A=TABULATED", "N must be at least 4"),
        ("LINEAR N=9 A=TRIANGULAR  UNIFORM", "a value or a remark?"),
    ],
)
def test_refusals_name_the_place_and_the_cause(text, expected):
    with pytest.raises(InputError, match=f"^deck, line 1.*{re.escape(expected)}"):
        api.check(*api.parse(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [("ENVELOPE M=200 KD=3.0 THETA=0.1", "above the beam's peak"), ("LINEAR N=4 D=1.0", "overlap")],
)
def test_doubtful_decks_get_a_warning(text, expected):
    (warning,) = api.check(*api.parse(text))
    assert expected in warning.text


@pytest.mark.parametrize("name", ["mangulis/fig05-approximation", "mangulis/conclusions", "reddy/half-wave"])
def test_an_empty_list_is_refused(name):
    deck = api.read(name)
    for declared in parameters_of(type(deck.module)):
        if declared.repeated and declared.default != ():
            with pytest.raises(InputError, match=f"{declared.spec.symbol} needs at least one value"):
                api.check(replace(deck, module=replace(deck.module, **{declared.name: ()})))


@pytest.mark.parametrize(
    ("text", "curves"),
    [
        (DECKS["mangulis/fig04-design-level"], [1]),
        (DECKS["mangulis/fig05-approximation"], [7]),
        (DECKS["mangulis/fig06-triangle"], [3]),
        (DECKS["mangulis/fig07-improvement"], [4, 4]),
        (DECKS["mangulis/table1-envelopes"], [6]),
        (f"SIDELOBE {LINE} Q=1.0, 2.0 SIGMA=0.3 TRIALS=9", [4, 5]),
        (DECKS["reddy/table1-dipoles"], [2, 1]),
        ("DIPOLE D=0.5, 900.0", [1, 1]),
        ("AMPLITUDE N=10, 500", [3, 2]),
        ("LINEAR N=2, 10", [2, 2]),
    ],
    ids=range(10),
)
def test_plots_draw_each_curve(text, curves):
    figure = api.plot(api.run(*api.parse(text)))
    assert [len(axes.lines) for axes in figure.axes] == curves


@pytest.mark.parametrize("text", ["TRIANGLE M=4", "DIPOLE D=0.5"])
def test_a_title_is_drawn_as_text(text):
    picture = io.BytesIO()
    api.plot(api.run(*api.parse(f"TITLE $x^$\n{text}"))).savefig(picture, format="svg")
    assert b"x^" in picture.getvalue()
