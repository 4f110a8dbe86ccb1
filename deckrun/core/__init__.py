"""The small modules that every layer may use."""
