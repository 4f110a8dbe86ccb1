"""A file is a deck only if most of its cards read as one program's, and a damaged deck is still one."""

import random
import sysconfig
from pathlib import Path

import pytest

import deckrun
from deckrun.core.bundled import bundled_decks
from deckrun.identify.recognising import kind_of

FOREIGN = Path(__file__).with_name("cases") / "foreign"
LIBRARY = Path(sysconfig.get_path("stdlib"))
NOTE = """\
These are the notes on the old study of the array.
We ran the first case again with a larger aperture,
and the card that we changed for it was this one:
PLARY IAPTFL=1 XEDGE=8.O
"""
IMPEDANCES = '"Wire model"\n"Freq MHz","Src #","R","X","SWR"\n' + "".join(
    f"{250 + 5 * row},1,{54.9 + row},{-43.8 + 4 * row:.1f},{2.3 - row / 20:.2f}\n" for row in range(12)
)


@pytest.mark.parametrize(
    "text",
    [
        NOTE,
        NOTE + "The sidelobes came out much as the report says.\n",
        "Budget\n1977 1200\n1978 1500\n1979 1750\n1980 900\n",
        "Triangle 1 2 3\nTriangle 2 3 4\n",
        "/usr/\n/var/\n/etc/\n",
        'format_version = 2\nlicence = "MIT"\nauthors = []\n',
        IMPEDANCES,
    ],
)
def test_a_line_that_could_be_a_card_makes_no_deck(text):
    assert kind_of(text.encode()).kind == "other"


@pytest.mark.parametrize(
    ("text", "program"),
    [
        ("PLARY IAPTFL=1 XEDGE=8.O\nthis one was run again\nFFT2DX -\n", "paas"),
        ("From the red box\nrun in May\nDIPOLE D=O.5\n", "reddy"),
        ("A few words\non this deck\nand more\nand yet more\n &DIPOLE D=O.5 /\nThat is all\n", "reddy"),
        ("DIPOEL D=0.5\n", "reddy"),
        ("/BUDGET/\n1977 1200\n1978 1500\n", "sims"),
        ("BUDGET\n0.3,1.5,O.075\n", "sims"),
        ("/BAKC/\n49.8,.38E-5\n", "sims"),
        ("         0         4        1.\n       25.       20.         1\n", "osuap"),
    ],
)
def test_a_damaged_deck_is_broken_at_a_line(saved, tmp_path, text, program):
    saved(text)
    (row,) = deckrun.survey(tmp_path).files
    assert (row.kind, row.program, row.status) == ("deck", program, "broken")
    assert "line " in row.messages[0]


def test_half_of_the_cards_are_not_most():
    cards = "PLARY IAPTFL=1 XEDGE=8.0\nFFT2DX -\n"
    assert [kind_of((cards + "we ran this again\n" * count).encode()).kind for count in (1, 2)] == ["deck", "other"]


def test_a_named_file_that_only_resembles_a_deck_gets_its_errors(command, saved):
    for verb in ("run", "check"):
        code, _, err = command(verb, saved(NOTE))
        assert code == 2
        assert "line 4, columns 22-24" in err


def test_a_deck_with_misread_digits_stays_its_programs():
    chance = random.Random(25)
    for name, path in bundled_decks().items():
        if path.suffix == ".deck":
            lines = path.read_text().splitlines(keepends=True)
            misread = (line.replace("0", "O").replace("1", "l") if chance.random() < 0.3 else line for line in lines)
            found = kind_of("".join(misread).encode())
            assert (found.kind, found.program) == ("deck", name.partition("/")[0]), name


def test_other_programs_files_are_no_decks_and_no_patterns(command):
    rows = deckrun.survey(FOREIGN).files
    assert [(row.kind, row.status) for row in rows] == [("other", "ok")] * 7
    assert command("survey", FOREIGN).code == 0


def decks_and_broken(folders):
    rows = deckrun.survey([folder for folder in folders if folder.exists()]).files
    return len(rows), [row.path for row in rows if row.kind in ("deck", "printout") or row.status == "broken"]


def test_a_corner_of_pythons_library_holds_no_deck():
    count, found = decks_and_broken(LIBRARY / name for name in ("json", "tomllib", "wsgiref", "test/test_tomllib"))
    assert count > 15
    assert not found


@pytest.mark.slow
def test_pythons_library_and_its_test_data_hold_no_deck():
    count, found = decks_and_broken(path for path in LIBRARY.iterdir() if not path.name.endswith("-packages"))
    assert count > 500
    assert not found
