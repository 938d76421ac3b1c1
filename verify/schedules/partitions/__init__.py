"""Cyclic solutions: each node belongs to one team, whose agents are evenly spaced on its tour."""
