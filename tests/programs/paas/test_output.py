import io
import re

import pytest

import deckrun

EVERYTHING = """TITLE $\\bad{$ <b>
PLARY IAPTFL=1 XEDGE=8 IWTFLG=4 XKK=1 LRJ=LRK=1
PDFESTR
PLTDVR
RNDERR UUEXT=30
H3DPL CLIP=0.5
ELEMNT DJ=1.2 IELEM=1
FFT2DX N2=6
RTI4
MONTE NTRIAL=5
"""


def test_tbls_has_the_appendices_layout(run):
    lines = [" ".join(line.split()) for line in deckrun.listing(run("TBLS IWTFLG=8 DB=20 NBAR=3, 6")).splitlines()]
    start = lines.index("DB=20")
    assert [line for line in lines[start : start + 8] if line] == [
        "DB=20",
        "A= 0.95277244",
        "NBAR= 3 6",
        "SIGMA= 1.14746191 1.10891059",
        "0 0. 0.",
        "1 -0.04180987 -0.03823956",
    ]


def test_the_letter_plot_is_that_of_figure_9(run):
    """The report has the peak at A and the first sidelobe, 26 dB down, at N."""
    text = deckrun.listing(run("PLARY IAPTFL=1 XEDGE=32 IWTFLG=1\nFFT2DX\nRTI4"))
    (row,) = re.findall(r"(?m)^     0 (.{50,})$", text)
    assert (row[32], min(filter(str.isalpha, row[39:]))) == ("A", "N")


def test_letters_of_an_aperture_show_each_stage(run):
    text = "PLARY IAPTFL=3 NWIDTH=4 NHIGH=2 LRJ=LRK=1\nRTI4 REF=12\nFILMOD\nSet to (5,0)\nBlock 1: (8,7)\nRTI4 REF=12"
    assert re.findall(r"(?m)^     8 (.*)$", deckrun.listing(run(text))) == ["      GGGG", "      *GGG"]


def test_an_empty_aperture_prints_no_nan(run):
    result = run("PLARY IAPTFL=1 XEDGE=1 XHOLE=2\nFFT2DX\nRTI4")
    assert re.search(r"PEAK SIDELOBE +NONE", deckrun.listing(result))
    assert "no active element" in str(*result.warnings)


@pytest.mark.parametrize(
    ("text", "panels"),
    [(EVERYTHING, 14), ("PLARY IAPTFL=1 XEDGE=1 XHOLE=2\nFFT2DX", 4), ("TBLS IWTFLG=5 DB=20, 30", 2), ("TBLS", 1)],
    ids=["everything", "empty", "taylor", "uniform"],
)
def test_plots_draw(run, text, panels):
    figure = deckrun.plot(run(text))
    figure.savefig(io.BytesIO(), format="png", dpi=20)
    assert len(figure.axes) == panels
