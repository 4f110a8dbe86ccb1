"""V. Mangulis, TRG-023-TN-66-13 (1966): sidelobes of tapered arrays with random excitation errors.

Numbers of equations, sections and tables in this folder are that document's. docs/references.md cites it in full.
"""
