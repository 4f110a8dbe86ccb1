"""The line printer's listing: for each THETA, a table of E-PHI and one of E-THETA.

The words, their order and the five decimals are those of Tables A-2 and A-3. The rules under the headings give fields
of 10 columns, 3 apart (recovered). The title, the notes and the layout of the dump are deckrun's additions.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

import numpy as np

from deckrun.core.caveats import Caveat
from deckrun.core.errors import printable
from deckrun.physics.decibels import level_db
from deckrun.printouts.fortran import Fixed, format_rows
from deckrun.printouts.job_heading import NOTE_MARK, note_lines
from deckrun.programs.osuap.assumptions import assumptions
from deckrun.programs.osuap.deck import POLARISATIONS
from deckrun.programs.osuap.model import COMPONENTS, families_in
from deckrun.programs.osuap.pattern import ZERO_DB, phase_deg, polarisation_at_peak

if TYPE_CHECKING:
    from collections.abc import Iterator

    from deckrun.core.result import Result, Table
    from deckrun.physics.array_types import Complexes, Reals
    from deckrun.programs.osuap.deck import AircraftDeck

_NUMBER = Fixed(13, 5, leading_zero=False)
_AXIS_ANGLE = Fixed(10, 5, leading_zero=False)
_GAP = 3
_BANNER = " " + "*" * (9 * _NUMBER.width - 1)
_ROWS_AT_ONCE = 4096


def listing(result: Result) -> Iterator[str]:
    """Yield the printout: the title, the dump if there is one, and the tables."""
    deck = cast("AircraftDeck", result.deck)
    if deck.title:
        yield f" {printable(deck.title)}\n"
    if result.model != "legacy":
        yield f" {result.model.upper()} MODEL\n"
    if (directivity := result.figures.get("directivity_dbi")) is not None:
        yield f" DIRECTIVITY AT THE PATTERN'S PEAK {directivity:.2f} DBI\n"
    if result.model != "legacy":
        yield from _summary(result, deck)
    elif deck.nacelles:
        # No deck of cards has nacelles, so the listing of such a deck stays as the original printed it.
        yield f"{NOTE_MARK}Warning: the study's nacelles are ignored, so this is the pattern without them.\n"
    if deck.dump:
        yield from _geometry(deck)
    if "rays" in result:
        yield from _ray_families(result)

    pattern, count = result["pattern"], deck.phi_count
    fields = {label: _ComponentField(pattern, name, count) for label, name in COMPONENTS.items()}
    headings = {label: _heading(deck, label) for label in COMPONENTS}
    if count > _ROWS_AT_ONCE:
        for cut in range(len(pattern) // count):
            for label, field in fields.items():
                yield headings[label]
                for first in range(0, count, _ROWS_AT_ONCE):
                    yield _in_tens(field.lines(slice(cut, cut + 1), slice(first, first + _ROWS_AT_ONCE)), first)
        return
    # Many short tables are formatted together, since that is far quicker than one at a time.
    step = _ROWS_AT_ONCE // count
    for first in range(0, len(pattern) // count, step):
        lines = {label: field.lines(slice(first, first + step), slice(None)) for label, field in fields.items()}
        for start in range(0, len(lines["E-PHI"]), count):
            for label, heading in headings.items():
                yield heading + _in_tens(lines[label][start : start + count])


class _ComponentField:
    """One component of a pattern, as [THETA, PHI]."""

    def __init__(self, pattern: Table, name: str, phi_count: int) -> None:
        self._columns = [pattern[key].reshape(-1, phi_count) for key in ("theta", "phi", f"{name}_re", f"{name}_im")]
        self._peaks = np.hypot(*self._columns[2:]).max(axis=1, keepdims=True)

    def lines(self, cuts: slice, rows: slice) -> list[str]:
        """Return the printed lines of some rows of some cuts."""
        theta, phi, real, imaginary = (column[cuts, rows] for column in self._columns)
        columns = [theta, phi, *printed_columns(real + 1j * imaginary, self._peaks[cuts]).values()]
        return format_rows([_NUMBER] * len(columns), [column.ravel() for column in columns])


def printed_columns(field: Complexes, peak: Reals) -> dict[str, Reals]:
    """Return the seven numbers that follow THETA and PHI. `peak` is the greatest magnitude in their table.

    Zero is −600 dB with a phase of 0, and its normalised level is −600 less the peak's, as in Table A-2.
    """
    magnitude = np.abs(field)
    level = level_db(magnitude, ZERO_DB)
    peak = np.where(peak == 0, 1, peak)
    return {
        "re": field.real,
        "im": field.imag,
        "phase": phase_deg(field),
        "magnitude": magnitude,
        "db": level,
        "normalized": magnitude / peak,
        "normalized_db": level - level_db(peak, ZERO_DB),
    }


def _heading(deck: AircraftDeck, label: str) -> str:
    pair = 2 * _NUMBER.width
    return _banner(
        f"ROTATED COORDINATES (THO ={_AXIS_ANGLE(deck.thc_deg)} , PHO ={_AXIS_ANGLE(deck.phc_deg)} )",
        " " * (5 * _NUMBER.width + _GAP)
        + "UNNORMALIZED".center(pair - _GAP).ljust(pair)
        + "NORMALIZED".center(pair - _GAP),
        _heads("THETA", "PHI")
        + label.center(pair - _GAP).rjust(pair)
        + _heads("PHASE", "MAGNITUDE", "DB", "MAGNITUDE", "DB"),
        _rules(1, 1, 2, 1, 2, 2),
    )


def _banner(name: str, *heads: str) -> str:
    lines = ["", _BANNER, "", f" {name}", "", *heads]
    return "".join(f"{line.rstrip()}\n" for line in lines)


def _rules(*field_counts: int) -> str:
    """Return a rule under each group of fields."""
    return "".join(" " * _GAP + "-" * (count * _NUMBER.width - _GAP) for count in field_counts)


def _heads(*names: str) -> str:
    return "".join(name.rjust(_NUMBER.width) for name in names)


def _in_tens(lines: list[str], first_row: int = 0) -> str:
    """Join the rows of a table from `first_row` on, with a blank line after its 11th and then after every 10th."""
    lines = list(lines)
    for row in range(max(11, first_row + (1 - first_row) % 10), first_row + len(lines), 10):
        lines[row - first_row] = "\n" + lines[row - first_row]
    return "\n".join(lines) + "\n"


def _summary(result: Result, deck: AircraftDeck) -> Iterator[str]:
    """Yield the greatest directivity, the polarisation, the caveat and the coverage. The original had none of them."""
    figures = result.figures
    if (greatest := figures.get("max_directivity_dbi")) is not None:
        where = (
            f"AZIMUTH {figures['max_directivity_azimuth']:.1f}, ELEVATION {figures['max_directivity_elevation']:.1f}"
        )
        yield f" GREATEST DIRECTIVITY ON THE SPHERE {greatest:.2f} DBI, AT {where}\n"
    if at_peak := polarisation_at_peak(result):
        *gains_dbi, axial_ratio_db = at_peak.values()
        parts = ", ".join(f"{name.upper()} {dbi:.2f}" for name, dbi in zip(POLARISATIONS[1:], gains_dbi, strict=True))
        yield f" POLARISATION AT THE PATTERN'S PEAK: {parts} DBI, AXIAL RATIO {axial_ratio_db:.2f} DB\n"
    yield note_lines(Caveat.of(result, assumptions))
    if "coverage" in result:
        heads = _heads("POLARISATION", "THRESHOLD", "SHARE, %", "MINIMUM", "MEAN", "MAXIMUM")
        yield _banner("COVERAGE, IN DBI", f"{heads}   SECTOR", _rules(1, 1, 1, 3, 1))
        coverage = result["coverage"]
        for row, (sector, name) in enumerate(zip(deck.coverage, coverage["name"], strict=False)):
            levels = (coverage[f"{column}_dbi"][row] for column in ("minimum", "mean", "maximum"))
            numbers = (f"{value:.1f}" for value in (sector.threshold_dbi, 100 * coverage["share"][row], *levels))
            yield f"{_heads(sector.polarisation.upper(), *numbers)}   {printable(name)}\n"


def _geometry(deck: AircraftDeck) -> Iterator[str]:
    def row(*values: float | str) -> str:
        cells = (_heads(v) if isinstance(v, str) else _NUMBER(v) for v in values)
        return "".join(cells) + "\n"

    yield _banner("GEOMETRY AS READ", _heads("FREQ (GHZ)", "AF (IN)", "BF (IN)"))
    yield row(deck.frequency_ghz, deck.semi_axis_x_in, deck.semi_axis_y_in)
    yield "\n" + row("SOURCE", "KIND", "SLOT ANGLE", "POSITION", "Z (IN)", "WM", "WP")
    for number, source in enumerate(deck.sources, 1):
        place = (source.slot_angle_deg, source.position_deg, source.z_in)
        yield row(str(number), source.kind.upper(), *place, source.amplitude, source.phase_deg)
    for number, wing in deck.numbered_wings:
        bend = f"BENT TO {wing.bend_deg:g} DEGREES ABOUT CORNERS {wing.bend_from} AND {wing.bend_to}"
        yield f"\n WING {number}, {bend if deck.is_bent(wing) else 'FLAT'}\n"
        yield row("CORNER", "X (IN)", "Y (IN)", "Z (IN)")
        for index, corner in enumerate(wing.corners, 1):
            yield row(str(index), corner.x_in, corner.y_in, corner.z_in)
    if deck.nacelles:
        yield "\n" + row("NACELLE", "X (IN)", "Y (IN)", "RADIUS (IN)", "FRONT (IN)", "BACK (IN)")
    for number, nacelle in enumerate(deck.nacelles, 1):
        for y_in in (nacelle.y_in, -nacelle.y_in) if nacelle.mirror else (nacelle.y_in,):
            yield row(str(number), nacelle.x_in, y_in, nacelle.radius_in, nacelle.front_z_in, nacelle.back_z_in)


def _ray_families(result: Result) -> Iterator[str]:
    """Yield one line for each family in each direction."""
    rays, families = result["rays"], families_in(result)
    heads = _heads("THETA", "PHI", "RAYS", "E-PHI RE", "E-PHI IM", "E-THETA RE", "E-THETA IM")
    yield _banner("FIELD OF EACH RAY FAMILY", heads, _rules(1, 1, 1, 2, 2))
    for first in range(0, len(rays), _ROWS_AT_ONCE):
        rows, lines = slice(first, first + _ROWS_AT_ONCE), []
        for family in families:
            parts = [f"{family}_{name}_{half}" for name in COMPONENTS.values() for half in ("re", "im")]
            layout: list[Fixed | str] = [_NUMBER, _NUMBER, _heads(family.upper()), *[_NUMBER] * len(parts)]
            lines.append(format_rows(layout, [rays[name][rows] for name in ("theta", "phi", *parts)]))
        yield "".join(f"{line}\n" for direction in zip(*lines, strict=True) for line in direction)
