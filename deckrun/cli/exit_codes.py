"""What the command tells the shell."""

DONE = 0
DIFFERENT = 1
"""A comparison found a difference. Nothing else may give this code."""
FAILED = 2
BY_SIGNAL = 128
"""Added to the number of the signal that ended the command."""
