"""The claims, the Hypothesis generators, and the hunts for counterexamples."""
