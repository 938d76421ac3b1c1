"""The paper's properties, aimed at a user's own Algorithms 1 and 2."""
