"""The weightings, as the original worked them out and in double precision."""
