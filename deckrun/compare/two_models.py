"""What is particular to comparing a deck's two models: the legacy model's voids, and the scale of each."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from deckrun.compare.diff_outcome import Findings, TableDiff
from deckrun.compare.levels import NULL_DB, component_key, levels_db
from deckrun.compare.pairing import row_identities
from deckrun.compare.sides import Side
from deckrun.physics.decibels import FLOOR_DB
from deckrun.printouts.table_rules import Bins

_DIRECTIVITY = "directivity_dbi"
_VOID_DB = -500
"""No field at all is listed as -600 dB. A null of symmetry, which rounding fills, lies above this."""


def are_two_models(one: Side, other: Side) -> bool:
    """Say whether the sides are runs of the same decks by different models."""
    decks = [[result.deck for result in side.results] for side in (one, other)]
    return bool(decks[0]) and decks[0] == decks[1] and one.heading.models != other.heading.models


def on_one_scale(table: TableDiff, one: Side, other: Side, findings: Findings) -> TableDiff:
    """Return the table with its voids marked and its two patterns on one scale, and note how far they lie apart."""
    first, second = table.verdicts.first, table.verdicts.second
    ours, theirs = levels_db(first), levels_db(second)
    if ours is None or theirs is None or not len(ours):
        return table
    if isinstance(second.rules.pattern, Bins):
        # The weights of the two models have different scales, which no measurement could see.
        ours_dbi, theirs_dbi = (side.results[0].figures.get(_DIRECTIVITY) for side in (one, other))
        change_db = 0.0 if ours_dbi is None or theirs_dbi is None else theirs_dbi - ours_dbi
        stated = f": directivity changes by {change_db:+.2f} dB" if ours_dbi and theirs_dbi else ", with equal peaks"
        findings.notes.append(f"The statistics and the plot leave out the scale of the weights{stated}.")
        return replace(table, second_offset_db=float(ours.max() + change_db - theirs.max()))
    keys = (column.values for name, column in second.keys.items() if name != component_key(second))
    direction = row_identities(keys, len(second))
    ours_db, theirs_db = (10 * np.log10(np.bincount(direction, 10 ** (level / 10))) for level in (ours, theirs))
    is_void = (np.minimum(ours_db, theirs_db) <= _VOID_DB) & (np.maximum(ours_db, theirs_db) > NULL_DB)
    both_db = np.array([ours_db, theirs_db])[:, ~is_void]
    floor_db = max(ours_db.max(), theirs_db.max()) + FLOOR_DB
    moved_db = np.abs(np.diff(np.maximum(both_db[:, both_db.max(axis=0) > floor_db], floor_db), axis=0))
    note = f"{is_void.sum():,} of {len(is_void):,} directions are void in the legacy model."
    if moved_db.size:
        note += f" In the rest, the total field moves by {moved_db.mean():.2f} dB on average"
        note += f", and {moved_db.max():.2f} at most."
    if component_key(second):
        findings.notes.append(note)
        findings.movement = note
    return replace(table, is_void=is_void[direction])
