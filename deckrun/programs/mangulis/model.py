"""A Mangulis deck to its tables. The report's mathematics is sound, so both models are the same."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from deckrun.core.result import Result, Table
from deckrun.core.tabulating import broadcast_table
from deckrun.physics.antenna_arrays import rician
from deckrun.physics.array_types import Reals
from deckrun.programs.mangulis import excitations
from deckrun.programs.mangulis.deck import Envelope, Errors, Exceedance, Improvement, MangulisDeck, Sidelobe, Triangle
from deckrun.programs.mangulis.improvement import crossover_sigma, improvement, relative_improvement
from deckrun.programs.mangulis.simulation import simulated_probability
from deckrun.programs.protocol import RunOptions

Outcome = tuple[dict[str, float | None], tuple[Table, ...]]


def run(deck: MangulisDeck, options: RunOptions) -> Result:
    match module := deck.module:
        case Exceedance():
            outcome = _exceedance(module)
        case Triangle():
            outcome = _triangle(module)
        case Envelope():
            outcome = _envelope(module)
        case Sidelobe():
            outcome = _sidelobe(module, options)
        case Improvement():
            outcome = _improvement(module)
    return Result(deck, options.model, *outcome)


def _exceedance(module: Exceedance) -> Outcome:
    over_ratio = len(module.level_ratios) > 1
    mu = _values(module.mu, None if over_ratio else module.points, np.linspace)[:, None]
    ratio = _values(module.level_ratios, module.points if over_ratio else None, np.linspace)
    columns = _equations(np.ones(1), np.sqrt(2) / mu, ratio)
    table = broadcast_table("exceedance", {"mu": mu, "ratio": ratio}, z=mu**2, **columns)
    return _extremes("probability", table["p_eq5"]), (table,)


def _triangle(module: Triangle) -> Outcome:
    m = module.spacing_count
    table = broadcast_table("weights", {"n": excitations.element_numbers(m)}, weight=excitations.weights(m)[1])
    uniform, triangular = excitations.error_gains(m).tolist()
    return {"uniform_v_over_sigma": uniform, "triangular_v_over_sigma": triangular}, (table,)


def _envelope(module: Envelope) -> Outcome:
    theta = np.array(module.theta_deg, float)
    levels = 20 * np.log10(
        excitations.envelopes(module.spacing_count, excitations.phase_step_rad(module.spacing_rad, theta))
    )
    columns = {f"{name}_envelope_db": level for name, level in zip(excitations.NAMES, levels, strict=True)}
    figures: dict[str, float | None] = {f"greatest_{name}": float(level.max()) for name, level in columns.items()}
    return figures, (broadcast_table("envelopes", {"theta_deg": theta}, **columns),)


class _Cases(NamedTuple):
    """The quantities of Eq. 5, which broadcast to the shape (array, angle, Q, σ)."""

    keys: dict[str, Reals]
    field: Reals
    """F0 with its sign."""
    v: Reals
    y0: Reals
    error_gains: Reals
    """v/σ of each array."""


def _cases(module: Errors, weights: tuple[float, ...] = ()) -> _Cases:
    m = module.spacing_count
    sigmas = _values(module.rms_errors, module.points, np.geomspace)
    theta, q, sigma = np.ix_(np.array(module.theta_deg, float), np.array(module.level_ratios, float), sigmas)
    psi = excitations.phase_step_rad(module.spacing_rad, theta)
    envelopes = excitations.envelopes(m, psi)
    if weights:
        amplitudes = np.array(weights, float)
        field, gains = excitations.listed_patterns(amplitudes, psi), excitations.listed_error_gains(amplitudes)
    else:
        field = envelopes if module.design_level == "ENVELOPE" else excitations.patterns(m, psi)
        gains = excitations.error_gains(m)
    v = gains[:, None, None, None] * sigma
    return _Cases({"theta_deg": theta, "q": q, "sigma": sigma}, field, v, y0=q * envelopes[0], error_gains=gains)


def _sidelobe(module: Sidelobe, options: RunOptions) -> Outcome:
    keys, field, v, y0, _ = _cases(module)
    f0 = np.abs(field)
    columns = {"f0": f0, "v": v, "y0": y0, **_equations(f0, v, y0)}
    exact = columns["p_eq5"]
    figures: dict[str, float | None] = {}
    for name, probability in zip(excitations.NAMES, exact, strict=True):
        figures |= _extremes(f"{name}_probability", probability)
    if module.trials:
        counted = simulated_probability(module, field[..., 0, 0], y0[..., 0], keys["sigma"].ravel(), options.progress)
        columns |= {"p_simulated": counted, "standard_error": np.sqrt(exact * (1 - exact) / module.trials)}
        figures["greatest_simulation_difference"] = float(np.abs(counted - exact).max())
    names = np.array(excitations.NAMES)[:, None, None, None]
    return figures, (broadcast_table("sidelobes", {"excitation": names, **keys}, **columns),)


def _improvement(module: Improvement) -> Outcome:
    keys, field, v, y0, gains = _cases(module, module.weights)
    names = excitations.LISTED_NAMES if module.weights else excitations.NAMES
    f0 = np.abs(field)
    log_odds = rician.exceedance_log_odds(f0, v, y0)
    columns = {f"p_{name}": expit(odds) for name, odds in zip(names, log_odds, strict=True)}
    columns |= {"improvement": improvement(log_odds), "relative_improvement": relative_improvement(log_odds)}
    f0_by_pair = np.broadcast_to(f0, (2, *y0.shape)).reshape(2, -1)
    sigma0 = crossover_sigma(f0_by_pair, gains, y0.ravel()).reshape(y0.shape)
    figures = _extremes("improvement", columns["improvement"]) | _extremes("crossover_sigma", sigma0)
    crossovers = broadcast_table("crossovers", {"theta_deg": keys["theta_deg"], "q": keys["q"]}, crossover_sigma=sigma0)
    return figures, (broadcast_table("improvement", keys, **columns), crossovers)


def _equations(f0: Reals, v: Reals, y0: Reals) -> dict[str, Reals]:
    return {
        "p_eq5": rician.exceedance_probability(f0, v, y0),
        "p_eq12": rician.finite_integral_probability(f0, v, y0),
        "p_eq14": rician.design_level_probability(2 * (f0 / v) ** 2),
        "p_eq16": rician.approximate_probability(f0, v, y0),
    }


def _values(listed: tuple[float, ...], points: int | None, spread: Callable[[float, float, int], Reals]) -> Reals:
    """Return the listed values, or `points` from one to the other. Those between are rounded, to be printed in full."""
    if points is None:
        return np.array(listed, float)
    first, last = listed
    digits = 3 + max(3, int(np.log10(points * max(listed) / abs(last - first))))
    between = spread(first, last, points)[1:-1].tolist()
    return np.array([first, *(float(f"{value:.{digits}g}") for value in between), last], float)


def _extremes(name: str, values: Reals) -> dict[str, float | None]:
    known = values[~np.isnan(values)].tolist()
    return {f"least_{name}": min(known, default=None), f"greatest_{name}": max(known, default=None)}
