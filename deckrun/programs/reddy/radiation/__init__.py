"""The currents of a line of dipoles, and what they radiate."""
