"""Every command takes a container where it takes a file."""

import gzip
import zipfile
from pathlib import Path

import pytest

import deckrun

CASES = Path(__file__).parents[1] / "cards" / "cases"
POD = Path(__file__).parents[1] / "compare" / "cases" / "pod.deck"
POD30 = POD.with_name("pod30.deck")
NOTE = "Found in the second drawer."


def listing_of(path):
    return deckrun.listing(deckrun.run(deckrun.read(path)))


def box(files, name="box"):
    with zipfile.ZipFile(name, "w") as archive:
        for inner, content in files.items():
            archive.writestr(inner, content)
    return name


@pytest.mark.parametrize("name", ["simh.tap", "hercules.aws"])
def test_a_tape_image_runs_as_its_deck(command, name):
    assert command("run", CASES / name)[:2] == (0, listing_of(POD))
    assert f"{name}/file-001: osuap deck" in command("check", CASES / name).out
    assert command("convert", CASES / name).out == command("convert", POD).out
    assert deckrun.diff(CASES / name, POD).verdict == "match"


def test_several_decks_run_as_several_jobs_and_the_rest_is_named(command):
    box({"a": POD.read_text(), "note": NOTE, "d/b": "DIPOLE D=0.5", "old": listing_of(POD), "none": ""})
    code, out, err = command("run", "box", "--format", "json")
    assert (code, out.count("\n")) == (0, 2)
    assert "box/note: skipped" in err and "box/none: skipped: the file is empty" in err
    assert "box/old: skipped: this is a printout of osuap" in err
    assert [deck.origin.name for deck in deckrun.read_all("box")] == ["box/a", "box/d/b"]
    for name in ("check", "convert"):
        assert command(name, "box").err.count("skipped") == 3


def test_one_bad_deck_stops_them_all_and_a_box_of_no_decks_says_what_it_holds(command):
    code, out, err = command("run", box({"a": POD.read_text(), "b": "DIPOLE D=O.5"}))
    assert (code, out) == (2, "") and "box/b, line 1" in err
    code, _, err = command("run", box({"a": NOTE, "b": listing_of(POD)}))
    assert code == 2 and "no deck in this container" in err and "printout" in err


def test_a_path_may_lead_into_a_container(command):
    box({"a/roll": POD.read_text(), "a/roll.lst": listing_of(POD)})
    assert command("diff", "box/a/roll", "box/a/roll.lst").code == 0
    assert "did you mean a/roll?" in command("run", "box/a/rol").err
    assert "holds decks such as box/a/roll and printouts such as box/a/roll.lst" in command("diff", POD, "box").err


def test_a_gzipped_printout_diffs_and_a_gzipped_result_loads(command):
    Path("printout").write_bytes(gzip.compress(listing_of(POD30).encode()))
    assert "26 of 26" in command("diff", POD30, "printout").out
    assert command("diff", POD30, "printout", "--set", "FREQ=2").code == 1
    for name in ("r.json", "r.npz"):
        command("run", POD, "-o", name)
        Path("saved").write_bytes(gzip.compress(Path(name).read_bytes()))
        assert deckrun.load("saved").deck == deckrun.read(POD)


@pytest.mark.parametrize("form", ["listing", "json"])
def test_a_box_of_decks_is_compared_with_a_box_of_their_outputs(command, form):
    decks = {"1": "DIPOLE D=0.5", "2": "DIPOLE D=1.25"}
    outputs = {name: command("run", f"{box(decks, 'decks')}/{name}", "--format", form).out for name in decks}
    outcome = deckrun.diff("decks", box({**outputs, "note": NOTE}))
    assert (outcome.verdict, deckrun.diff("decks", box(outputs, "whole")).verdict) == ("partial", "match")
    assert outcome.matched == sum(deckrun.diff(f"decks/{name}", f"box/{name}").matched for name in decks)
    assert [warning.place.file for warning in outcome.warnings if warning.code == "skipped"] == ["box/note"]


def test_a_note_beside_a_table_is_named(command):
    box({"t.csv": command("run", POD, "--format", "csv").out, "note": NOTE})
    code, _, err = command("diff", POD, "box")
    assert code == 0 and "box/note: skipped" in err


def test_a_container_may_be_larger_than_a_deck(command):
    box({"scan": bytes(range(256)) * 2**15 + b"!", "a": POD.read_text()})
    assert command("run", "box")[:2] == (0, listing_of(POD))


def test_a_container_is_never_lost(command):
    content = Path(box({"a": POD.read_text()})).read_bytes()
    assert "also an input" in command("run", "box/a", "-o", "box").err
    with pytest.raises(deckrun.DeckrunError, match="also an input"):
        deckrun.convert(deckrun.read("box"), "box")
    assert "kept as box.~1~" in command("run", POD, "-o", "box").err
    assert Path("box.~1~").read_bytes() == content
