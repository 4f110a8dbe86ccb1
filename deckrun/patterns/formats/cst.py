"""CST's far-field source, `.ffs`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import IO

from deckrun.patterns.blocks import OPENING_LINES, PatternText
from deckrun.patterns.formats.exchange import FOUR_REALS, VOLTS_AT_ONE_WATT, Heading, real_parts, write_rows
from deckrun.patterns.samples import Samples, joined, solver_samples
from deckrun.patterns.sphere_field import FieldGrid

_NOTE_MARK = "// Note: "
KIND = "CST far-field source"
_COMMENT = re.compile(r"\s*//")
_VALUES_PER_FREQUENCY = 4
"""Three powers, and then the frequency."""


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
    """Return the field at each frequency, in the antenna's own axes."""
    comments = text.find(_COMMENT)
    frequencies_hz: list[float] = []
    blocks: list[Samples] = []
    notes: list[str] = []
    promised, counts_line = None, 0
    for comment, end in zip(comments, [*comments[1:], None], strict=True):
        words, indices = text.lines[comment].lower(), text.filled(comment + 1, end)
        if text.lines[comment].startswith(_NOTE_MARK):
            notes.append(text.lines[comment])
        elif "data type" in words and indices and "farfield" not in text.lines[indices[0]].lower():
            raise text.error(indices[0], "expected Farfield; multipoles are not read", "Data Type")
        elif "power" in words and "frequency" in words:
            stated = indices[_VALUES_PER_FREQUENCY - 1 :: _VALUES_PER_FREQUENCY]
            frequencies_hz = [text.number(index, text.lines[index], "Frequency") for index in stated]
        elif "samples" in words and indices:
            counts_line = indices[0]
            phi_count, _, theta_count = " ".join(text.lines[counts_line].split()).partition(" ")
            promised = text.row_count(counts_line, phi_count, "phi") * text.row_count(counts_line, theta_count, "theta")
        elif "e_theta" in words:
            rows = text.rows(indices, 6, promised, counts_line)
            frequency_hz = frequencies_hz[len(blocks)] if len(blocks) < len(frequencies_hz) else None
            angles_deg = rows.values[:, 1], rows.values[:, 0]
            block = solver_samples(KIND, rows.lines, angles_deg, rows.complex_pair(2), frequency_hz)
            blocks.append(replace(block, missing=rows.missing))
    if not blocks:
        raise text.error(len(text.lines), "the file ends before its fields begin")
    samples = replace(joined(blocks), remark=" ".join(notes[:1]))
    return replace(samples, missing=samples.missing + max(len(frequencies_hz) - len(blocks), 0) * (promised or 1))
