"""An archive whose every name misleads, and what each of its rows must say."""

import csv
import gzip
import hashlib
import io
import json
import os
import struct
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

import deckrun
from deckrun.core.bundled import bundled_decks
from deckrun.workflows.survey import tasks

DIPOLE = "TITLE Short dipole\nDIPOLE D=0.3\n"
SQUARE = "PLARY IAPTFL=3 NWIDTH=12 NHIGH=10\nFFT2DX -\n"


def cards(name):
    return bundled_decks()[name].read_text()


def listing(text, model="legacy", **changes):
    return "".join(deckrun.listing(deckrun.run(replace(deck, **changes), model)) for deck in deckrun.parse(text))


def page(text, first, last):
    return "".join(text.splitlines(keepends=True)[first:last])


def altered(text, old, new):
    assert old in text
    return text.replace(old, new, 1)


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def tape(*texts):
    """A SIMH image: each record between two lengths, and a mark after each file."""
    length, mark = struct.pack("<I", 80), bytes(4)
    files = (b"".join(length + line.ljust(80).encode() + length for line in text.splitlines()) for text in texts)
    return b"".join(file + mark for file in files) + mark


def fill(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def snapshot(folder):
    return {
        path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes()) for path in [folder, *folder.rglob("*")]
    }


def deck(program, same_as=None):
    return "deck", program, same_as, None, None


def printout(program, its_deck=None, verdict=None, same_as=None):
    return "printout", program, same_as, its_deck, verdict


OTHER, PATTERN = (("other", None, None, None, None), ("pattern", None, None, None, None))


