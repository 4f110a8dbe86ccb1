"""R. C. Hansen's Cassegrain programs for the Shuttle Imaging Microwave System (Final Report 636-1, 1974).

Numbers of equations, sections and tables in this folder are that document's. docs/references.md cites it in full.
"""
