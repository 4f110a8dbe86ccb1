"""OSUAP, the Ohio State aircraft antenna pattern program of FAA-RD-77-121.

Numbers of equations, sections and tables in this folder are that document's. docs/references.md cites it in full.
"""
