"""Algorithms 1 to 3 of arXiv 2509.11640."""
