"""Long closed walks that return to important nodes, each with some agents evenly spaced on it."""
