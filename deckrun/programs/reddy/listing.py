"""The printout. Tables 1 to 5 keep the paper's columns and digits; it drew the rest, so their layout is chosen."""

from __future__ import annotations

from collections.abc import Iterator
from typing import cast

from deckrun.core.caveats import Caveat
from deckrun.core.result import Result
from deckrun.printouts.job_heading import note_lines
from deckrun.printouts.typeset_tables import TypesetColumn, TypesetLayout, banner
from deckrun.programs.reddy.assumptions import assumptions
from deckrun.programs.reddy.deck import Amplitudes, LinearArrays, ReddyDeck
from deckrun.programs.reddy.radiation.faults import FAULTS

_ARRAY = (TypesetColumn("elements", "N"), TypesetColumn("distribution", "Distribution"))
_WIDTHS = (
    TypesetColumn("beamwidth_3db_deg", "3-dB beam width", ".3f"),
    TypesetColumn("first_null_beamwidth_deg", "First null beam width", ".3f"),
)
_PATTERN = (
    TypesetColumn("theta_deg", "theta"),
    TypesetColumn("field", "Field", ".6f"),
    TypesetColumn("db", "dB", ".2f"),
)
_LEVELS = (
    TypesetColumn("peak_sidelobe_db", "Side lobe (dB)", ".2f"),
    TypesetColumn("sidelobe_change_db", "Change (dB)", ".2f"),
)

AMPLITUDES = TypesetLayout(
    "amplitudes",
    "Proposed amplitude distribution for n = ",
    0,
    (TypesetColumn("x_n", "(x_n)", ".4f"), TypesetColumn("a_n", "(a_n)", ".4f")),
)
LAYOUTS = (
    TypesetLayout(
        "dipoles",
        "Characteristics of dipole antenna by varying its length",
        1,
        (TypesetColumn("d", "d"), TypesetColumn("lobes", "No. of lobes"), *_WIDTHS),
    ),
    TypesetLayout(
        "dipole_pattern", "Pattern of each dipole, theta from its wire", 2, (TypesetColumn("d", "d"), *_PATTERN)
    ),
    TypesetLayout(
        "arrays",
        "Characteristics of each dipole array",
        2,
        (*_ARRAY, *_LEVELS, *_WIDTHS, TypesetColumn("peak_theta_deg", "Peak at", ".3f")),
    ),
    TypesetLayout("array_pattern", "Pattern of each array, theta from broadside", 3, (*_ARRAY, *_PATTERN)),
)


def listing(result: Result) -> Iterator[str]:
    yield banner("Reddy et al., Synthesis of Dipole Array Antenna", result)
    deck = cast(ReddyDeck, result.deck)
    if notes := note_lines(Caveat.of(result, assumptions)):
        yield notes
    module = deck.module
    if isinstance(module, Amplitudes):
        yield from _amplitudes(result, module)
        return
    yield "Lengths are in wavelengths and angles in degrees.\n"
    if isinstance(module, LinearArrays):
        dipoles = FAULTS[result.model].dipoles_in_array
        elements = f"dipoles end to end, d = {module.length_wavelengths:.12g}" if dipoles else "array factor alone"
        phases = ", with a phase for each element" if module.phases_deg else ""
        yield f"Spacing = {module.spacing_wavelengths:.12g}, {elements}{phases}\n"
    for layout in LAYOUTS:
        if layout.is_for(result):
            yield from layout.lines(result[layout.name].columns)


def _amplitudes(result: Result, module: Amplitudes) -> Iterator[str]:
    start = 0
    for count in module.element_counts:
        rows = {name: column[start : start + count] for name, column in result[AMPLITUDES.name].columns.items()}
        yield from AMPLITUDES.lines(rows, str(count))
        start += count
