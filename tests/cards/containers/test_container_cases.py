"""Containers as tar, gzip, SIMH and macOS leave them, through the commands."""

import json
from pathlib import Path

import pytest

import deckrun
from deckrun.cards.containers import members

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize("name", ["stale-tail.tar", "padded.deck.gz", "ansi-f-padded.tap", "described.tap"])
def test_what_the_usual_tools_read_is_read(command, name):
    code, out, _ = command("survey", CASES / name, "--format", "json")
    assert (code, [row["kind"] for row in json.loads(out)["files"]]) == (0, ["other", "deck"])
    assert deckrun.read(CASES / name).wings == deckrun.read("osuap/b04-747-elevation").wings
    assert command("run", CASES / name).out.count("ROTATED COORDINATES") == 2


def test_links_count_toward_the_limit(command):
    [row] = json.loads(command("survey", CASES / "links.tar.gz", "--format", "json").out)["files"]
    assert "unpacks to more than 256 MB" in str(row)


def test_the_notes_of_macos_leave_a_match_whole(command):
    assert command("diff", CASES / "pod30.deck", CASES / "mac.zip")[::2] == (0, "")
    assert deckrun.diff(CASES / "pod30.deck", CASES / "mac.zip").verdict == "match"


def test_unformatted_fortran_records_are_no_tape(command):
    code, out, _ = command("survey", CASES / "record.bin", "--format", "json")
    assert (code, len(json.loads(out)["files"]), "tape" in out) == (0, 1, False)


def test_unix_compress():
    squares = "".join(f"{n * n}\n" for n in range(2500))
    letters = "".join(f"{chr(65 + n * n % 26)}{chr(97 + n**3 % 23)}\n" for n in range(6000))
    text = squares + "0" * 3000 + letters
    assert members("squares.Z", (CASES / "squares.Z").read_bytes()) == [("squares", text.encode())]
