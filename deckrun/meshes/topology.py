"""How the nodes of a mesh are connected, wherever they lie: its edges, and the pieces that it falls into."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from deckrun.physics.array_types import Flags, Indices


def sides_of(triangles: Indices) -> tuple[Indices, Indices]:
    """Return the distinct edges, lower node first, and for each triangle those that follow its three nodes."""
    count = int(triangles.max()) + 1
    following = np.roll(triangles, -1, axis=1)
    keys = np.minimum(triangles, following).astype(np.int64) * count + np.maximum(triangles, following)
    distinct, sides = np.unique(keys, return_inverse=True)
    return np.column_stack(np.divmod(distinct, count)), sides.reshape(-1, 3)


def are_among(edges: Indices, others: Indices) -> Flags:
    """Say which pairs of nodes are among the `others`, either way round."""
    weights = (max(edges.max(initial=0), others.max(initial=0)) + 1, 1)
    return np.isin(np.sort(edges) @ weights, np.sort(others) @ weights)


def groups_of(count: int, links: Indices) -> Indices:
    """Return a number for each of `count` things, which is the same for all that the pairs in `links` connect."""
    return np.asarray(connected_components(coo_array((np.ones(len(links)), links.T), (count, count)), False)[1])
