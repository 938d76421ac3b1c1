"""Heuristics, which find schedules and prove nothing. The evaluator works out the cost of whatever they return."""
