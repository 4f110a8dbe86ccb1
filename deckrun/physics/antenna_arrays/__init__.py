"""Elements, their weights and errors, and the patterns of arrays of them."""
