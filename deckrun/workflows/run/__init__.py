"""Running decks: one, or a whole archive."""
