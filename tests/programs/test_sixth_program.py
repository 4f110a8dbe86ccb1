"""A new program needs its own parts and one entry in the registry. Every command then takes it."""

import json
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import ClassVar

import numpy as np
import pytest

from deckrun.cards.parameter_lists.single_module import SingleModuleFormat
from deckrun.core.result import Result, Table
from deckrun.core.schema import Deck, Finding, parameter
from deckrun.patterns.frames import UPRIGHT
from deckrun.patterns.sphere_field import FarField
from deckrun.physics.decibels import level_db
from deckrun.plots.figures import new_figure
from deckrun.printouts import typeset_reader
from deckrun.printouts.table_rules import Cuts, Rules, TableRules
from deckrun.printouts.tolerance import Criteria, Tolerance
from deckrun.printouts.typeset_tables import TypesetColumn, TypesetLayout, banner
from deckrun.programs.protocol import Program
from deckrun.programs.registry import PROGRAMS


@dataclass(frozen=True, kw_only=True)
class Doughnut:
    keyword: ClassVar[str] = "DOUGHNUT"
    exponent: float = parameter("EXPO", "power of the sine", minimum=0, maximum=9)


@dataclass(frozen=True, kw_only=True)
class SineDeck(Deck):
    """An antenna whose field is a power of sin θ."""

    program: ClassVar[str] = "sine"
    module: Doughnut = parameter("", "calculation")


class SineField(FarField):
    frame = UPRIGHT

    def __init__(self, program, deck, model):
        super().__init__(deck.origin.name)
        self.exponent = deck.module.exponent

    def raw(self, theta_deg, phi_deg):
        field = np.abs(np.sin(np.radians(theta_deg))) ** self.exponent + 0j
        return field, 0 * field

    def radiated_power(self):
        cosines = (np.arange(2000) + 0.5) / 2000
        return 4 * np.pi * np.mean((1 - cosines**2) ** self.exponent)

    def warnings(self):
        return ()


LAYOUT = TypesetLayout(
    "lobe", "Levels of the doughnut", 1, (TypesetColumn("tilt", "Tilt"), TypesetColumn("db", "dB", ".2f"))
)


def check(deck):
    if deck.module.exponent == 0:
        yield Finding("module.exponent", "this antenna is isotropic", warning="isotropic")


def run(deck, options):
    tilt, exponent = np.arange(15.0, 180, 15), deck.module.exponent
    table = Table("lobe", {"tilt": tilt, "db": level_db(np.sin(np.radians(tilt)) ** exponent)}, ("tilt",))
    return Result(deck, options.model, {"level_at_30_db": float(table["db"][1])}, (table,))


def plot(result):
    figure = new_figure(3, 2)
    figure.add_subplot().plot(result["lobe"]["tilt"], result["lobe"]["db"])
    return figure


SINE = Program(
    name="sine",
    about="a power of the sine",
    deck=SimpleNamespace(DECK=SineDeck),
    reader=SingleModuleFormat(SineDeck),
    checks=SimpleNamespace(check=check),
    model=SimpleNamespace(run=run),
    listing=SimpleNamespace(listing=lambda result: [banner("Sine", result), *LAYOUT.lines(result["lobe"].columns)]),
    printout=SimpleNamespace(
        recognise=lambda lines: typeset_reader.has_caption(lines, [LAYOUT]),
        read=lambda lines: typeset_reader.read_tables(
            typeset_reader.sections(lines, [LAYOUT]), typeset_reader.number_of
        ),
    ),
    rules=SimpleNamespace(RULES=Rules({"lobe": TableRules(Criteria({"db": Tolerance(absolute=0.2)}), Cuts("tilt"))})),
    plot=SimpleNamespace(plot=plot),
    far_field=SimpleNamespace(far_field=SineField),
)


@pytest.fixture(autouse=True)
def registered(monkeypatch, command):
    monkeypatch.setitem(PROGRAMS, SINE.name, SINE)
    Path("a.deck").write_text("DOUGHNUT EXPO=1\n")


def test_run(command):
    code, out, _ = command("run", "a.deck", "--plot", "a.png")
    assert (code, ["30", "-6.02"] in [line.split() for line in out.splitlines()]) == (0, True)
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def test_check(command):
    Path("flat.deck").write_text("DOUGHNUT EXPO=0\n")
    code, out, err = command("check", "flat.deck", "--program", "sine")
    assert (code, "power of the sine" in out, "isotropic" in err) == (0, True, True)


def test_convert(command):
    assert command("convert", "a.deck", "--set", "EXPO=2", "-o", "a.toml").code == 0
    assert command("convert", "a.toml", "--format", "cards").out.split() == ["DOUGHNUT", "EXPO=2.0"]


def test_sweep(command):
    _, out, _ = command("sweep", "a.deck", "--set", "EXPO=1,2", "--format", "json", "--jobs", 1, "--plot", "s.png")
    assert json.loads(out)["tables"][0]["columns"]["level_at_30_db"] == pytest.approx([-6.0206, -12.0412])


def test_export(command):
    assert command("export", "a.deck", "-o", "a.msi").code == 0
    assert "GAIN 1.76 dBi" in Path("a.msi").read_text()


def test_diff_of_its_printout_within_its_own_tolerance(command):
    listing = command("run", "a.deck").out
    Path("near.lst").write_text(listing.replace("-6.02", "-6.12"))
    Path("far.lst").write_text(listing.replace("-6.02", "-6.32"))
    code, out, _ = command("diff", "a.deck", "near.lst", "--plot", "d.png")
    assert (code, out.splitlines()[-1]) == (0, "Match: 11 of 11 rows agree.")
    code, out, _ = command("diff", "a.deck", "far.lst")
    assert (code, out.splitlines()[-1]) == (1, "DIFFERENT: 2 of 11 rows.")
