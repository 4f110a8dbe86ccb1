"""A SIMS job: one program, its built-in constants, and the answers typed at its prompts.

The defaults are the report's constants. Edge tapers are positive, in dB below the centre.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, get_args

from deckrun.core.schema import Deck, parameter
from deckrun.programs.sims import declare
from deckrun.programs.sims.declare import LOW_SIDELOBE_H, Prompt, SimsJob


def _degrees(step: int) -> tuple[float, ...]:
    return tuple(map(float, range(20, 91, step)))


# The programs of the report's appendix.


@dataclass(frozen=True, kw_only=True)
class Cass(SimsJob):
    """Cassegrain geometry."""

    keyword: ClassVar[str] = "CASS"
    prompt: ClassVar[Prompt] = Prompt("MAG", ("magnifications",))
    focal_ratios: tuple[float, ...] = declare.focal_ratio(default=(0.25, 0.3, 0.35, 0.4, 0.45, 0.5))
    subreflector_ratios: tuple[float, ...] = declare.subreflector(default=(0.05, 0.1, 0.15, 0.2, 0.25, 0.3))
    magnifications: tuple[float, ...] = declare.magnification(default=())


@dataclass(frozen=True, kw_only=True)
class Edge(SimsJob):
    """The feed diameter that gives an edge taper."""

    keyword: ClassVar[str] = "EDGE"
    h: float = declare.h("feed", default=LOW_SIDELOBE_H)
    edge_angles_deg: tuple[float, ...] = declare.edge_angle(default=_degrees(5))
    edge_tapers_db: tuple[float, ...] = declare.taper(default=(10.0, 12.0, 14.0, 16.0, 18.0))


@dataclass(frozen=True, kw_only=True)
class Interval:
    x1: float = parameter("X1", "lower limit", minimum=0, maximum=5000)
    x2: float = parameter("X2", "upper limit", minimum=0, maximum=5000)


@dataclass(frozen=True, kw_only=True)
class Bes(SimsJob):
    """The power of the uniform aperture's pattern between two limits."""

    keyword: ClassVar[str] = "BES"
    prompt: ClassVar[Prompt] = Prompt("X1,X2", ("intervals",))
    romberg_order: int = declare.order(default=6)
    intervals: tuple[Interval, ...] = parameter("", "limits of integration", default=())


@dataclass(frozen=True, kw_only=True)
class BesEnvelope(SimsJob):
    """The second version of /BES/: the power under the envelope of one sidelobe."""

    keyword: ClassVar[str] = "BES2"
    prompt: ClassVar[Prompt] = Prompt("N", ("lobe_numbers",))
    romberg_order: int = declare.order(default=5)
    lobe_numbers: tuple[int, ...] = declare.lobe_numbers()


@dataclass(frozen=True, kw_only=True)
class Inter(SimsJob):
    """Where the main lobe meets the half-power sidelobe envelope."""

    keyword: ClassVar[str] = "INTER"
    prompt: ClassVar[Prompt] = Prompt("START VAL", ("starts",))
    starts: tuple[float, ...] = parameter("XS", "start of the search", minimum=0.001, maximum=1000, default=())


@dataclass(frozen=True, kw_only=True)
class Aperture:
    diameter_wavelengths: float = declare.aperture()
    blockage_ratio: float = declare.blockage()


@dataclass(frozen=True, kw_only=True)
class J1Beam(SimsJob):
    """Taper and beam efficiency of a blocked aperture."""

    keyword: ClassVar[str] = "J1BEAM"
    opening: ClassVar[Prompt] = Prompt("M,H,XS", ("romberg_order", "h", "start"))
    prompt: ClassVar[Prompt] = Prompt("D/WV,BLOCK DIA/D", ("apertures",))
    romberg_order: int = declare.order()
    h: float = declare.h("aperture")
    start: float = parameter("XS", "start of the search for the null", above=0, maximum=20)
    apertures: tuple[Aperture, ...] = parameter("", "apertures", default=())


