"""Taking a study further: TOML, settings, sweeps, batches, saved results and exports."""
