import re

import pytest

import deckrun
from deckrun.core.bundled import bundled_decks
from deckrun.programs.paas.modules import Edit

CIRCLE = "PLARY IAPTFL=1 XEDGE=8.0\n"
SET = f"{CIRCLE}FILMOD\nSet the following elements to (1.0,0.0)\n"


def read(text):
    (deck,) = deckrun.parse(text)
    return deck


@pytest.mark.parametrize("name", [name for name in bundled_decks() if name.startswith("paas/")])
def test_bundled_decks_are_clean_and_survive_punching(name):
    deck = deckrun.read(name)
    assert deckrun.check(deck) == ()
    assert read(deckrun.punch(deck)) == deck


@pytest.mark.parametrize(
    "text",
    [
        "plary iaptfl=1 xedge=8 LRJ-LRK=2\nfft2dx",
        " $PLARY IAPTFL=1, XEDGE=8., LRJ=2, LRK=2 $\n $FFT2DX $END",
        "&PLARY IAPTFL=1,\n XEDGE=0.8D1, LRJ=2, LRK=2 /\n&FFT2DX /",
    ],
)
def test_notations_agree(text):
    assert read(text) == read("PLARY IAPTFL=1 XEDGE=8.0 LRJ=LRK=2\nFFT2DX -")


@pytest.mark.parametrize(
    "text",
    [
        "FILMOD LRJ=4\nSet the following elements to (1.5,-2.0)\nBlock 6: (12,16), (13,14)-(13,16)\nBlock 7: (1,2)",
        "FILMOD LRJ=4 Set the following elements to (1.5,-2.0) Block 6: (12,16), (13,14)-(13,16) Block 7: (1,2)",
        "* x=1 set to (0,0)\nFILMOD Set to (1.5,-2) Block 6: (12,16), (13,14)-(13,16) Block 7: (1,2)",
        " $FILMOD LRJ=4 $\nset to (15E-1, -2)\nblock 6:\n (12, 16),\n (13,14) - (13,16) ! a strut\nblock 7 (1,2)",
    ],
)
def test_block_lists_in_any_layout(text):
    pairs = [(6, (12, 16), (12, 16)), (6, (13, 14), (13, 16)), (7, (1, 2), (1, 2))]
    edits = tuple(Edit(real=1.5, imaginary=-2.0, block=block, first=first, last=last) for block, first, last in pairs)
    assert read(CIRCLE + text).modules[1].edits == edits


def test_names_are_scoped_and_nothing_leaks_between_jobs():
    first = "TITLE One\nPLARY IAPTFL=1 XEDGE=9 XHOLE=2 IWTFLG=4 LRJ=2\nFILMOD ICNTJ=ICNTK=9 XHOLE=3\nFFT2DX N2=7\n"
    decks = deckrun.parse(first + "TBLS IWTFLG=2\n" + CIRCLE + "FFT2DX -")
    assert [module.hole_radius for module in decks[0].modules[:2]] == [2, 3]
    assert decks[1:] == [read("TBLS IWTFLG=2"), read(CIRCLE + "FFT2DX -")]


def test_work_after_a_transform_is_a_new_job_on_the_same_aperture():
    _, second = deckrun.parse(CIRCLE + "FFT2DX N2=7\nRTI4\nRNDERR UUEXT=9\nFFT2DX -")
    assert second == read(CIRCLE + "RNDERR UUEXT=9\nFFT2DX -")
    assert "from line 1, with every change so far" in str(*deckrun.check(second))


