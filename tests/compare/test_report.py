from html.parser import HTMLParser

import deckrun
from deckrun.bundled import bundled_decks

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
    assert all(link.startswith("data:image/png;base64,") or link[1:] in page.ids for link in page.links)
    for table in deckrun.verify("osuap/a2", "reddy/table1").tables:
        assert table.table.source in page.text
        assert f"{table.cells_matched:,} of {table.cells_compared:,} cells" in page.text
        assert table.known
        assert all(reason in page.text for _, reason in table.known)
    assert "osuap/b04-747-elevation" in page.text
    assert "0.05, modulo 360 (fine: 0.01)" in page.text


def test_markup_in_a_title_or_a_reason_stays_text(edit_golden, saved, monkeypatch):
    name = "osuap/b01-747-roll"
    *cards, last = bundled_decks()[name].read_text().splitlines()
    deck = saved([*cards, last[:12] + MARKUP], "marked.deck")
    monkeypatch.setattr("deckrun.compare.verify.bundled_decks", lambda: {name: deck})
    edit_golden("manifest.toml", "at the edge of", "<img src=x> at the edge of")
    edit_golden("table_a3.csv", "-29.14362", "-28.14362")
    page = Page(deckrun.verify("osuap/a3").to_html())
    assert MARKUP in page.text
    assert "<img src=x>" in page.text
    assert ("script" in page.tags, page.tags.count("img")) == (False, 1)
    assert 'new difference: ["E-PHI", 90, 2, "db", 1.0]' in page.text
    assert "FAILED: 1 of 1 tables" in page.text
