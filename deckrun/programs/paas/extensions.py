"""The inputs of the modules that are deckrun's own: the report lists them as future work, or lacks them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, ClassVar

from deckrun.core.schema import parameter
from deckrun.physics.constants import LIGHT_SPEED_M_S
from deckrun.programs.paas.modules import one_of

MAX_TRIALS = 100_000
SPACING_WAVELENGTHS = (0.05, 10)
"""The least and the greatest spacing."""
LIGHT_MM_GHZ = LIGHT_SPEED_M_S / 1e6
"""A wavelength in millimetres times its frequency in GHz."""


class Radiator(IntEnum):
    ISOTROPIC = 0
    COSINE = 1
    DIPOLE_ALONG_J = 2
    DIPOLE_ALONG_K = 3


def _spacing(axis: str) -> Any:
    about, (least, most) = f"element spacing along {axis} without D{axis}MM", SPACING_WAVELENGTHS
    return parameter(f"D{axis}", about, unit="wavelengths", default=0.5, minimum=least, maximum=most)


def _spacing_mm(axis: str) -> Any:
    return parameter(f"D{axis}MM", f"element spacing along {axis}", unit="mm", default=None, above=0, maximum=1e9)


@dataclass(frozen=True, kw_only=True)
class Elemnt:
    """Give the elements a spacing and a pattern, so that the far field has real angles, and steer them in degrees."""

    keyword: ClassVar[str] = "ELEMNT"

    spacing_j_wavelengths: float = _spacing("J")
    spacing_k_wavelengths: float = _spacing("K")
    kind: int = one_of("IELEM", "element", Radiator, default=0)
    cosine_exponent: float = parameter("EXPON", "power of cos(theta) in the field", default=0.5, minimum=0, maximum=20)
    height_wavelengths: float | None = parameter(
        "HEIGHT", "dipoles' height above a ground plane", unit="wavelengths", default=None, minimum=0.01, maximum=2
    )
    scan_theta_deg: float | None = parameter(
        "THETA0", "scan angle from broadside", unit="deg", default=None, minimum=-90, maximum=90
    )
    scan_phi_deg: float = parameter(
        "PHI0", "plane of scan from J toward K", unit="deg", default=0.0, minimum=-360, maximum=360
    )
    frequency_ghz: float | None = parameter("FREQ", "frequency", unit="GHz", default=None, minimum=1e-6, maximum=1e6)
    spacing_j_mm: float | None = _spacing_mm("J")
    spacing_k_mm: float | None = _spacing_mm("K")

    @property
    def spacings(self) -> tuple[float, float]:
        """The spacings along J and K, in wavelengths."""
        along_j = self._wavelengths(self.spacing_j_mm) or self.spacing_j_wavelengths
        return along_j, self._wavelengths(self.spacing_k_mm) or self.spacing_k_wavelengths

    def _wavelengths(self, length_mm: float | None) -> float | None:
        return length_mm * self.frequency_ghz / LIGHT_MM_GHZ if length_mm and self.frequency_ghz else None

    @property
    def steps_deg(self) -> tuple[float, float] | None:
        """The phase steps 360° d sin θ cos φ along J and 360° d sin θ sin φ along K, if THETA0 is given."""
        if self.scan_theta_deg is None:
            return None
        sine, phi = math.sin(math.radians(self.scan_theta_deg)), math.radians(self.scan_phi_deg)
        along_j, along_k = (
            360 * d * sine * part(phi) for d, part in zip(self.spacings, (math.cos, math.sin), strict=True)
        )
        # sin 30° must give the very step that DELPHJ=90 does, since a phase shifter cuts its phase down.
        return round(along_j, 12), round(along_k, 12)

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
