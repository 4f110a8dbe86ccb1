"""The inputs of the report's modules, one record for each.

J counts columns along x, and K rows along y. Lengths are in element spacings. A parameter whose default is None
takes its value from the rest of the job.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, ClassVar, NamedTuple

from deckrun.core.schema import parameter

BLOCK = 16
"""Elements, or far-field bins, along one side of a block."""
MAX_FIELD_BLOCKS = 128
MAX_WINDOW_BLOCKS = 256
MAX_N2 = 16
MAX_NBAR = 100
_MAX_LENGTH = 1e6
_MAX_VALUE = 1e9


class Shape(IntEnum):
    CIRCLE = 1
    ELLIPSE = 2
    RECTANGLE = 3


class TaperKind(IntEnum):
    UNIFORM = 0
    COSINE = 1
    BLACKMAN = 2
    KAISER = 3
    TRIANGULAR = 4
    TAYLOR = 5
    BESSEL = 6
    CUBIC = 7
    BAYLISS = 8


class Distribution(IntEnum):
    UNIFORM = 1
    GAUSSIAN = 2


DESIGNED = (TaperKind.TAYLOR, TaperKind.BAYLISS)
"""The weightings that are designed from DB and NBAR."""


class Window(NamedTuple):
    """The part of the transform that is tabulated."""

    bins: tuple[range, range]
    """Along J and along K, counted from broadside."""
    points: int
    """The bins in one period of the transform."""


def one_of(symbol: str, about: str, kinds: type[IntEnum], **default: Any) -> Any:
    """Declare a field that holds one of `kinds`, and that input gives by number or by name."""
    names = tuple(kind.name.lower() for kind in kinds)
    return parameter(symbol, about, choices=tuple(map(int, kinds)), names=names, **default)


def _length(symbol: str, about: str, default: float | None = None, minimum: float = 0) -> Any:
    return parameter(symbol, about, unit="spacings", default=default, minimum=minimum, maximum=_MAX_LENGTH)


def _phase(symbol: str, about: str, minimum: float = -1e6) -> Any:
    return parameter(symbol, about, unit="deg", default=0.0, minimum=minimum, maximum=1e6)


def _real(symbol: str, about: str, default: float | None) -> Any:
    return parameter(symbol, about, default=default, minimum=-_MAX_VALUE, maximum=_MAX_VALUE)


def _field_blocks(axis: str, default: int | None) -> Any:
    about = f"field size along {axis}"
    return parameter(f"LR{axis}", about, unit="blocks", default=default, minimum=1, maximum=MAX_FIELD_BLOCKS)


def _element_count(symbol: str, about: str) -> Any:
    return parameter(symbol, about, default=None, minimum=1, maximum=BLOCK * MAX_FIELD_BLOCKS)


def _seed(symbol: str, about: str) -> Any:
    return parameter(symbol, about, default=1, minimum=0, maximum=2**36)


def _level(default: Any) -> Any:
    return parameter("DB", "design sidelobe level", unit="dB below the peak", default=default, minimum=1, maximum=200)


def _nbar(default: Any) -> Any:
    return parameter("NBAR", "number of the first unmoved zero", default=default, minimum=2, maximum=MAX_NBAR)


def _skipped(axis: str) -> Any:
    about = f"part of the transform skipped along {axis}"
    return parameter(f"LR{axis}IN", about, unit="blocks", default=None, minimum=0, maximum=2**MAX_N2 // BLOCK)


def _kept(axis: str) -> Any:
    about = f"window size along {axis}"
    return parameter(f"LR{axis}WID", about, unit="blocks", default=None, minimum=1, maximum=MAX_WINDOW_BLOCKS)


def _wavelength_error(axis: str) -> Any:
    about = f"standard deviation of position along {axis.lower()}"
    return parameter(f"{axis}SDEV", about, unit="wavelengths", default=0.0, minimum=0, maximum=0.25)


def _screen(symbol: str, about: str, default: int, minimum: int = 0) -> Any:
    return parameter(symbol, about, unit="screen points", default=default, minimum=minimum, maximum=4096)


@dataclass(frozen=True, kw_only=True)
class _ApertureOutline:
    shape: int = one_of("IAPTFL", "shape", Shape)
    radius: float | None = _length("XEDGE", "radius of the circle")
    hole_radius: float = _length("XHOLE", "radius of the empty centre", 0.0)
    width: int | None = _element_count("NWIDTH", "number of elements along J")
    height: int | None = _element_count("NHIGH", "number of elements along K")


@dataclass(frozen=True, kw_only=True)
class Weighting:
    """What PLARY and TBLS both say about a weighting."""

    weighting: int = one_of("IWTFLG", "weighting", TaperKind, default=0)
    weighting_radius: float | None = _length("WTRAD", "radius of the weighting", minimum=0.001)
    pedestal: float = parameter("WTPED", "height of the cosine's pedestal", default=0.0, minimum=0, maximum=1)
    cosine_power: int = parameter("NWTPOW", "power of the cosine", default=1, minimum=0, maximum=100)
    kaiser_constant: float | None = parameter("WKASIR", "Kaiser constant", default=None, minimum=0, maximum=100)
    bessel_peak: float = _real("BESCAL", "peak of the Bessel weighting", 1.0)
    bessel_scale: float | None = parameter(
        "BESEDG", "radial scale of the Bessel weighting", unit="rad/spacing", default=None, minimum=0, maximum=1000
    )
    cubic_peak: float = _real("CUBK", "peak of the cubic weighting", 1.0)
    thinning: float | None = parameter("XKK", "thinning factor", default=None, above=0, maximum=1000)


@dataclass(frozen=True, kw_only=True)
class Plary(Weighting, _ApertureOutline):
    """Load an aperture."""

    keyword: ClassVar[str] = "PLARY"

    sidelobe_db: float | None = _level(None)
    nbar: int | None = _nbar(None)
    half_span_j: float | None = _length("ZJRAD", "half-span of the weighting along J", minimum=0.001)
    half_span_k: float | None = _length("ZKRAD", "half-span of the weighting along K", minimum=0.001)
    step_j_deg: float = _phase("DELPHJ", "steering phase from one element to the next along J")
    step_k_deg: float = _phase("DELPHK", "steering phase from one element to the next along K")
    phase_bits: int = parameter("NBITS", "number of phase-shifter bits", default=20, minimum=1, maximum=36)
    quadratic_error_deg: float = _phase("PHERX", "quadratic phase error at the edge along J")
    bessel_error_deg: float = _phase("BESERR", "Bessel phase error at the centre")
    bessel_error_scale: float | None = parameter(
        "BSCAL", "radial scale of the Bessel phase error", unit="rad/spacing", default=None, minimum=0, maximum=1000
    )
    seed: int = _seed("MAD1", "first seed")
    second_seed: int = _seed("JRND", "second seed")
    blocks_j: int = _field_blocks("J", 4)
    blocks_k: int = _field_blocks("K", 4)

    @property
    def half_axes(self) -> tuple[float, float]:
        """Half the aperture's extent along J and along K."""
        if self.shape == Shape.CIRCLE:
            return self.radius or 0.0, self.radius or 0.0
        return (self.width or 0) / 2, (self.height or 0) / 2

    @property
    def field_points(self) -> int:
        return BLOCK**2 * self.blocks_j * self.blocks_k


