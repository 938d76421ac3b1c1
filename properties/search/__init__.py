"""Finding counterexamples: generating cases, sampling and shrinking them, and hunts."""
