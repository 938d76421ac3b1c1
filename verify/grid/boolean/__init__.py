"""`finite-horizon`: a stretch of time whose Boolean encoding has no model."""
