import numpy as np
import pytest

from deckrun.meshes.triangulation import in_plane


@pytest.mark.parametrize("seed", range(3))
def test_no_circumcircle_holds_the_node_across_a_free_edge(seed):
    """Delaunay's lemma, by the in-circle determinant. The given edge is long, so bringing it in leaves slivers."""
    points = np.vstack([[(-1.1, -0.2), (1.1, 0.3)], np.random.default_rng(seed).uniform(-1, 1, (80, 2))])
    triangles = in_plane(points, np.array([(0, 1)]))
    triangles = triangles[(triangles < len(points)).all(axis=1)].tolist()
    apex = {(a, b): c for nodes in triangles for a, b, c in (nodes, nodes[1:] + nodes[:1], nodes[2:] + nodes[:2])}
    assert {(0, 1), (1, 0)} <= apex.keys()
    free = [(a, b) for a, b in apex if a < b and (b, a) in apex and (a, b) != (0, 1)]
    offsets = np.array([points[[a, b, apex[a, b]]] - points[apex[b, a]] for a, b in free])
    is_inside = np.linalg.det(np.dstack([offsets, (offsets**2).sum(axis=2)])) > 0
    assert len(free) > 200
    assert [edge for edge, inside in zip(free, is_inside, strict=True) if inside] == []
