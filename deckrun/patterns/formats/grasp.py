"""TICRA GRASP's pattern cuts, `.cut`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import IO

import numpy as np

from deckrun.patterns.blocks import NUMBER, OPENING_LINES, PatternText
from deckrun.patterns.formats.exchange import FOUR_REALS, Heading, real_parts, write_rows
from deckrun.patterns.samples import (
    FREQUENCY,
    LHCP,
    LUDWIG_X,
    LUDWIG_Y,
    PHI,
    RHCP,
    THETA,
    TOTAL,
    Samples,
    joined,
    solver_samples,
)
from deckrun.patterns.sphere_field import FieldGrid

KIND = "GRASP cuts"
_CONTROL_LINE = re.compile(rf"\s*({NUMBER})\s+({NUMBER})\s+(\d+)\s+({NUMBER})\s+(-?\d)\s+([12])\s+([23])\s*$")
_THETA_AND_PHI, _TOTAL_AMPLITUDE = 1, 9
_MAJOR_AND_MINOR = 4
_POLARISATIONS = {_THETA_AND_PHI: (THETA, PHI), 2: (RHCP, LHCP), 3: (LUDWIG_X, LUDWIG_Y)}
"""By ICOMP. A negative one has the same components, about axes that the file does not give."""


def write_cut(heading: Heading, grid: FieldGrid, stream: IO[str], *, conical: bool = False) -> None:
    """Write GRASP cuts: a polar one for each phi short of 360, or a conical one for each theta."""
    swept, fixed = (grid.phi_deg, grid.theta_deg) if conical else (grid.theta_deg, grid.phi_deg[grid.phi_deg < 360])
    step = swept[1] - swept[0] if len(swept) > 1 else 0.0
    for index, constant in enumerate(fixed):
        # Readers know the text line by its first word, and the next by its having seven; the remark is longer.
        stream.write(f"Field data in cuts: {heading.quoted_title}; {heading.remark if index else heading.comment}\n")
        stream.write(f"{swept[0]:17.10E} {step:17.10E} {len(swept):5d} {constant:17.10E} 1 {1 + conical} 2\n")
        cut = np.s_[index, :] if conical else np.s_[:, index]
        write_rows(FOUR_REALS, real_parts(grid.e_theta[cut], grid.e_phi[cut]), stream)


def recognise(lines: Sequence[str]) -> bool:
    """Say whether a line of seven values opens the file, under its text line, and rows of fields follow."""
    opening = [line for line in lines[:OPENING_LINES] if line.strip()]
    return any(
        _CONTROL_LINE.match(control[:200]) and ("." in row or row.split()[0] == "0") and len(row.split()) in (4, 6)
        for control, row in pairwise(opening[:3])
    )


def read(text: PatternText) -> Samples:
    """Return every cut. Repeats of the cuts become sets. Only their lines of text can give a frequency."""
    controls = text.find(_CONTROL_LINE)
    # The line above each control line is the next cut's text.
    ends = [control - 1 for control in controls[1:]] + [len(text.lines)]
    cuts = [_cut(text, control, end) for control, end in zip(controls, ends, strict=True)]
    samples = replace(joined(cuts), remark=" ".join(text.lines[: controls[0]]))
    texts = [range(controls[0]), *([end] for end in ends[:-1])]
    stated = [text.statements(indices, only_frequency=True) for indices in texts]
    if all(len(items) == 1 and len(items[0].values) == 1 for items in stated):
        frequencies_hz = np.repeat([items[0].values[0] for items in stated], [len(cut) for cut in cuts])
        return replace(samples, choices={FREQUENCY: frequencies_hz, **samples.choices})
    return replace(samples, statements=tuple(item for items in stated for item in items))


def _cut(text: PatternText, control: int, end: int) -> Samples:
    words = text.lines[control].split()
    names = {0: "V_INI", 1: "V_INC", 3: "C"}
    first_deg, step_deg, fixed_deg = (text.number(control, words[place], name) for place, name in names.items())
    count, components, is_conical = text.row_count(control, words[2], "V_NUM"), int(words[4]), words[5] == "2"
    if words[6] == "3":
        raise text.error(control, "this is a near field, with three components; expected a far field", "NCOMP")
    if abs(components) not in (*_POLARISATIONS, _MAJOR_AND_MINOR, _TOTAL_AMPLITUDE):
        raise text.error(control, "these cuts hold ratios, which give no level; expected 1 to 4, or 9", "ICOMP")
    indices, is_last = text.filled(control + 1, end), end == len(text.lines)
    if is_last and count < len(indices) <= count + 2:
        # The file ends in the two opening lines of a further cut, which is taken to be as long as this one.
        rows = text.rows(indices[:count], 4)._replace(missing=count)
    else:
        rows = text.rows(indices, 4, count, control)
    if not is_last:
        text.require_whole(rows, control)
    swept, fixed = first_deg + step_deg * np.arange(len(rows.lines)), np.full(len(rows.lines), fixed_deg)
    one, other = rows.complex_pair(0)
    fields = (one, np.zeros_like(one)) if abs(components) == _TOTAL_AMPLITUDE else (one, other)
    cut = solver_samples(KIND, rows.lines, (fixed, swept) if is_conical else (swept, fixed), fields)
    return replace(_named(cut, components), missing=rows.missing)


def _named(cut: Samples, components: int) -> Samples:
    """Give their true names to two components that were read as E-theta and E-phi."""
    if components == _THETA_AND_PHI:
        return cut
    total = replace(cut, levels_db={TOTAL: cut.levels_db[TOTAL]}, phases_deg={})
    if components not in _POLARISATIONS:
        left_over = (f"the polarisation that ICOMP {components} gives",)
        return replace(total, reading="the total field at each theta and phi", passed_over=left_over)
    one, other = _POLARISATIONS[components]
    levels_db = {**total.levels_db, one: cut.levels_db[THETA], other: cut.levels_db[PHI]}
    return replace(total, reading="the levels of two components at each theta and phi", levels_db=levels_db)
