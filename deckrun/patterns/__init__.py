"""Far fields on the sphere, and the files in which other tools keep them."""