@dataclass(frozen=True, kw_only=True)
class OnField:
    """A module that restates the size of PLARY's field."""

    blocks_j: int | None = _field_blocks("J", None)
    blocks_k: int | None = _field_blocks("K", None)


@dataclass(frozen=True, kw_only=True)
class Rnderr(OnField):
    """Add random errors. The report has only the independent phase errors; the rest are deckrun's."""

    keyword: ClassVar[str] = "RNDERR"

    distribution: int = one_of("NTYPE", "phase distribution", Distribution, default=1)
    seed: int = _seed("MAD1", "first seed")
    second_seed: int = _seed("JRND", "second seed")
    uniform_mean_deg: float = _phase("UMEAN", "mean of the uniform phase error")
    uniform_width_deg: float = _phase("UUEXT", "full width of the uniform phase error", minimum=0)
    gaussian_mean_deg: float = _phase("GMEAN", "mean of the Gaussian phase error")
    gaussian_sigma_deg: float = _phase("GSDEV", "standard deviation of the Gaussian phase error", minimum=0)
    correlation_radius: float | None = parameter(
        "CORRAD", "radius of correlation of the phase error", unit="spacings", default=None, minimum=0.1, maximum=500
    )
    amplitude_sigma: float = parameter(
        "ASDEV", "standard deviation of the amplitude factor", default=0.0, minimum=0, maximum=1
    )
    failure_probability: float = parameter(
        "PFAIL", "probability that an element has failed", default=0.0, minimum=0, maximum=1
    )
    x_sigma_wavelengths: float = _wavelength_error("X")
    y_sigma_wavelengths: float = _wavelength_error("Y")
    z_sigma_wavelengths: float = _wavelength_error("Z")

    @property
    def position_sigmas(self) -> tuple[float, float, float]:
        return self.x_sigma_wavelengths, self.y_sigma_wavelengths, self.z_sigma_wavelengths

    @property
    def is_random(self) -> bool:
        spread_deg = self.uniform_width_deg if self.distribution == Distribution.UNIFORM else self.gaussian_sigma_deg
        return any((spread_deg, self.amplitude_sigma, self.failure_probability, *self.position_sigmas))


@dataclass(frozen=True, kw_only=True)
class Edit:
    """A rectangle of elements in one block, from the pair `first` to the pair `last`, set to one current."""

    real: float = _real("", "real part of the current", 0.0)
    imaginary: float = _real("", "imaginary part of the current", 0.0)
    block: int = parameter("", "block number", minimum=1, maximum=MAX_FIELD_BLOCKS**2)
    first: tuple[int, ...] = parameter("", "indices of the first element", minimum=1, maximum=BLOCK)
    last: tuple[int, ...] = parameter("", "indices of the last element", minimum=1, maximum=BLOCK)


