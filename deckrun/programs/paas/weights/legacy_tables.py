"""Taylor's and Bayliss's weightings (RADC-TR-78-147, Eqs. 3.5 and 3.8) in the order in which TBLS worked them out.

The formulas are those of `physics.tapers`. Here each `single` marks a value that the program stored, and so rounded to
27 bits; what lies between two of them stayed in the longer register. The report prints no source, so the order is
recovered from the last digits of Appendices 2 and 3. Regrouping an expression changes those digits.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deckrun.physics.antenna_arrays import tapers
from deckrun.physics.array_types import Reals
from deckrun.programs.paas.weights import honeywell
from deckrun.programs.paas.weights.honeywell import PI, over_register, over_stored, single


class Design(NamedTuple):
    """σ and the weights of one column of a table."""

    sigma: float
    weights: Reals


def level_parameter(sidelobe_db: float) -> Reals:
    """Return Taylor's A, which TBLS uses for Bayliss's weighting too."""
    return single(tapers.level_parameter(sidelobe_db, PI))


class TaylorTable:
    """Taylor's weighting at the radii `u`. The Bessel series are slow, so all the designs share them."""

    def __init__(self, mu: Reals, u: Reals) -> None:
        self._mu = mu
        self._at_edge = honeywell.shortened(honeywell.j0(single(PI * mu[1:-1])))
        self._at_samples = honeywell.shortened(honeywell.j0(_arguments(mu[1:-1], u)))

    def design(self, sidelobe_db: float, nbar: int) -> Design:
        """Return w(u) = (2/π²) (1 + Σ F_m J0(π μ_m u) / J0²(π μ_m)), for m = 1 to NBAR − 1."""
        mu, at_edge = self._mu[1:nbar], self._at_edge[: nbar - 1]
        zeros_squared = single(level_parameter(sidelobe_db) ** 2) + (np.arange(nbar) + 0.5) ** 2
        sigma = single(over_register(self._mu[nbar], np.sqrt(single(zeros_squared[-1]))))
        moved = _product(_zero_factors(mu, single(sigma**2) * zeros_squared[:-1]))
        pattern = -over_stored(at_edge * moved, _product_over_others(mu))
        series = _sum(single(over_register(pattern, at_edge**2)), self._at_samples)
        return Design(float(sigma), single(single(over_register(2, PI**2)) * (1 + series)))


class BaylissTable:
    """Bayliss's weighting at the radii `u`. The Bessel series are slow, so all the designs share them."""

    def __init__(self, mu: Reals, u: Reals) -> None:
        self._mu = mu
        self._at_edge = honeywell.shortened(honeywell.j1(single(PI * mu[:-2])))
        self._at_samples = honeywell.shortened(honeywell.j1(_arguments(mu[:-2], u)))

    def design(self, sidelobe_db: float, nbar: int) -> Design:
        """Return w(u) = Σ B_m J1(π μ_m u), for m = 0 to NBAR − 2: the original leaves out the last term."""
        mu = self._mu[:nbar]
        xi, ideal_peak = _bayliss_fits(sidelobe_db)
        far_zeros_squared = single(level_parameter(sidelobe_db) ** 2) + np.arange(len(xi) + 1, nbar + 1) ** 2
        zeros_squared = single(np.append(xi**2, far_zeros_squared))[:nbar]
        sigma = single(over_register(self._mu[nbar], np.sqrt(zeros_squared[-1])))
        moved_squared = single(sigma**2) * zeros_squared[:-1]
        scale = single(over_stored(1, _bayliss_pattern(single(sigma * ideal_peak), moved_squared, mu)))
        leading = over_stored(2 * single(mu[:-1] ** 2), self._at_edge[: nbar - 1])
        moved = _product(_zero_factors(mu[:-1], moved_squared))
        unscaled = single(over_stored(leading * moved, _product_over_others(mu)[:-1]))
        return Design(float(sigma), _sum(single(scale * unscaled), self._at_samples))


def _bayliss_fits(sidelobe_db: float) -> tuple[Reals, Reals]:
    """Return the first four zeros ξ and the place p0 of the peak, from their quartics in DB."""
    coefficients = single(tapers.BAYLISS_FITS)
    total = coefficients[0]
    for power, row in enumerate(coefficients[1:], 1):
        terms = row * sidelobe_db**power
        if power > 1:
            # In the four ξ, but not in p0, c × DB is stored first. One table alone decided this rule.
            terms[:-1] = single(row[:-1] * sidelobe_db) * sidelobe_db ** (power - 1)
        total = single(total + terms)
    return total[:-1], total[-1]


def _bayliss_pattern(x: Reals, moved_squared: Reals, mu: Reals) -> Reals:
    """Return ((πx)² − 1) J1(πx) Π (1 − x²/moved²) / Π (1 − x²/μ²). Its value at the peak scales the weights."""
    unweighted = (single(single(x**2) * PI * PI) - 1) * honeywell.shortened(honeywell.j1(single(x * PI)))
    moved, unmoved = _product(_zero_factors(x, moved_squared)), _product(_zero_factors(x, mu**2))
    return single(over_stored(unweighted * moved, unmoved))


def _arguments(mu: Reals, u: Reals) -> Reals:
    """Return π μ u, with a row for each μ."""
    return single(np.outer(mu, single(PI * u)))


def _zero_factors(x: Reals, zeros_squared: Reals) -> Reals:
    """Return 1 − x²/z², with the zeros z along the first axis."""
    return 1 - over_register(x**2, zeros_squared.reshape(-1, *[1] * np.ndim(x)))


def _product_over_others(mu: Reals) -> Reals:
    """Return Π (1 − μ_m²/μ_k²) over every k but m, for each m."""
    factors = _zero_factors(mu, mu**2)
    np.fill_diagonal(factors, 1)
    return _product(factors)


def _product(factors: Reals) -> Reals:
    """Multiply along the first axis, storing each partial product."""
    total = np.ones(factors.shape[1:])
    for factor in factors:
        total = single(total * factor)
    return total


def _sum(coefficients: Reals, bessels: Reals) -> Reals:
    """Add the first rows of `bessels`, each times its coefficient, storing each partial sum."""
    total = np.zeros(bessels.shape[1])
    for coefficient, row in zip(coefficients, bessels, strict=False):
        total = single(total + coefficient * row)
    return total
