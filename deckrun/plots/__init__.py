"""The parts of plots that several programs share."""
