"""The inputs of the modules that are deckrun's own: the report lists them as future work, or lacks them."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, ClassVar

from deckrun.schema import parameter

MAX_TRIALS = 100_000


class Radiator(IntEnum):
    ISOTROPIC = 0
    COSINE = 1
    DIPOLE_ALONG_J = 2
    DIPOLE_ALONG_K = 3


def _spacing(axis: str) -> Any:
    about = f"element spacing along {axis}"
    return parameter(f"D{axis}", about, unit="wavelengths", default=0.5, minimum=0.05, maximum=10)


@dataclass(frozen=True, kw_only=True)
class Elemnt:
    """Give the elements a spacing and a pattern, so that the far field has real angles."""

    keyword: ClassVar[str] = "ELEMNT"

    spacing_j_wavelengths: float = _spacing("J")
    spacing_k_wavelengths: float = _spacing("K")
    kind: int = parameter(
        "IELEM", "element: 0 isotropic, 1 cosine, 2 dipole along J, 3 dipole along K", default=0, choices=(0, 1, 2, 3)
    )
    cosine_exponent: float = parameter("EXPON", "power of cos(theta) in the field", default=0.5, minimum=0, maximum=20)
    height_wavelengths: float | None = parameter(
        "HEIGHT", "dipoles' height above a ground plane", unit="wavelengths", default=None, minimum=0.01, maximum=2
    )

    @property
    def spacings(self) -> tuple[float, float]:
        return self.spacing_j_wavelengths, self.spacing_k_wavelengths

    @property
    def is_dipole(self) -> bool:
        return self.kind in (Radiator.DIPOLE_ALONG_J, Radiator.DIPOLE_ALONG_K)


@dataclass(frozen=True, kw_only=True)
class Couple:
    """Take the aperture as generator voltages, and find the currents of the coupled dipoles."""

    keyword: ClassVar[str] = "COUPLE"

    resistance_ohm: float = parameter(
        "RGEN", "generators' resistance", unit="ohm", default=50.0, minimum=0, maximum=1e9
    )
    reactance_ohm: float = parameter(
        "XGEN", "generators' reactance", unit="ohm", default=0.0, minimum=-1e9, maximum=1e9
    )


@dataclass(frozen=True, kw_only=True)
class Monte:
    """Repeat the job over seeds, and gather statistics of its far field."""

    keyword: ClassVar[str] = "MONTE"

    trials: int = parameter("NTRIAL", "number of trials", default=200, minimum=2, maximum=MAX_TRIALS)
    confidence_percent: float = parameter(
        "CONF", "confidence of the intervals", unit="percent", default=95.0, minimum=50, maximum=99.99
    )
