"""Hypothesis generators of valid maps, problems, finite strategies, schedules, and cases for discretizing."""

from properties.search.generators import cases, maps, problems, schedules, strategies

__all__ = ["cases", "maps", "problems", "schedules", "strategies"]
