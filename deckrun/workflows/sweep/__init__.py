"""Running one deck over lists and ranges of values."""
