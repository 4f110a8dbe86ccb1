"""Reddy, Pardha Saradhi and Surendra Kumar, Synthesis of Dipole Array Antenna (2019)."""
