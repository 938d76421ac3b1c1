"""Exact searches in continuous time, whose cost does not depend on the precision of the lengths."""
