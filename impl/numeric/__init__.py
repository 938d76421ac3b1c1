"""Exact numbers, arrays of whole numbers, and loops compiled by Numba."""
