"""What a Mangulis job asks for: one of five modules."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

from deckrun.core.schema import Deck, parameter

MAX_POINTS = 10_000


def _points(of: str) -> Any:
    return parameter(
        "POINTS", f"number of points between two ends of {of}", default=None, minimum=2, maximum=MAX_POINTS
    )


@dataclass(frozen=True, kw_only=True)
class Exceedance:
    """Eqs. 5, 12, 14 and 16 for any array, in the variables of Figs. 4 and 5."""

    keyword: ClassVar[str] = "EXCEED"
    mu: tuple[float, ...] = parameter("MU", "ratio of sqrt(2) F0 to v", minimum=1e-9, maximum=1e9)
    level_ratios: tuple[float, ...] = parameter("RATIO", "ratio of Y0 to F0", default=(1.0,), minimum=0, maximum=1e9)
    points: int | None = _points("RATIO or MU")


@dataclass(frozen=True, kw_only=True)
class LineArray:
    """A broadside line of M + 1 isotropic elements."""

    spacing_count: int = parameter("M", "number of spacings (elements less one)", minimum=2, maximum=100_000)


@dataclass(frozen=True, kw_only=True)
class Triangle(LineArray):
    """The triangular excitation of Eq. 25 and Fig. 6."""

    keyword: ClassVar[str] = "TRIANGLE"


@dataclass(frozen=True, kw_only=True)
class Directions(LineArray):
    """The line array, seen from some directions."""

    spacing_rad: float = parameter("KD", "spacing times the wave number", unit="rad", above=0, maximum=1000)
    theta_deg: tuple[float, ...] = parameter("THETA", "angle from broadside", unit="deg", minimum=-90, maximum=90)


@dataclass(frozen=True, kw_only=True)
class Envelope(Directions):
    """The sidelobe envelopes of Eqs. 30 and 31 and Table I."""

    keyword: ClassVar[str] = "ENVELOPE"


@dataclass(frozen=True, kw_only=True)
class Errors(Directions):
    """The line array with random errors, and the levels Y0 that its sidelobes should keep below."""

    level_ratios: tuple[float, ...] = parameter("Q", "ratio of Y0 to the uniform envelope", minimum=1e-3, maximum=1e3)
    rms_errors: tuple[float, ...] = parameter("SIGMA", "rms relative excitation error", minimum=1e-9, maximum=1e6)
    points: int | None = _points("SIGMA")
    design_level: str = parameter("F0", "error-free level", default="ENVELOPE", choices=("ENVELOPE", "PATTERN"))


@dataclass(frozen=True, kw_only=True)
class Sidelobe(Errors):
    """Eqs. 5, 12, 14 and 16 for the uniform and the triangular array, and a simulation of both."""

    keyword: ClassVar[str] = "SIDELOBE"
    trials: int = parameter("TRIALS", "number of simulated arrays", default=0, minimum=0, maximum=10_000_000)
    seed: int = parameter("SEED", "seed of the simulation", default=1, minimum=0, maximum=2**32 - 1)


@dataclass(frozen=True, kw_only=True)
class Improvement(Errors):
    """The improvement by tapering of Eq. 1 and Figs. 7 to 10, and the error at which it ends."""

    keyword: ClassVar[str] = "IMPROVE"
    weights: tuple[float, ...] = parameter("WEIGHTS", "amplitude of an element", default=(), minimum=0, maximum=1e9)
    """The tapered line's amplitudes, in place of the triangle."""


@dataclass(frozen=True, kw_only=True)
class MangulisDeck(Deck):
    program: ClassVar[str] = "mangulis"
    module: Exceedance | Triangle | Envelope | Sidelobe | Improvement = parameter("", "calculation")


DECK = MangulisDeck
