"""Finding the deck that a printout came from, among thousands, without comparing it with each."""
