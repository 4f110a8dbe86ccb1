"""What a program's folder offers. Each part is a module, and mypy holds it to its protocol here.

Loading numpy costs more than most decks do. So a part is imported when it is first used, and a program's reader and
checks do without numpy.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

from deckrun.core.caveats import Caveat
from deckrun.core.errors import DeckrunError, InputError, Message, Place
from deckrun.core.range_checks import range_findings
from deckrun.core.schema import Deck, Finding, SomeDeck

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from matplotlib.figure import Figure, FigureBase
    from matplotlib.gridspec import SubplotSpec

    from deckrun.cards.card_file import CardFile
    from deckrun.cards.resemblance import Resemblance
    from deckrun.core.result import Result
    from deckrun.meshes.conductors import Structure
    from deckrun.patterns.sphere_field import FarField
    from deckrun.plots.polar import PolarGrid
    from deckrun.printouts.printed import PrintedTable
    from deckrun.printouts.table_rules import Rules

MODELS = ("legacy", "corrected")
LEGACY_FAULT = "legacy-fault"
"""The code of a warning that one of the original's faults has changed the result."""
LEGACY_LIMIT = "legacy-limit"
"""The code of a warning that a deck is past what the original took. A corrected run has no need of it."""
REPLAYED_ROLL = "replayed-roll"
"""The code of a warning that a deck was taken from a printout, which holds its prompts and answers."""
MODEL_REFUSES = "model-refuses"
"""The code of a warning that the model for which a study seems meant would not run it."""

DeclaredDeck = TypeVar("DeclaredDeck", bound=Deck, covariant=True)
GivenDeck = TypeVar("GivenDeck", bound=Deck, contravariant=True)


@dataclass(frozen=True)
class RunOptions:
    """How to run a deck, as opposed to what it describes."""

    model: str = "legacy"
    rays: tuple[str, ...] | None = None
    """Aircraft ray families to keep. None keeps them all."""
    shares: bool = False
    """Whether to keep the field of each ray family beside the total."""
    workers: int | Executor = 1
    """How many processes a long run may start, or the executor that it is to use."""
    progress: Callable[[int, int], None] | None = None
    """Told the steps done and the steps in all, during a long run."""


class DeckDeclaration(Protocol[DeclaredDeck]):
    @property
    def DECK(self) -> type[DeclaredDeck]:
        """The program's subclass of `Deck`."""


class Reader(Protocol[GivenDeck]):
    def recognise(self, card_file: CardFile, /) -> Resemblance | None:
        """Count the cards that read as this program's, even if damaged. Return None if none could open a job."""

    def parse(self, card_file: CardFile, /) -> Sequence[Deck]:
        """Return each job in `card_file`, or raise an InputError that lists every fault."""

    def punch(self, deck: GivenDeck, /) -> str:
        """Return text that parses to an equal deck, or raise an InputError if a value does not fit."""


class Checks(Protocol[GivenDeck]):
    def check(self, deck: GivenDeck, /) -> Iterable[Finding]:
        """Return what the declared ranges cannot say, limits on work included. Every value is in its range."""


class Model(Protocol[GivenDeck]):
    def run(self, deck: GivenDeck, options: RunOptions, /) -> Result:
        """Compute a deck that has passed its checks."""


class ListingWriter(Protocol):
    def listing(self, result: Result, /) -> Iterator[str]:
        """Yield the printout in pieces that each end with a line feed."""


class Printout(Protocol):
    def recognise(self, lines: Sequence[str], /) -> bool:
        """Say whether the lines are this program's printout. A deck is not."""

    def read(self, lines: Sequence[str], /) -> list[PrintedTable]:
        """Return the tables in the lines, named as the computed tables are. It never sees a computed result."""


class TableDeclarations(Protocol):
    @property
    def RULES(self) -> Rules:
        """How the program's tables are compared and drawn, with their tolerances."""


class Plot(Protocol):
    def plot(self, result: Result, /) -> Figure:
        """Draw the result."""


class Assumptions(Protocol[GivenDeck]):
    def assumptions(self, deck: GivenDeck, model: str, /) -> Sequence[str]:
        """Return what `model` takes for granted about a checked deck, as phrases that follow the word "Assumes"."""


class ModelRange(Protocol[GivenDeck]):
    def model_meant(self, deck: GivenDeck, /) -> str | None:
        """Return the one model that has all the keys which the deck uses, or None if both have. It needs no numpy."""

    def range_warnings(self, deck: GivenDeck, model: str, /) -> Iterable[Message]:
        """Return what a run of a checked deck would say of the model's range, as far as that needs no pattern."""


