"""The pattern files of other tools, with a module for each."""
