"""Bytes to card images, Fortran fields and parameter lists."""
