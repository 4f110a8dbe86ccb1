"""Fields near wedges and curved conductors."""
