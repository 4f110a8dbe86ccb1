"""The front end that every reader shares."""

import gzip

import pytest

from deckrun.cards.card_file import MAX_CARD_COLUMNS, MAX_CARDS, read_card_file
from deckrun.cards.file_bytes import MAX_DECK_BYTES, load_bytes
from deckrun.core.errors import InputError

LINES = [" $PLARY NJ=16, DB=-30.0,", "   NBAR=6 $", "", "TITLE   20° SCAN"]


def texts(data):
    return [card.text for card in read_card_file(data, "deck").cards]


@pytest.mark.parametrize("line_end", ["\n", "\r", "\r\n", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "latin-1", "cp1252", "cp037"])
def test_encodings_and_line_ends(encoding, line_end):
    assert texts((line_end.join(LINES) + line_end * 3).encode(encoding)) == LINES


def test_colour_codes_of_a_captured_terminal_are_dropped():
    assert texts("\n".join(f"\x1b[1;32m{line}\x1b[0m" for line in LINES).encode()) == LINES


def test_an_assumed_code_page_is_named():
    (warning,) = read_card_file("\n".join(LINES).encode("latin-1"), "deck").warnings
    assert (warning.place.line, warning.place.first_column) == (4, 11)
    assert "Windows-1252" in warning.text


@pytest.mark.parametrize("encoding", ["ascii", "cp037"])
@pytest.mark.parametrize("label", ["0000", "PAAS", "    "])
def test_sequence_numbers_of_a_tape_image_never_become_data(encoding, label):
    cards = [" $IN A=1.,2.,", "3.," * 24, " 4. $"]
    tape = "".join(f"{card:72}{label}{10 * number:04}" for number, card in enumerate(cards, 1))
    assert texts(tape.encode(encoding)) == cards


def test_a_typed_list_may_run_past_column_72():
    line = "FILMOD VALUES=" + "10, " * 15 + "12345"
    assert len(line) > 72
    assert texts(f"PLARY -\n{line}\nFFT2DX -\n".encode())[1] == line


def test_gcos_cards_and_program_source_are_not_data():
    job = ["$      IDENT   X", "$      FORTRAN", "      CALL PLARY", "$      EXECUTE", "$PLARY NJ=4 $", "$      ENDJOB"]
    (card,) = read_card_file("\n".join(job).encode(), "deck").cards
    assert (card.line, card.text) == (5, "$PLARY NJ=4 $")


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"", "empty"),
        (b" \r\n\x1a", "empty"),
        (b"@RUN\n@FIN\n", "only job control"),
        (bytes(range(256)) * 4, "binary"),
        (b"PLARY IAPTFL=1\nXEDGE=3\x000.0 LRJ=4", "line 2, column 8.*NUL byte"),
        (gzip.compress(b"TBLS -"), "gzip"),
        (b"%PDF-1.4", "a PDF"),
        (b"1\n" * (MAX_CARDS + 1), "lines, the limit"),
        (b"1\n" + b"1" * (MAX_CARD_COLUMNS + 1), "columns, the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_deck_is_refused(data, said):
    with pytest.raises(InputError, match=f"^deck.*{said}"):
        read_card_file(data, "deck")


def test_a_folder_a_huge_file_and_a_misspelt_name_are_refused(tmp_path):
    with (tmp_path / "huge").open("wb") as stream:
        stream.truncate(MAX_DECK_BYTES + 1)
    for path, said in [(tmp_path, "a folder"), (tmp_path / "huge", "8 MB"), ("osuap/b4-747-elevation", "b04-747-elev")]:
        with pytest.raises(InputError, match=said):
            load_bytes(path, MAX_DECK_BYTES)


@pytest.mark.parametrize("label", ["PAASDECK", "RUN0010A"])
def test_a_label_on_most_cards_is_set_aside(label):
    assert texts("".join(f"{line:72}{label}\n" for line in LINES).encode()) == LINES


@pytest.mark.parametrize("value", ["2.25", "1.5E2", "2.  3.5"])
def test_a_real_in_columns_73_to_80_is_data(value):
    line = f"{'DIPOLE D=1.75':73}{value}"
    assert texts(line.encode()) == [line]


def test_a_lone_number_in_columns_73_to_80_is_set_aside_with_a_warning():
    source = read_card_file(f"{'LINEAR N=10,':74}20\n".encode(), "deck")
    assert (source.cards[0].sequence, source.warnings[0].place.first_column) == ("20", 73)


def test_joiners_stay_in_the_words_that_need_them():
    title = "TITLE \u0915\u094d\u200d\u0937 \u06cc\u200c\u062e \U0001f469\u200d\U0001f52c"
    assert texts(f"{title}\nDB=3\u200d0\u200c".encode()) == [title, "DB=30"]