class FarFields(Protocol[SomeDeck]):
    def far_field(self, program: Program[SomeDeck], deck: SomeDeck, model: str, /) -> FarField:
        """Return the field of a checked deck in any direction. `program` runs the deck, or variants of it."""


class Views(Protocol[GivenDeck]):
    def three_views(self, deck: GivenDeck, warnings: Sequence[Message], /) -> Figure:
        """Draw the bodies that the rays meet, with `warnings` beneath."""

    def cut_grid(self, figure: FigureBase, place: SubplotSpec, deck: GivenDeck, /) -> PolarGrid:
        """Return a polar grid for the deck's cut, with those bodies at its centre."""


class Structures(Protocol[GivenDeck]):
    def structure(self, deck: GivenDeck, model: str, /) -> Structure:
        """Return the metal that a checked deck describes, for a full-wave solver."""


class Dialogue(Protocol):
    def converse(
        self, ask: Callable[[str], str | None], say: Callable[[str], None], run: Callable[[Deck], Result], /
    ) -> None:
        """Hold the original's dialogue at a terminal."""


@dataclass(frozen=True, kw_only=True)
class Program(Generic[SomeDeck]):
    """One legacy program, as the parts in its folder."""

    name: str
    about: str
    deck: DeckDeclaration[SomeDeck]
    reader: Reader[SomeDeck]
    checks: Checks[SomeDeck]
    model: Model[SomeDeck]
    listing: ListingWriter
    printout: Printout
    rules: TableDeclarations
    plot: Plot
    assumptions: Assumptions[SomeDeck] | None = None
    model_range: ModelRange[SomeDeck] | None = None
    far_field: FarFields[SomeDeck] | None = None
    views: Views[SomeDeck] | None = None
    """Only a program that traces rays has bodies to draw."""
    dialogue: Dialogue | None = None
    structure: Structures[SomeDeck] | None = None

    def check(self, deck: SomeDeck) -> tuple[Message, ...]:
        """Return the warnings about `deck`, or raise an InputError with everything that stops it from running."""
        findings = list(range_findings(deck)) or list(self.checks.check(deck))
        if errors := [deck.message(finding.path, finding.text) for finding in findings if not finding.warning]:
            raise InputError(*errors)
        return deck.origin.warnings + tuple(deck.message(*finding) for finding in findings)

    def check_with_range(self, deck: SomeDeck, model: str | None) -> tuple[Message, ...]:
        """Check `deck` as a run with `model` would, but compute no pattern.

        Without a model, the range is that of the one for which the deck is meant, if its keys tell.
        """
        if model is not None:
            require_model(model)
            warnings = self.check_for(deck, model)
            return (*warnings, *self.model_range.range_warnings(deck, model)) if self.model_range else warnings
        warnings = self.check(deck)
        if self.model_range is None or (meant := self.model_range.model_meant(deck)) is None:
            return warnings
        try:
            return (*warnings, *self.model_range.range_warnings(deck, meant))
        except InputError as error:
            # The other model may still run the deck.
            return (*warnings, *(replace(message, code=MODEL_REFUSES) for message in error.messages))

    def check_for(self, deck: SomeDeck, model: str) -> tuple[Message, ...]:
        """Check `deck` for one model. The original's limits are nothing to the corrected one."""
        return tuple(warning for warning in self.check(deck) if model == "legacy" or warning.code != LEGACY_LIMIT)

    def run(self, deck: SomeDeck, options: RunOptions) -> Result:
        """Check `deck` and compute it. The result has the warnings of both steps."""
        warnings = self.check_for(deck, options.model)
        if (options.rays is not None or options.shares) and self.views is None:
            raise InputError(Message(f"a {self.name} deck has no ray families to choose from", Place(deck.origin.name)))
        result = self.model.run(deck, options)
        return replace(result, warnings=warnings + result.warnings)

    def caveat(self, deck: SomeDeck, model: str, warnings: Sequence[Message]) -> Caveat:
        """Return what a file that holds the numbers of `deck` must say about them."""
        return Caveat(model, self.assumptions.assumptions(deck, model) if self.assumptions else (), warnings)


class LateModule:
    """Stands in for a module, and imports it when one of its names is first used."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        return getattr(import_module(self._name), attribute)


def late_modules(package: str) -> dict[str, LateModule]:
    """Return a stand-in for each module of `package`, by name."""
    return {part.name: LateModule(f"{package}.{part.name}") for part in iter_modules(import_module(package).__path__)}


def require_model(model: str) -> None:
    """Raise unless `model` names a model."""
    if model not in MODELS:
        raise DeckrunError(f"there is no model {model!r}; choose {' or '.join(MODELS)}")
