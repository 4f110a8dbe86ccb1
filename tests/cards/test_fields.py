"""The field reader against what gfortran reads from the same text. `·` is a blank."""

import shutil
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from deckrun.cards.fields import punch_field, read_field

ERROR = "error"
KINDS = {"I": int, "F": float, "L": bool}
AGREED = [
    ("BN,F10.0", "···123.456", 123.456),
    ("BN,F10.0", "········90", 90),
    ("BN,I5", "··12·", 12),
    ("BN,F10.0", "90········", 90),
    ("BZ,I5", "··12·", 120),
    ("BZ,I5", "1·2·3", 10203),
    ("BZ,F10.0", "90········", 9e9),
    ("BZ,F10.0", "90.·······", 90),
    ("BZ,F10.0", "····1.5E2·", 1.5e20),
    ("BN,F10.0", "····1.5E2·", 150),
    ("BN,I5", "·····", 0),
    ("BN,F10.0", "··········", 0),
    ("BN,F5.0", "····-", 0),
    ("BN,F5.0", "····.", 0),
    ("BN,I5", "····-", ERROR),
    ("BN,F6.0", "-··1.5", -1.5),
    ("BN,I5", "··12.", ERROR),
    ("BN,F10.0", "·····1.5D2", 150),
    ("BN,F10.0", "·····1.5e2", 150),
    ("BN,F10.0", "·····1.5+2", 150),
    ("BN,F10.0", "·····1.5-2", 0.015),
    ("BN,F10.0", "···1.5E·02", 150),
    ("BZ,F10.0", "···1.5E·02", 150),
    ("BN,F10.0", "······15E2", 1500),
    ("BN,F10.0", "······1.5E", ERROR),
    ("BN,F10.0", "·······1O.", ERROR),
    ("BN,F10.0", "**********", ERROR),
    ("BN,F10.0", "·····1.2.3", ERROR),
    ("BN,L5", "····T", True),
    ("BN,L5", "TABLE", True),
    ("BN,L5", "··f··", False),
    ("BN,L7", ".FALSE.", False),
    ("BN,L5", "····1", ERROR),
]
# Each has its reason in docs/input.md. The values are gfortran's, then deckrun's.
DEPARTURES = [
    ("BN,I5", "1·2·3", 123, ERROR),
    ("BN,F10.0", "·······NaN", "NaN", ERROR),
    ("BN,F10.0", "·······1,5", 1, ERROR),
    ("BN,L5", "·····", ERROR, False),
    ("BN,L5", "FTT··", False, ERROR),
]


def ours(descriptor, text):
    try:
        return read_field(text.replace("·", " "), KINDS[descriptor[3]], blanks_are_zeros=descriptor[:2] == "BZ")
    except ValueError:
        return ERROR


@pytest.mark.parametrize(("descriptor", "text", "value"), AGREED + [(*row[:2], row[3]) for row in DEPARTURES])
def test_a_field_is_read_by_fortrans_rules(descriptor, text, value):
    assert ours(descriptor, text) == value


@pytest.mark.skipif(not shutil.which("gfortran"), reason="gfortran is not installed")
def test_the_tables_above_are_what_gfortran_reads(tmp_path):
    rows = AGREED + DEPARTURES
    lines = ["integer i, status", "real(8) f", "logical l", "open(1, file='cards')"]
    for descriptor, text, *_ in rows:
        variable = descriptor[3].lower()
        lines += [
            f"rewind(1); write(1, '(A)') '{text.replace('·', ' ')}'; rewind(1)",
            f"read(1, '({descriptor})', iostat=status) {variable}",
            "if (status /= 0) print *, 'error'",
            f"if (status == 0) print *, {variable}",
        ]
    (tmp_path / "fields.f90").write_text("\n".join([*lines, "end", ""]))
    subprocess.run(["gfortran", "fields.f90", "-o", "fields"], cwd=tmp_path, check=True)
    printed = subprocess.check_output([tmp_path / "fields"], cwd=tmp_path, text=True).split()
    words = {"T": True, "F": False, ERROR: ERROR, "NaN": "NaN"}
    assert [words[word] if word in words else float(word) for word in printed] == [row[2] for row in rows]


@given(st.integers(-99999, 99999), st.integers(-99, 99))
def test_a_real_of_five_digits_is_punched_exactly(digits, exponent):
    value = float(f"{digits}e{exponent}")
    text = punch_field(value, float, 10)
    assert (len(text), read_field(text, float)) == (10, value)
