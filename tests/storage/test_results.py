import csv
import io
import json
from dataclasses import replace

import numpy as np
import pytest

import deckrun
from deckrun import Result, Table
from deckrun.core.errors import Message
from deckrun.storage.csv_tables import read_csv
from deckrun.storage.loading import read_results
from deckrun.storage.openings import saved_kind
from deckrun.workflows.output.saving import write_results

TEXTS = ["=1+1", 'a "b"', "c\nd", "'e", "f;=g", "@h", "é"]


@pytest.fixture(scope="module")
def result():
    columns = {
        "n": np.arange(7) + 2**55,
        "x": np.array([0.1 + 0.2, np.nan, -np.inf, np.inf, 5e-324, -1.0, 1e300]),
        "note": np.array(TEXTS),
    }
    tables = (Table("first", columns, ("n",)), Table("empty", {"k": np.arange(0)}))
    deck = replace(deckrun.read("osuap/b04-747-elevation"), title='="a"\nb')
    return Result(deck, "corrected", {"a": np.float64(1 / 3), "b": None, "c": np.int64(3)}, tables, (Message("hm"),))


def written(results, output_format, **options):
    stream = io.StringIO()
    write_results(results, output_format, stream, **options)
    return stream.getvalue()


def assert_same_columns(found, expected):
    assert list(found.columns) == list(expected.columns)
    for name in expected.columns:
        np.testing.assert_array_equal(found[name], expected[name], strict=True)


@pytest.mark.parametrize("suffix", ["json", "npz"])
def test_a_saved_result_loads_whole(result, tmp_path, suffix):
    deckrun.save(result, tmp_path / f"r.{suffix}")
    loaded = deckrun.load(tmp_path / f"r.{suffix}")
    assert (loaded.deck, loaded.model, loaded.warnings) == (result.deck, "corrected", result.warnings)
    assert loaded.figures == {"a": 1 / 3, "b": None, "c": 3}
    for found, expected in zip(loaded.tables, result.tables, strict=True):
        assert (found.name, found.keys) == (expected.name, expected.keys)
        assert_same_columns(found, expected)


def test_json_is_strict_and_one_line_a_job(result):
    lines = written([result, result], "json").splitlines()
    saved = json.loads(lines[1], parse_constant=pytest.fail)
    assert (len(lines), saved["schema"], saved["deckrun"], saved["program"]) == (2, 1, deckrun.__version__, "osuap")
    assert saved["tables"][0]["columns"]["x"][:3] == [0.30000000000000004, None, None]
    assert saved["deck"]["wings"][1]["corners"][1]["y_in"] == -1200


def test_a_long_column_is_written_in_pieces(result):
    long = replace(result, tables=(Table("t", {"x": np.arange(45_000) / 7, "n": np.arange(45_000)}),))
    assert_same_columns(read_results(written([long], "json").encode(), "")[0]["t"], long["t"])
    assert_same_columns(read_csv(written([long], "csv").encode(), "")[0], long["t"])


def test_json_that_another_tool_wrote_again(result):
    saved = json.loads(written([result], "json"))
    assert len(read_results(json.dumps([saved, saved], indent=2, sort_keys=True).encode("utf-16"), "")) == 2


def test_npz_needs_no_pickle(result, tmp_path):
    deckrun.save(result, tmp_path / "r.npz")
    with np.load(tmp_path / "r.npz", allow_pickle=False) as arrays:
        assert list(arrays["first.note"]) == TEXTS
        assert json.loads(str(arrays["deckrun"]))["title"] == result.title


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"schema": 1', '"schema": 2', "line 1, schema: this file has format version 2.*upgrade"),
        ('"schema": 1', '"other": 1', "not a result that deckrun saved"),
        ("-1.0, ", "", "differ in length"),
        ("-1.0", '"x"', "first.x: expected real values"),
        ('"frequency_ghz"', '"frequency"', "write it with its unit, as frequency_ghz or frequency_mhz"),
        ('"minus": [2]', '"minus": [99]', "listed as infinite"),
        ('"tables"', '"tabels"', 'expected a list under "tables"'),
        ("]}\n", "", "damaged or cut short"),
    ],
)
def test_damaged_json(result, old, new, words):
    with pytest.raises(deckrun.InputError, match=words):
        read_results(written([result], "json").replace(old, new).encode(), "r.json")


def test_damaged_and_foreign_npz(result, tmp_path):
    path = tmp_path / "r.npz"
    deckrun.save(result, path)
    with pytest.raises(deckrun.InputError, match="cut short"):
        read_results(path.read_bytes()[:-100], "r.npz")
    np.savez(path, x=[1])
    with pytest.raises(deckrun.InputError, match="not saved by deckrun"):
        deckrun.load(path)


def test_text_stays_text_in_csv(result):
    text = written([result], "csv")
    assert [row[2] for row in csv.reader(io.StringIO(text))][1:] == [
        "'=1+1",
        'a "b"',
        "c\nd",
        "''e",
        "f;=g",
        "'@h",
        "é",
    ]
    assert '"f;=g"' in text
    assert_same_columns(read_csv(text.encode(), "")[0], result.tables[0])


def test_csv_of_several_jobs(result):
    one, other = (replace(result, tables=(Table("t", {name: np.array([1.5, 2])}),)) for name in "xy")
    text = written([one, one, other], "csv", numbered=True)
    assert text == "job,x\n1,1.5\n1,2.0\n2,1.5\n2,2.0\n\njob,y\n3,1.5\n3,2.0\n"
    assert [list(table.columns) for table in read_csv(text.encode(), "")] == [["x"], ["x"], ["y"]]


def test_choosing_a_table(command):
    arguments = "run", "reddy/half-wave", "--set", "STEP=90", "--format", "csv", "--table"
    assert command(*arguments, "dipole_pattern").out.startswith("d,theta_deg,field,db\n")
    assert "it has dipoles, dipole_pattern" in command(*arguments, "third").err


def test_an_empty_table_is_its_header(result):
    assert written([replace(result, tables=(result["empty"],))], "csv") == "k\n"


@pytest.mark.parametrize(
    "text",
    [
        "a;b\r\n1,5;2\r\n;;\r\n",
        "# by me, today\nTitle,,\n,,\na,b,\n1.5,2,\n",
        "sep=;\na;b\n1,5;2\n",
        '\ufeff"a"\t"b"\n1.5\t2\n\n',
    ],
)
def test_csv_from_a_spreadsheet(text):
    assert saved_kind(text.encode()) == "csv"
    (table,) = read_csv(text.encode(), "")
    assert (list(table["a"]), list(table["b"])) == ([1.5], [2])


@pytest.mark.parametrize(
    ("text", "words"), [("a,b\n1,5,2\n", "line 2.*decimal commas"), ("a,b\n1,2\n3,4\n5,6O\n", "line 4, b: expected")]
)
def test_damaged_csv(text, words):
    with pytest.raises(deckrun.InputError, match=words):
        read_csv(text.encode(), "r.csv")


def test_no_deck_is_taken_for_a_saved_result():
    from deckrun.core.bundled import bundled_decks

    assert {saved_kind(path.read_bytes()) for path in bundled_decks().values()} == {None}
