"""The printout. Table I keeps the report's columns and digits; the report drew the rest, so their layout is chosen."""

from __future__ import annotations

from collections.abc import Iterator
from typing import cast

from deckrun.core.caveats import Caveat
from deckrun.core.result import Result
from deckrun.printouts.job_heading import note_lines
from deckrun.printouts.typeset_tables import TypesetColumn, TypesetLayout, banner
from deckrun.programs.mangulis.assumptions import assumptions
from deckrun.programs.mangulis.deck import Directions, Errors, LineArray, MangulisDeck, Sidelobe

_PROBABILITY = ".5e"
_THETA, _Q, _SIGMA = TypesetColumn("theta_deg", "theta"), TypesetColumn("q", "Q"), TypesetColumn("sigma", "sigma")
_CASE = (TypesetColumn("excitation", "excitation"), _THETA, _Q, _SIGMA)
_EQUATIONS = tuple(TypesetColumn(f"p_eq{number}", f"Eq. {number}", _PROBABILITY) for number in (5, 12, 14, 16))
_MAGNITUDES = tuple(TypesetColumn(name.lower(), name, ".4e") for name in ("F0", "v", "Y0"))

LAYOUTS = (
    TypesetLayout(
        "exceedance",
        "Probability that F exceeds Y0 (in Eq. 14, F0)",
        2,
        (TypesetColumn("mu", "mu"), TypesetColumn("ratio", "Y0/F0"), TypesetColumn("z", "z", ".6g"), *_EQUATIONS),
    ),
    TypesetLayout(
        "weights",
        "Triangular excitation distribution",
        1,
        (TypesetColumn("n", "n"), TypesetColumn("weight", "En/E0", ".6f")),
    ),
    TypesetLayout(
        "envelopes",
        "Envelope Values",
        1,
        (
            _THETA,
            TypesetColumn("uniform_envelope_db", "Fou, db", ".1f"),
            TypesetColumn("triangular_envelope_db", "Fot, db", ".1f"),
        ),
    ),
    TypesetLayout(
        "sidelobes", "Probability that a sidelobe exceeds Y0 (in Eq. 14, F0)", 4, (*_CASE, *_MAGNITUDES, *_EQUATIONS)
    ),
    TypesetLayout(
        "sidelobes",
        "Share of simulated sidelobes that exceed Y0",
        4,
        (
            *_CASE,
            TypesetColumn("p_simulated", "simulated", _PROBABILITY),
            TypesetColumn("standard_error", "standard error", ".2e"),
        ),
        only_with="p_simulated",
    ),
    *(
        TypesetLayout(
            "improvement",
            f"Improvement IT by {taper}",
            3,
            (
                _THETA,
                _Q,
                _SIGMA,
                TypesetColumn("p_uniform", "P(Fu>Y0)", _PROBABILITY),
                TypesetColumn(column, "P(Ft>Y0)", _PROBABILITY),
                TypesetColumn("improvement", "IT", _PROBABILITY),
                TypesetColumn("relative_improvement", "IT/P(Fu>Y0)", _PROBABILITY),
            ),
            only_with=column,
        )
        for taper, column in (("tapering", "p_triangular"), ("the listed weights", "p_listed"))
    ),
    TypesetLayout(
        "crossovers",
        "Error sigma0 above which tapering does harm",
        2,
        (_THETA, _Q, TypesetColumn("crossover_sigma", "sigma0", "#.5g")),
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
        if layout.is_for(result):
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
