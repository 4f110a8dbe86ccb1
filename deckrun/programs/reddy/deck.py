"""What a Reddy job asks for: one of three modules. Every length is in wavelengths."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

from deckrun.core.schema import Deck, parameter

TRIANGULAR, UNIFORM, TABULATED, LISTED = "TRIANGULAR", "UNIFORM", "TABULATED", "LISTED"


def _length(**options: Any) -> Any:
    return parameter("D", "length of a dipole", unit="wavelengths", minimum=1e-3, maximum=1000, **options)


def _element_counts() -> Any:
    return parameter("N", "number of elements", minimum=2, maximum=100_000)


def _step() -> Any:
    return parameter("STEP", "step of the listed pattern", unit="deg", default=None, minimum=1e-3, maximum=90)


@dataclass(frozen=True, kw_only=True)
class Dipoles:
    """Single dipoles: Table 1 and Figs. 5 to 9."""

    keyword: ClassVar[str] = "DIPOLE"
    lengths_wavelengths: tuple[float, ...] = _length()
    step_deg: float | None = _step()


@dataclass(frozen=True, kw_only=True)
class Amplitudes:
    """The positions and triangular amplitudes of the elements: Tables 2 to 5, and Figs. 1 and 2."""

    keyword: ClassVar[str] = "AMPLITUDE"
    element_counts: tuple[int, ...] = _element_counts()


@dataclass(frozen=True, kw_only=True)
class LinearArrays:
    """Lines of dipoles: Figs. 10 to 15. The paper states no spacing; the default is chosen."""

    keyword: ClassVar[str] = "LINEAR"
    element_counts: tuple[int, ...] = _element_counts()
    distributions: tuple[str, ...] = parameter(
        "A", "amplitude distribution", default=(TRIANGULAR, UNIFORM), choices=(TRIANGULAR, UNIFORM, TABULATED, LISTED)
    )
    spacing_wavelengths: float = parameter(
        "SPACING", "spacing of the elements", unit="wavelengths", default=0.5, minimum=1e-3, maximum=1000
    )
    length_wavelengths: float = _length(default=0.5)
    step_deg: float | None = _step()
    weights: tuple[float, ...] = parameter("WEIGHTS", "amplitude of an element", default=(), minimum=-1e9, maximum=1e9)
    phases_deg: tuple[float, ...] = parameter(
        "PHASE", "phase of an element", unit="deg", default=(), minimum=-1e6, maximum=1e6
    )


@dataclass(frozen=True, kw_only=True)
class ReddyDeck(Deck):
    program: ClassVar[str] = "reddy"
    module: Dipoles | Amplitudes | LinearArrays = parameter("", "calculation")


DECK = ReddyDeck
