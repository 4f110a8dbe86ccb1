"""Finding the place of rows whose keys are incomplete: a page without its heading, or one job of a stack.

These are the only steps in reading a listing that look at the other side. They change no number, and leave a note.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from deckrun.compare.levels import groups
from deckrun.compare.matching import pair_and_judge
from deckrun.compare.pairing import partners, repeats
from deckrun.printouts.printed import OPEN_KEY
from deckrun.printouts.sheet import Column, Sheet
from deckrun.printouts.tolerance import Criteria

# A misread key repeats a row or two. Another job repeats nearly all.
_WHOLE_JOB = 0.9


def settled(sheet: Sheet, other: Sheet, criteria: Criteria, file_name: str, notes: list[str]) -> Sheet:
    """Return `sheet` with each open key set to the value of `other` under which its rows lie closest."""
    texts = {name: column.values for name, column in sheet.keys.items() if column.is_text and name in other.keys}
    is_open = {name: np.strings.startswith(values, OPEN_KEY) for name, values in texts.items()}
    names = [name for name, mask in is_open.items() if mask.any()]
    if not names:
        return sheet
    shared = [key for key in sheet.keys if key in other.keys]
    values = {name: texts[name].astype(object) for name in names}
    for _, rows in groups(sheet, names):
        lost = [name for name in names if is_open[name][rows[0]]]
        if not lost:
            continue
        page, known = sheet.take(rows), [key for key in shared if key not in lost]
        nearby = _rows_with_same_keys(page, other, known)
        fits = [
            (_misfit(page, nearby.take(group), known, criteria), label, group) for label, group in groups(nearby, lost)
        ]
        if fits:
            _, label, group = min(fits, key=lambda fit: fit[0])
            for name in lost:
                values[name][rows] = nearby.keys[name].take(group[:1]).as_text()[0]
            line = texts[lost[-1]][rows[0]].removeprefix(OPEN_KEY)
            notes.append(f"{file_name}, from line {line}: these rows have lost their heading. They fit {label} best.")
    exact = {name: Column.exact_key(values[name].tolist()) for name in names}
    return replace(sheet, keys={**sheet.keys, **exact})


def best_repeat_first(sheet: Sheet, other: Sheet, criteria: Criteria, file_name: str, notes: list[str]) -> Sheet:
    """If `sheet` has several jobs with the keys of the one job in `other`, put first the one that lies closest."""
    keys = [key for key in sheet.keys if key in other.keys]
    if not len(sheet) or not len(other):
        return sheet
    ours, theirs = repeats(sheet, other, keys)
    if theirs.any() or not ours.any():
        return sheet
    paired = np.flatnonzero(partners(sheet, other, keys, share=True) >= 0)
    sizes = np.bincount(ours[paired], minlength=1)
    jobs = np.split(paired[np.argsort(ours[paired], kind="stable")], np.cumsum(sizes)[:-1])
    jobs = [rows for rows in jobs if len(rows) >= _WHOLE_JOB * sizes[0]]
    if len(jobs) < 2:
        return sheet
    best = min(range(len(jobs)), key=lambda job: _misfit(sheet.take(jobs[job]), other, keys, criteria))
    notes.append(f"{file_name} has these rows {len(jobs)} times. Number {best + 1} fits best, and was compared.")
    return sheet.take(np.argsort(ours != best, kind="stable"))


def _rows_with_same_keys(page: Sheet, other: Sheet, keys: list[str]) -> Sheet:
    """Return the rows of `other` that have the keys of some row of `page`."""
    # Cutting by range first keeps many pages against a long table from costing their product.
    in_range = np.ones(len(other), bool)
    for ours, theirs in ((page.keys[key], other.keys[key]) for key in keys):
        if not ours.is_text and not theirs.is_text:
            in_range &= ~((theirs.values < ours.values.min() - 1) | (theirs.values > ours.values.max() + 1))
    other = other.take(in_range)
    return other.take(partners(other, page, keys, share=True) >= 0)


def _misfit(page: Sheet, candidate: Sheet, keys: list[str], criteria: Criteria) -> tuple[int, float]:
    """Order candidates by the cells that match, then by how far out the typical cell is."""
    verdicts = pair_and_judge(candidate, page, keys, criteria)
    errors = verdicts.error[verdicts.compared]
    return -int((verdicts.compared & ~verdicts.differs).sum()), float(np.median(errors)) if errors.size else np.inf
