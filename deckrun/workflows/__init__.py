"""Many jobs, or a job to a file: runs, batches, sweeps, conversions and exports."""
