"""Where two sides disagree about their job: its title, its model, its axis or its frequency."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from deckrun import api
from deckrun.compare.measured.pattern_choice import frequency_text, matching_frequencies
from deckrun.compare.sides import Side, SideKind
from deckrun.core.errors import printable
from deckrun.patterns.samples import FREQUENCY

_LEAST_LIKENESS = 0.9
"""Titles this much alike are one, as OCR may have left it, if their numbers are the same (chosen)."""
_MOST_TITLES = 100
_SAME_AXIS_DEG = 1e-4


class Disagreement(NamedTuple):
    text: str
    is_of_physics: bool
    """Whether the two sides cannot be one job, however well their numbers agree."""


def disagreements(one: Side, other: Side) -> Iterator[Disagreement]:
    """Yield what a printout or a pattern file says that the other side contradicts. Two runs are meant to differ."""
    if one.results and other.results:
        return
    titles, models = ((one.heading.titles, other.heading.titles), (one.heading.models, other.heading.models))
    if all(titles) and not shared_titles(*titles):
        yield Disagreement(f'A has the title "{titles[0][0]}", and B "{titles[1][0]}"', False)
    if all(models) and not set(models[0]) & set(models[1]):
        advice = "; --model chooses" if one.is_deck or other.is_deck else ""
        yield Disagreement(f"A is of the {models[0][0]} model, and B of the {models[1][0]}{advice}", False)
    if SideKind.LISTING in (one.kind, other.kind) and (one.heading.axes_deg or other.heading.axes_deg):
        ours, theirs = _axes_deg(one), _axes_deg(other)
        if ours and theirs and np.abs(np.array(ours)[:, None] - theirs).max(axis=2).min() > _SAME_AXIS_DEG:
            axes = [f"THO {theta:g} and PHO {phi:g}" for theta, phi in (ours[0], theirs[0])]
            yield Disagreement(f"A is cut about {axes[0]}, and B about {axes[1]}", True)
    yield from _of_frequency(one, other)


def plain_title(title: str) -> str:
    """Return a title without what a keypunch or a printer changes: its case, spacing and control characters."""
    return " ".join(printable(title).upper().split())


def shared_titles(ours: Sequence[str], theirs: Sequence[str]) -> dict[str, str]:
    """Return each of our plain titles that they have too, with their spelling of it."""
    mine, yours = (dict.fromkeys(map(plain_title, titles)) for titles in (ours, theirs))
    shared = {title: title for title in mine if title in yours}
    unshared = [title for title in yours if title not in shared][:_MOST_TITLES]
    for title in [title for title in mine if title not in shared][:_MOST_TITLES]:
        if alike := next((other for other in unshared if _are_alike(title, other)), None):
            shared[title] = alike
            unshared.remove(alike)
    return shared


def _are_alike(title: str, other: str) -> bool:
    has_same_numbers = re.findall("[0-9]+", title) == re.findall("[0-9]+", other)
    return has_same_numbers and SequenceMatcher(None, title[:200], other[:200]).ratio() >= _LEAST_LIKENESS


def _axes_deg(side: Side) -> list[tuple[float, float]]:
    fields = (api.far_field(result.deck, result.model) for result in side.results)
    return [*side.heading.axes_deg, *(field.axis_deg for field in fields if field)]


def _of_frequency(one: Side, other: Side) -> Iterator[Disagreement]:
    file, against = (other, one) if other.samples is not None else (one, other)
    if file.samples is None or FREQUENCY not in file.samples.choices or not (wanted_hz := against.only_frequency_hz):
        return
    stated = np.unique(file.samples.choices[FREQUENCY])[:1]
    is_in_hz = file.samples.is_frequency_in_hz
    if np.isfinite(stated).any() and not len(matching_frequencies(stated, np.array(wanted_hz), is_in_hz=is_in_hz)):
        shown = frequency_text(stated[0]) if is_in_hz else f"the frequency {stated[0]:g}"
        yield Disagreement(f"{against.name} is at {frequency_text(wanted_hz[0])}, and {file.name} at {shown}", True)
