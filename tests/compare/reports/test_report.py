import hashlib
from datetime import date
from html.parser import HTMLParser
from pathlib import Path

import pytest

import deckrun
from deckrun.core.bundled import bundled_decks

MARKUP = '<script>alert("x")</script> & <b>$\\frac$'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.ids, self.text = [], [], set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]
        self.ids |= {value for name, value in attrs if name == "id"}

    def handle_data(self, data):
        self.text += data


def test_the_report_stands_alone_and_gives_every_reason(command, tmp_path):
    assert command("verify", "osuap/a2", "reddy/table1", "--report", "report.html").code == 0
    page = Page((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert page.tags.count("img") == 2
    assert all(link.startswith("data:") or link[1:] in page.ids for link in page.links)
    for table in deckrun.verify("osuap/a2", "reddy/table1").tables:
        assert table.table.source in page.text
        assert f"{table.cells_matched:,} of {table.cells_compared:,} cells" in page.text
        assert table.known
        assert all(reason in page.text for _, reason in table.known)
    assert "osuap/b04-747-elevation" in page.text
    assert "0.05 degrees, modulo 360 (fine: 0.01)" in page.text


def test_markup_in_a_title_or_a_reason_stays_text(edit_golden, saved, monkeypatch):
    name = "osuap/b01-747-roll"
    *cards, last = bundled_decks()[name].read_text().splitlines()
    deck = saved([*cards, last[:12] + MARKUP], "marked.deck")
    monkeypatch.setattr("deckrun.compare.verify.verifying.bundled_decks", lambda: {name: deck})
    edit_golden("manifest.toml", "at the edge of", "<img src=x> at the edge of")
    edit_golden("table_a3.csv", "-29.14362", "-28.14362")
    page = Page(deckrun.verify("osuap/a3").to_html())
    assert MARKUP in page.text
    assert "<img src=x>" in page.text
    assert ("script" in page.tags, page.tags.count("img")) == (False, 1)
    assert 'new difference: ["E-PHI", 90, 2, "db", 1.0]' in page.text
    assert "FAILED: 1 of 1 tables" in page.text
    assert page.text.index("A match reproduces the original's") < page.text.index("FAILED")


def test_plain_verify_lists_the_cells_with_their_units(command):
    code, out, _ = command("verify", "sims/max-angle", "reddy/table1", "--cells")
    rows = [" ".join(line.split()) for line in out.splitlines()]
    assert (code, sum(row.endswith(" degrees") for row in rows)) == (0, 3)
    assert any(row.startswith("d 5 first_null_beamwidth_deg 36.32 35.9") for row in rows)
    assert "Printed as approximate" in out and "8.6 degrees in theta f" in out
    assert "Printed as approximate" not in command("verify", "sims/max-angle").out


def test_the_report_of_a_diff_states_its_files_its_options_and_the_cost_of_the_faults(command, saved):
    deck = saved("TITLE Half wave\nDIPOLE D=0.5\n", "my.deck")
    printout = saved(command("run", deck).out.replace("47.835", "48.835"))
    options = "--models", "--tolerance", "lobes=1", "--report", "r.html"
    assert command("diff", deck, printout, *options).code == 1
    page = Page(Path("r.html").read_text(encoding="utf-8"))
    first_page = " ".join(page.text.partition("Checked by")[0].split())
    checksums = [hashlib.sha256(path.read_bytes()).hexdigest() for path in (deck, printout)]
    stated = ["DIFFERENT: 1 of", "--tolerance lobes=1", "twice as long", "from 47.8351 to 78.0777", str(date.today())]
    assert [words for words in (*checksums, *stated) if words not in first_page] == []
    assert (page.tags.count("img"), "DIPOLE D=0.5" in page.text, "48.835" in page.text) == (2, True, True)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["diff", "side.txt", "side.txt", "--report", "r.txt"], "must end in .html"),
        (["diff", "side.txt", "side.txt", "--models"], "only a --report"),
        (["diff", "side.txt", "side.txt", "--models", "--report", "r.html"], "needs a deck"),
        (["diff", ".", "side.txt"], "deckrun survey"),
        (["check", "."], "deckrun survey"),
        (["run", "paas/run1"], "did you mean paas/run01?"),
    ],
)
def test_refusals_say_what_to_do(command, saved, tmp_path, arguments, words):
    saved(command("run", "sims/edge").out)
    code, _, err = command(*arguments)
    assert (code, words in err, len(list(tmp_path.iterdir()))) == (2, True, 1)
