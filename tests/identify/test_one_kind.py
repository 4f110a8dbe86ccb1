"""A file has one kind, whichever command asks and whatever it is compared with."""

import math
import random

import pytest

import deckrun
from deckrun.compare.diff.reading import SideOptions, read_sides
from deckrun.compare.sides import SideKind
from deckrun.core.bundled import bundled_decks
from deckrun.core.errors import DeckrunError
from deckrun.identify.recognising import kind_of
from deckrun.identify.saved_tables import declared_table
from deckrun.printouts.sheet import figures_table

KINDS = {
    SideKind.DECK: "deck",
    SideKind.LISTING: "printout",
    SideKind.SAVED: "result",
    SideKind.CSV: "result",
    SideKind.PATTERN: "pattern",
}
SMALL_DECKS = ("osuap/a3-747-roll-no-wings", "reddy/half-wave", "sims/cass", "sims/spill", "mangulis/table1-envelopes")
WEIGHTS = "TBLS IWTFLG=5 NSAMP=20 DB=30.0 NBAR=4, 5, 6\n"
HEADINGS = ("", "", "angle,level_db", "theta,gain_db", "theta_deg,db", "alpha,gain", "year,cost", "u,db")


def table(chance):
    step, digits = chance.choice([1, 5, 10, 45]), chance.choice([1, 3, 8, 15])
    heading, separator = chance.choice(HEADINGS), chance.choice(",; \t")
    angles = range(10, 10 + step * chance.choice([2, 5, 8]), step)
    rows = [f"{angle:.1f}{separator}{-20 * math.sin(angle) ** 2:.{digits}f}" for angle in angles]
    return "\n".join(["# remark"] * chance.choice([0, 1, 320]) + [heading.replace(",", separator), *rows, ""])


def mangled(chance, text):
    lines = text.splitlines(keepends=True)
    start = chance.choice([0, 0, chance.randrange(len(lines))])
    return "".join(lines[start : start + chance.choice([3, 12, 40])])


def kind_in_diff(path, other):
    """Return what the file is read as, or None if it is refused."""
    try:
        return KINDS[read_sides(path, other, SideOptions("legacy"))[0].kind]
    except DeckrunError:
        return None


@pytest.fixture(scope="module")
def own_files(tmp_path_factory):
    folder, texts = tmp_path_factory.mktemp("own"), []
    for cards in (WEIGHTS, *(bundled_decks()[name].read_text() for name in SMALL_DECKS)):
        result = deckrun.run(deckrun.parse(cards)[0])
        deckrun.save(result, folder / f"{len(texts)}.csv")
        texts += [cards, deckrun.listing(result), (folder / f"{len(texts)}.csv").read_text()]
    return texts


@pytest.mark.parametrize("seed", range(2))
def test_survey_and_diff_agree_on_every_files_kind(own_files, saved, tmp_path, seed):
    chance = random.Random(seed)
    texts = [table(chance) for _ in range(20)] + [mangled(chance, text) for text in own_files * 2]
    for number, text in enumerate(texts):
        saved(text, f"{number}.txt")
    rows = deckrun.survey(tmp_path).files
    others = deckrun.run("reddy/half-wave"), saved("angle,gain_db\n0,0\n90,-3\n180,-9\n", "measured")
    read = set()
    for row in rows:
        path = tmp_path / row.path
        (kind,) = {kind_in_diff(path, other) for other in (*others, path)}
        is_refused_by_both = kind is None and (row.kind == "other" or row.status != "ok")
        assert kind == row.kind or is_refused_by_both, path.read_text()
        read.add(kind)
    assert read == {"deck", "printout", "result", "pattern", None}


@pytest.mark.parametrize(
    "text",
    [
        "theta,phi,gain_db\n" + "".join(f"90,{phi},{-(math.sin(phi) ** 2):.15f}\n" for phi in range(0, 360, 10)),
        "# remark\n" * 320 + "angle gain_db\n" + "".join(f"{angle} {-angle / 10}\n" for angle in range(0, 90, 10)),
        "0 0.0\n10 -1.5\n20 -6.2\n30 -14.0\n40 -21.3\n",
        "".join(f"{angle}.0 {-angle / 7:.3f} {-angle / 7 - 20:.3f}\n" for angle in range(0, 360, 10)),
    ],
    ids=["15 decimals", "320 comments", "five bare rows", "shaped as SIMS prints"],
)
def test_a_measurement_is_a_pattern_to_both(saved, tmp_path, text):
    path = saved(text)
    assert [row.kind for row in deckrun.survey(tmp_path).files] == ["pattern"]

    assert kind_of(path.read_bytes()).kind == "pattern"
    assert kind_in_diff(path, "reddy/half-wave") == ("pattern" if len(text.split("\n")[0].split()) < 3 else None)


def test_paas_weights_are_a_result_however_few_their_digits(own_files):
    assert own_files[2].startswith("db,nbar,sample,weight\n")
    found = kind_of(own_files[2].encode())
    assert (found.kind, found.program) == ("result", "paas")


def test_a_sweeps_summary_is_a_result(command, tmp_path):
    assert command("sweep", "sims/blockage", "--set", "SLR=20,25", "-o", "sweep.csv").code == 0
    assert kind_of((tmp_path / "sweep.csv").read_bytes()).kind == "result"


def test_a_sims_page_that_starts_below_its_prompt_is_a_printout(saved):
    listing = deckrun.listing(deckrun.run("sims/cass"))
    page = saved(listing[listing.index("FOD,FED,DSD0", listing.index("MAG 2")) :].splitlines()[:18])
    assert kind_of(page.read_bytes()).kind == "printout"
    outcome = deckrun.diff("sims/cass", page)
    assert (outcome.verdict, outcome.compared) == ("match", 14)


def test_a_plot_saved_as_svg_is_a_picture(command, tmp_path):
    assert command("run", "reddy/half-wave", "--plot", "plot.svg").code == 0
    assert [(row.kind, row.messages) for row in deckrun.survey(tmp_path).files] == [("other", ("a picture",))]


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in bundled_decks() if not name.startswith("osuap/b")])
def test_every_table_of_a_run_is_declared(name):
    for deck in deckrun.read_all(name):
        result = deckrun.run(deck, "corrected")
        for found in (*result.tables, *([figures_table(result.figures)] if result.figures else [])):
            declared = declared_table(found.columns)
            assert declared, found.name
            assert not found.keys or (declared.program, declared.name) == (deck.program, found.name)
