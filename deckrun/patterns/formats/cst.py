"""CST's far-field source, `.ffs`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import IO

import numpy as np

from deckrun.patterns.blocks import OPENING_LINES, PatternText
from deckrun.patterns.formats.exchange import FOUR_REALS, VOLTS_AT_ONE_WATT, Heading, real_parts, write_rows
from deckrun.patterns.samples import Samples, joined, solver_samples
from deckrun.patterns.solver_fields import LocalAxes
from deckrun.patterns.sphere_field import FieldGrid

_NOTE_MARK = "// Note: "
KIND = "CST far-field source"
_COMMENT = re.compile(r"\s*//")
_VALUES_PER_FREQUENCY = 4
"""Three powers, and then the frequency."""
_COLUMNS = "phithetareethetaimethetareephiimephi"
_AXES = {"position": (0.0, 0.0, 0.0), "zaxis": (0.0, 0.0, 1.0), "xaxis": (1.0, 0.0, 0.0)}
_HARMLESS = {"version", "radiatedpower", "acceptedpower", "stimulatedpower"}


def write_ffs(heading: Heading, grid: FieldGrid, stream: IO[str]) -> None:
    """Write a CST far-field source, in volts for 1 W radiated. Readers search for the comments, word for word."""
    items = {
        "Version:": "3.0",
        "Data Type": "Farfield",
        "#Frequencies": "1",
        "Position": "0 0 0",
        "zAxis": "0 0 1",
        "xAxis": "1 0 0",
        "Radiated/Accepted/Stimulated Power , Frequency": f"-1\n-1\n-1\n{heading.frequency_hz:.10e}\n",
        ">> Total #phi samples, total #theta samples": f"{len(grid.phi_deg)} {len(grid.theta_deg)}",
    }
    stream.write("// CST Farfield Source File\n")
    stream.writelines(f"{_NOTE_MARK}{line}\n" for line in (heading.remark, *heading.notes))
    stream.writelines(f"\n// {comment}\n{value}\n" for comment, value in items.items())
    stream.write("\n// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi):\n")
    for index, phi in enumerate(grid.phi_deg):
        volts = real_parts(grid.e_theta[:, index], grid.e_phi[:, index], VOLTS_AT_ONE_WATT)
        write_rows(f"{phi:8.3f} %8.3f {FOUR_REALS}", [grid.theta_deg, *volts], stream)


def recognise(lines: Sequence[str]) -> bool:
    return any("cst farfield source" in line.lower() for line in lines[:OPENING_LINES])


def read(text: PatternText) -> Samples:
    """Return the field at each frequency, in the global axes. A comment names the values under it."""
    comments = text.find(_COMMENT)
    frequencies_hz: list[float] = []
    blocks: list[Samples] = []
    vectors = {name: np.array(vector) for name, vector in _AXES.items()}
    remarks: list[int] = []
    unknown = text.filled(0, comments[0] if comments else None)
    promised, counts_line, frequency_count = None, 0, 0
    for comment, end in zip(comments, [*comments[1:], None], strict=False):
        name, indices = re.sub("[^a-z]", "", text.lines[comment].lower()), text.filled(comment + 1, end)
        if name == _COLUMNS:
            rows = text.rows(indices, 6, promised, counts_line)
            frequency_hz = frequencies_hz[len(blocks)] if len(blocks) < len(frequencies_hz) else None
            axes = LocalAxes(vectors["xaxis"], np.cross(vectors["zaxis"], vectors["xaxis"]), vectors["position"])
            if not LocalAxes(vectors["xaxis"], vectors["zaxis"], axes.origin_m).are_square:
                raise text.error(comment, "expected the zAxis and xAxis above to be at right angles")
            angles_deg, fields = axes.to_global(
                (rows.values[:, 1], rows.values[:, 0]), rows.complex_pair(2), frequency_hz
            )
            block = solver_samples(KIND, rows.lines, angles_deg, fields, frequency_hz)
            if frequency_hz is None and (frequencies_hz or axes.origin_m.any()):
                raise text.error(comment, "expected a frequency above for these fields", "Frequency")
            blocks.append(replace(block, reading=block.reading + axes.reading, missing=rows.missing))
        elif not indices:
            remarks.append(comment)
        elif "etheta" in name:
            raise text.error(comment, "expected the columns Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi)")
        elif name.endswith("frequency") and (name == "frequency" or "power" in name):
            stated = indices[_VALUES_PER_FREQUENCY - 1 :: _VALUES_PER_FREQUENCY] if "power" in name else indices
            frequencies_hz += [text.frequency_hz(index, text.lines[index], "hz") for index in stated]
        else:
            first, value = indices[0], text.lines[indices[0]]
            unknown += indices[1:]
            if name == "datatype":
                if "farfield" not in value.lower():
                    raise text.error(first, "expected Farfield; multipoles are not read", "Data Type")
            elif name == "frequencies":
                frequency_count = text.row_count(first, value, "#Frequencies")
            elif name in _AXES:
                vectors[name] = text.vector(first, value, name)
            elif "samples" in name:
                phi_count, _, theta_count = " ".join(value.split()).partition(" ")
                counts_line = first
                promised = text.row_count(first, phi_count, "phi") * text.row_count(first, theta_count, "theta")
            elif name not in _HARMLESS:
                unknown.append(comment)
    if not blocks:
        raise text.error(len(text.lines), "the file ends before its fields begin")
    samples, lost_blocks = joined(blocks), max(len(frequencies_hz), frequency_count, len(blocks)) - len(blocks)
    return replace(
        samples,
        remark=next((text.lines[index] for index in remarks if text.lines[index].startswith(_NOTE_MARK)), ""),
        missing=samples.missing + lost_blocks * (promised or 1),
        passed_over=text.left_over(unknown),
        statements=text.statements(remarks, only_frequency=True),
    )
