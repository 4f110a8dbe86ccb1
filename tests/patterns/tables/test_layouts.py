"""One pattern, written in random layouts and units."""

import re
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt

import deckrun
from deckrun.programs.osuap.model import field_at

ANGLES_DEG = np.arange(0, 360, 7.5)
LEVELS = {
    "db": (["Gain (dBi)", "dB", "S21(DB)", "level_dbm", "Amplitude [dB]", "RSSI"], lambda db: db - 12),
    "loss": (["Attenuation (dB)", "Loss", "dB down", "dB"], lambda db: -db),
    "field": (["Relative Field", "Voltage (mV)", "E (V/m)", "Amplitude", "level"], lambda db: 10 ** (db / 20)),
    "power": (["Power (mW)", "Gain (linear)", "GainTotal []", "Relative power", "Gain"], lambda db: 10 ** (db / 10)),
}
ANGLE_HEADINGS = {"degrees": ["Angle", "Phi [deg]", "azimuth_deg", "Winkel", "x"], "radians": ["angle (rad)", "Phi"]}
SETTLED_BY_AN_OPTION = re.compile(r"--level|--angle-column|--angle-unit")


@pytest.fixture(scope="module")
def deck():
    return deckrun.with_settings(deckrun.read("osuap/b06-727-roll"), {"POSITION": 20, "DPHI": 30})


@pytest.fixture(scope="module")
def level_db(deck):
    field = np.abs(field_at(deck, 90, ANGLES_DEG)[1])
    return 20 * np.log10(field / field.max())


def written(seed, level_db):
    """Return a file's text, and the options that would settle it."""
    random = np.random.default_rng(seed)

    def pick(choices):
        return list(choices)[random.integers(len(choices))]

    scale, unit = pick(LEVELS), pick(["degrees"] * 3 + ["radians"])
    angles = ANGLES_DEG - 360 * (pick([180, 360]) < ANGLES_DEG)
    order = pick([np.arange(len(angles)), np.argsort(-angles), random.permutation(len(angles))])
    columns = [
        (
            pick(ANGLE_HEADINGS[unit]),
            [f"{a:.5f}" for a in (np.radians(angles) if unit == "radians" else angles)[order]],
        ),
        (pick(LEVELS[scale][0]), [format(v, pick([".6f", ".4e"])) for v in LEVELS[scale][1](level_db)[order]]),
    ]
    extras = {
        "Phase (deg)": [f"{phase:.1f}" for phase in random.uniform(-180, 180, len(order))],
        "Freq (MHz)": ["1000"] * len(order),
        "Temperature": [f"{degrees:.1f}" for degrees in random.uniform(20, 22, len(order))],
        "remark": ["dry"] * len(order),
    }
    columns += [column for column in extras.items() if random.random() < 0.2]
    places = random.permutation(len(columns))
    index = [("No", [str(row + 1) for row in range(len(order))])] * (random.random() < 0.2)
    columns = index + [columns[place] for place in places]
    separator, mark = pick(
        [(",", "."), (", ", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), ("   ", "."), ("  ", ",")]
    )
    lines = [separator.join(row).replace(".", mark) for row in zip(*(cells for _, cells in columns), strict=True)]
    headings = pick([None, "", "", "# "])
    opening = pick([[], ["Boeing 727, roll plane"], ["Date,1977-03-04", "Points,48", ""], ["% range 2"]])
    opening += [] if headings is None else [headings + separator.join(heading for heading, _ in columns)]
    numbers = [len(index) + 1 + list(places).index(place) for place in (0, 1)]
    options = {"level": scale, "angle_unit": unit, "angle_column": numbers[0], "level_column": numbers[1]}
    return pick(["\n", "\r\n"]).join([*opening, *lines, *pick([[], ["END"], ["", "Max,0.0"]]), ""]), options


def verdict_or_refusal(deck, path):
    try:
        return deckrun.diff(deck, path).verdict
    except deckrun.InputError as error:
        assert SETTLED_BY_AN_OPTION.search(str(error)), path.read_text()[:400]
        return "refused"


@pytest.mark.slow
def test_any_layout_matches_or_is_refused_for_a_cause_and_a_changed_lobe_never_matches(deck, level_db, saved):
    verdicts = []
    for seed in range(200):
        content, options = written(seed, level_db)
        verdicts.append(verdict_or_refusal(deck, saved(content)))
        assert verdicts[-1] in ("match", "refused"), (seed, content[:400])
        if verdicts[-1] == "refused":
            assert deckrun.diff(deck, saved(content), **options).verdict == "match", (seed, content[:400])
        lobe = np.abs(ANGLES_DEG - ANGLES_DEG[level_db > -30][seed % 30]) < 10
        changed = written(seed, level_db + (3 if seed % 2 else -3) * lobe)[0]
        assert verdict_or_refusal(deck, saved(changed)) in ("different", "refused"), (seed, changed[:400])
    assert verdicts.count("match") > 110


def write_xlsx(path, sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)


def write_xls(path, sheets):
    book = xlwt.Workbook()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for number, row in enumerate(rows):
            for place, cell in enumerate(row):
                sheet.write(number, place, cell)
    book.save(str(path))


