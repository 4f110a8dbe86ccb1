"""Mathematics that knows no deck, and neither reads nor prints."""
