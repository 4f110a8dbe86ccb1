"""A pattern or a geometry for another tool."""
