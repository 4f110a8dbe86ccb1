"""Comparing the bundled decks with the published tables."""
