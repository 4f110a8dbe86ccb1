"""Mangulis and Reddy listings, read back by `diff`."""

import pytest

from deckrun import api
from deckrun.compare.diff.diffing import diff
from deckrun.core.bundled import bundled_decks
from deckrun.programs.mangulis import printout as mangulis
from deckrun.programs.reddy import printout as reddy

READERS = {"mangulis": mangulis, "reddy": reddy}


@pytest.fixture
def compare(saved):
    def counts(deck, text, **options):
        found = diff(deck, saved(text), **options)
        return found.compared, found.different, found.unreadable

    return counts


@pytest.mark.parametrize("name", [name for name in bundled_decks() if name.startswith(tuple(READERS))])
def test_each_listing_is_read_back_whole_by_its_own_reader_alone(name, compare):
    result = api.run(api.read(name))
    text, cards = api.listing(result), bundled_decks()[name].read_text().splitlines()
    assert [key for key, reader in READERS.items() if reader.recognise(text.splitlines())] == [result.program]
    assert not any(reader.recognise(cards) for reader in READERS.values())
    printed_twice = len(result["sidelobes"]) if name == "mangulis/simulation" else 0
    assert compare(result, text) == (sum(map(len, result.tables)) + printed_twice, 0, 0)


def test_table_i_as_the_report_sets_it(compare):
    text = "TABLE I\nENVELOPE VALUES\n\nθ\tFou, db\tFot, db\n1°\t-14.4\t-16.9\n6°\t-29.9\t-47.6\n45°\t-44.9\t-77.8\n"
    assert compare("mangulis/table1-envelopes", text) == (3, 1, 0)


def test_table_1_as_the_paper_sets_it(compare):
    text = (
        "Table 1: Characteristics of dipole antenna by varying its length\n"
        "λ/2\t2\t47.790\t173.770\n1λ\t4\t26.690\t87.725\n3λ/2\t6\t20.830\t68.710\n5λ\t20\t10.810\t36.320\n"
        "Table 2: Something else\n2 8 1.0 1.0\n"
    )
    assert compare("reddy/table1-dipoles", text) == (4, 1, 0)
    assert compare("reddy/table1-dipoles", text, model="corrected") == (4, 4, 0)


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        ("   -0.7000   0.3000\n", "", (9, 0, 0)),
        ("   -0.7000   0.3000\n", "   -0.7000\t0.3000\n\n8506\nTable 2: Continue\n", (10, 0, 0)),
        ("-0.7000   0.3000", "0.3000   -0.7000", (10, 1, 0)),
        ("-0.7000   0.3000", "-0.7O00   ******", (9, 0, 1)),
        ("-0.7000   0.3000", "-0.7000   0.3 000", (9, 0, 1)),
    ],
)
def test_damage_to_one_amplitude_leaves_the_others_in_place(old, new, counts, compare):
    result = api.run(api.read("reddy/table2-n10"))
    assert compare(result, api.listing(result).replace(old, new)) == counts


def test_a_title_is_never_taken_for_a_row_or_a_caption():
    decks = api.parse("DIPOLE D=1.0\nTITLE 1 2 3\nDIPOLE D=2.0\nTITLE Envelope Values\nDIPOLE D=3.0")
    lines = "".join(api.listing(api.run(deck)) for deck in decks).splitlines()
    (table,) = reddy.read(lines)
    assert ([row.keys for row in table.rows], table.unplaced) == ([(1,), (2,), (3,)], 0)
    assert not mangulis.recognise(lines)
