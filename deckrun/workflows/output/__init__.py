"""Writing files: their names, their formats, and the rule that keeps what is in the way."""
