"""Measured patterns and solvers' reports: tables of any layout, whose meaning has to be worked out."""
