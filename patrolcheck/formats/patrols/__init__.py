"""A reader for each format of log, route and schedule."""