@pytest.mark.parametrize(
    ("text", "line", "expected"),
    [
        ("PLARY IAPTFL=1 XEGDE=8", 1, "did you mean XEDGE"),
        ("PLARY IAPTFL=1 XEDGE=8,5", 1, "decimal comma"),
        ("PLARY IAPTFL=1 XEDGE=8 IWTFLG=5 DB=30 NBAR=", 1, "found nothing"),
        ("PLARY IAPTFL=1", 1, "needs XEDGE"),
        ("PLARY IAPTFL=1 XEDGE=45", 1, "XEDGE up to 32, and 45 needs LRJ=6"),
        ("PLARY IAPTFL=3 NWIDTH=8 NHIGH=65", 1, "NHIGH up to 64"),
        ("PLARY IAPTFL=1 XEDGE=8 LRJ=129", 1, "at most 128"),
        ("PLARY IAPTFL=1 XEDGE=8 IWTFLG=5 DB=-30 NBAR=4", 1, "at least 1 and at most 200"),
        ("PLARY IAPTFL=1 XEDGE=8 IWTFLG=8 DB=87 NBAR=15", 1, "from 15 to 80 dB"),
        ("PLARY IAPTFL=1 XEDGE=8 IWTFLG=7", 1, "not for a circle"),
        ("TBLS IWTFLG=5 DB=30 NBAR=101", 1, "at most 100"),
        ("TBLS IWTFLG=5 NBAR=5", 1, "needs DB"),
        ("TBLS IWTFLG=5 DB=30.0, 30.0", 1, "each value once"),
        ("FFT2DX -", 1, "expected PLARY"),
        (CIRCLE + "TITLE Two\nFFT2DX -", 3, "expected PLARY"),
        (CIRCLE + "FFT2DX N2=17", 2, "at most 16"),
        (CIRCLE + "FFT2DX N2=5", 2, "N2 from 6"),
        (CIRCLE + "FFT2DX LRKIN=13", 2, "LRKIN from 0 to 12"),
        (CIRCLE + "FFT2DX LRJWID=17", 2, "from 1 to 16"),
        (CIRCLE + "RNDERR LRJ=8", 2, "LRJ=4"),
        (CIRCLE + "RNDERR CORRAD=2", 2, "NTYPE=2"),
        (CIRCLE + "FILMOD XHOLE=2", 2, "needs ICNTJ"),
        (CIRCLE + "FILMOD\nBlock 1: (1,1)", 3, "Set the following"),
        (CIRCLE + "FFT2DX\nBlock 1: (1,1)", 3, "belongs to FILMOD"),
        (CIRCLE + " $FILMOD $\nSet to (1,0)\nBlock 1: (1,1)\nBlck 2: (1,1)", 5, "Block n"),
        (SET, 3, "card lost"),
        (SET + "(1,1)", 4, "Block n"),
        (SET + "Block 1:\nBlock 2: (1,1)", 4, "card lost"),
        (SET + "Block 17: (1,1)", 4, "blocks 1 to 16"),
        (SET + "Block 1: (1,17)", 4, "at most 16"),
        (SET + "Block 1: (1,l6)", 4, "letter l"),
        (SET + "Block 1: (1,1)-", 4, "expected"),
        (SET + "Block 1: (5,1)-(2,1)", 4, "lower indices"),
        (CIRCLE + "FILMOD\nSet the following elements to (1,5,0,0)\nBlock 1: (1,1)", 3, "(real,imaginary)"),
        (CIRCLE + "COUPLE", 2, "IELEM=2"),
        (CIRCLE + "ELEMNT IELEM=2 DJ=0.4", 2, "overlap"),
        (CIRCLE + "ELEMNT HEIGHT=0.25", 2, "for dipoles"),
        (CIRCLE + "FFT2DX\nMONTE", 3, "nothing in this job is random"),
        ("PLARY IAPTFL=1 XEDGE=8 XKK=1 LRJ=LRK=99\nFFT2DX N2=12\nMONTE NTRIAL=99999", 3, "trials, not 99,999"),
    ],
)
def test_bad_input_is_located_and_explained(text, line, expected):
    with pytest.raises(deckrun.InputError, match=re.escape(expected)) as caught:
        deckrun.check(read(text))
    assert caught.value.messages[0].place.line == line


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("PLARY IAPTFL=1 XEDGE=8 XEDGE=9", "the last value, 9.0"),
        ("PLARY IAPTFL=1 XEDGE=8 DB=30", "DB has no effect with IWTFLG=0"),
        (CIRCLE + "RNDERR GSDEV=5", "NTYPE=2"),
        ("PLARY IAPTFL=1 XEDGE=8 DELPHK=90\nFFT2DX", "bin P 0, Q 64, outside the window"),
    ],
)
def test_warnings(text, expected):
    assert expected in str(*deckrun.check(read(text)))


def test_a_run_is_read_as_the_scan_prints_it():
    scanned = "PLARY\tIAPTFL-1 XEDGE-32.0 IWTFLG-5 DB-20.0 NBAR-10 LRJ-LRK-4\t\n\tFFT2DX\t-"
    (deck,) = deckrun.parse(scanned)
    assert [deck] == deckrun.parse("PLARY IAPTFL=1 XEDGE=32 IWTFLG=5 DB=20 NBAR=10\nFFT2DX")
    assert not deckrun.check(deck)


def test_a_block_list_may_carry_punctuation_and_a_remark():
    head = "PLARY IAPTFL=1 XEDGE=30\nFILMOD\nSet to (0,0)\n"
    clean = deckrun.parse(f"{head}Block 7: (1,16)\nBlock 8: (1,1)")
    assert deckrun.parse(f"{head}Block 7: (1,16);  Block 8: (1,1).") == clean
    assert deckrun.parse(f"{head}Block 7: (1,16)   the strut\nBlock 8: (1,1)") == clean


@pytest.mark.parametrize(
    ("rest", "said"),
    [
        ("XEDGE=8 WTRAD=4", "WTRAD has no effect"),
        ("XEDGE=8 NBITS=3", "NBITS has no effect"),
        ("XEDGE=8 JRND=3", "JRND has no effect"),
        ("XEDGE=8 BSCAL=.1", "BSCAL has no effect"),
        ("XEDGE=8\nRNDERR NTYPE=2 CORRAD=2", "CORRAD has no effect"),
        ("XEDGE=100 LRJ=LRK=13\nFFT2DX", "fewer than two bins to a lobe.*raise N2 to 10"),
        ("XEDGE=2\nFFT2DX", "holds no sidelobe"),
        ("XEDGE=8 DELPHJ=120\nELEMNT DJ=.25\nFFT2DX LRJWID=16", "out of the visible region .sin θ = 1.33"),
    ],
)
def test_what_would_mislead_gets_a_warning(rest, said):
    (warning,) = deckrun.run(*deckrun.parse(f"PLARY IAPTFL=1 {rest}")).warnings
    assert re.search(said, warning.text)
