"""SIMS decks as people type them, good and bad."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deckrun import api
from deckrun.core.bundled import bundled_decks
from deckrun.core.errors import InputError
from deckrun.core.schema import parameters_of
from deckrun.programs.sims.deck import JOBS, Aperture, BesEnvelope, Cass, Edge, J1Beam, SimsDeck

TEXTS = [path.read_text() for name, path in bundled_decks().items() if name.startswith("sims/")]
BEAM = J1Beam(romberg_order=6, h=0.8899, start=1.4, apertures=(Aperture(diameter_wavelengths=10, blockage_ratio=0.1),))


def one(text):
    (deck,) = api.parse(text)
    return deck


def refusal(text):
    with pytest.raises(InputError) as caught:
        for deck in api.parse(text):
            api.check(deck)
    return caught.value.messages


@pytest.mark.parametrize(
    "text",
    [
        "/J1BEAM/\n6,0.8899,1.4\n10,0.1\n",
        "j1beam\r\n6 .8899 1.4\r\n\r\n10\t.1",
        "  / j1beam /  beam efficiency\n6, 8.899D-1, 1.4  order and H\n1Ø, 1.-1 ! a tenth\nESC\n",
        "* a comment\n/J1BEAM/,,\n6;0.8899;1.4\n10,0.1,\n,,\n\x1b\n",
        "@RUN JOB\n@XQT\n/J1BEAM/\n" + "6,0.8899,1.4".ljust(72) + "00000020\n10,0.1\n@FIN\n",
    ],
)
def test_spellings_of_one_deck(text):
    deck = one(text)
    assert deck.job == BEAM
    assert api.check(deck) == ()


def test_constants_may_share_the_name_line_and_run_on():
    job = one("/EDGE/ H=0.5  a weak taper\nTHF=20, 30\n40 50\nTAPER=2*10\n").job
    assert job == Edge(h=0.5, edge_angles_deg=(20, 30, 40, 50), edge_tapers_db=(10, 10))


def test_stacked_jobs_keep_their_own_titles_and_constants():
    first, second = api.parse("TITLE One\n/CASS/\nFOD=0.4\n2\nESC\n/CASS/\n3\n")
    assert (first.title, first.job) == ("One", Cass(focal_ratios=(0.4,), magnifications=(2,)))
    assert (second.title, second.job) == ("", Cass(magnifications=(3,)))


@pytest.mark.parametrize(
    ("text", "job", "warning"),
    [
        ("/BES/\n1\n10\n", BesEnvelope(lobe_numbers=(1, 10)), "second version"),
        ("/CASS/\n3 times\n", Cass(magnifications=(3,)), "'times' was taken as a remark"),
        ("/CASS/\n3  or 4\n", Cass(magnifications=(3,)), "'or 4' was taken as a remark"),
        ("/CASS/\nFOD=0.3,\n2\n", Cass(focal_ratios=(0.3,), magnifications=(2,)), "taken as an answer"),
        ("/CASS/\nFOD=0.3,\n  2\n3\n", Cass(focal_ratios=(0.3, 2), magnifications=(3,)), "more of the list"),
        ("/CASS/\n0.5\n", Cass(magnifications=(0.5,)), "is no Cassegrain"),
    ],
)
def test_doubtful_input_says_how_it_was_read(text, job, warning):
    deck = one(text)
    assert deck.job == job
    (message,) = api.check(deck)
    assert warning in message.text


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("/CASS/\n1,5\n", 2, "a decimal comma?"),
        ("/BES/\n19,61586,22,76008\n", 2, "a decimal comma?"),
        ("/BES/\n19,6;22,7\n", 2, "a decimal comma?"),
        ("/BES/\n3,05\n", 2, "a decimal comma?"),
        ("/BES/\n19,6\n", 2, "is it a decimal comma?"),
        ("/EDGE/\nH=0,5\n", 2, "a decimal comma?"),
        ("/CASS/\n2 3\n", 2, "takes 1 value, found 2"),
        ("/CASS/\n", 1, "needs at least one answer to its prompt MAG"),
        ("/J1BEAM/\n", 1, "needs an answer to its prompt M,H,XS"),
        ("/J1BEAM/\n6,0,1\n", 1, "prompt D/WV,BLOCK DIA/D"),
        ("/J1BEAM/\n10,0.1\n10,0.2\n", 2, "lacks XS"),
        ("/J1BEAM/\n6,,1\n10,0\n", 2, "missing before a comma"),
        ("/BES/\n19.61586\n", 2, "lacks X2"),
        ("/CASS/\n1O\n", 2, "a letter O"),
        ("/CASS/\n1 O\n", 2, "found 2"),
        ("/CASS/\n1.5 E1\n", 2, "found 2"),
        ("/CASS/\nNaN\n", 2, "only finite numbers"),
        ("/CASS/\nMAG 1,5\n", 2, "a decimal comma?"),
        ("MAG 2\nMAG 2 3\n", 2, "takes 1 value, found 2"),
        ("MAG 2\nMAG 1O\n", 2, "a letter O"),
        ("*XTRAN\nX1,X2 19.6,22.7\nX1,X2 22.7\n", 3, "lacks X2"),
        ("/CASS/ 3\n5\n", 1, "a line of its own"),
        ("/CAS/\n3\n", 1, "did you mean /CASS/?"),
        ("3\n/CASS/\n3\n", 1, "expected a program's name"),
        ("/CASS/\n3\nESC\n4\n", 4, "expected a program's name"),
        ("/CASS/\n3\nFOD=0.3\n", 3, "before the first answer"),
        ("/CASS/\n3\nTITLE Late\n", 3, "belongs before"),
        ("/CASS/\n3 = 4\n", 2, "a stray ="),
        ("/EDGE/\n0.8899\n", 2, "asks no questions"),
        ("/EDGE/\nH=\n", 2, "found nothing"),
        ("/EDGE/\nTAPR=10\n", 2, "did you mean TAPER?"),
        ("/J1BEAM/\n6,1,1\n10,0\n", 2, "must start above H"),
        ("/SPILL/\nD=2.5, 2.0\n", 2, "each of the 15 edge angles"),
        ("/POL/\nTHF=30 D=2.0 TAPER=12\n", 2, "either D or TAPER"),
        ("/POL/\nTHF=30, 20\n", 2, "must rise"),
        ("/BUDGET/\n0.2,1.5,0.1\n", 2, "is no Cassegrain"),
        ("/BUDGET/\n0.5,0.8,0.1\n", 2, "is no Cassegrain"),
        ("/BACK/\n50,0.1\n", 2, "more than the whole pattern"),
        ("/J1BEAM/\n17,0,1\n10,0\n", 2, "at most 16"),
        pytest.param("/J1BEAM/\n16,0,1\n" + "10,0\n" * 200, 1, "the limit is 20,000,000", id="points"),
        pytest.param("/CASS/\n" + "3\n" * 5000, 1003, "at most 1,000 answers", id="answers"),
        pytest.param("/EDGE/\nTHF=20\n" + ("20 " * 1000 + "\n") * 12, 12, "at most 1,000 values", id="constants"),
        ("/EDGE/\nTHF=200*20 TAPER=200*10\n", 1, "the limit is 10,000"),
        ("/OFFSET/\nUMAX=1000 DU=0.001\n", 1, "the limit is 100,001"),
    ],
)
def test_bad_input_gets_its_line_and_cause(text, line, cause):
    (message,) = refusal(text)
    assert message.place.line == line
    assert cause in message.text


def test_independent_errors_are_reported_together():
    assert [message.place.line for message in refusal("/CASS/\n1,5\n2\nl0\n/BES/\n1.5\n")] == [2, 4, 6]


def values_of(declared):
    spec = declared.spec
    if declared.holds_records:
        item = records(declared.kinds[0])
    elif declared.kinds[0] is int:
        item = st.integers(spec.minimum, spec.maximum)
    else:
        item = st.floats(
            spec.minimum if spec.above is None else spec.above, spec.maximum, exclude_min=spec.above is not None
        )
    value = st.lists(item, min_size=1, max_size=5).map(tuple) if declared.repeated else item
    return value if declared.required or declared.default == () else st.just(declared.default) | value


def records(kind):
    return st.builds(kind, **{declared.name: values_of(declared) for declared in parameters_of(kind)})


def assert_sound(result):
    """A result may lack a value only if a warning says why, and is never infinite."""
    columns = [column for table in result.tables for column in table.columns.values() if column.dtype.kind == "f"]
    assert not any(map(math.isinf, (value for column in columns for value in column.tolist())))
    text = api.listing(result).upper()
    assert "NAN" not in text.partition("/\n")[2]
    assert result.warnings or "***" not in text.partition("/\n")[2]


@pytest.mark.parametrize("kind", JOBS.values(), ids=JOBS)
@settings(max_examples=8)
@given(data=st.data())
def test_any_valid_deck_reads_back_and_runs(kind, data):
    deck = SimsDeck(title=data.draw(st.sampled_from(["", "Case 1, M = 3 ! /CASS/"])), job=data.draw(records(kind)))
    try:
        api.check(deck)
    except InputError:
        return
    assert api.parse(api.punch(deck)) == [deck]
    for model in ("legacy", "corrected"):
        assert_sound(api.run(deck, model))


@settings(max_examples=100)
@given(text=st.sampled_from(TEXTS), data=st.data())
def test_any_mutation_runs_or_is_located(text, data):
    text = text.partition("\n")[2]
    start = data.draw(st.integers(0, len(text)))
    end = start + data.draw(st.integers(0, 3))
    text = text[:start] + data.draw(st.text("0123456789.,-+ \n/=!*EHOl'\t", max_size=3)) + text[end:]
    try:
        results = [api.run(deck) for deck in api.parse(text, program="sims")]
    except InputError as error:
        assert all(message.place is not None for message in error.messages)
    else:
        for result in results:
            assert_sound(result)


def test_comments_a_bare_name_and_a_closing_word():
    (deck,) = api.parse("C  FROM THE FOLDER\nTITLE: Dish\nCASS\n2  E plane\nSTOP\n")
    assert (deck.title, deck.job.magnifications, api.check(deck)) == ("Dish", (2,), ())


def test_a_unit_after_an_answer_is_reported():
    (warning,) = api.check(*api.parse("/CHANNEL/\n1413  MHz"))
    assert warning.text == "'MHz' was taken as a remark"


def test_an_answer_written_as_a_constant_is_explained():
    with pytest.raises(InputError, match="give the answer to MAG on a line of its own"):
        api.parse("/CASS/ MAG=2")
