"""Altair Feko's far field, `.ffe`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import IO

import numpy as np

from deckrun.patterns.blocks import OPENING_LINES, PatternText
from deckrun.patterns.formats.exchange import VOLTS_AT_ONE_WATT, Heading, real_parts, write_rows
from deckrun.patterns.samples import PHI, THETA, TOTAL, Samples, joined, levels_of, solver_samples
from deckrun.patterns.solver_fields import LocalAxes, checked_against_fields, gain_levels
from deckrun.patterns.sphere_field import FieldGrid

KIND = "Feko far field"
FILE_TYPE = re.compile(r"\s*##\s*File Type:\s*(.*)", re.IGNORECASE)
_SETTING = re.compile(r"\s*#+\s*([^:\"]+):\s*(.*)")
_COLUMN_NAMES = re.compile(r'\s*#\s*"')
_ANGLES_AND_FIELDS = ("Theta", "Phi", "Re(Etheta)", "Im(Etheta)", "Re(Ephi)", "Im(Ephi)")
_DIRECTIVITIES = {THETA: "Directivity(Theta)", PHI: "Directivity(Phi)", TOTAL: "Directivity(Total)"}
_COLUMN_WIDTH = 21
_GAIN_COLUMN = re.compile(r"(?:directivity|gain|reali[sz]ed ?gain) ?\((theta|phi|total)\)")
_AXES = {"u-vector": (1.0, 0.0, 0.0), "v-vector": (0.0, 1.0, 0.0), "origin": (0.0, 0.0, 0.0)}
"""With the values that hold where a block states none."""
_COUNTS = ("no. of theta samples", "no. of phi samples")
_USED = {"file type", "frequency", "coordinate system", "result type", *_AXES, *_COUNTS}
_HARMLESS = {"file format", "date", "efficiency", "no. of header lines", "source", "configuration name", "request name"}


@dataclass
class _FekoBlock:
    """The lines of one solution. Its settings hold for it alone."""

    settings: dict[str, tuple[int, str]] = field(default_factory=dict)
    heading: int | None = None
    rows: list[int] = field(default_factory=list)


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
    return any(FILE_TYPE.match(line) for line in lines[:OPENING_LINES])


def read(text: PatternText) -> Samples:
    """Return every block of a file. Each has its own settings, and the names of its columns."""
    blocks = [_FekoBlock()]
    remarks: list[int] = []
    unknown: list[int] = []
    for index in text.filled(0):
        line = text.lines[index].lstrip()
        if line.startswith("**"):
            remarks.append(index)
            continue
        if not line.startswith("#"):
            (unknown if blocks[-1].heading is None else blocks[-1].rows).append(index)
            continue
        setting, is_heading = _SETTING.match(line), _COLUMN_NAMES.match(line)
        key = re.sub(r"\Bvector", "-vector", setting[1].strip().lower()) if setting else ""
        if blocks[-1].rows and (setting or is_heading):
            blocks.append(_FekoBlock())
        if setting and key in _USED and key not in blocks[-1].settings:
            blocks[-1].settings[key] = index, setting[2].strip()
        elif is_heading and blocks[-1].heading is None:
            blocks[-1].heading = index
        elif key not in _HARMLESS and line.strip("# "):
            unknown.append(index)
    read_blocks = [_samples(text, block, block.heading) for block in blocks if block.heading is not None]
    if not read_blocks:
        raise text.error(len(text.lines), "the file ends before its fields begin")
    samples = joined(read_blocks)
    return replace(
        samples,
        remark=" ".join(text.lines[index] for index in remarks[:OPENING_LINES]),
        # The file may end among the settings of a further block.
        missing=samples.missing + (blocks[-1].heading is None),
        passed_over=(*samples.passed_over, *text.left_over(unknown)),
        statements=text.statements(remarks, only_frequency=True),
    )


def _samples(text: PatternText, block: _FekoBlock, heading: int) -> Samples:
    settings = block.settings
    _require(text, settings, "file type", "far field")
    _require(text, settings, "coordinate system", "spherical")
    _require(text, settings, "result type", "directivity", "gain", "realised gain", "realized gain", "far field values")
    names = re.findall(r'"([^"]*)"', text.lines[heading].lower())
    if names[: len(_ANGLES_AND_FIELDS)] != [name.lower() for name in _ANGLES_AND_FIELDS]:
        raise text.error(heading, f"expected the columns {', '.join(_ANGLES_AND_FIELDS)}")
    counts = [text.row_count(*settings[key], key) for key in _COUNTS if key in settings]
    rows = text.rows(block.rows, len(names), counts[0] * counts[1] if len(counts) == 2 else None, heading)
    frequency_hz = text.frequency_hz(*settings["frequency"], "hz") if "frequency" in settings else None
    gains_db, left_over = {}, []
    for name, column in list(zip(names, rows.values.T, strict=True))[len(_ANGLES_AND_FIELDS) :]:
        if (gain := _GAIN_COLUMN.fullmatch(name)) and gain[1] not in gains_db:
            gains_db[gain[1]] = column
        else:
            left_over.append(f"the column {name[:40]!r}")
    axes = LocalAxes(*(text.vector(*settings[key], key) if key in settings else np.array(_AXES[key]) for key in _AXES))
    if not axes.are_square:
        raise text.error(heading, "expected the U-Vector and V-Vector of this block to be at right angles")
    if axes.origin_m.any() and not frequency_hz:
        left_over += text.left_over([settings["origin"][0]])
    local_fields = rows.complex_pair(2)
    angles_deg, fields = axes.to_global((rows.values[:, 0], rows.values[:, 1]), local_fields, frequency_hz)
    levels_dbi = gain_levels(gains_db)
    samples = solver_samples(KIND, rows.lines, angles_deg, fields, frequency_hz, levels_dbi.get(TOTAL))
    if levels_dbi and not np.nan_to_num(local_fields).any():
        # Converters that know only gains write zeros for the fields. Without phases, components cannot be turned.
        if axes.are_turned and levels_dbi.keys() != {TOTAL}:
            left_over.append("the gains of the components in the file's own axes")
            levels_dbi = {TOTAL: levels_dbi.get(TOTAL, np.full(len(samples), np.nan))}
        reading = "the gains at each theta and phi, since the fields are all zero"
        samples = replace(samples, reading=reading, levels_db=levels_dbi, phases_deg={}, is_dbi=True)
    else:
        samples = checked_against_fields(samples, levels_of(*local_fields), gains_db)
    return replace(
        samples,
        reading=samples.reading + axes.reading,
        missing=rows.missing,
        passed_over=(*samples.passed_over, *left_over),
    )


def _require(text: PatternText, settings: dict[str, tuple[int, str]], key: str, *allowed: str) -> None:
    if key in settings and settings[key][1].lower() not in allowed:
        raise text.error(settings[key][0], f"expected {' or '.join(allowed)}", key)
