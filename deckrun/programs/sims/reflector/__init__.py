"""The formulas of a reflector and its feed, in both models."""
