"""Circular Taylor and Bayliss weightings in double precision, and the original's numerical faults.

1. π is 3.1415926, and the zeros μ come from tables that are up to 2e-6 out.
2. The Bayliss sum leaves out its last term, in TBLS and (a choice) in PLARY.
3. Bayliss's weighting is given Taylor's A, and fitted zeros beyond the range of their fits.
4. TBLS sums J0 and J1 by a series that fails at the arguments that NBAR of 14 or more needs. That, and the
   rest of the legacy TBLS, is in `legacy_tables`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from deckrun.physics.antenna_arrays import tapers
from deckrun.physics.array_types import Reals
from deckrun.programs.paas.modules import MAX_NBAR, TaperKind
from deckrun.programs.paas.weights import honeywell

SPOILED_NBAR = 14
LAST_PRINTED_NBAR = {TaperKind.TAYLOR: 20, TaperKind.BAYLISS: 19}
MAX_LEGACY_TABLE_NBAR = 20
BAYLISS_FAULT = (
    "the original's Bayliss weighting lacks its last term and misplaces its zeros, "
    "so that on a radius of 64 the sidelobes of a 40 dB design stand 0.4 dB too high, and of a 60 dB one 2 dB"
)
"""The costs are those of docs/errata.md, for a radius of 64 and NBAR=15."""

# Recovered from Appendices 2 and 3.
_ORIGINAL_MU = {
    TaperKind.TAYLOR: (
        *(0.0, 1.2196699, 2.2331306, 3.2383154, 4.2410628, 5.2427643, 6.2439216, 7.2447598, 8.2453948, 9.2458927),
        *(10.2462933, 11.246624, 12.246900, 13.247131, 14.247334, 15.247508, 16.247663, 17.247796, 18.247920),
        *(19.248027, 20.248125),
    ),
    TaperKind.BAYLISS: (
        *(0.5860670, 1.6970509, 2.7171939, 3.7261370, 4.7312271, 5.7345205, 6.7368281, 7.7385356, 8.7398505),
        *(9.7408945, 10.7417435, 11.7424475, 12.7430408, 13.7435477, 14.7439856, 15.7443679, 16.7447044),
        *(17.7450030, 18.7452697, 19.7455093),
    ),
}


@dataclass(frozen=True)
class Family:
    """The designs of one kind in one model, up to some NBAR."""

    taper: TaperKind
    legacy: bool
    last_nbar: int

    @property
    def pi(self) -> float:
        return honeywell.PI if self.legacy else math.pi

    @cached_property
    def mu(self) -> Reals:
        mu = (tapers.taylor_mu if self.taper == TaperKind.TAYLOR else tapers.bayliss_mu)(self.last_nbar)
        if not self.legacy:
            return mu
        original = _ORIGINAL_MU[self.taper][: len(mu)]
        return honeywell.single(np.append(original, mu[len(original) :]))

    def a(self, sidelobe_db: float) -> float:
        return (
            tapers.level_parameter(sidelobe_db, self.pi)
            if self.taper == TaperKind.TAYLOR
            else self._bayliss(sidelobe_db).a
        )

    def sigma(self, sidelobe_db: float, nbar: int) -> float:
        return tapers.beam_spread(self.mu, self._zeros(sidelobe_db, nbar))

    def coefficients(self, sidelobe_db: float, nbar: int) -> Reals:
        """Return the factor of each of the first NBAR `terms`."""
        zeros = self._zeros(sidelobe_db, nbar)
        if self.taper == TaperKind.TAYLOR:
            return tapers.circular_taylor(self.mu, zeros, self.pi)
        coefficients = tapers.circular_bayliss(self.mu, zeros, sidelobe_db, self.pi)
        if self.legacy:
            coefficients[-1] = 0
        return coefficients

    def terms(self, u: Reals) -> Reals:
        """Return J(π μ_m u) / J(π μ_m): a row for each u, and a column for each m."""
        edges = self.pi * self.mu[:-1]
        return self._bessel(np.outer(u, edges)) / self._bessel(edges)

    def weights(self, sidelobe_db: float, nbar: int, u: Reals) -> Reals:
        """Return the weighting as PLARY computes it, with true Bessel functions in either model."""
        total = np.zeros_like(u)
        for coefficient, edge in zip(self.coefficients(sidelobe_db, nbar), self.pi * self.mu[:nbar], strict=True):
            total += coefficient / self._bessel(edge) * self._bessel(edge * u)
        return total

    def _bessel(self, x: Reals) -> Reals:
        return special.j0(x) if self.taper == TaperKind.TAYLOR else special.j1(x)

    def _zeros(self, sidelobe_db: float, nbar: int) -> Reals:
        if self.taper == TaperKind.TAYLOR:
            return tapers.taylor_zeros(sidelobe_db, nbar, self.pi)
        return self._bayliss(sidelobe_db).zeros(nbar)

    def _bayliss(self, sidelobe_db: float) -> tapers.BaylissIdeal:
        return tapers.fitted_bayliss(sidelobe_db, self.pi) if self.legacy else tapers.solved_bayliss(sidelobe_db)


@lru_cache(maxsize=256)
def least_nbar(taper: TaperKind, sidelobe_db: float) -> int:
    """Return the first NBAR from 3 up at which σ starts to fall. The appendices call lower ones not allowable."""
    family = Family(taper, True, MAX_NBAR)
    falling = (n for n in range(3, MAX_NBAR) if family.sigma(sidelobe_db, n) > family.sigma(sidelobe_db, n + 1))
    return next(falling, MAX_NBAR)
