"""TBLS: tables of a weighting from the centre to the edge."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deckrun.core.errors import InputError, Message, Place
from deckrun.core.result import Result, Table
from deckrun.physics.array_types import Reals
from deckrun.programs.paas.deck import ArrayDeck
from deckrun.programs.paas.modules import DESIGNED, TaperKind, Tbls
from deckrun.programs.paas.weights import legacy_tables
from deckrun.programs.paas.weights.designs import (
    BAYLISS_FAULT,
    LAST_PRINTED_NBAR,
    MAX_LEGACY_TABLE_NBAR,
    SPOILED_NBAR,
    Family,
    least_nbar,
)
from deckrun.programs.paas.weights.honeywell import eight_decimals
from deckrun.programs.paas.weights.weightings import plain_weights, thinning_probability
from deckrun.programs.protocol import LEGACY_FAULT


def tabulate_weighting(deck: ArrayDeck, module: Tbls, model: str) -> Result:
    """Return the table `weights` and, for Taylor and Bayliss, `designs` (σ) and `levels` (A)."""
    u = np.arange(module.intervals + 1) / module.intervals
    if module.weighting not in DESIGNED:
        weights = plain_weights(module, module.weighting_radius or 1.0, u)
        table = _weights_table(module, np.full(1, np.nan), np.full(1, np.nan), [weights], ("sample",))
        return Result(deck, model, _figures([weights]), (table,))
    taper, legacy = TaperKind(module.weighting), model == "legacy"
    cases = [(level, nbar) for level in module.sidelobe_db for nbar in module.nbar or _allowable(deck, taper, level)]
    family = Family(taper, legacy, max(nbar for _, nbar in cases))
    if legacy and family.last_nbar > MAX_LEGACY_TABLE_NBAR:
        text = f"the original's series gives only noise beyond NBAR={MAX_LEGACY_TABLE_NBAR}; use --model corrected"
        raise InputError(deck.message("modules.1.nbar", text))
    columns, sigmas, a = (_as_original if legacy else _in_double_precision)(family, cases, module.sidelobe_db, u)
    levels, nbars = (np.array(values) for values in zip(*cases, strict=True))
    tables = (
        _weights_table(module, levels, nbars, columns, ("db", "nbar", "sample")),
        Table("designs", {"db": levels, "nbar": nbars, "sigma": sigmas}, ("db", "nbar")),
        Table("levels", {"db": np.array(module.sidelobe_db), "a": a}, ("db",)),
    )
    figures = _figures(columns) | ({"a": float(a[0]), "sigma": float(sigmas[0])} if len(cases) == 1 else {})
    return Result(deck, model, figures, tables, _legacy_warning(deck, taper, cases) if legacy else ())


class _Computed(NamedTuple):
    """The weights and σ of each pair of DB and NBAR, and A for each DB."""

    weights: list[Reals]
    sigmas: Reals
    a: Reals


def _in_double_precision(
    family: Family, cases: list[tuple[float, int]], levels_db: tuple[float, ...], u: Reals
) -> _Computed:
    terms = family.terms(u)
    return _Computed(
        [terms[:, :nbar] @ family.coefficients(level, nbar) for level, nbar in cases],
        np.array([family.sigma(*case) for case in cases]),
        np.array([family.a(level) for level in levels_db]),
    )


def _as_original(family: Family, cases: list[tuple[float, int]], levels_db: tuple[float, ...], u: Reals) -> _Computed:
    """The values are those that the original prints, so that the listing and every other output agree."""
    kind = legacy_tables.TaylorTable if family.taper == TaperKind.TAYLOR else legacy_tables.BaylissTable
    table = kind(family.mu, u)
    designs = [table.design(*case) for case in cases]
    return _Computed(
        [eight_decimals(design.weights) for design in designs],
        eight_decimals([design.sigma for design in designs]),
        eight_decimals([legacy_tables.level_parameter(level) for level in levels_db]),
    )


def _allowable(deck: ArrayDeck, taper: TaperKind, sidelobe_db: float) -> range:
    first, last = least_nbar(taper, sidelobe_db), LAST_PRINTED_NBAR[taper]
    if first > last:
        text = f"{sidelobe_db:g} dB needs an NBAR of {first} or more, and the usual table ends at {last}; give NBAR"
        raise InputError(deck.message("modules.1.sidelobe_db", text))
    return range(first, last + 1)


def _weights_table(module: Tbls, levels: Reals, nbars: Reals, weights: list[Reals], keys: tuple[str, ...]) -> Table:
    count = module.intervals + 1
    columns = {
        "db": np.repeat(levels, count),
        "nbar": np.repeat(nbars, count),
        "sample": np.tile(np.arange(count), len(weights)),
        "weight": np.concatenate(weights) + 0.0,  # −0 becomes 0
    }
    if module.thinning is not None:
        columns["probability"] = np.concatenate([thinning_probability(w, module.thinning) for w in weights])
    return Table("weights", columns, keys)


def _figures(weights: list[Reals]) -> dict[str, float]:
    return {"centre_weight": float(weights[0][0]), "edge_weight": float(weights[0][-1])} if len(weights) == 1 else {}


def _legacy_warning(deck: ArrayDeck, taper: TaperKind, cases: list[tuple[float, int]]) -> tuple[Message, ...]:
    faults = []
    if any(nbar >= SPOILED_NBAR for _, nbar in cases):
        faults.append(f"the original's Bessel series spoils the weights for NBAR of {SPOILED_NBAR} or more")
    if taper == TaperKind.BAYLISS:
        faults.append(BAYLISS_FAULT)
    text = f"{', and '.join(faults)}; --model corrected gives the true weights"
    return (Message(text, Place(deck.origin.name), LEGACY_FAULT),) if faults else ()
