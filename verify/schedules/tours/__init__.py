"""One short closed walk through the watched nodes, with all agents evenly spaced on it."""
