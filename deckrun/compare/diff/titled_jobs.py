"""Pairing the jobs of two files by their titles, which outweigh their order and their numbers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from deckrun.compare.diff.disagreements import plain_title, shared_titles
from deckrun.compare.matching import pair_and_judge
from deckrun.compare.sides import Side
from deckrun.printouts.sheet import Column, Sheet
from deckrun.printouts.tolerance import Criteria

_TITLE = "title of the job"
"""A key that exists only while rows are paired. No column can have this name."""
_PLACES = ("place of the title in A", "place of the title in B")
"""Keys that pair nothing, since each side has only one of them. They follow a row to say which job it is of."""
_UNSHARED = -1
_MOST_JOBS_TRIED = 100


def keyed_by_title(one: Side, ours: Sheet, other: Side, theirs: Sheet) -> tuple[Sheet, Sheet]:
    """Return a sheet of each side with a further key, so that a row under a title of both pairs only under that title.

    The jobs whose titles the other side lacks are left to pair with each other.
    """
    our_titles, their_titles = one.heading.titles, other.heading.titles
    has_one_job = all(len(set(side.heading.titles)) < 2 and len(side.results) < 2 for side in (one, other))
    if has_one_job or not (shared := shared_titles(our_titles, their_titles)):
        return ours, theirs
    return _keyed(one, ours, list(shared), _PLACES[0]), _keyed(other, theirs, list(shared.values()), _PLACES[1])


def without_title_key(sheet: Sheet) -> Sheet:
    return replace(sheet, keys={name: column for name, column in sheet.keys.items() if name not in (_TITLE, *_PLACES)})


def other_jobs_that_fit(one: Side, ours: Sheet, other: Side, theirs: Sheet, criteria: Criteria) -> Iterator[str]:
    """Yield a remark if the first job that differs under its title agrees with a job of another title."""
    if _TITLE not in ours.keys:
        return
    keys = [key for key in theirs.keys if key in ours.keys]
    verdicts = pair_and_judge(ours, theirs, keys, criteria)
    differing = verdicts.second.keys[_TITLE].values[verdicts.row_differs]
    if not len(differing := differing[differing != _UNSHARED]):
        return
    keys.remove(_TITLE)
    sides = (one, ours, _PLACES[0]), (other, theirs, _PLACES[1])
    for (side, sheet, place_key), (owner, owned, owners_key) in (sides, sides[::-1]):
        job = owned.take(owned.keys[_TITLE].values == differing[0])
        title = owner.heading.titles[int(job.keys[owners_key].values[0])]
        places = np.where(sheet.keys[_TITLE].values == differing[0], _UNSHARED, sheet.keys[place_key].values)
        for place in np.unique(places[places != _UNSHARED])[:_MOST_JOBS_TRIED]:
            tried = pair_and_judge(sheet.take(places == place), job, keys, criteria)
            if tried.compared.any() and not tried.differs.any():
                fitting = f'"{side.heading.titles[int(place)]}" of {side.name}'
                yield f'"{title}" was compared by its title, but its numbers in {owner.name} fit {fitting}.'
                return


def _keyed(side: Side, sheet: Sheet, shared: list[str], place_key: str) -> Sheet:
    numbers = {title: number for number, title in enumerate(shared)}
    # The last entry is for the rows above the first title, whose place is -1.
    by_place = np.array([*(numbers.get(plain_title(title), _UNSHARED) for title in side.heading.titles), _UNSHARED])
    places = side.title_places(sheet)
    added = {_TITLE: Column.computed(by_place[places]), place_key: Column.computed(places)}
    return replace(sheet, keys={**added, **sheet.keys})
