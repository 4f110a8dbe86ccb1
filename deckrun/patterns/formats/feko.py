"""Altair Feko's far field, `.ffe`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import IO

import numpy as np

from deckrun.patterns.blocks import OPENING_LINES, PatternText
from deckrun.patterns.formats.exchange import VOLTS_AT_ONE_WATT, Heading, real_parts, write_rows
from deckrun.patterns.samples import PHI, THETA, TOTAL, Samples, joined, levels_of, solver_samples
from deckrun.patterns.sphere_field import FieldGrid

KIND = "Feko far field"
_FILE_TYPE = re.compile(r"\s*##\s*File Type:\s*(.*)", re.IGNORECASE)
_SETTING = re.compile(r"\s*#+\s*([^:\"]+):\s*(.*)")
_COLUMN_NAMES = re.compile(r'\s*#\s*"')
_ANGLES_AND_FIELDS = ("Theta", "Phi", "Re(Etheta)", "Im(Etheta)", "Re(Ephi)", "Im(Ephi)")
_DIRECTIVITIES = {THETA: "Directivity(Theta)", PHI: "Directivity(Phi)", TOTAL: "Directivity(Total)"}
_COLUMN_WIDTH = 21


def write_ffe(heading: Heading, grid: FieldGrid, stream: IO[str]) -> None:
    """Write a Feko far field: volts for 1 W radiated, and directivity in dBi. Theta varies fastest."""
    stream.write(f"##File Type: Far Field\n##File Format: 3\n##Source: {heading.quoted_title}\n")
    stream.write("".join(f"** {line}\n" for line in (heading.remark, *heading.notes)) + "\n")
    settings = {
        "Request Name": "FarField1",
        "Frequency": f"{heading.frequency_hz:.10E}",
        "Coordinate System": "Spherical",
        "No. of Theta Samples": len(grid.theta_deg),
        "No. of Phi Samples": len(grid.phi_deg),
        "Result Type": "Directivity",
        "No. of Header Lines": 1,
    }
    stream.writelines(f"#{name}: {value}\n" for name, value in settings.items())
    names = [f'"{name}"'.rjust(_COLUMN_WIDTH) for name in (*_ANGLES_AND_FIELDS, *_DIRECTIVITIES.values())]
    stream.write(f"#{''.join(names)}\n")
    layout = " " + f"%{_COLUMN_WIDTH}.10E" * len(names) + "\n"
    for index, phi in enumerate(grid.phi_deg):
        e_theta, e_phi = grid.e_theta[:, index], grid.e_phi[:, index]
        angles, levels_dbi = [grid.theta_deg, np.full_like(grid.theta_deg, phi)], levels_of(e_theta, e_phi)
        volts = real_parts(e_theta, e_phi, VOLTS_AT_ONE_WATT)
        write_rows(layout, [*angles, *volts, *(levels_dbi[name] for name in _DIRECTIVITIES)], stream)


def recognise(lines: Sequence[str]) -> bool:
    return any(_FILE_TYPE.match(line) for line in lines[:OPENING_LINES])


def read(text: PatternText) -> Samples:
    """Return every block of a file. Each has its own settings, and the names of its columns."""
    settings: dict[str, tuple[int, str]] = {}
    openings: list[tuple[dict[str, tuple[int, str]], int, list[int]]] = []
    remarks = []
    for index in text.filled(0):
        line = text.lines[index].lstrip()
        if line.startswith("**"):
            remarks.append(line)
        elif not line.startswith("#"):
            if openings:
                openings[-1][2].append(index)
        elif setting := _SETTING.match(line):
            settings[setting[1].strip().lower()] = index, setting[2].strip()
        elif _COLUMN_NAMES.match(line) and (not openings or openings[-1][2]):
            openings.append((dict(settings), index, []))
    _require(text, settings, "file type", "far field")
    if not openings:
        raise text.error(len(text.lines), "the file ends before its fields begin")
    return replace(joined([_block(text, *opening) for opening in openings]), remark=" ".join(remarks[:OPENING_LINES]))


def _block(text: PatternText, settings: dict[str, tuple[int, str]], heading: int, indices: list[int]) -> Samples:
    _require(text, settings, "coordinate system", "spherical")
    _require(text, settings, "result type", "directivity", "gain", "realised gain", "realized gain", "far field values")
    names = re.findall(r'"([^"]*)"', text.lines[heading].lower())
    if names[: len(_ANGLES_AND_FIELDS)] != [name.lower() for name in _ANGLES_AND_FIELDS]:
        raise text.error(heading, f"expected the columns {', '.join(_ANGLES_AND_FIELDS)}")
    counts = [
        text.row_count(*settings[key], key) for key in settings if re.fullmatch("no. of (theta|phi) samples", key)
    ]
    rows = text.rows(indices, len(names), counts[0] * counts[1] if len(counts) == 2 else None, heading)
    frequency_hz = text.number(*settings["frequency"], "Frequency") if "frequency" in settings else None
    total_dbi = next((rows.values[:, at] for at, name in enumerate(names) if name.endswith("(total)")), None)
    angles_deg = rows.values[:, 0], rows.values[:, 1]
    block = solver_samples(KIND, rows.lines, angles_deg, rows.complex_pair(2), frequency_hz, total_dbi)
    return replace(block, missing=rows.missing)


def _require(text: PatternText, settings: dict[str, tuple[int, str]], key: str, *allowed: str) -> None:
    if key in settings and settings[key][1].lower() not in allowed:
        raise text.error(settings[key][0], f"expected {' or '.join(allowed)}", key)
