"""R. C. Hansen's Cassegrain programs for the Shuttle Imaging Microwave System (Final Report 636-1, 1974)."""