@dataclass(frozen=True, kw_only=True)
class Filmod(OnField):
    """Punch a hole, then set single elements."""

    keyword: ClassVar[str] = "FILMOD"

    centre_j: int | None = _element_count("ICNTJ", "column of the hole's centre")
    centre_k: int | None = _element_count("ICNTK", "row of the hole's centre")
    hole_radius: float | None = _length("XHOLE", "radius of the hole")
    pair_order: str = parameter("ORDER", "order of a pair's indices", default="ROWCOL", choices=("ROWCOL", "COLROW"))
    edits: tuple[Edit, ...] = parameter("", "elements to set, in order", default=())


@dataclass(frozen=True, kw_only=True)
class Fft2dx(OnField):
    """Transform the aperture, and keep a window of the far field."""

    keyword: ClassVar[str] = "FFT2DX"

    log2_points: int = parameter("N2", "power of two of the transform's size", default=8, minimum=4, maximum=MAX_N2)
    skipped_blocks_j: int | None = _skipped("J")
    skipped_blocks_k: int | None = _skipped("K")
    window_blocks_j: int | None = _kept("J")
    window_blocks_k: int | None = _kept("K")

    @property
    def points(self) -> int:
        return 1 << self.log2_points

    def window(self, centre: tuple[float, float]) -> Window:
        """Return the window. Unless LRJIN and LRKIN place it, it lies round `centre`, in cycles for each spacing."""
        along_j = self._bins(self.skipped_blocks_j, self.window_blocks_j, centre[0])
        return Window((along_j, self._bins(self.skipped_blocks_k, self.window_blocks_k, centre[1])), self.points)

    def _bins(self, skipped_blocks: int | None, kept_blocks: int | None, centre: float) -> range:
        count = BLOCK * kept_blocks if kept_blocks else min(4 * BLOCK, self.points)
        if skipped_blocks is not None:
            first = BLOCK * skipped_blocks - self.points // 2
            return range(first, first + count)
        # The window moves by whole blocks, and no farther than the transform's edge unless the centre lies beyond.
        room = max(0, self.points - count) // 2 // BLOCK if abs(centre) < 0.5 else MAX_WINDOW_BLOCKS**2
        first = BLOCK * max(-room, min(room, round(centre * self.points / BLOCK))) - count // 2
        return range(first, first + count)


@dataclass(frozen=True, kw_only=True)
class Tbls(Weighting):
    """Tabulate a weighting from the centre to the edge."""

    keyword: ClassVar[str] = "TBLS"

    sidelobe_db: tuple[float, ...] = _level(())
    nbar: tuple[int, ...] = _nbar(())
    intervals: int = parameter("NSAMP", "number of the last sample", default=20, minimum=1, maximum=1000)


@dataclass(frozen=True, kw_only=True)
class Pdfestr:
    """Count the active elements of a thinned aperture, ring by ring."""

    keyword: ClassVar[str] = "PDFESTR"

    rings: int = parameter("NRING", "number of rings", default=10, minimum=1, maximum=1000)


@dataclass(frozen=True, kw_only=True)
class Rti4:
    """Print the far field, or the aperture, as a matrix of letters."""

    keyword: ClassVar[str] = "RTI4"

    reference_db: float | None = parameter(
        "REF", "top level of the letter A", unit="dB", default=None, minimum=-1000, maximum=1000
    )
    step_db: float = parameter("STEP", "step between letters", unit="dB", default=2.0, minimum=0.001, maximum=100)


@dataclass(frozen=True, kw_only=True)
class Pltdvr:
    """Send the far field, or the aperture, to the plotter."""

    keyword: ClassVar[str] = "PLTDVR"


@dataclass(frozen=True, kw_only=True)
class H3dpl:
    """Draw the far field, or the aperture, as a surface with its hidden lines removed."""

    keyword: ClassVar[str] = "H3DPL"

    top: float | None = _real("TH", "magnitude at the top of the scale", None)
    bottom: float = _real("TL", "magnitude at the bottom of the scale", 0.0)
    clip: float | None = parameter("CLIP", "magnitude to clip at", default=None, above=0, maximum=_MAX_VALUE)
    shift_x: int = _screen("IXFAC", "shift to the right from one of 64 traces to the next", 15)
    shift_y: int = _screen("IYFAC", "shift upward from one of 64 traces to the next", 11)
    left: int = _screen("IXST", "left end of the front trace", 500)
    trace_width: int = _screen("IXRNG", "width of a trace", 2300, minimum=1)
    baseline: int = _screen("IYBOT", "height of the front trace's foot", 700)
    scale_height: int = _screen("IYRNG", "height from TL to TH", 1500, minimum=1)
    lflag: int = parameter("LFLAG", "flag of unknown meaning", default=0, minimum=0, maximum=4096)
    icflg: int = parameter("ICFLG", "flag of unknown meaning", default=0, minimum=0, maximum=4096)
    ipad: int = parameter("IPAD", "setting of unknown meaning", default=4, minimum=0, maximum=4096)
