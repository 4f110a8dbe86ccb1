"""The forms of NAMELIST that gfortran reads, and the groups that it skips."""

import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest

import deckrun
from deckrun.cards.card_file import read_card_file
from deckrun.cards.log import ReadingLog
from deckrun.cards.parameter_lists.typed_lists import bind, read_groups
from deckrun.core.errors import InputError
from deckrun.core.schema import parameter

CASES = Path(__file__).parents[1] / "cases"
UNSET = -9
PROGRAM = """
integer :: i = -9, status
real(8) :: x = -9, d(8) = -9
character(8) :: s = 'NONE'
namelist /in/ i, x, d, s
do
  read(*, nml=in, iostat=status)
  if (status /= 0) exit
  print *, s, i, x, d
  i = -9; x = -9; d = -9; s = 'NONE'
end do
end
"""


@dataclass(frozen=True)
class Sample:
    i: int = parameter("I", "count", default=UNSET)
    x: float = parameter("X", "level", default=UNSET)
    d: tuple[float, ...] = parameter("D", "length", default=())
    s: str = parameter("S", "name", default="NONE", choices=("NONE", "WING"))


# Each with the groups that gfortran finds in it, and the codes of deckrun's warnings.
FORMS = [
    ("&IN D(1:2)=.5,1. /", [Sample(d=(0.5, 1))], ""),
    ("&IN D(:)=.5,1. /", [Sample(d=(0.5, 1))], ""),
    ("&IN D(2:)=.5,1. D(:1)=3. /", [Sample(d=(3, 0.5, 1))], ""),
    ("&IN D(1:3)=.5,1. /", [Sample(d=(0.5, 1))], ""),
    ("&IN D(1:5:2)=1.,2.,3. D(2:4:2)=7.,8. /", [Sample(d=(1, 7, 2, 8, 3))], ""),
    ("&IN D(3:1:-1)=1.,2.,3. /", [Sample(d=(3, 2, 1))], ""),
    ("&IN D( +2 )=2*1. D(1)=4./", [Sample(d=(4, 1, 1))], ""),
    ("&IN D=1.,,3. D(2)=2. /", [Sample(d=(1, 2, 3))], ""),
    ("&IN D=1.,2.,3. D=7. /", [Sample(d=(7, 2, 3))], "given-twice"),
    ("&IN D=1.,2.,3. D=2*,7. /", [Sample(d=(1, 2, 7))], "given-twice"),
    ("&IN D=1.,2.,3. D=,,7. /", [Sample(d=(1, 2, 7))], "given-twice"),
    ("&IN D=02*1.,2*, /", [Sample(d=(1, 1))], ""),
    ("&IN D=1,5 /", [Sample(d=(1, 5))], "comma-or-decimal"),
    ("&IN X=1* I=2 /", [Sample(i=2)], "no-value"),
    ("&IN X= I=2 /", [Sample(i=2)], "no-value"),
    ("&IN X=1,,,I=2 /", [Sample(2, 1)], ""),
    ("&IN,X=1.5Q+1 /", [Sample(x=15)], ""),
    ("&IN X=1  I\n=2 D(1)\n = 3 /", [Sample(2, 1, (3,))], ""),
    ("&IN X ! level\n=\n1 /", [Sample(x=1)], ""),
    ("&IN\tX\t=\t1\t/ the end", [Sample(x=1)], ""),
    ("&IN S=1*'WING    ' /", [Sample(s="WING")], ""),
    (
        '&IN\n I=3          ,\n D= 2*0.50000000000000000       ,\n S="WING    ",\n /',
        [Sample(3, UNSET, (0.5, 0.5), "WING")],
        "",
    ),
    ("CASE1 &IN X=1 /", [Sample(x=1)], "card-skipped"),
    ("&IN X=1 /\n IN X=2,\n I=2 /\n&IN X=3 /", [Sample(x=1), Sample(x=3)], "group-skipped"),
    (" IN X=2 $END\n $IN X=3 $END", [Sample(x=3)], "group-skipped"),
    ("&IN X=1 /\n!&IN X=2 /", [Sample(x=1)], ""),
    ("&IN X=1 /\n!&IN X=2,\n I=2 /", [Sample(x=1)], "card-skipped"),
]
# gfortran reads other groups here than deckrun does, so each has a warning.
DEPARTURES = [
    ("&IN X=1 /\nIN X=2", [Sample(x=1), Sample(x=2)], "group-run"),
    ("$ IN X=1 $END", [Sample(x=1)], "group-run"),
    ("IN X=1 /", [Sample(x=1)], "group-run"),
    ("&IN X=1 / &IN X=2 /", [Sample(x=1), Sample(x=2)], "group-run"),
    ("&IN X=1 /\nC &IN X=2 /", [Sample(x=1)], "group-skipped"),
    ("&IN X=I=2 /", [Sample(2, 2)], "chained-names"),
]


