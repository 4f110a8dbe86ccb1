"""OSUAP, the Ohio State aircraft antenna pattern program of FAA-RD-77-121."""