def write_ods(path, sheets):
    def cell(value):
        if isinstance(value, float):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        return f'<table:table-cell office:value-type="string"><text:p>{value or ""}</text:p></table:table-cell>'

    tables = "".join(
        f'<table:table table:name="{title}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        + "</table:table>"
        for title, rows in sheets.items()
    )
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])
def test_a_workbook_is_read_whatever_its_name(deck, level_db, tmp_path, write):
    rows = [
        ["Roll plane"],
        [None, "Angle", "Gain (dBi)"],
        *([None, *map(float, row)] for row in zip(ANGLES_DEG, level_db, strict=True)),
    ]
    path = tmp_path / "book"
    write(path, {"Notes": [["measured in the rain"]], "Run 1": rows})
    assert deckrun.diff(deck, path).verdict == "match"
    write(path, {"Run 1": rows, "Run 2": [*rows[:9], [None, 52.5, "n/a"], *rows[10:]]})
    with pytest.raises(deckrun.InputError, match="choose with --where 'sheet=Run 1'"):
        deckrun.diff(deck, path)
    assert "line 10." in " ".join(deckrun.diff(deck, path, where={"sheet": "run 2"}).notes)
    path.write_bytes(path.read_bytes()[:-300].replace(b"\0", b"\1"))
    with pytest.raises(deckrun.InputError):
        deckrun.diff(deck, path)


def test_a_workbook_with_one_far_cell_is_refused_before_it_is_loaded(deck, tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(deckrun.InputError, match="more than 10,000,000 cells"):
        deckrun.diff(deck, tmp_path / "far.xlsx")


def rows_of(layout, level_db):
    wrong = np.roll(level_db, 5)
    return [
        layout.format(a=a, db=f"{db:.3f}", wrong=f"{other:.3f}")
        for a, db, other in zip(ANGLES_DEG, level_db, wrong, strict=True)
    ]


@pytest.mark.parametrize(
    ("parts", "options"),
    [
        (["Angle,900 MHz,1 GHz", ("{a},{wrong},{db}",)], {}),
        (["Angle\tGain 1000MHz (dBi)\tGain 1100MHz (dBi)", ("{a}\t{db}\t{wrong}",)], {}),
        (["f,angle,dB", ("900,{a},{wrong}",), ("1000,{a},{db}",)], {}),
        (["Frequency: 0.9 GHz", "angle dB", ("{a} {wrong}",), "", "Frequency: 1 GHz", "angle dB", ("{a} {db}",)], {}),
        (["Angle,Gain", "deg,dBi", ("{a},{db}",)], {"level": "db"}),
        (["Angle,Co (dB),Gain (dB)", ("{a},{db},{wrong}",)], {"level_column": "co (db)"}),
        (["Angle,900,1000", ("{a},{wrong},{db}",)], {"level_column": "1000"}),
        (["angle,pol,dB", ("{a},H,{wrong}",), ("{a},V,{db}",)], {"where": {"pol": "v"}}),
        (["E plane", ("{a} {wrong}",), "H plane", ("{a} {db}",)], {"where": {"set": 2}}),
        (["theta,phi,db", ("90,{a},{db}",)], {}),
        (["phi/theta,60,90", ("{a},{wrong},{db}",)], {"where": {"theta": 90}}),
        (["time,angle,dB", ("1977-03-04 12:00:01,{a},{db}",)], {}),
    ],
)
def test_one_pattern_is_found_among_several(deck, level_db, saved, parts, options):
    lines = [line for part in parts for line in ([part] if isinstance(part, str) else rows_of(part[0], level_db))]
    outcome = deckrun.diff(deck, saved(lines), **options)
    assert (outcome.verdict, outcome.compared) == ("match", 48)
    if options.keys() & {"level_column", "where"} and "theta" not in options.get("where", {}):
        with pytest.raises(deckrun.InputError, match=r"choose .*with --(level-column|where)"):
            deckrun.diff(deck, saved(lines))


def test_a_sphere_of_complex_fields_is_read(deck, saved):
    theta, phi = (angle.ravel() for angle in np.mgrid[30:151:30, 0:360:45])
    fields = [part for field in field_at(deck, theta, phi) for part in (field.real, field.imag)]
    rows = [" ".join(f"{value:.6f}" for value in row) for row in zip(theta, phi, *fields, strict=True)]
    assert deckrun.diff(deck, saved(["Theta Phi Re(Etheta) Im(Etheta) Re(Ephi) Im(Ephi)", *rows])).matched == 40


def test_one_direction_at_many_frequencies_is_no_pattern(deck, saved):
    rows = [f"0,0,{mhz},{mhz / 300}" for mhz in range(400, 1400, 100)]
    with pytest.raises(deckrun.DeckrunError, match="one direction only"):
        deckrun.diff(deck, saved(["Theta (deg),Phi (deg),Frequency (MHz),Gain (dBi)", *rows]))


def test_a_cross_polar_column_or_a_remark_among_the_rows_makes_a_match_partial(deck, level_db, saved):
    crossed = saved(["angle,gain_dbi,cross_pol_dbi", *rows_of("{a},{db},{wrong}", level_db)])
    assert [deckrun.diff(deck, crossed, level_column=column).verdict for column in (None, 2)] == ["partial", "match"]
    rows = rows_of("{a} {db}", level_db)
    outcome = deckrun.diff(deck, saved([*rows[:9], "turntable stalled", *rows[9:]]))
    assert (outcome.verdict, "the text at line 10" in " ".join(outcome.notes)) == ("partial", True)
