"""`deckrun survey`: what each file of an archive is, which are copies, and which printout came from which deck."""
