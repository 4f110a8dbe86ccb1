"""A PAAS job: one TBLS, or a PLARY and the modules that work on its aperture in turn."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, TypeVar, get_args

from deckrun.programs.paas.extensions import Couple, Elemnt, Monte
from deckrun.programs.paas.modules import Fft2dx, Filmod, H3dpl, Pdfestr, Plary, Pltdvr, Rnderr, Rti4, Tbls
from deckrun.schema import Deck, parameter

Module = Plary | Rnderr | Filmod | Fft2dx | Tbls | Pdfestr | Rti4 | Pltdvr | H3dpl | Elemnt | Couple | Monte
Kind = TypeVar("Kind")

MODULE_TYPES: dict[str, type[Module]] = {kind.keyword: kind for kind in get_args(Module)}
MODIFIERS = (Rnderr, Filmod, Couple)
DISPLAYS = (Rti4, Pltdvr, H3dpl)
MAX_MODULES = 64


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
        """The PLARY that opens an aperture's job."""
        return self.every(Plary)[0]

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

    def table_shown_at(self, index: int) -> str:
        """Return the name of the table that a display module sees. `index` counts the modules from 0."""
        if any(isinstance(module, Fft2dx) for module in self.modules[:index]):
            return "far_field"
        changes = [at for at, module in enumerate(self.modules) if isinstance(module, (Plary, *MODIFIERS))]
        done = [at for at in changes if at <= index]
        return "aperture" if done == changes else f"aperture_{done[-1] + 1}"


DECK = ArrayDeck