@pytest.fixture(scope="module")
def archive(tmp_path_factory, scans):
    """The folder, and for each path its kind, program, first copy, deck and verdict."""
    made = tmp_path_factory.mktemp("made")
    roll, elevation, cessna = map(cards, ("osuap/b06-727-roll", "osuap/b04-747-elevation", "osuap/b09-cessna150-roll"))
    fighter, edge, envelopes = map(cards, ("osuap/b12-f4h-roll", "sims/edge", "mangulis/table1-envelopes"))
    roll_listing, cessna_listing = listing(roll), listing(cessna)
    deckrun.convert(deckrun.parse(roll), made / "roll.toml")
    for suffix in ("json", "npz"):
        deckrun.save(deckrun.run(deckrun.parse(DIPOLE)), made / f"dipole.{suffix}")
    deckrun.export(deckrun.parse(roll), made / "roll.cut")
    numbered = "".join(f"{card:72}{10 * n:08}" for n, card in enumerate(roll.splitlines(), 1))
    first_level = cessna_listing.splitlines()[30].split()[6]
    files = {
        "a/photo.jpg": (roll, deck("osuap")),
        "b/ebcdic.txt": (numbered.encode("cp037"), deck("osuap", "a/photo.jpg")),
        "b/results.csv": ((made / "roll.toml").read_bytes(), deck("osuap", "a/photo.jpg")),
        "b/windows.lst": (roll.replace("\n", "\r\n").encode("utf-16"), deck("osuap", "a/photo.jpg")),
        "b/README": (elevation, deck("osuap")),
        ".hidden/cessna.bak": (cessna, deck("osuap")),
        "box 3/no-printout.out": (cards("osuap/b07-727-elevation"), deck("osuap")),
        "box 3/broken.json": (altered(roll, "264.", "2G4."), deck("osuap")),
        "box 3/square.png": (SQUARE, deck("paas")),
        "box 3/square2.png": ("&PLARY NHIGH=10, NWIDTH=12, IAPTFL=3 /\n&FFT2DX /\n", deck("paas", "box 3/square.png")),
        "box 3/wider.png": (SQUARE.replace("12", "14"), deck("paas")),
        "box 3/too-large.doc": (SQUARE.replace("12", "-12"), deck("paas")),
        "c/dipole.zip": (DIPOLE, deck("reddy")),
        "c/envelopes.pdf": (envelopes, deck("mangulis")),
        "p/01.deck": (roll_listing, printout("osuap", "a/photo.jpg", "match")),
        "p/02.deck": (roll_listing.encode("cp037"), printout("osuap", "a/photo.jpg", "match", "p/01.deck")),
        "p/03-loose.toml": (page(cessna_listing, 40, 90), printout("osuap", ".hidden/cessna.bak", "match")),
        "p/04-loose-altered": (
            page(altered(cessna_listing, first_level, f"{float(first_level) - 1:.5f}"), 20, 60),
            printout("osuap", ".hidden/cessna.bak", "different"),
        ),
        "p/05-zeros": (page(roll_listing, 207, 262), printout("osuap")),
        "p/06-other-frequency": (listing(roll, frequency_ghz=1.03), printout("osuap", "a/photo.jpg", "different")),
        "p/07-other-cone": (
            listing(altered(roll, "   90   90   90", "   60   60   90")),
            printout("osuap", "a/photo.jpg", "different"),
        ),
        "p/08-orphan": (listing(fighter), printout("osuap")),
        "p/09-orphan-page": (page(listing(fighter), 30, 80), printout("osuap")),
        "p/10-cut-short": (page(cessna_listing, 0, 80)[:-40], printout("osuap", ".hidden/cessna.bak", "partial")),
        "p/11-scan": (
            page((scans / "faa-rd-77-121-appendix-a.txt").read_text(encoding="utf-8"), 0, 100),
            printout("osuap", "b/README", "partial"),
        ),
        "p/12-untitled": (listing(SQUARE), printout("paas", "box 3/square.png", "match")),
        "p/13-input-fits": (
            listing(SQUARE.replace("12", "14")).replace("140", "141"),
            printout("paas", "box 3/wider.png", "different"),
        ),
        "p/14-input-fits-none": (listing(SQUARE.replace("12", "16")), printout("paas")),
        "p/15-corrected": (listing(DIPOLE, "corrected"), printout("reddy", "c/dipole.zip", "match")),
        "p/16-legacy": (listing(DIPOLE), printout("reddy", "c/dipole.zip", "match")),
        "p/17-roll": (listing(edge), printout("sims", "t/reel.dat/file-002", "match")),
        "p/18-headings-only": (page(roll_listing, 0, 9), printout("osuap")),
        "r/result.deck": ((made / "dipole.json").read_bytes(), ("result", "reddy", None, None, None)),
        "r/result.zip": ((made / "dipole.npz").read_bytes(), ("result", "reddy", "r/result.deck", None, None)),
        "r/grasp.deck": ((made / "roll.cut").read_bytes(), PATTERN),
        "r/range.lst": ("Angle (deg),Gain (dB)\n" + "".join(f"{a},{-a / 9:.1f}\n" for a in range(0, 90, 5)), PATTERN),
        "t/reel.dat": (tape(roll, edge), OTHER),
        "t/reel.dat/file-001": (None, deck("osuap", "a/photo.jpg")),
        "t/reel.dat/file-002": (None, deck("sims")),
        "t/zipped.deck": (zipped({"dir/x.gz": gzip.compress(listing(envelopes).encode()), "note": "Hello"}), OTHER),
        "t/zipped.deck/dir/x.gz/x": (None, printout("mangulis", "c/envelopes.pdf", "match")),
        "t/zipped.deck/note": (None, OTHER),
        "x/cut.gz": (gzip.compress(roll.encode())[:-20], OTHER),
        "x/empty.deck": ("", OTHER),
        "x/fortran.deck": ("      PROGRAM PLOT\n      DIMENSION A(10)\n      CALL DRAW(A)\n      END\n", OTHER),
        "x/nec.deck": ("CM dipole\nCE\nGW 1 9 0 0 -.25 0 0 .25 .001\nGE 0\nEN\n", OTHER),
        "x/notes.deck": ("Dipole tests of May 1977\nare in the red box\n", OTHER),
        "x/picture.lst": (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), OTHER),
    }
    folder = fill(tmp_path_factory.mktemp("box"), {name: data for name, (data, _) in files.items() if data is not None})
    return folder, {name: row for name, (_, row) in files.items()}


