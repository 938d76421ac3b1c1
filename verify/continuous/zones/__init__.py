"""Whether a team can keep each node within its window: for `max`, `weighted-max` and deadlines."""
