"""Running one deck over every combination of some values."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, Executor
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from deckrun import api
from deckrun.core.arguments import checks_arguments
from deckrun.core.errors import DeckrunError, InputError, Message, explained
from deckrun.core.overviews import HasOverview, Overview, counted, warned
from deckrun.core.parallel import DEFAULT_IN_FLIGHT, futures_in_order
from deckrun.core.result import Result, Table
from deckrun.core.schema import Deck
from deckrun.programs.protocol import require_model
from deckrun.programs.registry import PROGRAMS
from deckrun.storage.saved import plain_figures
from deckrun.storage.settings import setting_place, targets_named, with_settings
from deckrun.storage.values import as_setting
from deckrun.workflows.sweep.case_warnings import grouped_warnings, range_codes
from deckrun.workflows.sweep.cases import MAX_CASES, Case, label, numbers_and_unit, swept_values

if TYPE_CHECKING:
    from matplotlib.figure import Figure

OUT_OF_RANGE = "out_of_range"
"""The summary's last column. It is a number, so that a summary of numbers still loads as one array."""


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(HasOverview):
    """The cases of a sweep and their results, in one order. The last name varies fastest."""

    cases: tuple[Case, ...]
    results: tuple[Result, ...]

    @property
    def out_of_range(self) -> tuple[tuple[str, ...], ...]:
        """For each case, the codes of its warnings that it is outside the model's range. A case in range has none."""
        return tuple(map(range_codes, self.results))

    @property
    def warnings(self) -> tuple[Message, ...]:
        """Each distinct warning once. One that only some cases gave names them."""
        return grouped_warnings(self.cases, self.results)

    @property
    def summary(self) -> Table:
        """One row a case: the values that were set, which are its keys, then the scalar results.

        The heading of values that were written in another unit ends in it, as `ZS_m` does. If the program's models
        have a range, the last column is `out_of_range`, which is 1 for a case outside it and 0 for any other.
        """
        figures = [plain_figures(result) for result in self.results]
        names = dict.fromkeys(name for row in figures for name in row)
        settings = {}
        for name in self.cases[0]:
            target = targets_named(self.results[0].deck, name)[0]
            values, unit = numbers_and_unit(target, [case[name] for case in self.cases])
            stem = name.removesuffix(f"_{target.unit.lower()}")
            heading = name if unit == target.unit else f"{stem}_{unit.lower()}"
            settings[f"set_{heading}" if heading in names else heading] = _column(values)
        columns = {name: _column([row.get(name) for row in figures]) for name in names}
        if PROGRAMS[self.results[0].program].model_range:
            columns[OUT_OF_RANGE] = np.array([int(bool(codes)) for codes in self.out_of_range])
        return Table("sweep", settings | columns, tuple(settings))

    def _overview(self) -> Overview:
        first = self.results[0]
        heading = f"Sweep of {counted(len(self.cases), 'case')} of {first.program}, {first.model} model"
        return Overview(heading, self.summary, warned(self.warnings))

    @checks_arguments
    def plot(self, column: str | None = None) -> Figure:
        """Overlay one curve a case: the pattern, or `column`. A scalar result is drawn against the values swept.

        If a study has sectors of coverage, each sector's share is drawn in place of the pattern.
        """
        from deckrun.workflows.sweep.sweep_plot import overlay

        return overlay(self.cases, self.results, column)


@checks_arguments
def sweep(
    deck: api.DeckLike,
    values: Mapping[str, object],
    model: str = "legacy",
    *,
    executor: Executor | None = None,
    in_flight: int = DEFAULT_IN_FLIGHT,
    progress: Callable[[int, int], None] | None = None,
) -> Sweep:
    """Run `deck` with every combination of `values`, whose names are those of `with_settings`.

    Each name has a list of values, one value, or text such as `1,2,5:20:5`. Every case is checked before any runs.
    """
    deck = api.as_deck(deck)
    return run_cases(deck, cases_of(deck, values), model, None, executor or 1, progress, in_flight)


def cases_of(deck: Deck, values: Mapping[str, object]) -> tuple[Case, ...]:
    """Return every combination of `values`, once each has passed the deck's checks."""
    lists, errors = {}, []
    for name, given in values.items():
        try:
            lists[name] = swept_values(targets_named(deck, name)[0], given)
        except ValueError as error:
            errors.append(Message(str(error), setting_place(deck, name)))
    if errors:
        raise InputError(*errors)
    if (count := math.prod(map(len, lists.values()))) > MAX_CASES:
        raise DeckrunError(f"these values make {count:,} cases; a sweep may have at most {MAX_CASES:,}")
    cases = tuple(dict(zip(lists, combination, strict=True)) for combination in product(*lists.values()))
    for case in cases:
        with _naming(case):
            PROGRAMS[deck.program].check(with_settings(deck, case))
    return cases


def run_cases(
    deck: Deck,
    cases: tuple[Case, ...],
    model: str,
    reduce: Callable[[Result], Result] | None,
    workers: int | Executor,
    progress: Callable[[int, int], None] | None,
    in_flight: int = DEFAULT_IN_FLIGHT,
) -> Sweep:
    """Run the cases. `reduce` cuts each result down, in the worker, to what must be kept."""
    require_model(model)
    results = []
    run_case = partial(_run_case, deck, model, reduce)
    with closing(futures_in_order(run_case, cases, len(cases), workers, in_flight)) as futures:
        for case, future in zip(cases, futures, strict=True):
            with _naming(case):
                results.append(future.result())
            if progress:
                progress(len(results), len(cases))
    return Sweep(cases, tuple(results))


def _run_case(deck: Deck, model: str, reduce: Callable[[Result], Result] | None, case: Case) -> Result:
    result = api.run(with_settings(deck, case), model)
    return reduce(result) if reduce else result


@contextmanager
def _naming(case: Case) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(*(replace(m, text=f"{m.text} (at {label(case)})") for m in error.messages)) from error
    except BrokenExecutor as error:
        raise DeckrunError(f"at {label(case)}: {explained(error)}") from error


def _column(values: list[Any]) -> NDArray[Any]:
    values = [value[0] if isinstance(value, tuple) and len(value) == 1 else value for value in values]
    if any(isinstance(value, str | tuple | bool) for value in values):
        return np.array(list(map(as_setting, values)))
    return np.array([math.nan if value is None else value for value in values])
