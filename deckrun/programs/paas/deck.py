"""A PAAS job: one TBLS, or a PLARY and the modules that work on its aperture in turn."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import ClassVar, TypeVar, get_args

from deckrun.core.range_checks import range_findings
from deckrun.core.schema import Deck, parameter
from deckrun.programs.paas.extensions import Couple, Elemnt, Monte
from deckrun.programs.paas.modules import (
    BLOCK,
    Fft2dx,
    Filmod,
    H3dpl,
    Pdfestr,
    Plary,
    Pltdvr,
    Rnderr,
    Rti4,
    Tbls,
    Window,
)

Module = Plary | Rnderr | Filmod | Fft2dx | Tbls | Pdfestr | Rti4 | Pltdvr | H3dpl | Elemnt | Couple | Monte
Kind = TypeVar("Kind")

MODULE_TYPES: dict[str, type[Module]] = {kind.keyword: kind for kind in get_args(Module)}
MODIFIERS = (Rnderr, Filmod, Couple)
DISPLAYS = (Rti4, Pltdvr, H3dpl)
MAX_MODULES = 64
HORIZON_SLACK = 1e-9
"""A sine may exceed 1 by this much through rounding."""


@dataclass(frozen=True, kw_only=True)
class ArrayDeck(Deck):
    """The modules of one job, in the order in which they run."""

    program: ClassVar[str] = "paas"

    modules: tuple[Module, ...] = parameter("", "modules, in order")

    def every(self, kind: type[Kind]) -> list[Kind]:
        """Return the modules of one kind."""
        return [module for module in self.modules if isinstance(module, kind)]

    def first(self, kind: type[Kind]) -> Kind | None:
        """Return the first module of a kind, if there is one."""
        return next(iter(self.every(kind)), None)

    def path_of(self, kind: type) -> str:
        """Return the path of the first module of a kind."""
        return f"modules.{[type(module) for module in self.modules].index(kind) + 1}"

    @property
    def loader(self) -> Plary:
        """The PLARY that opens an aperture's job, with the phase steps that THETA0 and PHI0 call for."""
        loader, steps_deg = self.every(Plary)[0], self.scan_steps_deg
        return replace(loader, step_j_deg=steps_deg[0], step_k_deg=steps_deg[1]) if steps_deg else loader

    @property
    def scan_steps_deg(self) -> tuple[float, float] | None:
        """The phase steps along J and K, if the job is steered by THETA0."""
        return element.steps_deg if (element := self.first(Elemnt)) else None

    @property
    def aim(self) -> tuple[float, float]:
        """Where the beam is steered, in cycles for each spacing. An invisible aim gives way to its nearest repeat."""
        loader, (along_j, along_k) = self.loader, self.spacings
        s, t = loader.step_j_deg / 360, loader.step_k_deg / 360
        is_visible = math.hypot(s / along_j, t / along_k) <= 1 + HORIZON_SLACK
        return (s, t) if is_visible else (math.remainder(s, 1), math.remainder(t, 1))

    @property
    def window(self) -> Window:
        """FFT2DX's window. By default it is central, but it follows a beam that THETA0 steers."""
        return self.every(Fft2dx)[0].window(self.aim if self.scan_steps_deg else (0, 0))

    def is_searched_whole(self, model: str) -> bool:
        """Say whether the beam and sidelobe are sought in the whole visible region. The report read its window."""
        return model != "legacy" or self.element is not None

    def implied_values(self) -> dict[str, float]:
        """Return the window in use. Its start is left out where no LRJIN or LRKIN could give it."""
        transform = self.first(Fft2dx)
        if transform is None or not self.first(Plary) or any(range_findings(self)):
            return {}
        values: dict[str, float] = {}
        for axis, bins in zip("jk", self.window.bins, strict=True):
            values[f"window_blocks_{axis}"] = len(bins) // BLOCK
            skipped, odd = divmod(bins.start + transform.points // 2, BLOCK)
            if not odd and skipped >= 0 and bins.stop <= transform.points // 2:
                values[f"skipped_blocks_{axis}"] = skipped
        return {f"{self.path_of(Fft2dx)}.{name}": value for name, value in values.items()}

    @property
    def is_displaced(self) -> bool:
        """Whether the elements have errors of position."""
        return any(any(errors.position_sigmas) for errors in self.every(Rnderr))

    @property
    def element(self) -> Elemnt | None:
        """The job's ELEMNT. Errors of position need real angles, so they imply the usual one."""
        return self.first(Elemnt) or (Elemnt() if self.is_displaced else None)

    @property
    def spacings(self) -> tuple[float, float]:
        """The spacings along J and K, in wavelengths, for which angles are given: ELEMNT's, or else the usual ones."""
        return (self.first(Elemnt) or Elemnt()).spacings

    @property
    def shown_tables(self) -> list[str]:
        """The name of the table that each display module sees."""
        return [self.table_shown_at(at) for at, module in enumerate(self.modules) if isinstance(module, DISPLAYS)]

    def table_shown_at(self, index: int) -> str:
        """Return the name of the table that a display module sees. `index` counts the modules from 0."""
        if any(isinstance(module, Fft2dx) for module in self.modules[:index]):
            return "far_field"
        changes = [at for at, module in enumerate(self.modules) if isinstance(module, (Plary, *MODIFIERS))]
        done = [at for at in changes if at <= index]
        return "aperture" if done == changes else f"aperture_{done[-1] + 1}"


DECK = ArrayDeck
