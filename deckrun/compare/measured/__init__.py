"""Comparing a side with a pattern file: a measurement, or another tool's far field."""
