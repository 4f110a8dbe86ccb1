import pytest

from deckrun.programs.reddy import printout


def rows_read(*lines):
    return [(row.keys, row.cells) for table in printout.read(lines) for row in table.rows]


@pytest.mark.parametrize(
    ("caption", "count"),
    [
        ("Table 4: Pron\tosed ampliti\tidehdistrih\tutione for n =\t=40", 40),
        ("Table 5:\tProposed\tamplitude\tdistribution\tfor $n = 80$", 80),
    ],
)
def test_the_damaged_captions_of_the_scan_are_read(caption, count):
    assert printout.recognise([caption])
    assert rows_read(caption, "1.0000\t0.0000") == [((count, count), ("1.0000", "0.0000"))]


def test_a_caption_with_another_word_is_another_table():
    assert not printout.recognise(["Table 6: Measured amplitude distribution for n = 40"])


def test_a_row_beside_run_on_text_is_read_and_the_run_on_text_is_counted_as_unplaced():
    lines = (
        "Table 5: Proposed amplitude distribution for n = 80",
        "-0.1125 0.8875 -0.0875 0.9125\t-0.1625\t0.8375",
        "0.5875 0.4125 0.6125 0.3875\t\t",
    )
    assert rows_read(*lines) == [((80, 34), ("-0.1625", "0.8375"))]
    assert printout.read(lines)[0].unplaced == 1


def test_a_row_out_of_order_does_not_take_another_rows_place():
    rows = ("0.6875 0.3125", "0.7125 0.2875", "0.2625 0.7375", "0.7625 0.2375")
    read = rows_read("Table 5: Proposed amplitude distribution for n = 80", *rows)
    assert [keys for keys, _ in read] == [(80, 68), (80, 69), (80, 71)]
