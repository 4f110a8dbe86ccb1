"""Each SIMS job, from its deck to its tables."""
