"""Telling from its shape that a block list was written as (column, row), as those of runs 24 and 26 were."""

from __future__ import annotations

from collections import defaultdict

from deckrun.programs.paas.modules import BLOCK, Edit, Filmod


def seems_transposed(module: Filmod, blocks_j: int) -> bool:
    """Say whether the list's ranges never meet from block to block as (row, column), but do as (column, row).

    They must then meet along as many elements as a block has on a side, which is unlikely by chance (chosen).
    """
    if module.pair_order != "ROWCOL" or any(len(edit.first) != 2 or len(edit.last) != 2 for edit in module.edits):
        return False
    return not _joins(module.edits, blocks_j, row_index=0) and _joins(module.edits, blocks_j, row_index=1) >= BLOCK


def _joins(edits: tuple[Edit, ...], blocks_j: int, row_index: int) -> int:
    """Count the pairs of listed elements that face each other across a border between blocks."""
    count = 0
    for across, to_next_block in ((row_index, blocks_j), (1 - row_index, 1)):
        near_side: dict[int, set[int]] = defaultdict(set)
        far_side: dict[int, set[int]] = defaultdict(set)
        for edit in edits:
            along = range(edit.first[1 - across], edit.last[1 - across] + 1)
            ends_row_of_blocks = across != row_index and edit.block % blocks_j == 0
            if edit.first[across] == 1:
                near_side[edit.block].update(along)
            if edit.last[across] == BLOCK and not ends_row_of_blocks:
                far_side[edit.block].update(along)
        count += sum(len(elements & near_side[block + to_next_block]) for block, elements in far_side.items())
    return count
