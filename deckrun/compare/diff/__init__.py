"""Comparing two sides that a user names."""