@dataclass(frozen=True, kw_only=True)
class Spill(SimsJob):
    """Spillover efficiency. Without diameters, those of /EDGE/ are used, as the report did."""

    keyword: ClassVar[str] = "SPILL"
    h: float = declare.h("feed", default=0.0)
    romberg_order: int = declare.order(default=4)
    envelope_from_x: float = parameter("Z", "x where the envelope takes over", minimum=1, maximum=1000, default=3.04126)
    edge_angles_deg: tuple[float, ...] = declare.edge_angle(default=_degrees(5))
    edge_tapers_db: tuple[float, ...] = declare.taper(default=(10.0,))
    diameters_wavelengths: tuple[float, ...] | None = declare.feed_diameters()


@dataclass(frozen=True, kw_only=True)
class Pol(SimsJob):
    """The reflector's polarization efficiency. Diameters are as for /SPILL/."""

    keyword: ClassVar[str] = "POL"
    h: float = declare.h("feed", default=0.0)
    edge_angles_deg: tuple[float, ...] = declare.edge_angle(default=_degrees(10))
    edge_tapers_db: tuple[float, ...] = declare.taper(default=(10.0,))
    diameters_wavelengths: tuple[float, ...] | None = declare.feed_diameters()


# The report's calculations on paper. Their names and prompts are deckrun's.


@dataclass(frozen=True, kw_only=True)
class HTable(SimsJob):
    """The parameters of the aperture distribution, and its zeros and peaks (section 2.2)."""

    keyword: ClassVar[str] = "HTABLE"
    sidelobe_ratios_db: tuple[float, ...] = declare.sidelobe_ratio(default=(17.58, 20.0, 25.0, 30.0, 35.0, 40.0))


@dataclass(frozen=True, kw_only=True)
class Blockage(SimsJob):
    """/J1BEAM/ with converged integrals, over sidelobe ratios and blockages (section 2.3)."""

    keyword: ClassVar[str] = "BLOCKAGE"
    diameter_wavelengths: float = declare.aperture(default=100.0)
    sidelobe_ratios_db: tuple[float, ...] = declare.sidelobe_ratio(default=(17.6, 20.0, 25.0, 30.0, 35.0))
    blockage_ratios: tuple[float, ...] = declare.blockage(default=(0.0, 0.1, 0.2, 0.3))


@dataclass(frozen=True, kw_only=True)
class TaylorDesign:
    sidelobe_ratio_db: float = declare.sidelobe_ratio()
    nbar: int = parameter("NBAR", "Taylor n-bar", minimum=2, maximum=50)


@dataclass(frozen=True, kw_only=True)
class Taper(SimsJob):
    """Edge taper against sidelobe ratio, beside that of a circular Taylor distribution (section 2.3)."""

    keyword: ClassVar[str] = "TAPER"
    prompt: ClassVar[Prompt] = Prompt("SLR,NBAR", ("designs",))
    designs: tuple[TaylorDesign, ...] = parameter("", "distributions", default=())


@dataclass(frozen=True, kw_only=True)
class Dish:
    gain_db: float = parameter("GAIN", "gain", unit="dB", minimum=0, maximum=120)
    back_integral: float = parameter("BACK", "integral of E² sin θ from 90 to 180 degrees", minimum=0, maximum=1)


@dataclass(frozen=True, kw_only=True)
class Back(SimsJob):
    """The share of power in a dish's back lobes (section 2.4)."""

    keyword: ClassVar[str] = "BACK"
    prompt: ClassVar[Prompt] = Prompt("GAIN,BACK", ("dishes",))
    dishes: tuple[Dish, ...] = parameter("", "dishes", default=())


@dataclass(frozen=True, kw_only=True)
class Alpha(SimsJob):
    """The envelope coefficient: /BES/ over one sidelobe, divided by its second version (section 2.5)."""

    keyword: ClassVar[str] = "ALPHA"
    prompt: ClassVar[Prompt] = Prompt("N", ("lobe_numbers",))
    lobe_numbers: tuple[int, ...] = declare.lobe_numbers()


