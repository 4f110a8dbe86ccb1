"""The files that carry wires and triangles to a full-wave solver."""
