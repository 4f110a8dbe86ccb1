"""What a Mangulis deck must satisfy beyond the range of each value."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterator

from deckrun.core.range_checks import empty_lists, past_limit
from deckrun.core.schema import Finding
from deckrun.programs.mangulis.deck import Directions, Errors, Exceedance, Improvement, MangulisDeck, Sidelobe

MAX_CASES = 100_000
MAX_CROSSOVERS = 10_000
MAX_DRAWS = 200_000_000
MAX_SIMULATED_TERMS = 2_000_000_000
MAX_LISTED_TERMS = 100_000_000
LEAST_TAPER = 1e-3
"""The least standard deviation of WEIGHTS over their mean. Nearer to uniform, rounding would decide σ0 (chosen)."""
_ON_A_BEAM = 1e-9  # sin(½ kd sin θ) is zero there, but for rounding


def check(deck: MangulisDeck) -> Iterator[Finding]:
    module = deck.module
    yield from empty_lists(deck)
    if isinstance(module, Exceedance):
        ends = module.level_ratios if len(module.level_ratios) > 1 else module.mu
        yield from _cases(
            module.points, ends, "RATIO, or in MU with one RATIO", len(module.mu) * len(module.level_ratios)
        )
        return
    is_listed = False
    if isinstance(module, Improvement) and module.weights:
        is_listed = True
        yield from _weights(module)
    elif (m := module.spacing_count) % 2:
        yield Finding("module.spacing_count", f"M must be even: there are M + 1 elements. Try {m - 1} or {m + 1}")
    if isinstance(module, Directions):
        yield from _beams(module, is_listed)
    if isinstance(module, Errors):
        pairs = len(module.theta_deg) * len(module.level_ratios)
        yield from _cases(module.points, module.rms_errors, "SIGMA", pairs * len(module.rms_errors))
        if isinstance(module, Improvement):
            yield from past_limit("module.theta_deg", "pairs of THETA and Q", pairs, MAX_CROSSOVERS)
        if isinstance(module, Sidelobe):
            yield from _simulation(module, pairs * (module.points or len(module.rms_errors)))


def _cases(points: int | None, ends: tuple[float, ...], names: str, listed_cases: int) -> Iterator[Finding]:
    if points is not None and (len(ends) != 2 or ends[0] == ends[1]):
        yield Finding("module.points", f"POINTS needs two different values, the ends of a range, in {names}")
    else:
        cases = listed_cases if points is None else listed_cases // 2 * points
        yield from past_limit("module", "combinations of the listed values", cases, MAX_CASES)


def _weights(module: Improvement) -> Iterator[Finding]:
    weights, count = module.weights, module.spacing_count + 1
    if len(weights) != count:
        yield Finding(
            "module.weights", f"expected an amplitude for each of the M + 1 = {count} elements, not {len(weights)}"
        )
    elif statistics.pstdev(weights) <= LEAST_TAPER * statistics.fmean(weights):
        text = f"these amplitudes are uniform to within {LEAST_TAPER:.1%}; expected a taper"
        yield Finding("module.weights", text)
    if module.design_level == "ENVELOPE":
        yield Finding("module.weights", "the report gives no envelope for listed amplitudes; expected F0=PATTERN")
    yield from past_limit("module.theta_deg", "elements times angles", count * len(module.theta_deg), MAX_LISTED_TERMS)


def _simulation(module: Sidelobe, cases: int) -> Iterator[Finding]:
    draws = module.trials * (module.spacing_count + 1)
    terms = draws * len(module.theta_deg) + module.trials * cases
    yield from past_limit("module.trials", "random errors (trials times elements)", draws, MAX_DRAWS)
    if draws <= MAX_DRAWS:
        yield from past_limit("module.trials", "terms (trials times elements and cases)", terms, MAX_SIMULATED_TERMS)


def _beams(module: Directions, is_listed: bool) -> Iterator[Finding]:
    """The envelopes grow without bound towards the main beam and each grating lobe. A listed taper has none."""
    sines = {theta: abs(math.sin(module.spacing_rad / 2 * math.sin(math.radians(theta)))) for theta in module.theta_deg}
    if not sines:
        return
    theta = min(sines, key=sines.__getitem__)
    where = f"the direction {theta:g}° lies in the main beam or a grating lobe"
    if sines[theta] < _ON_A_BEAM:
        yield Finding("module.theta_deg", f"{where}, where the envelopes are infinite; expected a sidelobe's angle")
    elif sines[theta] * (module.spacing_count / (1 if is_listed else 2) + 1) < 1:
        yield Finding(
            "module.theta_deg", f"{where}, where an envelope is above the beam's peak", warning="inside-main-beam"
        )