def read(text):
    log = ReadingLog("deck")
    groups = read_groups(read_card_file(text.encode(), "deck"), ("IN",), log)
    records = [bind(group, Sample, log, "in") for group in groups]
    log.raise_errors()
    return records, " ".join(warning.code for warning in log.finish_job().warnings)


@pytest.mark.parametrize(("text", "records", "codes"), [*FORMS, *DEPARTURES, ("&IN X=1;I=2 /", [Sample(2, 1)], "")])
def test_each_form_is_read(text, records, codes):
    assert read(text) == (records, codes)


@pytest.mark.skipif(not shutil.which("gfortran"), reason="needs gfortran")
def test_gfortran_reads_the_same_values_but_for_the_departures(tmp_path):
    (tmp_path / "read.f90").write_text(PROGRAM)
    subprocess.run(["gfortran", "read.f90", "-o", "read"], cwd=tmp_path, check=True)

    def by_gfortran(text):
        printed = subprocess.run([tmp_path / "read"], input=text + "\n", text=True, capture_output=True, check=True)
        rows = [(name, [float(word) for word in words]) for name, *words in map(str.split, printed.stdout.splitlines())]
        return [Sample(int(i), x, tuple(value for value in d if value != UNSET), s) for s, (i, x, *d) in rows]

    assert (len(FORMS), len(DEPARTURES)) == (27, 6)
    assert [text for text, records, _ in FORMS if by_gfortran(text) != records] == []
    assert [text for text, records, _ in DEPARTURES if by_gfortran(text) == records] == []


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("&IN D(1:2)=1.,2.,3. /", "room for 2 values, and 3 are given"),
        ("&IN D(2:1)=1. /", "room for 0"),
        ("&IN D(0)=1. /", "count from 1"),
        ("&IN D(1:2:0)=1. /", "steps that are not 0"),
        ("&IN D(1,2)=1. /", "expected a subscript"),
        ("&IN D(10000)=1.,2. /", "at most 10,000"),
        ("&IN D=1.,,3. /", r"D\(2\) has no value"),
        ("&IN X=,1 /", "missing before a comma"),
        ("&IN D=0,5;1,5 /", "decimal comma"),
        ("&IN X=1 & I=2 /", "found '&'"),
        ("&IN X=1 /\n!&IN X=2 /\n I=2", "outside any module"),
    ],
)
def test_what_has_no_one_meaning_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        read(text)


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("group-switched-off", ["group-skipped"]),
        ("name-before-line-end", []),
        ("bare-ampersand", []),
        ("hash-for-equals", ["keypunch"]),
    ],
)
def test_each_saved_list_gives_the_taylor_circle(name, codes):
    result = deckrun.run(deckrun.read(CASES / f"{name}.nml"))
    assert result.figures["peak"] == pytest.approx(658.904, abs=5e-4)
    assert [warning.code for warning in result.deck.origin.warnings] == codes


def test_a_section_of_a_list_of_dipoles():
    assert deckrun.read(CASES / "subscript-range.nml").module.lengths_wavelengths == (0.5, 1.0)


def test_a_skipped_group_is_named_beside_the_error_that_it_causes():
    with pytest.raises(InputError, match=r"(?s)line 1.* no & or \$ before its name.*needs an aperture"):
        deckrun.parse(" PLARY IAPTFL=1 XEDGE=8. /\n&FFT2DX /")
