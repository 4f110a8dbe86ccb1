"""The statistics of a job with random errors."""
