"""Known planners, and the tours that they and the solver build on."""
