"""One reader for each program's printout."""
