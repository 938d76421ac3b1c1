"""The evaluator, which is the trusted core, and the figures that are read off it."""
