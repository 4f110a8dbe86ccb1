"""One folder for each legacy program. `protocol` says what a folder offers, and `registry` lists them."""
