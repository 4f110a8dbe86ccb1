"""Decks of `NAME=value` items, as NAMELIST read them."""
