"""Number formats, plots and exchange formats."""