def test_every_row_is_right_and_the_folder_is_unchanged(command, archive):
    folder, expected = archive
    before = snapshot(folder)
    code, out, err = command("survey", folder, "--format", "json", "--jobs", 1)
    rows = {row["path"]: row for row in json.loads(out)["files"]}
    assert (code, err, len(before) > 40, snapshot(folder) == before) == (1, "", True, True)
    assert list(rows) == sorted(expected)
    keys = "kind", "program", "same_as", "deck", "verdict"
    assert {path: tuple(row[key] for key in keys) for path, row in rows.items()} == expected
    broken = ["box 3/broken.json", "box 3/too-large.doc", "p/18-headings-only", "x/cut.gz"]
    assert [path for path, row in rows.items() if row["status"] == "broken"] == broken
    assert all(row["messages"] for row in rows.values() if row["status"] != "ok")
    assert rows["box 3/broken.json"]["messages"][0].startswith("line 8, columns 21-30")
    assert rows["p/01.deck"]["title"] == rows["b/ebcdic.txt"]["title"] == "BOEING 727 ROLL PLANE"
    assert rows["b/README"]["sha256"] == hashlib.sha256((folder / "b/README").read_bytes()).hexdigest()
    evidence = {
        "p/01.deck": "its title and its numbers",
        "p/03-loose.toml": "its numbers",
        "p/13-input-fits": "its input",
    }
    assert all(rows[path]["messages"][1].endswith(f" by {words}.") for path, words in evidence.items())


def verdicts(folder, files, **options):
    rows = deckrun.survey(fill(folder, files), **options).files
    return {row.path: (row.deck, row.verdict) for row in rows if row.kind == "printout"}


def test_a_pattern_that_several_aircraft_share_names_no_deck(tmp_path):
    jumbo, trijet = cards("osuap/b05-747-azimuth"), cards("osuap/b08-727-azimuth")
    files = {"747": jumbo, "titled": listing(trijet), "page": page(listing(trijet), 230, 260)}
    assert verdicts(tmp_path, files)["titled"] == (None, None)
    assert verdicts(tmp_path, {"727": trijet}) == {"titled": ("727", "match"), "page": (None, None)}


def test_a_title_outweighs_numbers_which_alone_find_a_renamed_deck(tmp_path):
    roll, cessna = cards("osuap/b06-727-roll"), cards("osuap/b09-cessna150-roll")
    files = {"cessna": cessna, "forged": listing(cessna, title="BOEING 727 ROLL PLANE")}
    assert verdicts(tmp_path, files) == {"forged": ("cessna", "match")}
    forged = deckrun.survey(fill(tmp_path, {"727": roll})).files[-1]
    assert (forged.deck, forged.verdict) == ("727", "different")
    assert "Its numbers are rather those of cessna." in forged.messages


def test_a_title_with_a_date_is_no_mere_page_header(tmp_path):
    dated = replace(deckrun.read("osuap/b06-727-roll"), title="RERUN OF 3/15/77")
    files = {"deck": deckrun.punch(dated), "p": deckrun.listing(deckrun.run(replace(dated, frequency_ghz=1.2)))}
    assert verdicts(tmp_path, files) == {"p": ("deck", "different")}


def test_a_report_that_shows_a_deck_is_no_deck(command, tmp_path):
    fill(tmp_path, {"box/a": cards("osuap/b06-727-roll")})
    command("survey", "box", "--report", "box/report.html")
    assert [row.kind for row in deckrun.survey("box").files] == ["deck", "other"]


def test_a_page_of_nulls_under_a_title_has_its_deck_but_no_verdict(tmp_path):
    roll = cards("osuap/b06-727-roll")
    whole = listing(roll)
    assert verdicts(tmp_path, {"deck": roll, "p": page(whole, 0, 5) + page(whole, 207, 262)}) == {"p": ("deck", None)}


def test_each_printout_is_compared_with_its_own_deck_and_hardly_any_other(tmp_path, monkeypatch):
    compared = []
    monkeypatch.setattr(
        "deckrun.workflows.survey.origins.choosing.diff_sides",
        lambda *sides: compared.append(sides) or tasks.diff_sides(*sides),
    )
    decks = [f"TITLE Trial\nPLARY IAPTFL=1 XEDGE=6 DELPHJ={n}.3\nFFT2DX N2=6\n" for n in range(30)]
    files = {f"deck{n}": text for n, text in enumerate(decks)}
    # Every third printout has lost its title and its input.
    files |= {f"page{29 - n}": page(listing(text), 0 if n % 3 else 5, None) for n, text in enumerate(decks)}
    assert verdicts(tmp_path, files) == {f"page{29 - n}": (f"deck{n}", "match") for n in range(30)}
    assert 30 <= len(compared) < 60


def test_a_fault_of_deckrun_itself_stops_no_other_file(tmp_path, monkeypatch):
    kind_of = tasks.kind_of
    monkeypatch.setattr(tasks, "kind_of", lambda data, name: 1 / 0 if name == "a" else kind_of(data, name))
    rows = deckrun.survey(fill(tmp_path, {"a": DIPOLE, "b": DIPOLE})).files
    assert [(row.kind, row.status) for row in rows] == [("other", "broken"), ("deck", "warning")]
    assert "ZeroDivisionError" in rows[0].messages[0]


