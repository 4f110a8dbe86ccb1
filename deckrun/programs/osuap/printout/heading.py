"""The title, the model and the axis that an OSUAP printout states."""

from __future__ import annotations

import re
from collections.abc import Sequence

from deckrun.printouts.job_heading import JobHeading, models_named
from deckrun.programs.osuap.printout.gain_summary import take_summary

_AXIS = re.compile(r"THO *= *(-?[0-9]*\.[0-9]{5}) *, *PHO *= *(-?[0-9]*\.[0-9]{5})")
_FIRST_BANNER = re.compile(r"ROTATED COORDINATES|COVERAGE, IN DBI|GEOMETRY AS READ|FIELD OF EACH RAY FAMILY")
_REMARK = re.compile(r" *(?:CORRECTED MODEL|\*+)$")
_ROW = re.compile(r"\.[0-9]{5}")
_WORD = re.compile(r"[^\W_]{2}")
"""A title has one. What OCR makes of a rule of stars has none."""
_LINES_ABOVE = 5
_RULE_OF_RELEASE_1 = " " + "-" * 125
OF_RELEASE_1 = {
    "legacy": "was made by deckrun 1.0, whose legacy model had the exact Fock function and other rays",
    "corrected": "was made by deckrun 1.0, whose corrected model had an endless fuselage, as ENDLESS=true gives",
}


def heading(lines: Sequence[str]) -> JobHeading:
    """A title stands above a job's first banner. Only the corrected model is named, so any other job is legacy."""
    filled = [line for line in take_summary(lines)[1] if line.strip()]
    titles: list[str] = []
    models: list[str] = []
    for index in (index for index, line in enumerate(filled) if _FIRST_BANNER.search(line)):
        above = filled[max(index - _LINES_ABOVE, 0) : index]
        nearest = next((line for line in reversed(above) if not _REMARK.match(line)), "")
        if _WORD.search(nearest) and not _ROW.search(nearest):
            titles.append(nearest.strip())
            models += models_named(above) or ["legacy"]
    axes_deg = [
        (float(found[1]), float(found[2])) for line in filled if "THO" in line and (found := _AXIS.search(line))
    ]
    named = tuple(dict.fromkeys(models)) or models_named(filled)
    caveat = OF_RELEASE_1["corrected" if "corrected" in named else "legacy"] if _RULE_OF_RELEASE_1 in filled else ""
    return JobHeading(tuple(titles), named, tuple(dict.fromkeys(axes_deg)), caveat)
