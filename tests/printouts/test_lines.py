"""Every program's listing, as printers, tapes and operating systems leave it, and with single numbers changed."""

import re
from functools import cache

import pytest

import deckrun

DECKS = [
    *("osuap/a3-747-roll-no-wings", "paas/run01", "TBLS IWTFLG=8 DB=30, 35 NBAR=4, 5, 6", "sims/cass", "sims/bes"),
    *("mangulis/conclusions", "reddy/table1-dipoles", "reddy/table2-n10"),
]


@cache
def replayed(deck):
    result = deckrun.run(deckrun.parse(deck)[0] if " " in deck else deckrun.read(deck))
    return result, deckrun.listing(result).splitlines()


def spooled(lines):
    """Yield lines with carriage control, a 0 standing for each blank line."""
    for before, line in zip(["x", *lines], lines, strict=False):
        if line:
            yield (" " if before else "0") + line


def paged(lines, header):
    return [text for number, line in enumerate(lines) for text in [header] * (number % 7 == 0) + [line]]


def numbered(lines, tag):
    width = 72 if max(map(len, lines)) <= 72 else 132
    return [line.ljust(width) + tag % (10 * number) for number, line in enumerate(lines, 1)]


SURVIVALS = {
    "job control": lambda lines: ["@RUN ANT,1234", "@XQT", *spooled(lines), "@FIN"],
    "double spaced": lambda lines: [f"0{line}" for line in lines if line],
    "page numbers": lambda lines: paged(lines, "DATE=061577 TIME=1432 PAGE=3"),
    "dates": lambda lines: paged(lines, "  06-15-77  14.532   3"),
    "form feeds for line ends": lambda lines: "".join(line + "\f\n"[bool(n % 9)] for n, line in enumerate(lines)),
    "tape": lambda lines: "".join(line.ljust(132) for line in lines),
    "tape with control": lambda lines: "".join(line.ljust(133) for line in spooled(lines)),
    "sequence numbers": lambda lines: numbered(lines, "%08d"),
    "sequence names": lambda lines: numbered(lines, "ANT%05d"),
}


@pytest.mark.parametrize("survival", SURVIVALS)
@pytest.mark.parametrize("deck", DECKS)
def test_a_listing_reads_as_the_clean_one_does(saved, deck, survival):
    result, lines = replayed(deck)
    rows = deckrun.diff(result, saved(lines)).compared
    found = deckrun.diff(result, saved(SURVIVALS[survival](lines), encoding="cp037" if "tape" in survival else "ascii"))
    assert (found.matched, found.different, found.unreadable, found.unpaired) == (rows, 0, 0, 0)
    assert not any(table.unreadable_cells for table in found.tables)


@pytest.mark.parametrize(
    ("deck", "tables"),
    [
        ("mangulis/simulation", 2),
        ("TBLS IWTFLG=5 DB=30 NBAR=5 XKK=1", 4),
        ("TBLS IWTFLG=1 XKK=1", 2),
        (
            "PLARY IAPTFL=1 XEDGE=8 IWTFLG=1 WTRAD=8 XKK=1\nPDFESTR\nRNDERR UUEXT=20\nELEMNT DJ=1.2 DK=1.2\nFFT2DX\n"
            "MONTE NTRIAL=20",
            5,
        ),
    ],
)
def test_a_changed_result_shows_in_every_table_printed(saved, deck, tables):
    result, lines = replayed(deck)
    clean = deckrun.diff(result, saved(lines))
    assert (clean.ok, len(clean.tables), clean.unreadable, clean.unpaired, clean.notes) == (True, tables, 0, 0, ())
    last_number = re.compile(r"(.*?)([0-9]\.[0-9]{2,})((?:e[-+]\d+)?(?: [ A-Z*]*)?)")
    shapes = {re.sub(r"[-+\d.]+| +|\*", "", line): n for n, line in enumerate(lines) if last_number.fullmatch(line)}
    assert len(shapes) >= tables - 1
    for number in shapes.values():
        start, value, end = last_number.fullmatch(lines[number]).groups()
        changed = f"{start}{(int(value[0]) + 3) % 10}{value[1:]}{end}"
        assert not deckrun.diff(result, saved([*lines[:number], changed, *lines[number + 1 :]])).ok, changed


def test_none_where_the_run_has_a_number_is_a_difference(saved):
    for deck, number in (("paas/run01", r"(?<=SIDELOBE) +-[\d.]+ DB"), ("reddy/table1-dipoles", r" +[\d.]+$")):
        result, lines = replayed(deck)
        assert not deckrun.diff(result, saved([re.sub(number, " none", line) for line in lines])).ok


def test_a_part_that_is_passed_over_is_named(saved):
    result, lines = replayed("PLARY IAPTFL=1 XEDGE=8\nFFT2DX\nRTI4")
    assert "the letter plots" in deckrun.diff(result, saved(lines)).notes[0]
