"""An antenna's metal as triangles and as wires, and the files that carry it to a full-wave solver."""
