"""The registry of legacy programs, and the protocol that each one's folder follows.

| Module | Offers |
|---|---|
| `deck` | `DECK`, the program's subclass of `Deck` |
| `reader` | `recognise(source)`, `parse(source)`, `punch(deck)` |
| `checks` | `check(deck)`: what declared ranges cannot say. It sees only decks whose values are in range |
| `model` | `run(deck, options)` |
| `listing` | `listing(result)` |
| `plot` | `plot(result)` |
| `views` | `three_views(deck)`, only if the program traces rays |

A module is imported when its operation is first used, so the first three must not need numpy.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

from deckrun.errors import DeckrunError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from deckrun.cards.source import Source
    from deckrun.result import Result
    from deckrun.schema import Deck, Finding

MODELS = ("legacy", "corrected")


@dataclass(frozen=True)
class RunOptions:
    """How to run a deck, as opposed to what it describes."""

    model: str = "legacy"
    rays: tuple[str, ...] | None = None
    """Aircraft ray families to keep. None keeps them all."""
    shares: bool = False
    """Whether to keep the field of each ray family beside the total."""
    workers: int = 1
    progress: Callable[[int, int], None] | None = None
    """Told the steps done and the steps in all, during a long run."""


@dataclass(frozen=True)
class Program:
    """One legacy program, whose code is loaded piece by piece on demand."""

    name: str
    about: str
    traces_rays: bool = False

    def _load(self, module: str, attribute: str) -> Any:
        return getattr(import_module(f"{__name__}.{self.name}.{module}"), attribute)

    @property
    def deck_type(self) -> type[Deck]:
        return self._load("deck", "DECK")

    def recognise(self, source: Source) -> bool:
        """Say whether `source` looks like this program's input, even if damaged."""
        return self._load("reader", "recognise")(source)

    def parse(self, source: Source) -> list[Deck]:
        """Return each job in `source`, or raise an InputError that lists every fault."""
        return self._load("reader", "parse")(source)

    def punch(self, deck: Deck) -> str:
        """Return text that parses to an equal deck, or raise an InputError if a value does not fit."""
        return self._load("reader", "punch")(deck)

    def check(self, deck: Deck) -> Iterable[Finding]:
        """Return the errors and warnings that concern several fields at once."""
        return self._load("checks", "check")(deck)

    def run(self, deck: Deck, options: RunOptions) -> Result:
        """Compute a deck that has passed its checks."""
        return self._load("model", "run")(deck, options)

    def listing(self, result: Result) -> Iterator[str]:
        """Yield the printout in pieces that each end with a line feed."""
        return self._load("listing", "listing")(result)

    def plot(self, result: Result) -> Figure:
        """Draw the result."""
        return self._load("plot", "plot")(result)

    def three_views(self, deck: Deck) -> Figure:
        """Draw the bodies that the rays meet."""
        return self._load("views", "three_views")(deck)


PROGRAMS = {
    program.name: program
    for program in (
        Program("osuap", "aircraft antenna patterns (FAA-RD-77-121, 1977)", traces_rays=True),
        Program("paas", "planar arrays (RADC-TR-78-147, 1978)"),
        Program("sims", "Cassegrain reflectors (Hansen, Final Report 636-1, 1974)"),
        Program("mangulis", "sidelobes under random errors (Mangulis, TRG-023-TN-66-13, 1966)"),
        Program("reddy", "dipoles and dipole arrays (Reddy et al., 2019)"),
    )
}


def program_named(name: str) -> Program:
    """Return the registered program `name`, in any case."""
    if name.lower() not in PROGRAMS:
        raise DeckrunError(f"there is no program {name!r}; choose from {', '.join(PROGRAMS)}")
    return PROGRAMS[name.lower()]