def test_workers_an_executor_and_sides_too_large_to_keep_give_the_same_rows(tmp_path, eager_workers, monkeypatch):
    folder = fill(tmp_path, {"a": DIPOLE, "b": SQUARE, "c": listing(DIPOLE), "d": listing(SQUARE), "e": "Hi"})
    steps = []
    alone = deckrun.survey(folder, progress=lambda *step: steps.append(step))
    assert (alone.ok, [row.verdict for row in alone.files].count("match"), steps[-1]) == (True, 2, (10, 10))
    assert deckrun.survey(folder, workers=2).files == alone.files
    monkeypatch.setattr("deckrun.workflows.survey.shelf._MOST_PACKED_CELLS", 0)
    with ThreadPoolExecutor(2) as pool:
        assert deckrun.survey(folder, executor=pool).files == alone.files


def test_several_folders_are_one_archive_and_users_text_stays_text(command, tmp_path):
    titled = "TITLE @1+1 \x1b[2J\nDIPOLE D=0.3\n"
    fill(tmp_path, {"decks/x": titled, "printouts/x": listing(titled)})
    code, out, _ = command("survey", "decks", "printouts", "--models")
    assert (code, "match: decks/x" in out, "\x1b" in out) == (0, True, False)
    assert "beamwidth_3db_deg from" in out and out.endswith("Printouts: 1 matching. Decks: 1 sound.\n")
    assert command("survey", "decks", "printouts", "-o", "rows.csv").out == ""
    first, second = csv.DictReader(Path("rows.csv").read_text(encoding="utf-8").splitlines())
    assert (first["title"][:5], first["deck"], second["deck"]) == ("'@1+1", "", "decks/x")


@pytest.mark.skipif(os.name == "nt", reason="it needs a pipe and links")
def test_what_is_no_plain_file_has_a_row_too(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "lost").symlink_to(tmp_path / "nowhere")
    (tmp_path / "loop").symlink_to(tmp_path)
    with (tmp_path / "film").open("wb") as film:
        film.truncate(200 * 2**20)
    outcome = deckrun.survey(tmp_path)
    assert [(row.path, row.status) for row in outcome.files] == [
        ("film", "warning"),
        ("lost", "broken"),
        ("pipe", "warning"),
    ]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["nowhere"], "no such folder"),
        (["box", "-o", "box/a.csv"], "also an input"),
        (["box", "--report", "r.pdf"], "must end in .html"),
        (["box", "-o", "r.html"], "--report"),
        (["empty"], "holds no files"),
    ],
)
def test_refusals_touch_nothing(command, tmp_path, arguments, words):
    (fill(tmp_path, {"box/a.csv": DIPOLE}) / "empty").mkdir()
    before = snapshot(tmp_path)
    code, _, err = command("survey", *arguments)
    assert (code, words in err, snapshot(tmp_path)) == (2, True, before)


def test_a_page_short_of_room_keeps_what_differs_and_says_what_it_left_out(tmp_path, monkeypatch):
    decks = [f"TITLE Case {n}\nDIPOLE D=0.{n}\n" for n in (3, 4, 5)]
    files = {f"deck{n}": text for n, text in enumerate(decks)} | {
        f"out{n}": listing(text) for n, text in enumerate(decks)
    }
    files["out2"] = altered(files["out2"], "47.835", "49.835")
    outcome = deckrun.survey(fill(tmp_path, files))
    monkeypatch.setattr("deckrun.workflows.survey.survey_page.MOST_PLOTS", 0)
    html = outcome.to_html()
    first_study = html.split("<section")[1]
    assert (html.count("<img"), "<img" in first_study, "Case 5" in first_study) == (1, True, True)
    assert "leaves out 2 of 3 plots" in html and all(row.sha256 in html for row in outcome.files)
    for budget in ("PLOT_BYTES", "STUDY_BYTES", "ROW_BYTES"):
        monkeypatch.setattr(f"deckrun.workflows.survey.survey_page.{budget}", 600)
    html = outcome.to_html()
    assert "3 of 3 plots, and 3 of 3 studies, and 5 of 6 rows" in html and outcome.files[-1].sha256 in html
