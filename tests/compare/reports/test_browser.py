"""The three pages in a real browser, on screen and on paper."""

import io
import os
import shutil
import unicodedata
from dataclasses import replace
from datetime import date

import pytest

import deckrun
from deckrun.core.bundled import bundled_decks

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not BROWSER, reason="chromium is not on the path")
MARKUP = '<script>alert(1)</script><img src=//a.invalid/x> & "<b>'
NAME = "a&amp;b" if os.name == "nt" else "<i onclick=x>&amp;"
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=_FLAGS, chromium_sandbox=not is_root)


@pytest.mark.slow
def test_the_pages_need_nothing_show_markup_as_text_and_open_with_a_page_to_sign(
    browser, command, tmp_path, monkeypatch
):
    from pypdf import PdfReader

    box, dipole = tmp_path / "box", replace(deckrun.read("reddy/table1-dipoles"), title=MARKUP)
    box.mkdir()
    deckrun.convert(dipole, box / NAME)
    (box / "printout").write_text(deckrun.listing(deckrun.run(dipole)).replace("47.835", "49.835"))
    # A full first page: every program's fault, and more broken decks than it lists.
    for number, text in enumerate(["2 4 X\nF T T", "PLARY X=", "/CASS/\nX=", "IMPROVE M=X", "DIPOLE D=X"] * 2):
        (box / f"{'long name ' * 9}{number}").write_text(text.replace("X", "1X"))
    monkeypatch.setattr(
        "deckrun.compare.verify.verifying.bundled_decks", lambda: bundled_decks() | {"reddy/table1-dipoles": box / NAME}
    )
    reports = {
        "survey.html": (["survey", box], "1 DIFFERENT", [MARKUP, NAME]),
        "diff.html": (["diff", box / NAME, box / "printout"], "DIFFERENT: 1 of 22 rows", [MARKUP, NAME]),
        "verify.html": (["verify", "reddy/table1"], "Verified: 64 of 66 cells", [MARKUP]),
    }
    for name, (arguments, verdict, texts) in reports.items():
        assert command(*arguments, "--report", name).code in (0, 1)
        tab, events = browser.new_page(), []
        for event in ("console", "pageerror", "dialog", "request"):
            tab.on(event, lambda what, events=events: events.append(getattr(what, "url", None) or str(what)))
        tab.goto((tmp_path / name).as_uri())
        assert [event for event in events if not event.startswith("data:")] == [tab.url]
        assert all(text in tab.inner_text("body") for text in texts)
        assert tab.locator("script, [onclick]").count() == 0
        assert tab.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True]
        assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")
        first, *rest = PdfReader(io.BytesIO(tab.pdf(format="Letter"))).pages
        words = "".join(unicodedata.normalize("NFKC", first.extract_text()).split())
        wanted = str(date.today()), deckrun.__version__, verdict, "What was compared", "What was not shown", "Signature"
        assert rest and [text for text in wanted if "".join(text.split()) not in words] == []
