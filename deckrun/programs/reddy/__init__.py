"""Reddy, Pardha Saradhi and Surendra Kumar, Synthesis of Dipole Array Antenna (2019).

Numbers of equations, sections and tables in this folder are that document's. docs/references.md cites it in full.
"""
