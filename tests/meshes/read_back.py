"""Exported files as a solver would see them. Nothing here uses deckrun's geometry, or meshio, which wrote them."""

from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import trimesh
from scipy.spatial import KDTree

import deckrun

AIRCRAFT = Path(__file__).parent / "aircraft"
INCH_M = 0.0254


def aircraft(name, **settings):
    """Return a bundled deck, or a study of the folder beside this file."""
    return deckrun.with_settings(deckrun.read(name if "/" in name else AIRCRAFT / f"{name}.toml"), settings)


class Parts(NamedTuple):
    nodes: np.ndarray
    triangles: np.ndarray
    numbers: np.ndarray
    """The part of each triangle."""
    names: dict
    points: dict
    """The node of each named point."""

    def part(self, chosen):
        mesh = trimesh.Trimesh(self.nodes, self.triangles[chosen], process=False)
        mesh.remove_unreferenced_vertices()
        return mesh


def read_msh(path):
    """Read version 2.2 as the Gmsh manual lays it out."""
    text = Path(path).read_text("ascii")

    def rows(section):
        count, *lines = text.split(f"${section}\n")[1].split(f"$End{section}")[0].splitlines()
        assert len(lines) == int(count)
        return lines

    assert text.startswith("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n")
    names = {int(row.split()[1]): row.split('"')[1] for row in rows("PhysicalNames")}
    nodes = np.array([row.split() for row in rows("Nodes")], float)
    assert (nodes[:, 0] == np.arange(1, len(nodes) + 1)).all()
    elements = [list(map(int, row.split())) for row in rows("Elements")]
    triangles = np.array([row for row in elements if row[1] == 2])
    points = {names[row[3]]: row[5] - 1 for row in elements if row[1] == 15}
    return Parts(nodes[:, 1:], triangles[:, 5:] - 1, triangles[:, 3], names, points)


def read_nas(path):
    """Read GRID* cards, whose fields have 16 columns, and CTRIA3 cards, whose fields have 8."""
    lines = Path(path).read_text("ascii").splitlines()
    assert max(map(len, lines)) <= 80 and "BEGIN BULK" in lines and lines[-1] == "ENDDATA"
    nodes = [
        (line[40:56], line[56:72], following[8:24]) for line, following in pairwise(lines) if line.startswith("GRID*")
    ]
    cards = np.array([[int(line[at : at + 8]) for at in (16, 24, 32, 40)] for line in lines if line[:6] == "CTRIA3"])
    return Parts(np.array(nodes, float), cards[:, 1:] - 1, cards[:, 0], {}, {})


def pieces_of(mesh):
    """Return how many pieces the triangles make, if those that share an edge are one."""
    edge_count, faces = len(mesh.edges_unique), np.repeat(np.arange(len(mesh.faces)), 3)
    links = np.column_stack([mesh.edges_unique_inverse, edge_count + faces])
    return len(trimesh.graph.connected_components(links, engine="scipy"))


class Cards(NamedTuple):
    comments: str
    fields: dict
    """For each kind of card, the numbers of each."""

    @property
    def ends(self):
        return np.array(self.fields["GW"])[:, 2:8].reshape(-1, 2, 3)

    @property
    def radii(self):
        return np.array(self.fields["GW"])[:, 8]

    @property
    def segments(self):
        return np.array(self.fields["GW"], int)[:, 1]


def read_nec(path):
    lines = Path(path).read_text("ascii").splitlines()
    assert max(map(len, lines)) <= 80 and lines[-1] == "EN"
    fields = {}
    for name, *numbers in (line.split() for line in lines if line[:2] != "CM"):
        fields.setdefault(name, []).append(list(map(float, numbers)))
    return Cards(" ".join(line[2:].strip() for line in lines if line[:2] == "CM"), fields)


def touching_wires(cards, points=41):
    """Return the pairs of wires whose surfaces meet away from a node that they share, by trying points along them.

    Two wires that share a node count if they share both, or if the middle of one lies inside the other.
    """
    ends, radii = cards.ends, cards.radii
    along = ends[:, :1] + np.linspace(0, 1, points)[:, None] * (ends[:, 1:] - ends[:, :1])
    tree = KDTree(along.reshape(-1, 3))
    near = tree.query_pairs(2 * radii.max(), output_type="ndarray")
    gaps = np.linalg.norm(np.subtract(*tree.data[near.T]), axis=1)
    (one, other), places = np.divmod(near.T, points)
    nodes = np.unique(ends.reshape(-1, 3), axis=0, return_inverse=True)[1].reshape(-1, 2)
    shared = (nodes[one][:, :, None] == nodes[other][:, None]).sum(axis=(1, 2))
    is_middle = (places == points // 2) & (cards.segments[[one, other]] == 1)
    holds_middle = (is_middle & (gaps < radii[[other, one]])).any(axis=0)
    touches = np.select([shared == 0, shared == 1], [gaps < radii[one] + radii[other], holds_middle], True)
    return {*zip(one[touches & (one != other)].tolist(), other[touches & (one != other)].tolist(), strict=True)}
