"""PAAS, the Parametric Antenna Analysis Software of RADC-TR-78-147 (Hancock and Fricke, 1978).

Numbers of equations, sections and tables in this folder are that document's. docs/references.md cites it in full.
"""
