"""The printout. Tables 1 to 5 keep the paper's columns and digits; it drew the rest, so their layout is chosen."""

from __future__ import annotations

from collections.abc import Iterator
from typing import cast

from deckrun.caveats import Caveat
from deckrun.printouts.heading import note_lines
from deckrun.printouts.paper_tables import Column, Layout, banner
from deckrun.programs.reddy.assumptions import assumptions
from deckrun.programs.reddy.deck import Amplitudes, LinearArrays, ReddyDeck
from deckrun.programs.reddy.faults import FAULTS
from deckrun.result import Result

_ARRAY = (Column("elements", "N"), Column("distribution", "Distribution"))
_WIDTHS = (
    Column("beamwidth_3db_deg", "3-dB beam width", ".3f"),
    Column("first_null_beamwidth_deg", "First null beam width", ".3f"),
)
_PATTERN = (Column("theta_deg", "theta"), Column("field", "Field", ".6f"), Column("db", "dB", ".2f"))
_LEVELS = (Column("peak_sidelobe_db", "Side lobe (dB)", ".2f"), Column("sidelobe_change_db", "Change (dB)", ".2f"))

AMPLITUDES = Layout(
    "amplitudes",
    "Proposed amplitude distribution for n = ",
    0,
    (Column("x_n", "(x_n)", ".4f"), Column("a_n", "(a_n)", ".4f")),
)
LAYOUTS = (
    Layout(
        "dipoles",
        "Characteristics of dipole antenna by varying its length",
        1,
        (Column("d", "d"), Column("lobes", "No. of lobes"), *_WIDTHS),
    ),
    Layout("dipole_pattern", "Pattern of each dipole, theta from its wire", 2, (Column("d", "d"), *_PATTERN)),
    Layout(
        "arrays",
        "Characteristics of each dipole array",
        2,
        (*_ARRAY, *_LEVELS, *_WIDTHS, Column("peak_theta_deg", "Peak at", ".3f")),
    ),
    Layout("array_pattern", "Pattern of each array, theta from broadside", 3, (*_ARRAY, *_PATTERN)),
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
        if layout.name in result:
            yield from layout.lines(result[layout.name].columns)


def _amplitudes(result: Result, module: Amplitudes) -> Iterator[str]:
    start = 0
    for count in module.element_counts:
        rows = {name: column[start : start + count] for name, column in result[AMPLITUDES.name].columns.items()}
        yield from AMPLITUDES.lines(rows, str(count))
        start += count
