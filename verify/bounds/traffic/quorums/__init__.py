"""Whether a few agents, with no help, can keep some nodes through their shadows."""
