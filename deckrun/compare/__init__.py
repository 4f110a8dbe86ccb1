"""Reading old listings, comparing results, and verifying deckrun against the published tables."""
