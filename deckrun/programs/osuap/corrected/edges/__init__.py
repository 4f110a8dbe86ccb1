"""Diffraction by the edges and corners of the plates."""
