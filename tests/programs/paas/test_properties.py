import json
import re
from io import StringIO

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import deckrun
from deckrun.core.schema import parameters_of
from deckrun.programs.paas.deck import ArrayDeck
from deckrun.programs.paas.extensions import Couple, Elemnt, Monte
from deckrun.programs.paas.modules import Edit, Fft2dx, Filmod, H3dpl, Pdfestr, Plary, Rnderr, Rti4, Tbls
from deckrun.storage.json_results import write_json

SEEDED = {"derandomize": True, "database": None, "deadline": None, "suppress_health_check": list(HealthCheck)}
SAMPLES = [
    "TBLS IWTFLG=8 DB=30.0 NBAR=6 NSAMP=4",
    " $PLARY IAPTFL=2, NWIDTH=12, NHIGH=9, IWTFLG=3, WKASIR=2., XKK=.9, LRJ=1, LRK=1 $\n $PDFESTR $\n $FFT2DX N2=5 $",
    "PLARY IAPTFL=1 XEDGE=7.5 IWTFLG=5 DB=25.0 NBAR=4 LRJ=LRK=1\nRNDERR NTYPE=2 GSDEV=5.0\n"
    "FILMOD ICNTJ=ICNTK=8 XHOLE=2\n"
    "Set the following elements to (0.5,0.0)\nBlock 1: (1,8)-(7,8), (3,3)\nFFT2DX N2=6\nRTI4 STEP=3.0",
]


def values(declared):
    spec = declared.spec
    if spec.choices:
        return st.sampled_from(spec.choices)
    if declared.kinds[0] is int:
        return st.integers(spec.minimum, spec.maximum)
    low = spec.minimum if spec.above is None else spec.above
    return st.floats(low, spec.maximum, exclude_min=spec.above is not None)


def records(kind, /, required=(), **given_values):
    """Any record of a kind, with each value anywhere in its declared range or at its default."""
    fields = {
        declared.name: values(declared) if declared.name in required else st.just(declared.default) | values(declared)
        for declared in parameters_of(kind)
        if declared.name not in given_values
    }
    fixed = {name: v if isinstance(v, st.SearchStrategy) else st.just(v) for name, v in given_values.items()}
    return st.builds(kind, **fields, **fixed)


def pairs(low, high):
    return st.tuples(st.integers(low, high), st.integers(low, high))


NEEDED = ("kaiser_constant", "bessel_scale", "bessel_error_scale", "weighting_radius")
FIELD = {"blocks_j": 1, "blocks_k": 2}
SIZES = {"radius": st.floats(0, 8), "width": st.integers(1, 16), "height": st.integers(1, 32), **FIELD}
DESIGN = {"sidelobe_db": st.floats(15, 80), "nbar": st.integers(2, 20), "hole_radius": st.just(0.0) | st.floats(0, 9)}
LOADERS = records(Plary, NEEDED[:3], shape=st.sampled_from([2, 3]), **SIZES, **DESIGN) | records(
    Plary, NEEDED[:3], shape=1, weighting=st.sampled_from([0, 1, 2, 3, 4, 5, 6, 8]), **SIZES, **DESIGN
)
EDITS = st.lists(records(Edit, block=st.integers(1, 2), first=pairs(1, 8), last=pairs(8, 16)), max_size=8).map(tuple)
CHANGES = (
    records(Rnderr, distribution=1, correlation_radius=None, z_sigma_wavelengths=0.0, **FIELD)
    | records(Rnderr, distribution=2, correlation_radius=st.floats(0.1, 9), z_sigma_wavelengths=0.05, **FIELD)
    | records(Filmod, centre_j=3, centre_k=20, hole_radius=st.floats(0, 9), edits=EDITS, **FIELD)
)
SPACINGS = {"spacing_j_wavelengths": st.floats(0.5, 1), "spacing_k_wavelengths": st.floats(0.5, 0.7)}
SPACINGS |= dict.fromkeys(["scan_theta_deg", "spacing_j_mm", "spacing_k_mm"])
ELEMENTS = st.one_of(
    st.just(()),
    st.tuples(records(Elemnt, kind=st.sampled_from([0, 1]), height_wavelengths=None, **SPACINGS)),
    st.tuples(records(Elemnt, kind=st.sampled_from([2, 3]), **SPACINGS), records(Couple)),
)
WINDOW = dict.fromkeys(["skipped_blocks_j", "skipped_blocks_k", "window_blocks_j", "window_blocks_k"])
SHOWN = st.tuples(records(Pdfestr), records(Fft2dx, log2_points=5, **WINDOW, **FIELD), records(Rti4))


@st.composite
def decks(draw):
    if not draw(st.integers(0, 4)):
        design = {"sidelobe_db": st.tuples(st.floats(15, 80)), "nbar": st.tuples(st.integers(2, 20))}
        return ArrayDeck(modules=(draw(records(Tbls, NEEDED, intervals=st.integers(1, 3), **design)),))
    changes = draw(st.lists(CHANGES, max_size=2))
    modules = [draw(LOADERS), *changes, *draw(ELEMENTS), *draw(SHOWN), draw(records(H3dpl, top=None))]
    if any(isinstance(module, Rnderr) for module in changes) and draw(st.booleans()):
        modules.append(draw(records(Monte, trials=2)))
    return ArrayDeck(title=draw(st.sampled_from(["", "PLARY $x=1, 'y'"])), modules=tuple(modules))


def assert_finite_or_located(action):
    try:
        results = action()
    except deckrun.InputError as error:
        assert all(message.place is not None for message in error.messages)
        return
    for result in results:
        json.dumps(dict(result.figures), allow_nan=False)
        write_json(result, StringIO())
        assert not re.search(r"\b(nan|inf)\b", deckrun.listing(result))
        main = result.tables[0]
        assert all(np.isfinite(main[name]).all() for name in ("re", "im", "weight") if name in main.columns)


@settings(max_examples=60, **SEEDED)
@given(decks(), st.sampled_from(["legacy", "corrected"]))
def test_a_valid_deck_survives_punching_and_runs(deck, model):
    assert deckrun.parse(deckrun.punch(deck)) == [deck]
    assert_finite_or_located(lambda: [deckrun.run(deck, model)])


@settings(max_examples=120, **SEEDED)
@given(
    st.sampled_from(SAMPLES),
    st.lists(
        st.tuples(st.integers(0, 999), st.integers(0, 3), st.sampled_from(["", *"019.,-=()$:OE \n"])),
        min_size=1,
        max_size=2,
    ),
)
def test_a_damaged_deck_gives_a_finite_result_or_a_located_error(text, mutations):
    for place, cut, inserted in mutations:
        place %= len(text)
        text = text[:place] + inserted + text[place + cut :]
    assert_finite_or_located(lambda: [deckrun.run(deck) for deck in deckrun.parse(text, program="paas")])
