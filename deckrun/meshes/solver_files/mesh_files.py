"""A triangle mesh as STL, NASTRAN bulk data or Gmsh 2.2. meshio writes them, and the comments are added here."""

from __future__ import annotations

import cmath
import math
import re
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import IO, TYPE_CHECKING

import numpy as np

from deckrun.meshes.conductors import AircraftMetal
from deckrun.meshes.solver_files.comments import comment_lines
from deckrun.meshes.triangle_surface import Surface
from deckrun.physics.array_types import Reals

if TYPE_CHECKING:
    from meshio import Mesh

_STL_HEADER_BYTES = 80
_DIGITS = 9
"""Coordinates are rounded to so many digits, since meshio fails on one that overflows NASTRAN's 16 columns."""
_LONGEST_NAME = 100
"""Gmsh reads a group's name into a buffer of 128 characters."""


def antenna_notes(airframe: AircraftMetal, surface: Surface) -> list[str]:
    """Return a sentence for each antenna, which tells a solver's user where and how to feed the mesh."""

    def vector(values: Reals) -> str:
        return "({:g}, {:g}, {:g})".format(*values.round(5) + 0.0)

    return [
        f"{antenna.name.capitalize()} is a {'slot' if antenna.is_slot else 'monopole'} at node {node + 1},"
        f" {vector(antenna.foot_m)} m, along {vector(antenna.axis)}, with amplitude {abs(antenna.weight):g} and phase"
        f" {round(math.degrees(cmath.phase(antenna.weight)), 6) + 0.0:g} degrees."
        for antenna, node in zip(airframe.antennas, surface.antenna_nodes, strict=True)
    ]


def write_mesh(
    format: str, airframe: AircraftMetal, surface: Surface, headline: str, comments: Sequence[str], stream: IO[bytes]
) -> None:
    """Write `stl`, `nas` or `msh`. Binary STL has room for the `headline` alone, and no parts."""
    import meshio

    parts = [f"Part {number}: {name}." for number, name in enumerate(surface.face_names, 1)]
    decimals = _DIGITS - math.ceil(math.log10(np.abs(surface.nodes_m).max()))
    mesh = meshio.Mesh(surface.nodes_m.round(decimals) + 0.0, [("triangle", surface.triangles)])
    # meshio writes to a name, and not to a stream.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"mesh.{format}")
        if format == "stl":
            meshio.stl.write(path, mesh, binary=True)
        elif format == "nas":
            mesh.cell_data["nastran:ref"] = [surface.faces + 1]
            meshio.nastran.write(path, mesh)
        else:
            meshio.gmsh.write(
                path, _with_groups(mesh, airframe, surface), "2.2", binary=False, float_fmt=f".{_DIGITS}g"
            )
        with path.open("rb") as written:
            if format == "stl":
                written.seek(_STL_HEADER_BYTES)
                stream.write(headline.encode().ljust(_STL_HEADER_BYTES)[:_STL_HEADER_BYTES])
            elif format == "nas":
                stream.write(_text(comment_lines("$ ", [*comments, *parts])))
            else:
                stream.writelines(written.readline() for _ in ("$MeshFormat", "its version", "$EndMeshFormat"))
                # Gmsh looks for the end of a section that it skips at every dollar sign.
                lines = [line.replace("$", "?") for line in comment_lines("# ", [*comments, *parts])]
                stream.write(_text(["$Comments", *lines, "$EndComments"]))
            shutil.copyfileobj(written, stream)


def _with_groups(mesh: Mesh, airframe: AircraftMetal, surface: Surface) -> Mesh:
    """Return the mesh with a named group of triangles for each part, and one of a single point for each antenna."""
    import meshio

    first = len(surface.face_names) + 1
    tags = [surface.faces + 1, first + np.arange(len(airframe.antennas))]
    groups = [(name, 2) for name in surface.face_names] + [(antenna.name, 0) for antenna in airframe.antennas]
    names: dict[str, list[int]] = {}
    for tag, (name, dimension) in enumerate(groups, 1):
        plain = re.sub(r"[^A-Za-z0-9 ()+.,-]", "?", name)[:_LONGEST_NAME]
        names[f"{plain} (part {tag})" if plain in names else plain] = [tag, dimension]
    cells = [*mesh.cells, ("vertex", surface.antenna_nodes[:, None])]
    return meshio.Mesh(
        mesh.points, cells, cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags}, field_data=names
    )


def _text(lines: Sequence[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()
