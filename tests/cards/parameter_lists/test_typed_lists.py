"""Parameter lists in the report's notation and as NAMELIST."""

from dataclasses import dataclass

import pytest
from hypothesis import given
from hypothesis import strategies as st

from deckrun.cards.card_file import read_card_file
from deckrun.cards.log import ReadingLog
from deckrun.cards.parameter_lists.typed_lists import bind, punch_group, read_groups
from deckrun.core.errors import InputError
from deckrun.core.schema import parameter


@dataclass(frozen=True)
class Sample:
    rows: int = parameter("LRJ", "rows", default=1, minimum=1)
    columns: int = parameter("LRK", "columns", default=1)
    level_db: float = parameter("DB", "level", unit="dB", default=0.0)
    weights: tuple[float, ...] = parameter("A", "weights", default=())
    flag: bool = parameter("L", "flag", default=False)
    name: str = parameter("S", "name", default="")


def read(text):
    log = ReadingLog("deck")
    groups = read_groups(read_card_file(text.encode(), "deck"), ("PLARY", "TBLS"), log)
    records = [bind(group, Sample, log, f"steps.{number}") for number, group in enumerate(groups, 1)]
    log.raise_errors()
    return records, "\n".join(map(str, log.finish_job().warnings))


@pytest.mark.parametrize(
    "text",
    [
        "PLARY LRJ=4 LRK=4 DB=150.",
        "plary lrj=lrk=4, db=1.5d2",
        "PLARY LRJ-LRK=4 DB=1.5+2",
        "PLARY LRJ-LRK-4 DB=150",
        "C  A FORTRAN COMMENT, DB=3\nPLARY LRJ-4 LRK-4\nC\n DB=1*150\nEND",
        "PLARY LRJ=LRK=4 DB=150  E plane",
        "PLARY   LRJ = LRK = 4\n        DB = 150   ! a comment",
        "* a comment\nPLARY LRJ=LRK=4 DB=150    AS ON THE WORKSHEET",
        " $PLARY LRJ=4, LRK=4,\n DB=150 $",
        "$PLARY LRJ=4 LRK=4 DB=\n 150 $END",
        " &PLARY LRJ=4,LRK=4,DB=150 /\n &END",
        " &PLARY LRJ=4,LRK=4,DB=150, &END",
    ],
)
def test_each_notation_gives_the_same_record(text):
    assert read(text) == ([Sample(4, 4, 150)], "")


def test_repeats_logicals_quotes_and_usual_values():
    records, _ = read(" $PLARY A=3*1.5,2*0. L=.T. S='IT''S' $\nTBLS -")
    assert records == [Sample(weights=(1.5, 1.5, 1.5, 0, 0), flag=True, name="IT'S"), Sample()]


def test_a_name_given_twice_takes_the_last_value_and_warns():
    records, warnings = read("PLARY DB=20 DB=30")
    assert records == [Sample(level_db=30)]
    assert "columns 16-17, DB: DB is given twice; the last value, 30.0, is used" in warnings


def test_subscripts_may_start_a_list_and_carry_it_on():
    assert read(" $PLARY A(1)=1.,2., A(3)=3. $") == ([Sample(weights=(1, 2, 3))], "")


@pytest.mark.parametrize(
    ("text", "record", "said"),
    [
        ("PLARY DB-22.5", Sample(level_db=22.5), "not for a sign"),
        ("PLARY DB--22.5", Sample(level_db=-22.5), ""),
        ("PLARY A=0.5-2", Sample(weights=(0.005,)), "for a range, list each value"),
        ("PLARY A=0.5, 1,5", Sample(weights=(0.5, 1, 5)), "read as 3 values"),
        ("PLARY A=0.5,1,5", Sample(weights=(0.5, 1, 5)), ""),
        ("PLARY DB=2  radians", Sample(level_db=2), "'radians' was taken as a remark"),
    ],
)
def test_a_doubtful_reading_is_reported(text, record, said):
    records, warnings = read(text)
    assert records == [record]
    assert said in warnings if said else not warnings


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("PLARY LRJJ=4", "no parameter LRJJ; did you mean LRJ?"),
        ("PLAYR LRJ=4", "no module PLAYR; did you mean PLARY?"),
        ("PLARY LRJ=", "LRJ: expected the rows after =, found nothing"),
        ("PLARY LRJ= DB=30", "LRJ: expected the rows after ="),
        ("PLARY LRJ=2.", "column.* LRJ: expected a whole number"),
        ("PLARY LRJ=0", "at least 1"),
        ("PLARY LRJ=1 2", "expected one value"),
        ("PLARY DB=1,5", "decimal comma"),
        ("PLARY A=1,5", "decimal comma"),
        ("PLARY A=1.,,3.", "missing before a comma"),
        ("PLARY DB=3O", "letter O"),
        ("PLARY DB=NaN", "finite"),
        ("PLARY DB=30'", "apostrophe"),
        ("PLARY L=1", "T or F"),
        ("PLARY A(2)=4.", "A.1. has no value"),
        ("PLARY DB(1)=4.", "no subscript"),
        ("PLARY A=.5  l.5", "letter l"),
        ("PLARY A=.5, 1,05", "decimal comma"),
        ("PLARY DB=30 down", "If 'down' starts a remark"),
        ("PLARY DB=30 TBLS DB=20", "TBLS at the start of a card"),
        ("PLARY A=99999*1.", "at most 10,000"),
        (" $PLARY DB=30", "never closed"),
        (" &PLARY DB=1/2 /", "outside any module"),
        ("DB=30\nPLARY -", "outside any module"),
    ],
)
def test_a_bad_list_is_located(text, said):
    with pytest.raises(InputError, match=f"^deck, line 1, .*{said}") as caught:
        read(text)
    assert len(caught.value.messages) == 1


REALS = st.floats(allow_nan=False, allow_infinity=False)


@given(
    st.builds(
        Sample,
        st.integers(1, 10**9),
        st.integers(-(10**9), 10**9),
        REALS,
        st.lists(REALS, max_size=30).map(tuple),
        st.booleans(),
        st.text("Ab1 ,'=/$!", max_size=12),
    )
)
def test_any_record_is_punched_and_read_back_unchanged(record):
    assert read(punch_group("PLARY", record)) == ([record], "")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("PLARY A=\n" + ("1., " * 2000 + "\n") * 6, "line 7, .*at most 10,000 values"),
        ("PLARY A=9000*1.\n" * 40, "line 34: .*more than 300,000 names"),
    ],
    ids=["list", "file"],
)
def test_reading_stops_at_a_limit(text, said):
    with pytest.raises(InputError, match=said):
        read(text)


@pytest.mark.parametrize("card", ["PLARY LRJ=0", "PLAYR -"])
def test_reading_stops_when_the_errors_are_past_counting(card):
    with pytest.raises(InputError) as caught:
        read(f"{card}\n" * 1000)
    assert len(caught.value.messages) == 201
