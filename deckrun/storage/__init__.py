"""What users keep: TOML studies and their settings, and results as JSON, NPZ or CSV."""
