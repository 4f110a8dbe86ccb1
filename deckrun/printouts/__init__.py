"""Numbers and tables as they stand on paper: printing them, and reading them back."""
