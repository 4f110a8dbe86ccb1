"""The SIMS listing, plots and live dialogue."""

import os
import select
import subprocess
import sys

import pytest

from deckrun import api
from deckrun.programs.sims.dialogue import converse
from deckrun.programs.sims.listing import free_format


def listing(text, model="legacy"):
    return api.listing(api.run(api.parse(text)[0], model))


@pytest.mark.parametrize("text", ["3", "0", "0.25", "0.28742515", "0.097693351", "3.041263871", "4.230522494E-04"])
def test_free_format_is_as_in_the_appendix(text):
    assert free_format(float(text)) == text


def test_the_roll_holds_prompts_answers_and_the_printed_digits():
    assert listing("/BES/\n19.61586, 22.76008") == "/BES/\n\nX1,X2 19.61586,22.76008\n\n4.230522494E-04\n\n"
    assert "\n   20.   2.921   3.151   3.346   3.514   3.659\n" in listing("/EDGE/")
    assert "MAG 3\n\nFOD,FED,DSD0 0.25    0.75    0.375\n\n   0.050   0.100   0.033   0.133\n" in listing("/CASS/\n3")


def test_legacy_prints_decimal_ties_downward():
    assert "   0.250   0.187   0.187   0.375\n" in listing("/CASS/\n1")


def test_a_failed_root_prints_its_flag_and_no_root():
    assert "START VAL 0.01\nERROR FLAG 3\n*****" in listing("/INTER/\n0.01")
    assert "ERROR FLAG & RESIDUE " in listing("/EDGE/ THF=90 TAPER=5")


def test_an_edge_angle_keeps_the_users_decimals():
    assert listing("/POL/ THF=22.5").splitlines()[-2].split()[0] == "22.5"


@pytest.mark.parametrize(
    ("name", "x", "curves"),
    [
        ("h-table", "Sidelobe ratio", 2),
        ("blockage", "Blockage", 5),
        ("edge-taper", "Sidelobe ratio", 3),
        ("spill-low-sidelobe-feed", "Feed edge angle", 5),
        ("pol-five-tapers", "Feed edge angle", 5),
        ("offset", "u =", 2),
        ("cass", "f/D", 7),
        ("edge", "Feed edge angle", 5),
        ("bes", "x", 3),
        ("bes-envelope", "Sidelobe number", 0),
        ("inter", "x", 3),
        ("j1beam", "Blockage", 1),
        ("back-lobes", "∫", 1),
        ("envelope-coefficient", "Sidelobe number", 0),
        ("channels", "Frequency", 0),
        ("feed-size", "Feed edge angle", 2),
        ("budget-cases", "Design", 4),
        ("max-angle", "Feed edge angle", 10),
    ],
)
def test_each_program_has_a_plot(name, x, curves):
    axes = api.plot(api.run(api.read(f"sims/{name}"))).axes[0]
    assert axes.get_xlabel().startswith(x)
    assert len(axes.get_legend_handles_labels()[1]) == curves
    assert axes.has_data()


def sitting(*typed):
    lines, roll = iter(typed), []

    def ask(prompt):
        line = next(lines, None)
        roll.append(f"{prompt}{line or ''}\n")
        return line

    converse(ask, roll.append, api.run)
    return "".join(roll)


def test_the_dialogue_is_the_listing():
    deck = "/J1BEAM/\n6,0.8899,1.4\n10,0.1\n20,0.2"
    assert listing(deck).removeprefix("/J1BEAM/\n\n") in sitting(*deck.split("\n"))


def test_the_dialogue_explains_a_fault_and_asks_again():
    roll = sitting(
        "/CAS/", "?", "j1beam", "6,1,0.5", "6,0,1", "10", "\x1b", "/BES/", "3", "", "edge H=0", "quit", "pol"
    )
    complaints = [line for line in roll.splitlines() if line.startswith("? ")]
    causes = ["did you mean /CASS/", "expected a program's name", "above H", "lacks B", "expected X1,X2"]
    assert [cause in line for cause, line in zip(causes, complaints, strict=True)] == [True] * 5
    assert "   20.   2.516" in roll
    assert "PROGRAM pol" not in roll


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_the_dialogue_on_a_terminal():
    ours, theirs = os.openpty()
    arguments = [sys.executable, "-m", "deckrun", "run", "--program", "sims"]
    with subprocess.Popen(arguments, stdin=theirs, stdout=theirs, stderr=theirs) as child:
        try:
            for awaited, typed in [(b"PROGRAM ", b"/INTER/\n"), (b"START VAL ", b"3\n"), (b"START VAL ", b"\x04")]:
                shown = b""
                while not shown.endswith(awaited):
                    assert select.select([ours], [], [], 120)[0], shown
                    shown += os.read(ours, 4096)
                os.write(ours, typed)
            assert b"3.041263871" in shown
            assert child.wait(120) == 0
        finally:
            child.kill()
            os.close(ours)
            os.close(theirs)


def test_stop_leaves_a_program():
    lines, prompts = iter(["/BES/", "stop", None]), []
    converse(lambda prompt: prompts.append(prompt) or next(lines), str, api.run)
    assert prompts == ["PROGRAM ", "X1,X2 ", "PROGRAM "]
