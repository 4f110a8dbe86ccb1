"""The printout. Table I keeps the report's columns and digits; the report drew the rest, so their layout is chosen."""

from __future__ import annotations

from collections.abc import Iterator
from typing import cast

from deckrun.caveats import Caveat
from deckrun.printouts.heading import note_lines
from deckrun.printouts.paper_tables import Column, Layout, banner
from deckrun.programs.mangulis.assumptions import assumptions
from deckrun.programs.mangulis.deck import Directions, Errors, LineArray, MangulisDeck, Sidelobe
from deckrun.result import Result

_PROBABILITY = ".5e"
_THETA, _Q, _SIGMA = Column("theta_deg", "theta"), Column("q", "Q"), Column("sigma", "sigma")
_CASE = (Column("excitation", "excitation"), _THETA, _Q, _SIGMA)
_EQUATIONS = tuple(Column(f"p_eq{number}", f"Eq. {number}", _PROBABILITY) for number in (5, 12, 14, 16))
_MAGNITUDES = tuple(Column(name.lower(), name, ".4e") for name in ("F0", "v", "Y0"))

LAYOUTS = (
    Layout(
        "exceedance",
        "Probability that F exceeds Y0 (in Eq. 14, F0)",
        2,
        (Column("mu", "mu"), Column("ratio", "Y0/F0"), Column("z", "z", ".6g"), *_EQUATIONS),
    ),
    Layout("weights", "Triangular excitation distribution", 1, (Column("n", "n"), Column("weight", "En/E0", ".6f"))),
    Layout(
        "envelopes",
        "Envelope Values",
        1,
        (_THETA, Column("uniform_envelope_db", "Fou, db", ".1f"), Column("triangular_envelope_db", "Fot, db", ".1f")),
    ),
    Layout(
        "sidelobes", "Probability that a sidelobe exceeds Y0 (in Eq. 14, F0)", 4, (*_CASE, *_MAGNITUDES, *_EQUATIONS)
    ),
    Layout(
        "sidelobes",
        "Share of simulated sidelobes that exceed Y0",
        4,
        (*_CASE, Column("p_simulated", "simulated", _PROBABILITY), Column("standard_error", "standard error", ".2e")),
    ),
    *(
        Layout(
            "improvement",
            f"Improvement IT by {taper}",
            3,
            (
                _THETA,
                _Q,
                _SIGMA,
                Column("p_uniform", "P(Fu>Y0)", _PROBABILITY),
                Column(column, "P(Ft>Y0)", _PROBABILITY),
                Column("improvement", "IT", _PROBABILITY),
                Column("relative_improvement", "IT/P(Fu>Y0)", _PROBABILITY),
            ),
        )
        for taper, column in (("tapering", "p_triangular"), ("the listed weights", "p_listed"))
    ),
    Layout(
        "crossovers",
        "Error sigma0 above which tapering does harm",
        2,
        (_THETA, _Q, Column("crossover_sigma", "sigma0", "#.5g")),
    ),
)


def listing(result: Result) -> Iterator[str]:
    yield banner("Mangulis, TRG-023-TN-66-13", result)
    deck = cast(MangulisDeck, result.deck)
    if notes := note_lines(Caveat.of(result, assumptions)):
        yield notes
    if settings := _settings(deck):
        yield ", ".join(settings) + "\n"
    for layout in LAYOUTS:
        if layout.name in result and all(column.name in result[layout.name].columns for column in layout.columns):
            yield from layout.lines(result[layout.name].columns)


def _settings(deck: MangulisDeck) -> list[str]:
    module, settings = deck.module, []
    if isinstance(module, LineArray):
        settings.append(f"M = {module.spacing_count}")
    if isinstance(module, Directions):
        settings.append(f"kd = {module.spacing_rad:.12g}")
    if isinstance(module, Errors):
        settings += [f"F0 = {module.design_level.lower()}", "Y0 = Q x uniform envelope"]
    if isinstance(module, Sidelobe) and module.trials:
        settings += [f"trials = {module.trials}", f"seed = {module.seed}"]
    return settings
