import tomllib
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import deckrun
from deckrun.core.bundled import bundled_decks
from deckrun.storage.study_writer import write_study
from deckrun.storage.toml_places import key_places
from deckrun.workflows.conversion import deck_text

STUDY = """\
format_version = 1
program = "osuap"
frequency_ghz = 1.5
semi_axis_x_in = 156
semi_axis_y_in = 132.0

[[sources]]
z_in = 10.0

[[sources]]
kind = "SLOT"
z_in = -20.0
"""


def errors_of(text):
    with pytest.raises(deckrun.InputError) as caught:
        deckrun.check(*deckrun.parse(text, "s.toml"))
    return [(message.place.line, message.place.field, message.text) for message in caught.value.messages]


@pytest.mark.parametrize("name", bundled_decks())
def test_every_bundled_deck_goes_to_toml_and_back_to_cards(name):
    decks = deckrun.read_all(name)
    studied = deckrun.parse(deck_text(decks, "toml"))
    assert studied == decks
    if name == "osuap/starter":
        with pytest.raises(deckrun.InputError, match="nose_z_in: no card holds this"):
            deck_text(studied, "cards")
    else:
        assert deckrun.parse(deck_text(studied, "cards")) == decks


@pytest.mark.parametrize(
    "name", ["osuap/b13-f4h-elevation", "paas/run20", "sims/j1beam", "mangulis/simulation", "reddy/ten-elements"]
)
def test_a_study_lists_as_its_deck_does(command, name):
    assert command("convert", name, "-o", "s.toml").code == 0
    assert command("convert", "s.toml", "-o", "s.deck").code == 0
    original = command("run", name, "--jobs", 1).out
    assert len(original) > 200
    assert command("run", "s.toml", "--jobs", 1).out == command("run", "s.deck", "--jobs", 1).out == original


def test_a_typed_study_takes_defaults_and_whole_numbers():
    (deck,) = deckrun.parse(STUDY)
    assert (deck.frequency_ghz, deck.semi_axis_x_in, deck.phi_step_deg) == (1.5, 156.0, 2.0)
    assert [(source.kind, source.z_in) for source in deck.sources] == [("monopole", 10), ("slot", -20)]


def test_comments_give_symbol_and_unit():
    lines = write_study(deckrun.parse(STUDY)).splitlines()
    assert "format_version = 1" in lines
    assert "frequency_ghz = 1.5             # FREQ: frequency [GHz]" in lines


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_a_study_saved_by_windows(encoding):
    assert deckrun.parse(STUDY.replace("\n", "\r\n").encode(encoding)) == deckrun.parse(STUDY)


@settings(max_examples=60)
@given(st.text() | st.sampled_from(['a "b"', "a\nb = 1", "=1+1", "\\", "'''", "\u2028\x1b\x85", "−1\xa0"]))
def test_any_title_stays_text(title):
    deck = replace(deckrun.parse(STUDY)[0], title=title)
    text = write_study([deck])
    assert tomllib.loads(text)["title"] == title
    assert deckrun.parse(text) == [deck]


@pytest.mark.parametrize(
    ("old", "new", "line", "field", "words"),
    [
        ("frequency_ghz", "frequncy_ghz", 3, "frequncy_ghz", "did you mean frequency_ghz?"),
        ("frequency_ghz", "FREQ", 3, "FREQ", "did you mean frequency_ghz?"),
        ("frequency_ghz = 1.5", "", 0, "frequency_ghz", "missing"),
        ("1.5", "1,5", 3, "frequency_ghz", "decimal comma"),
        ("1.5", "1.", 3, "frequency_ghz", "digit on each side"),
        ("1.5", '"1.5"', 3, "frequency_ghz", "remove the quotes"),
        ("1.5", '"127 MHz"', 3, "frequency_ghz", "the unit belongs in the key, as frequency_mhz = 127"),
        ("1.5", "nan", 3, "frequency_ghz", "finite"),
        ("1.5", "true", 3, "frequency_ghz", "expected a number"),
        ("1.5", "1979-05-27", 3, "frequency_ghz", "expected a number"),
        ("1.5", "9" * 400, 3, "frequency_ghz", "too large"),
        ("1.5", "-1", 3, "frequency_ghz", "at least"),
        ("1.5", "1.5\nfrequency_ghz = 2", 4, "frequency_ghz", "twice"),
        ("1.5", "1.5\nplot_scale = 2.5", 4, "plot_scale", "whole number"),
        ("-20.0", "-20.0\nthc_deg = 9", 13, "sources.2.thc_deg", "no such key"),
        ("-20.0", "[1, 2]", 12, "sources.2.z_in", "expected a number"),
        ('"SLOT"', '"horn"', 11, "sources.2.kind", "slot, monopole"),
        ('"osuap"', "“osuap”", 2, "program", "curly quotes"),
        ('"osuap"', '"nec"', 2, "program", "expected one of osuap"),
        ("version = 1", "version = 2", 1, "format_version", "upgrade deckrun"),
    ],
)
def test_a_fault_is_located(old, new, line, field, words):
    ((found_line, found_field, text),) = errors_of(STUDY.replace(old, new))
    assert (found_line, found_field) == (line, field)
    assert words in text


def test_independent_faults_are_reported_together():
    assert [line for line, _, _ in errors_of(STUDY.replace("156", "'a'").replace("z_in", "zs"))] == [4, 8, 12]


def test_a_record_of_several_kinds_needs_its_keyword():
    assert "one of DIPOLE, AMPLITUDE, LINEAR" in errors_of('program = "reddy"\n[module]\nstep_deg = 1')[0][2]


def test_several_jobs_of_several_programs():
    decks = [*deckrun.parse(STUDY), deckrun.read("paas/run01")]
    text = write_study(decks)
    assert deckrun.parse(text) == decks
    ((line, field, _),) = errors_of(text.replace("width = 40", "width = 4.5"))
    assert field == "modules.1.width"
    assert text.splitlines()[line - 1].startswith("width = 40")


def test_places_are_not_misled_by_strings_and_lists():
    text = 'a = """\n[x]\nb = 1""" # [y]\nc = [\n  1, # ]\n]\n[[d]]\n[[d]]\n"e f".g = \'#\'\n[[d.h]]\ni = {j = 1}\n'
    lines = {path: place.line for path, place in key_places(text, "").items()}
    assert lines == {"a": 1, "c": 4, "d": 7, "d.1": 7, "d.2": 8, "d.2.e f.g": 9, "d.2.h": 10, "d.2.h.1": 10} | {
        "d.2.h.1.i": 11
    }


@settings(max_examples=100)
@given(st.integers(0, len(STUDY)), st.integers(0, 4), st.text("[]{}=\"'#.,\n 1ax-\\", max_size=4))
def test_any_damage_gives_a_deck_or_a_located_error(start, length, inserted):
    try:
        decks = deckrun.parse(STUDY[:start] + inserted + STUDY[start + length :], "s.toml")
    except deckrun.InputError as error:
        assert all(message.place.file == "s.toml" for message in error.messages)
    else:
        assert [deck.program for deck in decks] == ["osuap"]