@dataclass(frozen=True, kw_only=True)
class Channel(SimsJob):
    """The dish's diameter in wavelengths (section 2.7)."""

    keyword: ClassVar[str] = "CHANNEL"
    prompt: ClassVar[Prompt] = Prompt("GHZ", ("frequencies_ghz",))
    diameter_m: float = parameter("D", "dish diameter", unit="m", above=0, maximum=1000, default=4.0)
    frequencies_ghz: tuple[float, ...] = parameter("GHZ", "frequency", unit="GHz", above=0, maximum=3000, default=())


@dataclass(frozen=True, kw_only=True)
class Feed(SimsJob):
    """The size of a feed cluster against the dish (section 2.7)."""

    keyword: ClassVar[str] = "FEED"
    prompt: ClassVar[Prompt] = Prompt("THF", ("edge_angles_deg",))
    h: float = declare.h("feed", default=LOW_SIDELOBE_H)
    edge_taper_db: float = declare.taper(default=14.0)
    diameter_wavelengths: float = declare.aperture(default=273.0)
    cluster_ratio: float = parameter("CLUSTER", "cluster diameter over one feed's", minimum=1, maximum=100, default=1.5)
    edge_angles_deg: tuple[float, ...] = declare.edge_angle(default=())


@dataclass(frozen=True, kw_only=True)
class Cassegrain:
    focal_ratio: float = declare.focal_ratio()
    magnification: float = declare.magnification()
    subreflector_ratio: float = declare.subreflector()


@dataclass(frozen=True, kw_only=True)
class Budget(SimsJob):
    """The beam-efficiency budget of a Cassegrain (section 2.7). Without a blockage, the subreflector's is used."""

    keyword: ClassVar[str] = "BUDGET"
    prompt: ClassVar[Prompt] = Prompt("FOD,MAG,DSD", ("designs",))
    h: float = declare.h("feed", default=LOW_SIDELOBE_H)
    edge_taper_db: float = declare.taper(default=14.0)
    other_loss: float = declare.allowance()
    blockage_ratio: float | None = declare.blockage(default=None)
    designs: tuple[Cassegrain, ...] = parameter("", "Cassegrain geometries", default=())


@dataclass(frozen=True, kw_only=True)
class MaxAngle(SimsJob):
    """The largest feed edge angle at which the budget reaches a goal (section 2.7)."""

    keyword: ClassVar[str] = "MAXANGLE"
    h: float = declare.h("feed", default=LOW_SIDELOBE_H)
    other_loss: float = declare.allowance()
    goal: float = parameter("GOAL", "beam efficiency to reach", above=0, maximum=1, default=0.9)
    edge_tapers_db: tuple[float, ...] = declare.taper(default=(16.0, 14.0, 12.0))
    blockage_ratios: tuple[float, ...] = declare.blockage(default=(0.1, 0.15, 0.2))


@dataclass(frozen=True, kw_only=True)
class Offset(SimsJob):
    """The pattern of an offset reflector in the plane of its offset (section 3.2)."""

    keyword: ClassVar[str] = "OFFSET"
    focal_ratio: float = parameter("FOD", "focal length over D", minimum=0.25, maximum=10, default=0.25)
    last_u: float = parameter("UMAX", "largest u", above=0, maximum=1000, default=6.0)
    step_u: float = parameter("DU", "step in u", minimum=1e-4, maximum=10, default=0.05)

    @property
    def steps(self) -> int:
        """The number of steps on each side of u = 0."""
        return int(self.last_u / self.step_u + 1e-9)


AnyJob = (Cass | Edge | Bes | BesEnvelope | Inter | J1Beam | Spill | Pol) | (
    HTable | Blockage | Taper | Back | Alpha | Channel | Feed | Budget | MaxAngle | Offset
)
JOBS: dict[str, type[SimsJob]] = {kind.keyword: kind for kind in get_args(AnyJob)}


@dataclass(frozen=True, kw_only=True)
class SimsDeck(Deck):
    """One run of one program, with every answer that was typed to it."""

    program: ClassVar[str] = "sims"
    job: AnyJob = parameter("", "program, with its constants and answers")


DECK = SimsDeck
