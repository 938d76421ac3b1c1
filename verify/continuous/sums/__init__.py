"""Whether a team can keep a weighted sum of idleness below a ceiling: for `average` and `norm:1`."""
